//! The conceptual layer: only the places that a description can tell apart, and the hops between them.
//!
//! A place is a junction, a corner, an end, a doorstep or a landmark's spot.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::topology::{SpotId, SpotKind, Topology, Way};
use crate::base::{Point, Ranked, angle_between};

/// A way within so many radians of the heading goes straight on.
pub const STRAIGHT_ON: f64 = 0.62;
/// A long bare corridor is cut into hops of this many spots.
const LONGEST_HOP: usize = 60;

/// From a spot of a corridor to the next place.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub to: SpotId,
    /// On setting off.
    pub heading: f64,
    /// On arriving.
    pub arrival: f64,
    pub looks: [Option<usize>; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    hops: Vec<Vec<Hop>>,
    ends_a_block: Vec<bool>,
    /// The landmarks on each spot, and the rooms and doors that open on it.
    sights: HashMap<SpotId, Vec<usize>>,
    /// The spots in each square of the floor.
    squares: HashMap<[i64; 2], Vec<SpotId>>,
}

/// Whether the only two ways from a spot make a corner.
pub fn is_corner(a: Way, b: Way) -> bool {
    angle_between(a.heading, b.heading) < PI - STRAIGHT_ON
}

fn square_of(point: Point) -> [i64; 2] {
    [point.x, point.y].map(|metres| (metres / Layout::NEARBY).floor() as i64)
}

impl Layout {
    pub(super) const NEARBY: f64 = 4.0;

    pub(super) fn new(topology: &Topology, footings: &[Option<SpotId>]) -> Self {
        let is_corridor = |spot: SpotId| matches!(topology[spot].kind, SpotKind::Corridor(_));
        let is_passable = |spot: SpotId| match topology[spot].kind {
            SpotKind::Corridor(_) => true,
            SpotKind::Door(_) => topology.ways(spot).filter(|way| is_corridor(way.to)).count() == 2,
            SpotKind::Room(_) => false,
        };
        let passable =
            |spot: SpotId| topology.ways(spot).filter(|way| is_passable(spot) && is_passable(way.to)).collect();
        let ways: Vec<Vec<Way>> = topology.spots().map(passable).collect();
        let ends_a_block = |spot: SpotId| match ways[spot.index()][..] {
            [a, b] => topology[spot].is_declared || is_corner(a, b),
            _ => true,
        };
        let ends_a_block: Vec<bool> = topology.spots().map(ends_a_block).collect();
        let mut sights: HashMap<SpotId, Vec<usize>> = HashMap::new();
        for (landmark, &footing) in footings.iter().enumerate() {
            let Some(footing) = footing else { continue };
            let beside = |spot: SpotId| topology.ways(spot).map(|way| way.to);
            let seen_from: Vec<SpotId> = match topology[footing].kind {
                SpotKind::Corridor(_) => vec![footing],
                SpotKind::Door(_) => beside(footing).collect(),
                SpotKind::Room(_) => beside(footing).flat_map(beside).collect(),
            };
            for spot in seen_from.into_iter().filter(|&spot| is_corridor(spot)) {
                sights.entry(spot).or_default().push(landmark);
            }
        }
        let is_doorstep = |spot: SpotId| topology.ways(spot).any(|way| way.door.is_some());
        let is_place = |spot: SpotId| ends_a_block[spot.index()] || sights.contains_key(&spot) || is_doorstep(spot);
        let hop = |from: SpotId, first: &Way| {
            let (mut previous, mut way) = (from, *first);
            for _ in 0..LONGEST_HOP {
                let onward = ways[way.to.index()].iter().find(|next| next.to != previous);
                let Some(next) = onward.filter(|_| !is_place(way.to)) else { break };
                (previous, way) = (way.to, *next);
            }
            Hop { to: way.to, heading: first.heading, arrival: way.heading, looks: first.looks }
        };
        let hops = topology.spots().map(|spot| ways[spot.index()].iter().map(|way| hop(spot, way)).collect()).collect();
        let mut squares: HashMap<[i64; 2], Vec<SpotId>> = HashMap::new();
        topology.spots().for_each(|spot| squares.entry(square_of(topology[spot].position)).or_default().push(spot));
        Self { hops, ends_a_block, sights, squares }
    }

    /// Every spot within `NEARBY` metres, and some farther.
    pub(super) fn spots_near(&self, point: Point) -> impl Iterator<Item = SpotId> {
        let [column, row] = square_of(point);
        let around = (-1..=1).flat_map(move |east| (-1..=1).map(move |north| [column + east, row + north]));
        around.filter_map(|square| self.squares.get(&square)).flatten().copied()
    }

    pub fn hops(&self, from: SpotId) -> &[Hop] {
        &self.hops[from.index()]
    }

    /// The hop that leaves in about this direction.
    pub fn hop_toward(&self, from: SpotId, heading: f64) -> Option<&Hop> {
        let turn = |hop: &Hop| angle_between(hop.heading, heading);
        self.hops(from).iter().least_by(turn).filter(|hop| turn(hop) < STRAIGHT_ON)
    }

    /// The hops straight ahead, one after another. Round a ring they end after as many as there are spots.
    pub fn line(&self, from: SpotId, heading: f64) -> impl Iterator<Item = &Hop> {
        std::iter::successors(self.hop_toward(from, heading), |hop| self.hop_toward(hop.to, hop.arrival))
            .take(self.hops.len())
    }

    /// Whether someone who counts blocks counts this spot.
    pub fn ends_a_block(&self, spot: SpotId) -> bool {
        self.ends_a_block[spot.index()]
    }

    pub fn sights(&self, spot: SpotId) -> &[usize] {
        self.sights.get(&spot).map_or(&[], Vec::as_slice)
    }
}
