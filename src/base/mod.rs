//! What every other part speaks in: geometry, the chair's outline, sensor readings and the floor's grid.

mod budget;
mod chair;
mod direction;
mod distance_field;
mod errands;
mod geometry;
mod grid;
mod lidar;
mod ranking;
mod senses;
mod wire;
mod zones;

pub use budget::*;
pub use chair::*;
pub use direction::*;
pub use distance_field::*;
pub use errands::*;
pub use geometry::*;
pub use grid::*;
pub use lidar::*;
pub use ranking::*;
pub use senses::*;
pub use wire::*;
pub use zones::*;
