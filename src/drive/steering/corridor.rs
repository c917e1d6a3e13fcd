//! Follows the corridor that the chair is in, to its end.

use super::follower::Follower;
use super::surroundings::Surroundings;
use super::way::{Steered, Steering};
use crate::base::{CYCLE, Point, Twist};
use crate::drive::Progress;
use crate::drive::behaviour::{Aim, Behaviours, corridor};

/// Metres that are driven on with no corridor in sight, as across a junction.
const UNWALLED: f64 = 2.5;
/// Seconds at a standstill after which a corridor has ended.
const DEAD_END: f64 = 2.0;

#[derive(Default)]
pub struct AlongCorridor {
    behaviours: Behaviours,
    unwalled: f64,
}

impl Steering for AlongCorridor {
    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let returns = around.returns();
        let (found, now) = (corridor(&returns).filter(|found| found.heading.abs() < 0.8), around.odometry.time);
        self.unwalled = if found.is_some() { 0.0 } else { self.unwalled + around.odometry.twist.forward.abs() * CYCLE };
        let aim = Aim {
            goal: Some(Point::new(1.0, 0.0)),
            corridor: found,
            door: None,
            top_speed: 0.7 * follower.top_speed(),
        };
        // At its end the chair stays facing it, and does not slide off along the wall.
        let is_open = |left: f64| {
            returns.iter().all(|point| {
                !(0.0..around.chair.nose + 1.1).contains(&point.x)
                    || point.x < around.chair.nose
                    || (point.y - left).abs() > around.chair.half_width + 0.05
            })
        };
        let room = found
            .map_or(0.0..=0.0, |found| around.chair.half_width - found.right..=found.left - around.chair.half_width);
        let has_ended = self.unwalled > UNWALLED
            || !(-15..=15)
                .map(|step| 0.1 * f64::from(step))
                .any(|left| (left == 0.0 || room.contains(&left)) && is_open(left));
        let wish = self.behaviours.wish(&aim, &returns, around.chair, CYCLE);
        let is_yielding = around.is_someone_crossing(0);
        follower.steer(if has_ended || is_yielding { Twist::ZERO } else { wish }, !is_yielding, now);
        Ok((follower.seconds_still(now) > DEAD_END).then_some(Progress::WayEnded))
    }
}
