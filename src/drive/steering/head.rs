//! The rider steers, with their head as a joystick.

use super::follower::Follower;
use super::surroundings::Surroundings;
use super::way::{Steered, Steering};
use crate::base::Twist;
use crate::drive::Failure;
use crate::drive::planning::stick_wish;

/// Seconds after which a head at rest has let go.
const HEAD_AT_REST: f64 = 60.0;
/// Metres and radians a second, added up, below which standing still is what the rider wants.
const IDLING: f64 = 0.15;

#[derive(Default)]
pub struct ByHead {
    used_at: Option<f64>,
}

impl Steering for ByHead {
    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let ((stick, is_assisted), now) = (around.stick, around.odometry.time);
        let paced = Twist { forward: stick.forward * follower.pace, ..stick };
        let wish = stick_wish(paced, around.chair, is_assisted.then(|| around.returns()).as_deref());
        follower.steer(wish, stick.forward.abs() + stick.turn.abs() > IDLING, now);
        self.used_at = self.used_at.filter(|_| stick == Twist::ZERO).or(Some(now));
        if self.used_at.is_some_and(|time| now - time > HEAD_AT_REST) { Err(Failure::HeadIdle) } else { Ok(None) }
    }

    fn pause(&mut self) {
        self.used_at = None;
    }
}
