//! The ways of steering.

pub mod follow;
pub mod follower;
pub mod join;
pub mod planning;
pub mod route;
pub mod surroundings;
pub mod wander;
