//! Cubic Bezier curves between two poses.

use std::f64::consts::PI;

use crate::base::{Point, Pose, Vector};

#[derive(Clone, Copy, Debug)]
pub struct Bezier {
    points: [Point; 4],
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

    /// The chair's pose, and its turn for each metre forward.
    pub fn at(&self, t: f64) -> (Pose, f64) {
        let ([a, b, c, d], rest) = (self.points.map(|point| point.coords), 1.0 - t);
        let position = a * rest.powi(3) + b * (3.0 * rest * rest * t) + c * (3.0 * rest * t * t) + d * t.powi(3);
        let (velocity, bend) = (self.velocity(t), 6.0 * ((a - 2.0 * b + c) * rest + (b - 2.0 * c + d) * t));
        let heading = velocity.y.atan2(velocity.x) + if self.gear < 0.0 { PI } else { 0.0 };
        (Pose::new(position.into(), heading), self.gear * velocity.perp(&bend) / velocity.norm().powi(3).max(1e-12))
    }
}
