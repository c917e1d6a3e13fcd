//! The places and straight corridors of a building that is given as a route graph.

use crate::base::Point;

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
