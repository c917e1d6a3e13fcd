//! Finds pairs of legs, which is all that a low lidar sees of a person.

use std::ops::RangeInclusive;

use crate::base::{Point, Scan, Vector, distance};

/// In metres, as is all that follows unless it says otherwise. Farther away, too few beams meet a leg.
const RANGE: f64 = 5.0;
/// Between a leg's outermost returns. The legs of furniture are thinner.
const WIDTH: RangeInclusive<f64> = 0.045..=0.2;
const LONGEST_STEP: f64 = 0.75;
/// A pair this near where someone is expected need not stand free.
const AS_EXPECTED: f64 = 0.2;
/// From the side that the lidar sees to the middle.
const DEPTH: f64 = 0.05;
/// What shows beside a leg lies at least this far behind it.
const STANDS_OUT: f64 = 0.15;
/// Radians with no return that are only lost beams. They must not cut a wall into legs.
const LOST_BEAMS: f64 = 0.055;
/// A leg's outline also shows against so many radians with no return.
const OPEN_BESIDE: f64 = 1.5 * LOST_BEAMS;
/// Neighbouring returns are of one thing within this, and the arc between them, which counts as at least so wide.
const JOINED: f64 = 0.05;
const LEAST_BEAM_RADIANS: f64 = 0.018;

#[derive(Clone, Copy)]
struct Leg {
    centre: Point,
    /// Into the returns: the first, and one past the last.
    beams: [usize; 2],
    /// Whether its outline shows against the background, before and after it.
    is_free: [bool; 2],
}

/// Its buffers are kept from scan to scan.
#[derive(Default)]
pub struct Legs {
    /// The middles of each one's legs.
    pub people: Vec<[Point; 2]>,
    returns: Vec<Point>,
    legs: Vec<Leg>,
    pairs: Vec<(f64, usize, usize)>,
}

impl Legs {
    pub fn see(&mut self, scan: &Scan, expected: impl Iterator<Item = Point> + Clone) {
        self.returns.clear();
        self.returns.extend(scan.points());
        self.find_legs(scan.origin.position);
        self.pair_up(expected);
    }

    fn find_legs(&mut self, eye: Point) {
        let apart = |a: Point, b: Point| (a - eye).angle(&(b - eye));
        let arc = |a: Point, b: Point| apart(a, b).clamp(LEAST_BEAM_RADIANS, LOST_BEAMS) * distance(a, eye);
        let is_joined = |a: &Point, b: &Point| distance(*a, *b) < JOINED + arc(*a, *b);
        // A leg straight ahead lies at both ends of the scan.
        let wrapped = self.returns.chunk_by(is_joined).next().map_or(0, <[Point]>::len);
        self.returns.rotate_left(wrapped);
        let count = self.returns.len();
        let is_background = |beside: usize, edge: Point| {
            let beside = self.returns[beside % count];
            apart(beside, edge) > OPEN_BESIDE || distance(beside, eye) > distance(edge, eye) + STANDS_OUT
        };
        self.legs.clear();
        let mut end = 0;
        for run in self.returns.chunk_by(is_joined) {
            let (start, first, last) = (end, run[0], run[run.len() - 1]);
            end += run.len();
            if distance(first, eye) < RANGE && WIDTH.contains(&distance(first, last)) {
                let seen = run.iter().map(|point| point - eye).sum::<Vector>() / run.len() as f64;
                self.legs.push(Leg {
                    centre: eye + seen + seen.normalize() * DEPTH,
                    beams: [start, end],
                    is_free: [is_background(start + count - 1, first), is_background(end, last)],
                });
            }
        }
    }

    /// First the pairs that stand where someone is expected, as in a throng the nearest leg may be another's.
    fn pair_up(&mut self, expected: impl Iterator<Item = Point> + Clone) {
        self.pairs.clear();
        for (one, first) in self.legs.iter().enumerate() {
            for (other, second) in self.legs.iter().enumerate() {
                let step = distance(first.centre, second.centre);
                if one == other || step > LONGEST_STEP {
                    continue;
                }
                let middle = nalgebra::center(&first.centre, &second.centre);
                let surprise = expected.clone().map(|person| distance(person, middle)).fold(AS_EXPECTED, f64::min);
                let overlap = first.beams[1] % self.returns.len() == second.beams[0];
                let are_free =
                    first.is_free[0] && second.is_free[1] && (overlap || first.is_free[1] && second.is_free[0]);
                let cost = if surprise < AS_EXPECTED { Some(surprise) } else { are_free.then_some(AS_EXPECTED + step) };
                self.pairs.extend(cost.map(|cost| (cost, one, other)));
            }
        }
        self.pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.people.clear();
        while let Some(&(_, one, other)) = self.pairs.first() {
            self.people.push([one, other].map(|leg| self.legs[leg].centre));
            self.pairs.retain(|&(_, a, b)| ![one, other].iter().any(|taken| [a, b].contains(taken)));
        }
    }
}
