//! What the pilot can be told to do.

use crate::base::{Direction, Point};
use crate::map::Stop;

#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Route(Vec<Stop>),
    /// Measured out in the odometry frame, for a chair that has lost its place on the map.
    Move(Vec<Stop>),
    /// A way on offer, by id.
    Way(u64),
    /// The next way in a direction.
    Direction(Direction),
    /// A tracked person, by id.
    Follow(u64),
    /// The group round a point of the odometry frame.
    Join(Point),
    Corridor,
    Head,
    Resume,
    /// Resume, with the rider's leave for something that the chair has asked about.
    Allow(Allowance),
}

impl Order {
    pub fn is_resumption(&self) -> bool {
        matches!(self, Self::Resume | Self::Allow(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Allowance {
    /// To depart from what was asked by so many metres.
    Departure(f64),
    /// To creep where something stood long ago.
    Trying,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Company {
    Guide,
    Group,
}
