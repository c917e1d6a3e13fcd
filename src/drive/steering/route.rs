//! Drives a resolved route, stop by stop. Where it is blocked, it tries a way round, and later offers another route.
//!
//! Invariant: it is ready to set off only with a path to every stop, and drives none that departs farther from what
//! was asked than the rider has allowed.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::follower::{Follower, Frame};
use super::surroundings::Surroundings;
use super::way::{Steered, Steering};
use crate::base::{Chair, Errand, Grid, Point, Pose, angle_between, distance};
use crate::drive::planning::{Effort, Leg, Stretch, length_of, plan, reversed_in, straying_of};
use crate::drive::{Failure, Progress};
use crate::map::Stop;
use crate::map::world::World;

/// Seconds spent at a named stop on the way.
const DWELL: f64 = 2.0;
/// Seconds at a standstill before a way round is looked for, and again; and before another route is.
const WAY_ROUND_AFTER: f64 = 2.0;
const DETOUR_AFTER: f64 = 10.0;
/// Metres: a measured move shorter than this is meant to the letter, and any path may depart from what was asked so far.
const NUDGE: f64 = 1.5;
const LEEWAY: f64 = 0.3;
/// Metres of reversing that a ride to a place may take unannounced.
const SHUNTING: f64 = 3.0;
/// A pose this near is the same: at a stop, and as the line of a measured move.
const EXACT_METRES: f64 = 0.1;
const EXACT_RADIANS: f64 = 0.1;
/// One of the next so many points of a described route is passed once the chair is this near it.
const NEXT_VIAS: usize = 4;
const PASSED_METRES: f64 = 1.5;
/// A thing closes the way if it is this near the chair at one of the path's next so many poses.
const CLOSING_METRES: f64 = 0.05;
const POSES_AHEAD: usize = 80;

enum Floor<'a> {
    Map(&'a World),
    Seen(Grid),
}

impl<'a> Floor<'a> {
    /// It takes a while for what was seen.
    fn world(self) -> Cow<'a, World> {
        match self {
            Self::Map(map) => Cow::Borrowed(map),
            Self::Seen(grid) => Cow::Owned(World::new(grid, Vec::new())),
        }
    }
}

/// A path, and the metres by which it departs from what was asked.
struct Path {
    stretches: Vec<Stretch>,
    departure: f64,
}

enum WayPast {
    Round(Path),
    /// Another route, with the one asked for closed at this point.
    Detour(Point, f64),
}

#[derive(Default)]
pub struct Route {
    stops: Vec<Stop>,
    frame: Frame,
    next: usize,
    has_set_off: bool,
    waits_until: f64,
    planned_at: f64,
    /// Where this ride has found its way blocked. It never goes back to try there again.
    blocked: Vec<Point>,
    /// The departure that the rider has agreed to.
    allowed: f64,
    /// To the stops that the chair has not yet set off for.
    paths: VecDeque<Path>,
    preparing: Option<Errand<Option<VecDeque<Path>>>>,
    getting_past: Option<Errand<Option<WayPast>>>,
}

impl Route {
    pub fn new(stops: Vec<Stop>, frame: Frame) -> Self {
        Self { stops, frame, ..Self::default() }
    }

    fn pose(&self, around: &Surroundings) -> Result<Pose, Failure> {
        match self.frame {
            Frame::Map => around.on_map.map(|(_, pose)| pose).ok_or(Failure::PoseLost),
            Frame::Odometry => Ok(around.odometry.pose),
        }
    }

    /// What it is planned on, with the things that stand there.
    fn floor<'a>(&self, around: &Surroundings<'a, '_>) -> (Floor<'a>, Vec<Point>) {
        match around.on_map.filter(|_| self.frame == Frame::Map) {
            Some((map, _)) => (Floor::Map(map), around.things.to_vec()),
            None => (Floor::Seen(around.survey.grid_for_moves()), Vec::new()),
        }
    }

    fn objection(&self, Path { stretches, departure }: &Path) -> Option<Progress> {
        let (metres, reversed) = (length_of(stretches), reversed_in(stretches));
        (*departure > self.allowed + LEEWAY).then_some(Progress::Differs { departure: *departure, metres, reversed })
    }

    fn get_past(&mut self, follower: &mut Follower, around: &Surroundings, from: Pose) -> Option<Progress> {
        let (odometry, now) = (around.odometry, around.odometry.time);
        let still = follower.seconds_still(now);
        if let Some(found) = around.errands.collect(&mut self.getting_past) {
            self.planned_at = now;
            return match found? {
                WayPast::Round(path) => self.objection(&path).or_else(|| {
                    follower.follow(path.stretches, self.frame, odometry.twist);
                    None
                }),
                WayPast::Detour(point, metres) => {
                    self.blocked.push(point);
                    self.stops[self.next].via.clear();
                    Some(Progress::Detour { metres })
                }
            };
        } else if self.getting_past.is_some() || still.min(now - self.planned_at) <= WAY_ROUND_AFTER {
            return None;
        }
        let ((floor, things), chair) = (self.floor(around), *around.chair);
        let (mut stop, mut blocked) = (self.stops[self.next].clone(), self.blocked.clone());
        let in_the_way =
            |at: Pose| things.iter().copied().find(|&thing| chair.gap(at.to_local(thing)) < CLOSING_METRES);
        let closed_at = follower.poses_ahead().take(POSES_AHEAD).find_map(in_the_way).filter(|_| still >= DETOUR_AFTER);
        self.getting_past = Some(around.errands.begin(move || {
            let world = floor.world();
            path_to(&stop, &world, &chair, from, &things, &blocked, Effort::Brief).map(WayPast::Round).or_else(|| {
                blocked.push(closed_at?);
                stop.via.clear();
                let detour = path_to(&stop, &world, &chair, from, &things, &blocked, Effort::Full)?;
                Some(WayPast::Detour(closed_at?, length_of(&detour.stretches)))
            })
        }));
        None
    }
}

