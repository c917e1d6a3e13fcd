//! The search for the quickest clear curve between two poses.

use super::bezier::Bezier;
use super::moves::Move;
use super::space::Space;
use crate::base::{Pose, distance};

/// Handle lengths as shares of the distance between the poses, the most natural first.
/// A long last handle is what swings the chair wide before a door.
const HANDLES: [f64; 8] = [0.35, 0.2, 0.55, 0.8, 0.1, 1.15, 0.67, 1.6];
/// The best handles are then stretched and shrunk by each of these factors.
const REFINEMENTS: [f64; 2] = [1.2, 1.08];
/// No better curve is looked for once the cost is within this factor of a straight line at top speed.
const GOOD_ENOUGH: f64 = 1.03;
const SHORTEST_CURVE_METRES: f64 = 0.05;

/// How many handles are tried at each end. Of all, the best curve is taken and refined; of fewer, the first that is clear.
#[derive(Clone, Copy, PartialEq)]
pub enum Breadth {
    One = 1,
    Few = 3,
    All = HANDLES.len() as isize,
}

/// The cheapest clear curve that costs less than `bound`.
pub fn best_curve(
    space: &Space,
    from: Pose,
    to: Pose,
    gear: f64,
    breadth: Breadth,
    mut bound: f64,
) -> Option<(Move, f64)> {
    let span = distance(from.position, to.position);
    let least = span / space.pace.top_speed;
    let mut best: Option<([f64; 2], Move)> = None;
    let mut attempt = |handles: [f64; 2], best: &mut Option<([f64; 2], Move)>| {
        let curve = Bezier::new(from, to, handles, gear);
        let is_worth_it = (breadth == Breadth::All || best.is_none())
            && bound > least * GOOD_ENOUGH
            && space.is_promising(&curve, bound);
        if let Some(cost) = is_worth_it.then(|| space.cost(&Move::Curve(curve), bound)).flatten() {
            (bound, *best) = (cost, Some((handles, Move::Curve(curve))));
        }
    };
    for first in HANDLES.iter().take(breadth as usize).filter(|_| span > SHORTEST_CURVE_METRES) {
        for last in HANDLES.iter().take(breadth as usize) {
            attempt([first * span, last * span], &mut best);
        }
    }
    for factor in REFINEMENTS.into_iter().filter(|_| breadth == Breadth::All) {
        for [first, last] in [[factor, 1.0], [1.0 / factor, 1.0], [1.0, factor], [1.0, 1.0 / factor]] {
            let handles = best?.0;
            attempt([handles[0] * first, handles[1] * last], &mut best);
        }
    }
    best.map(|(_, curve)| (curve, bound))
}
