//! Cubic Bezier curves between two poses.

use crate::base::{Point, Pose, Vector};

/// As a share of the velocity itself.
const STEADY_CHANGE: f64 = 0.7;

#[derive(Clone, Copy, Debug)]
pub struct Bezier {
    pub points: [Point; 4],
    /// 1 forward, -1 in reverse.
    pub gear: f64,
}

impl Bezier {
    pub fn new(from: Pose, to: Pose, [first, last]: [f64; 2], gear: f64) -> Self {
        let (leaving, arriving) = (from.advanced(gear * first), to.advanced(-gear * last));
        Self { points: [from, leaving, arriving, to].map(|pose| pose.position), gear }
    }

    pub fn velocity(&self, t: f64) -> Vector {
        let [a, b, c, d] = self.points;
        3.0 * ((b - a) * (1.0 - t).powi(2) + (c - b) * (2.0 * t * (1.0 - t)) + (d - c) * t.powi(2))
    }

    pub fn position(&self, t: f64) -> Point {
        let ([a, b, c, d], rest) = (self.points.map(|point| point.coords), 1.0 - t);
        (a * rest.powi(3) + b * (3.0 * rest * rest * t) + c * (3.0 * rest * t * t) + d * t.powi(3)).into()
    }

    /// The chair's pose, and its turn for each metre forward.
    pub fn at(&self, t: f64) -> (Pose, f64) {
        let position = self.position(t);
        let forward = self.velocity(t) * self.gear;
        (Pose { position, heading: forward.y.atan2(forward.x) }, self.curvature(t))
    }

    /// The share of the curve, from `t` on, in which its velocity changes so little that no cusp can hide there.
    pub fn steady_share(&self, t: f64) -> f64 {
        let [a, b, c, d] = self.points.map(|point| point.coords);
        let most_change = 6.0 * (a - 2.0 * b + c).norm_squared().max((b - 2.0 * c + d).norm_squared()).sqrt();
        STEADY_CHANGE * self.velocity(t).norm() / most_change
    }

    pub fn curvature(&self, t: f64) -> f64 {
        let [a, b, c, d] = self.points.map(|point| point.coords);
        let (velocity, bend) = (self.velocity(t), 6.0 * ((a - 2.0 * b + c) * (1.0 - t) + (b - 2.0 * c + d) * t));
        self.gear * velocity.perp(&bend) / velocity.norm().powi(3).max(1e-12)
    }
}
