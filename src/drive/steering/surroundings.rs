//! What the tasks without a planned route have to go by, and the two simplest of them.

use super::follower::Follower;
use super::planning::{Found, to_first};
use crate::base::{CYCLE, Chair, Errand, Errands, Odometry, Point, Twist};
use crate::drive::behaviour::{Aim, Behaviours, corridor};
use crate::drive::perception::{Survey, Track};
use crate::drive::planning::{Effort, Leg, steered};
use crate::talk::dialogue::News;

/// Metres that are driven on with no corridor in sight, as across a junction.
const UNWALLED: f64 = 2.5;
/// Seconds at a standstill after which a corridor has ended, and after which the head has let go.
const DEAD_END: f64 = 2.0;
const HEAD_AT_REST: f64 = 60.0;

pub struct Surroundings<'a, 'b> {
    pub chair: &'a Chair,
    pub odometry: &'a Odometry,
    pub survey: &'a Survey,
    pub tracks: &'a [Track],
    /// The latest scan with what is remembered of the rider's shadow, and its lidar, in the chair's frame.
    pub returns: &'a [Point],
    pub eye: Point,
    pub errands: &'a Errands<'b>,
}

impl Surroundings<'_, '_> {
    /// From where the chair is now.
    pub fn plan(&self, legs: Vec<Leg<'static>>, effort: Effort) -> Option<Errand<Found>> {
        let floor = (self.survey, *self.chair);
        (!legs.is_empty()).then(|| to_first(self.errands, floor, self.odometry.pose, legs, effort))
    }

    /// Whether anyone but `except` is about to walk into the way.
    pub fn is_someone_crossing(&self, except: u64) -> bool {
        let ahead = |seconds: f64| self.odometry.pose.advanced(seconds * self.odometry.twist.forward.max(0.3));
        let meets = |track: &Track| {
            let gap = |seconds: f64| {
                Some(ahead(seconds).to_local(track.position + track.velocity * seconds))
                    .filter(|local| local.x > 0.3)
                    .map(|local| self.chair.gap(local))
            };
            [0.5, 1.0, 1.5, 2.0].into_iter().filter_map(gap).any(|gap| gap < 0.45)
        };
        self.tracks
            .iter()
            .any(|track| track.id != except && track.has_human_shape() && track.is_moving() && meets(track))
    }
}

/// Follows the corridor that the chair is in, to its end.
#[derive(Default)]
pub struct AlongCorridor {
    behaviours: Behaviours,
    unwalled: f64,
}

impl AlongCorridor {
    pub fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Option<News> {
        let (found, now) = (corridor(around.returns).filter(|found| found.heading.abs() < 0.8), around.odometry.time);
        self.unwalled = if found.is_some() { 0.0 } else { self.unwalled + around.odometry.twist.forward.abs() * CYCLE };
        let aim = Aim {
            goal: Some(Point::new(1.0, 0.0)),
            corridor: found,
            door: None,
            top_speed: 0.7 * follower.top_speed(),
        };
        // At its end the chair stays facing it, and does not slide off along the wall.
        let is_open = |left: f64| {
            around.returns.iter().all(|point| {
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
        let wish = self.behaviours.wish(&aim, around.returns, around.chair, CYCLE);
        let is_yielding = around.is_someone_crossing(0);
        follower.steer(if has_ended || is_yielding { Twist::ZERO } else { wish }, !is_yielding, now);
        (follower.seconds_still(now) > DEAD_END).then_some(News::WayEnded)
    }
}

/// The rider steers.
#[derive(Default)]
pub struct ByHead {
    pub used_at: Option<f64>,
}

impl ByHead {
    pub fn steer(
        &mut self,
        follower: &mut Follower,
        around: &Surroundings,
        (stick, is_assisted): (Twist, bool),
    ) -> Option<News> {
        let (now, paced) = (around.odometry.time, Twist { forward: stick.forward * follower.pace, ..stick });
        follower.steer(
            steered(paced, around.chair, is_assisted.then_some(around.returns)),
            stick.forward.abs() + stick.turn.abs() > 0.15,
            now,
        );
        self.used_at = self.used_at.filter(|_| stick == Twist::ZERO).or(Some(now));
        self.used_at.is_some_and(|time| now - time > HEAD_AT_REST).then_some(News::HeadIdle)
    }
}
