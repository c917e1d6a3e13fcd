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
/// A corridor that runs more aslant than this is not the one to follow.
const MOST_SLANT_RADIANS: f64 = 0.8;
const SPEED_SHARE: f64 = 0.7;
/// Metres: a lane is open if it is free this far beyond the nose and this far beside the chair.
const OPEN_AHEAD: f64 = 1.1;
const OPEN_BESIDE: f64 = 0.05;
const LANES_EACH_SIDE: i32 = 15;
const LANE_SPACING_METRES: f64 = 0.1;

#[derive(Default)]
pub struct AlongCorridor {
    behaviours: Behaviours,
    unwalled: f64,
}

impl Steering for AlongCorridor {
    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let (returns, chair, now) = (around.returns(), around.chair, around.odometry.time);
        let found = corridor(&returns).filter(|found| found.heading.abs() < MOST_SLANT_RADIANS);
        self.unwalled = if found.is_some() { 0.0 } else { self.unwalled + around.odometry.twist.forward.abs() * CYCLE };
        let top_speed = SPEED_SHARE * follower.top_speed();
        let aim = Aim { goal: Point::new(1.0, 0.0), corridor: found, door: None, top_speed };
        // At its end the chair stays facing it, and does not slide off along the wall.
        let ahead = || returns.iter().filter(|point| (chair.nose..chair.nose + OPEN_AHEAD).contains(&point.x));
        let is_open = |left: f64| ahead().all(|point| (point.y - left).abs() > chair.half_width + OPEN_BESIDE);
        let room = found.map_or(0.0..=0.0, |found| chair.half_width - found.right..=found.left - chair.half_width);
        let lanes = (-LANES_EACH_SIDE..=LANES_EACH_SIDE).map(|step| LANE_SPACING_METRES * f64::from(step));
        let has_lane = lanes.filter(|left| *left == 0.0 || room.contains(left)).any(is_open);
        let has_ended = self.unwalled > UNWALLED || !has_lane;
        let (wish, is_yielding) = (self.behaviours.wish(&aim, &returns, chair), around.is_someone_crossing(None));
        follower.steer(if has_ended || is_yielding { Twist::ZERO } else { wish }, !is_yielding, now);
        Ok((follower.seconds_still(now) > DEAD_END).then_some(Progress::WayEnded))
    }
}
