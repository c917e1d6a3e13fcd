//! From a goal to a wished velocity: a guide line on the route graph, Bezier curves along it,
//! a speed for every point, and a controller that follows them.
//!
//! Invariant: what comes out is only a wish. The safety layer decides what reaches the motors.

mod bezier;
mod guide;
mod path;
mod planner;
mod shunting;
mod space;
mod tracker;

pub use path::Stretch;
pub use planner::{Effort, Leg, plan};
pub use tracker::Tracker;
