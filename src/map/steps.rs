//! Steps between poses: their length, and as the vectors of x, y and heading that least squares works in.

use nalgebra::{Matrix3, Vector3};

use crate::base::{Pose, wrap};

/// The information that holds a pose where it is.
pub const PINNED: f64 = 1e9;

/// How far a pose may be off.
#[derive(Clone, Copy)]
pub struct Leeway {
    pub metres: f64,
    pub radians: f64,
}

impl Leeway {
    /// A matrix over x, y and heading, with a function of each on the diagonal.
    pub fn diagonal(self, entry: impl Fn(f64) -> f64) -> Matrix3<f64> {
        Matrix3::from_diagonal(&Vector3::new(self.metres, self.metres, self.radians).map(entry))
    }
}

pub fn length(step: Pose) -> f64 {
    step.position.coords.norm()
}

pub fn offset(from: Pose, to: Pose) -> Vector3<f64> {
    (to.position - from.position).push(wrap(to.heading - from.heading))
}

/// The most that an offset moves things along an axis, if a turn acts on a lever of so many metres.
pub fn largest_shift(offset: Vector3<f64>, lever: f64) -> f64 {
    offset.component_mul(&Vector3::new(1.0, 1.0, lever)).amax()
}

pub fn shifted(pose: Pose, by: Vector3<f64>) -> Pose {
    Pose::new(pose.position + by.xy(), pose.heading + by.z)
}
