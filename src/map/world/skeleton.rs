//! The places and straight corridors of a building that is given as a route graph.

use crate::base::{Point, Pose, bearing, distance};

/// A straight corridor between two places, by index.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub ends: [usize; 2],
    pub width: f64,
    /// Of its floor and its walls, as indices into the plan's looks.
    pub looks: [Option<usize>; 2],
}

/// The graph as it was given.
#[derive(Clone, Debug)]
pub struct Skeleton {
    pub places: Vec<Point>,
    pub stretches: Vec<Stretch>,
}

impl Skeleton {
    /// Each stretch forward and then backward, with its width.
    pub fn both_ways(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        self.stretches.iter().flat_map(|&Stretch { ends: [a, b], width, .. }| [([a, b], width), ([b, a], width)])
    }

    pub fn heading(&self, [from, to]: [usize; 2]) -> f64 {
        bearing(self.places[from], self.places[to])
    }

    pub fn start(&self, ends: [usize; 2]) -> Pose {
        Pose::new(self.places[ends[0]], self.heading(ends))
    }

    pub fn length(&self, [from, to]: [usize; 2]) -> f64 {
        distance(self.places[from], self.places[to])
    }
}