impl Steering for Route {
    fn frame(&self) -> Frame {
        self.frame
    }

    fn allow(&mut self, metres: f64) {
        self.allowed = metres;
    }

    fn stops_left(&self) -> Option<&[Stop]> {
        Some(&self.stops[self.next..])
    }

    fn is_ready(&self) -> bool {
        !self.paths.is_empty()
    }

    fn pause(&mut self) {
        (self.paths, self.preparing, self.getting_past, self.has_set_off) = (VecDeque::new(), None, None, false);
    }

    fn prepare(&mut self, around: &Surroundings) -> Steered {
        let (from, odometry) = (self.pose(around)?, around.odometry);
        if let Some(found) = around.errands.collect(&mut self.preparing) {
            let paths = found.ok_or(Failure::NoPath)?;
            let objection = paths.iter().find_map(|path| self.objection(path));
            self.paths = if objection.is_none() { paths } else { VecDeque::new() };
            return Ok(objection);
        } else if self.is_ready() || self.preparing.is_some() || !odometry.twist.is_still() {
            return Ok(None);
        }
        let ((floor, things), chair) = (self.floor(around), *around.chair);
        let (stops, blocked) = (self.stops[self.next..].to_vec(), self.blocked.clone());
        self.preparing = Some(around.errands.begin(move || {
            let (world, starts) = (floor.world(), [from].into_iter().chain(stops.iter().map(|stop| stop.pose)));
            let path = |(from, stop): (Pose, &Stop)| {
                let plan = |things: &[Point], effort| path_to(stop, &world, &chair, from, things, &blocked, effort);
                // Things may be gone by the time that the chair gets to them, so they are no reason not to set off.
                let round_things = (!things.is_empty()).then(|| plan(&things, Effort::Brief)).flatten();
                round_things.or_else(|| plan(&[], Effort::Full))
            };
            starts.zip(&stops).map(path).collect()
        }));
        Ok(None)
    }

    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let (pose, odometry, now) = (self.pose(around)?, around.odometry, around.odometry.time);
        let Some(stop) = self.stops.get_mut(self.next) else { return Ok(None) };
        // What has been passed is not driven to again after a pause.
        let is_near = |&point: &Point| distance(point, pose.position) < PASSED_METRES;
        if let Some(passed) = stop.via.iter().take(NEXT_VIAS).rposition(is_near) {
            stop.via.drain(..passed);
        }
        if now < self.waits_until || !odometry.twist.is_still() {
            self.getting_past = None;
            return Ok(None);
        } else if !follower.is_idle() {
            return Ok(self.get_past(follower, around, pose));
        } else if std::mem::take(&mut self.has_set_off) {
            let is_there = distance(pose.position, stop.pose.position) < EXACT_METRES;
            if is_there && angle_between(pose.heading, stop.pose.heading) < EXACT_RADIANS {
                self.waits_until = now + if stop.landmark.is_some() { DWELL } else { 0.0 };
                self.next += 1;
                return Ok(Some(Progress::Reached(self.next - 1)));
            }
            self.pause();
        }
        let Some(path) = self.paths.pop_front() else { return self.prepare(around) };
        follower.follow(path.stretches, self.frame, odometry.twist);
        (self.planned_at, self.has_set_off) = (now, true);
        Ok(None)
    }
}

fn path_to(
    stop: &Stop,
    world: &World,
    chair: &Chair,
    from: Pose,
    things: &[Point],
    blocked: &[Point],
    effort: Effort,
) -> Option<Path> {
    let leg = Leg { goal: stop.pose, via: &stop.via, reversing: stop.reversing, things, blocked };
    let stretches = plan(world, chair, from, &leg, effort)?;
    let goal = from.to_local(stop.pose.position);
    let is_nudge = goal.x < NUDGE && goal.x > -EXACT_METRES && goal.y.abs() < EXACT_METRES;
    let departure = match stop.is_measured && (stop.reversing || is_nudge) {
        true => straying_of(&stretches, from.position, stop.pose.position),
        false => reversed_in(&stretches) - SHUNTING + LEEWAY,
    };
    Some(Path { stretches, departure })
}
