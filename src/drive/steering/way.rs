//! What every way of steering has in common.

use super::follower::{Follower, Frame};
use super::surroundings::Surroundings;
use crate::base::Point;
use crate::drive::perception::Track;
use crate::drive::{Failure, Progress};
use crate::map::Stop;
use crate::map::changes::Patch;

/// `Ok(None)` while there is nothing to tell.
pub type Steered = Result<Option<Progress>, Failure>;

pub trait Steering {
    /// Once a cycle under way. It gives the follower a path, or this cycle's wish.
    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered;

    /// Drops what was planned or timed, as the chair may be moved meanwhile. The aim is kept, for "go on".
    fn pause(&mut self) {}

    /// Once a cycle between the order and setting off, which waits until it is ready.
    fn prepare(&mut self, _around: &Surroundings) -> Steered {
        Ok(None)
    }

    fn is_ready(&self) -> bool {
        true
    }

    /// Once a cycle while it is paused.
    fn watch(&mut self, _tracks: &[Track], _now: f64) {}

    /// The rider lets it depart from what they asked by so many metres.
    fn allow(&mut self, _metres: f64) {}

    /// The map has changed.
    fn revise(&mut self) {}

    /// What it has last reported as seen through.
    fn in_question(&self) -> Option<&Patch> {
        None
    }

    fn frame(&self) -> Frame {
        Frame::Odometry
    }

    /// None if it has no end that the rider has agreed to.
    fn stops_left(&self) -> Option<&[Stop]> {
        None
    }

    /// Where the person or the group that it keeps to was last seen, in the odometry frame.
    fn company(&self) -> Option<Point> {
        None
    }
}
