//! From a goal to a wished velocity: a guide line on the route graph, Bezier curves along it,
//! a speed for every point, and a controller that follows them.
//!
//! Invariant: what comes out is only a wish. The safety layer decides what reaches the motors.

mod assistant;
mod band;
mod bezier;
mod chain;
mod curve_search;
mod dodging;
mod guide_line;
mod leg;
mod links;
mod moves;
mod pace;
mod path;
mod pinch;
mod planner;
mod polish;
mod rounding;
mod shunting;
mod space;
mod spline;
mod throttle;
mod tracker;

#[cfg(feature = "internals")]
pub use {
    bezier::Bezier,
    curve_search::{Breadth, best_curve},
    moves::Move,
    pace::Pace,
    path::seconds_of,
    space::Space,
};

pub use assistant::stick_wish;
pub use dodging::{Mover, Scene};
pub use leg::{Effort, Leg};
pub use moves::pose_distance;
pub use path::{Stretch, length_of, reversed_in, straying_of};
pub use pinch::{Pinch, pinch};
pub use planner::{LEAST_SPARE, plan};
pub use throttle::Throttle;
pub use tracker::{Lane, Tracker};

#[cfg(test)]
mod tests;
