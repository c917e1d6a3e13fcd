//! Cubic Bezier curves between two poses, and the search for the quickest that is clear.

use std::f64::consts::PI;

use super::path::Move;
use super::space::Space;
use crate::base::{Point, Pose, Vector, distance};

/// Handle lengths as shares of the distance between the poses, the most natural first.
/// A long last handle is what swings the chair wide before a door.
const HANDLES: [f64; 8] = [0.35, 0.2, 0.55, 0.8, 0.1, 1.15, 0.67, 1.6];

#[derive(Clone, Copy, Debug)]
pub struct Bezier {
    points: [Point; 4],
    /// 1 forward, -1 in reverse.
    pub gear: f64,
}

impl Bezier {
    pub fn new(from: Pose, to: Pose, [first, last]: [f64; 2], gear: f64) -> Self {
        Self {
            points: [
                from.position,
                from.advanced(gear * first).position,
                to.advanced(-gear * last).position,
                to.position,
            ],
            gear,
        }
    }

    pub fn velocity(&self, t: f64) -> Vector {
        let [a, b, c, d] = self.points;
        3.0 * ((b - a) * (1.0 - t).powi(2) + (c - b) * (2.0 * t * (1.0 - t)) + (d - c) * t.powi(2))
    }

    /// The chair's pose, and its turn for each metre forward.
    pub fn at(&self, t: f64) -> (Pose, f64) {
        let ([a, b, c, d], rest) = (self.points.map(|point| point.coords), 1.0 - t);
        let position = a * rest.powi(3) + b * (3.0 * rest * rest * t) + c * (3.0 * rest * t * t) + d * t.powi(3);
        let (velocity, bend) = (self.velocity(t), 6.0 * ((a - 2.0 * b + c) * rest + (b - 2.0 * c + d) * t));
        let heading = velocity.y.atan2(velocity.x) + if self.gear < 0.0 { PI } else { 0.0 };
        (Pose::new(position.into(), heading), self.gear * velocity.perp(&bend) / velocity.norm().powi(3).max(1e-12))
    }
}

/// The cheapest clear curve that costs less than `bound`, among the first `breadth` handles at each end.
pub fn best_curve(
    space: &Space,
    from: Pose,
    to: Pose,
    gear: f64,
    breadth: usize,
    mut bound: f64,
) -> Option<(Move, f64)> {
    let span = distance(from.position, to.position);
    let least = span / space.top_speed();
    let mut best: Option<([f64; 2], Move)> = None;
    let mut attempt = |handles: [f64; 2], best: &mut Option<([f64; 2], Move)>| {
        let curve = Move::Curve(Bezier::new(from, to, handles, gear));
        if let Some(cost) = (bound > least * 1.03).then(|| space.cost(&curve, bound)).flatten() {
            (bound, *best) = (cost, Some((handles, curve)));
        }
    };
    for first in HANDLES.iter().take(breadth).filter(|_| span > 0.05) {
        for last in HANDLES.iter().take(breadth) {
            attempt([first * span, last * span], &mut best);
        }
    }
    for factor in [1.2, 1.08] {
        for [first, last] in [[factor, 1.0], [1.0 / factor, 1.0], [1.0, factor], [1.0, 1.0 / factor]] {
            let handles = best?.0;
            attempt([handles[0] * first, handles[1] * last], &mut best);
        }
    }
    best.map(|(_, curve)| (curve, bound))
}
