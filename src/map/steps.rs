//! Steps between poses: their length, and as the vectors of x, y and heading that least squares works in.

use nalgebra::Vector3;

use crate::base::{Pose, wrap};

pub fn length(step: Pose) -> f64 {
    step.position.coords.norm()
}

pub fn offset(from: Pose, to: Pose) -> Vector3<f64> {
    (to.position - from.position).push(wrap(to.heading - from.heading))
}

pub fn shifted(pose: Pose, by: Vector3<f64>) -> Pose {
    Pose::new(pose.position + by.xy(), pose.heading + by.z)
}
