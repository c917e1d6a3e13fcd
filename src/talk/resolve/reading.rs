//! One way to understand a description: as a search finds it, and as it is offered.

use super::state::State;
use crate::base::Point;
use crate::map::Stop;

/// A mistake that a reading puts down to the speaker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    Side,
    Count,
    Start,
    Clause,
}

/// One way to follow the whole description: the state after each step.
#[derive(Clone, Debug)]
pub struct Trail {
    pub states: Vec<State>,
    pub score: f64,
    pub slip: Option<Slip>,
}

#[derive(Clone, Debug)]
pub struct Reading {
    /// Never empty.
    pub stops: Vec<Stop>,
    /// How well it fits the description, up to 1.
    pub score: f64,
    pub slip: Option<Slip>,
    /// Where each step ends.
    pub waypoints: Vec<Point>,
}

impl Reading {
    pub fn goal(&self) -> &Stop {
        &self.stops[self.stops.len() - 1]
    }
}
