//! Drives a resolved route, stop by stop. Where it is blocked, it tries a way round, and later offers another route.

use super::follower::{Follower, Frame};
use crate::chair::{Chair, Odometry};
use crate::dialogue::News;
use crate::geometry::{Point, Pose, angle_between, distance};
use crate::motion::{Effort, Leg, Stretch, length_of, plan};
use crate::resolve::Stop;
use crate::survey::Survey;
use crate::world::World;

/// Seconds spent at a named stop on the way.
const DWELL: f64 = 2.0;
/// Seconds at a standstill before a way round is looked for, and again; and before another route is.
const WAY_ROUND_AFTER: f64 = 2.0;
const DETOUR_AFTER: f64 = 10.0;

/// What a route is planned on.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub map: Option<&'a World>,
    /// Stands in for the map where there is none.
    pub survey: &'a Survey,
    /// Obstacles that the map does not show.
    pub things: &'a [Point],
    pub chair: &'a Chair,
}

pub struct Route {
    stops: Vec<Stop>,
    next: usize,
    has_set_off: bool,
    waits_until: f64,
    planned_at: f64,
    /// Where this ride has found its way blocked. It never goes back to try there again.
    blocked: Vec<Point>,
}

impl Route {
    pub fn new(stops: Vec<Stop>) -> Self {
        Self { stops, next: 0, has_set_off: false, waits_until: 0.0, planned_at: 0.0, blocked: Vec::new() }
    }

    pub fn stops_left(&self) -> &[Stop] {
        &self.stops[self.next..]
    }

    pub fn steer(&mut self, follower: &mut Follower, ground: Ground, pose: Pose, odometry: &Odometry) -> Option<News> {
        let (stop, now) = (self.stops.get_mut(self.next)?, odometry.time);
        // What has been passed is not driven to again after a pause.
        if let Some(passed) = stop.via.iter().take(4).rposition(|&point| distance(point, pose.position) < 1.5) {
            stop.via.drain(..passed);
        }
        if now < self.waits_until || !odometry.twist.is_still() {
            return None;
        } else if !follower.is_idle() {
            let is_due = follower.seconds_still(now).min(now - self.planned_at) > WAY_ROUND_AFTER;
            return is_due.then(|| self.get_past(follower, ground, pose, odometry)).flatten();
        }
        let is_there =
            distance(pose.position, stop.pose.position) < 0.1 && angle_between(pose.heading, stop.pose.heading) < 0.1;
        if std::mem::replace(&mut self.has_set_off, true) && is_there {
            self.waits_until = now + if stop.landmark.is_some() { DWELL } else { 0.0 };
            (self.next, self.has_set_off) = (self.next + 1, false);
            return Some(News::Reached(self.next - 1));
        }
        // Things may be gone by the time that the chair gets to them, so they are no reason not to set off.
        let round_things = (!ground.things.is_empty()).then(|| self.plan(ground, pose, Effort::Brief)).flatten();
        let Some(path) = round_things.or_else(|| self.plan(Ground { things: &[], ..ground }, pose, Effort::Full))
        else {
            return Some(News::NoPath);
        };
        follower.follow(path, Frame::Map, odometry.twist);
        self.planned_at = now;
        None
    }

    fn plan(&self, ground: Ground, from: Pose, effort: Effort) -> Option<Vec<Stretch>> {
        let stop = &self.stops[self.next];
        let leg = Leg {
            goal: stop.pose,
            via: &stop.via,
            reversing: stop.reversing,
            things: ground.things,
            blocked: &self.blocked,
        };
        match ground.map {
            Some(world) => plan(world, ground.chair, from, &leg, effort),
            None => plan(&ground.survey.world(), ground.chair, from, &leg, effort),
        }
    }

    fn get_past(&mut self, follower: &mut Follower, ground: Ground, pose: Pose, odometry: &Odometry) -> Option<News> {
        self.planned_at = odometry.time;
        let still = follower.seconds_still(odometry.time);
        if let Some(path) = self.plan(ground, pose, Effort::Brief) {
            follower.follow(path, Frame::Map, odometry.twist);
            return None;
        } else if still < DETOUR_AFTER || self.stops[self.next].is_measured && ground.map.is_none() {
            return None;
        }
        let in_the_way =
            |pose: Pose| ground.things.iter().copied().find(|&thing| ground.chair.gap(pose.to_local(thing)) < 0.05);
        self.blocked.push(follower.poses_ahead().take(80).find_map(in_the_way)?);
        let described = std::mem::take(&mut self.stops[self.next].via);
        let detour = self.plan(ground, pose, Effort::Full);
        if detour.is_none() {
            self.blocked.pop();
            self.stops[self.next].via = described;
        }
        detour.map(|path| News::Detour { metres: length_of(&path) })
    }
}
