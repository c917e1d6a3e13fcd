//! The ways from one pose to the next that need no search: a curve, with a tight turn or a turn on the spot at an end.

use std::f64::consts::{PI, TAU};

use super::curve_search::{Breadth, best_curve};
use super::moves::{Link, Move};
use super::space::{STANDSTILL_COST, Space};
use crate::base::{Point, Pose, angle_between, bearing, distance};

/// Metres of the longest leg that is simply backed along.
const LONGEST_BACKING: f64 = 2.0;
/// A tight turn has this share of the sharpest bend, and is made for so many radians at least and at most.
const TIGHT_TURN_SHARE: f64 = 0.45;
const TIGHT_TURN_RADIANS: std::ops::Range<f64> = 0.7..4.6;

/// Which of a link's ends are the leg's own, where the chair is at rest anyway.
#[derive(Clone, Copy)]
pub struct Rests {
    pub at_start: bool,
    pub at_end: bool,
}

/// The cheapest that costs less than `bound`.
pub fn link(space: &Space, from: Pose, to: Pose, rests: Rests, breadth: Breadth, bound: f64) -> Option<Link> {
    let mut best: Option<Link> = None;
    let mut offer = |find: &dyn Fn(f64) -> Option<Link>| {
        let bound = best.as_ref().map_or(bound, |(_, cost)| *cost);
        best = find(bound).filter(|(_, cost)| *cost < bound).or(best.take());
    };
    let curve = |from, to, gear, breadth, bound| {
        best_curve(space, from, to, gear, breadth, bound).map(|(curve, cost)| (vec![curve], cost))
    };
    let onward = |from, to, bound| curve(from, to, 1.0, Breadth::Few, bound);
    let then = |(first, cost): Link, (second, more): Link| ([first, second].concat(), cost + more);
    let driven = |step: Move, bound: f64| Some((vec![step], space.cost(&step, bound)?));
    let (course, bends) =
        (bearing(from.position, to.position), [1.0, -1.0].map(|side| side * TIGHT_TURN_SHARE * space.sharpest()));
    offer(&|bound| curve(from, to, 1.0, breadth, bound));
    if breadth == Breadth::All || rests.at_start && rests.at_end {
        offer(&|bound| space.pivot(from, to, 1.0, bound));
    }
    if rests.at_start && angle_between(from.heading, course) > TIGHT_TURN_RADIANS.start {
        offer(&|bound| {
            let spin = space.spin(from, course, bound)?;
            let rest = onward(Pose::new(from.position, course), to, bound - spin.1)?;
            Some(then(spin, rest))
        });
        for curvature in bends {
            offer(&|bound| {
                let arc = Move::Arc { from, metres: metres_to_face(from, curvature, to.position)?, curvature };
                let turn = driven(arc, bound)?;
                let rest = onward(arc.at(1.0).0, to, bound - turn.1)?;
                Some(then(turn, rest))
            });
        }
    }
    if rests.at_end && angle_between(to.heading, course) > TIGHT_TURN_RADIANS.start {
        offer(&|bound| {
            let arriving = Pose::new(to.position, course);
            let spin = space.spin(arriving, to.heading, bound)?;
            Some(then(onward(from, arriving, bound - spin.1)?, spin))
        });
        for curvature in bends {
            offer(&|bound| {
                let metres = metres_to_face(to.turned(PI), -curvature, from.position)?;
                let arc = Move::Arc { from: to, metres: -metres, curvature }.undone();
                let (arriving, turn) = (arc.at(0.0).0, driven(arc, bound)?);
                Some(then(onward(from, arriving, bound - turn.1)?, turn))
            });
        }
    }
    if rests.at_start && rests.at_end && distance(from.position, to.position) < LONGEST_BACKING {
        offer(&|bound| {
            let (moves, cost) = curve(from, to, -1.0, breadth, bound - STANDSTILL_COST)?;
            Some((moves, cost + STANDSTILL_COST))
        });
    }
    best
}

/// How far to drive round a circle until a point outside it is straight ahead.
fn metres_to_face(from: Pose, curvature: f64, point: Point) -> Option<f64> {
    let centre = from.to_world(Point::new(0.0, 1.0 / curvature));
    let facing = bearing(centre, point) + (1.0 / curvature / distance(centre, point)).asin();
    let radians = ((facing - from.heading) * curvature.signum()).rem_euclid(TAU);
    TIGHT_TURN_RADIANS.contains(&radians).then(|| radians / curvature.abs())
}
