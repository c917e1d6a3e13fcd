//! Drives a resolved route, stop by stop.

use super::follower::{Follower, Frame};
use crate::chair::{Chair, Odometry};
use crate::dialogue::News;
use crate::geometry::{Pose, angle_between, distance};
use crate::motion::{Effort, Leg, plan};
use crate::resolve::Stop;
use crate::survey::Survey;
use crate::world::World;

/// Seconds spent at a named stop on the way.
const DWELL: f64 = 2.0;

pub struct Route {
    stops: Vec<Stop>,
    next: usize,
    has_set_off: bool,
    waits_until: f64,
}

impl Route {
    pub fn new(stops: Vec<Stop>) -> Self {
        Self { stops, next: 0, has_set_off: false, waits_until: 0.0 }
    }

    pub fn steer(
        &mut self,
        follower: &mut Follower,
        map: Option<&World>,
        survey: &Survey,
        chair: &Chair,
        pose: Pose,
        odometry: &Odometry,
    ) -> Option<News> {
        let stop = self.stops.get_mut(self.next)?;
        // What has been passed is not driven to again after a pause.
        if let Some(passed) = stop.via.iter().take(4).rposition(|&point| distance(point, pose.position) < 1.5) {
            stop.via.drain(..passed);
        }
        if !follower.is_idle() || odometry.time < self.waits_until || !odometry.twist.is_still() {
            return None;
        }
        let is_there =
            distance(pose.position, stop.pose.position) < 0.1 && angle_between(pose.heading, stop.pose.heading) < 0.1;
        if std::mem::replace(&mut self.has_set_off, true) && is_there {
            self.waits_until = odometry.time + if stop.landmark.is_some() { DWELL } else { 0.0 };
            (self.next, self.has_set_off) = (self.next + 1, false);
            return Some(News::Reached(self.next - 1));
        }
        let leg = Leg { goal: stop.pose, via: &stop.via, reversing: stop.reversing };
        let path = match map {
            Some(world) => plan(world, chair, pose, &leg, Effort::Full),
            None => plan(&survey.world(), chair, pose, &leg, Effort::Full),
        };
        let Some(path) = path else { return Some(News::NoPath) };
        follower.follow(path, Frame::Map, odometry.twist);
        None
    }
}
