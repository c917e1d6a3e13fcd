//! Drives a resolved route, stop by stop. It bends its path round things. Where it is blocked all the same, it tries
//! a way round, and later offers another route. Where the map shows no way, it drives up to what may not be there, and looks.
//!
//! Invariant: it sets off only with a path or a hope of one to every stop, and drives none that departs farther from
//! what was asked than the rider has allowed.

use std::collections::VecDeque;

use super::berth::Berth;
use super::follower::{Follower, Frame};
use super::preparing::{EXACT_METRES, Floor, LEEWAY, Look, Path, Prepared, Search, WayPast};
use super::surroundings::Surroundings;
use super::way::{Steered, Steering};
use crate::base::{Errand, Point, Pose, angle_between, distance};
use crate::drive::doubts::Doubted;
use crate::drive::planning::{length_of, reversed_in};
use crate::drive::{Failure, Progress};
use crate::map::Stop;
use crate::map::changes::Patch;

/// Seconds spent at a named stop on the way.
const DWELL: f64 = 2.0;
/// Seconds at a standstill before a way round is looked for, and again; and before another route is.
const WAY_ROUND_AFTER: f64 = 2.0;
const DETOUR_AFTER: f64 = 10.0;
/// Seconds for which the chair looks at something, and at most at a speck, which takes more scans to clear.
const LOOKING: f64 = 2.0;
const LOOKING_AT_A_SPECK: f64 = 8.0;
/// At a stop, a heading this near is the same.
const EXACT_RADIANS: f64 = 0.1;
/// One of the next so many points of a described route is passed once the chair is this near it.
const NEXT_VIAS: usize = 4;
const PASSED_METRES: f64 = 1.5;
/// A thing closes the way if it is this near the chair at one of the path's next so many poses.
const CLOSING_METRES: f64 = 0.05;
const POSES_AHEAD: usize = 80;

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
    /// The look that it is on its way to or taking, with when that began, and those taken since the map last changed.
    look: Option<(Look, Option<f64>)>,
    looks: Vec<Look>,
    in_question: Option<Patch>,
    preparing: Option<Errand<Prepared>>,
    getting_past: Option<Errand<Option<WayPast>>>,
    berth: Berth,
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

    /// It is to be called on the worker.
    fn search<'a>(&self, around: &Surroundings<'a, '_>) -> impl FnOnce() -> Search<'a> + Send + use<'a> {
        let (floor, things) = match around.on_map.filter(|_| self.frame == Frame::Map) {
            Some((map, _)) => (Floor::Map(map.clone(), around.sightings.clone()), around.things.to_vec()),
            None => (Floor::Seen(around.survey.grid_for_moves()), Vec::new()),
        };
        let (chair, blocked) = (*around.chair, self.blocked.clone());
        move || Search::new(floor, chair, things, blocked)
    }

    fn drop_paths(&mut self) {
        (self.paths, self.preparing, self.getting_past, self.has_set_off) = (VecDeque::new(), None, None, false);
        self.berth = Berth::default();
    }

    fn take_up(&mut self, prepared: Prepared) -> Steered {
        let (paths, look) = match prepared {
            Prepared::Paths(paths) => (paths, None),
            Prepared::Look(look, path) => (path.into_iter().collect(), Some(look)),
            Prepared::Ask(outline, at) => {
                return Ok(Some(Progress::SeenThrough { at, metres: self.in_question.insert(outline).length() }));
            }
            Prepared::Failed(failure) => return Err(failure),
        };
        if let Some(objection) = paths.iter().find_map(|path| self.objection(path)) {
            return Ok(Some(objection));
        }
        if look.as_ref().is_some_and(|look| matches!(look.what, Doubted::Wall(_))) {
            // They lead through a door that was only hoped for.
            self.stops[self.next].via.clear();
        }
        let news = look.as_ref().filter(|_| !paths.is_empty()).map(|look| Progress::GoingToLook(look.at));
        (self.paths, self.look) = (paths, look.map(|look| (look, None)));
        Ok(news)
    }

    /// For a chair that stands where it is to look from.
    fn is_looking(&mut self, around: &Surroundings) -> bool {
        let (Some((look, since)), now) = (&mut self.look, around.odometry.time) else { return false };
        let is_a_speck = matches!(look.what, Doubted::Speck);
        if is_a_speck && around.on_map.is_some_and(|(map, _)| map.walls().grid().is_free(look.at)) {
            self.look = None;
        } else if now - *since.get_or_insert(now) > if is_a_speck { LOOKING_AT_A_SPECK } else { LOOKING } {
            self.looks.extend(self.look.take().map(|(look, _)| look));
        }
        self.look.is_some()
    }

    fn objection(&self, Path { stretches, departure }: &Path) -> Option<Progress> {
        let (metres, reversed) = (length_of(stretches), reversed_in(stretches));
        (*departure > self.allowed + LEEWAY).then_some(Progress::Differs { departure: *departure, metres, reversed })
    }

    fn bound_for(&self) -> Stop {
        let lookout = self.look.as_ref().map(|(look, _)| Stop { pose: look.from, ..Stop::default() });
        lookout.unwrap_or_else(|| self.stops[self.next].clone())
    }

    /// Bends the path round things as they come into sight, so that the chair need not stop for them.
    fn give_a_berth(&mut self, follower: &mut Follower, around: &Surroundings, pose: Pose) {
        if let Some(path) = self.berth.found(around).filter(|path| self.objection(path).is_none()) {
            follower.follow(path.stretches, self.frame, around.odometry.twist);
        } else if self.frame == Frame::Map && self.has_set_off && self.berth.is_wanted(follower, around) {
            let (search, stop) = (self.search(around), self.bound_for());
            self.berth.seek(around, pose, move |from, rolling| search().under_way(from, rolling, &stop));
        }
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
        let (search, stop) = (self.search(around), self.bound_for());
        let things = if self.frame == Frame::Map { around.things } else { &[] };
        let in_the_way =
            |at: Pose| things.iter().copied().find(|&thing| around.chair.gap(at.to_local(thing)) < CLOSING_METRES);
        let closed_at = follower.poses_ahead().take(POSES_AHEAD).find_map(in_the_way).filter(|_| still >= DETOUR_AFTER);
        self.getting_past = Some(around.errands.begin(move || search().way_past(from, stop, closed_at)));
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
        self.drop_paths();
        self.look = None;
    }

    fn revise(&mut self) {
        self.stops.iter_mut().for_each(Stop::forget_spots);
        (self.preparing, self.getting_past) = (None, None);
        self.berth.call_off();
        self.looks.clear();
    }

    fn in_question(&self) -> Option<&Patch> {
        self.in_question.as_ref()
    }

    fn prepare(&mut self, around: &Surroundings) -> Steered {
        let from = self.pose(around)?;
        if around.awaits_map {
            return Ok(None);
        } else if let Some(prepared) = around.errands.collect(&mut self.preparing) {
            return self.take_up(prepared);
        }
        let is_busy = self.is_ready() || self.preparing.is_some() || !around.odometry.twist.is_still();
        if !is_busy && !self.is_looking(around) {
            let (search, stops, looks) = (self.search(around), self.stops[self.next..].to_vec(), self.looks.clone());
            self.preparing = Some(around.errands.begin(move || search().prepare(from, &stops, &looks)));
        }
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
            self.give_a_berth(follower, around, pose);
            return Ok(None);
        }
        self.berth.call_off();
        if !follower.is_idle() {
            return Ok(self.get_past(follower, around, pose));
        } else if std::mem::take(&mut self.has_set_off) {
            let is_there = distance(pose.position, stop.pose.position) < EXACT_METRES;
            if is_there && angle_between(pose.heading, stop.pose.heading) < EXACT_RADIANS {
                self.waits_until = now + if stop.landmark.is_some() { DWELL } else { 0.0 };
                self.next += 1;
                self.looks.clear();
                return Ok(Some(Progress::Reached(self.next - 1)));
            }
            self.drop_paths();
        }
        let Some(path) = self.paths.pop_front() else { return self.prepare(around) };
        follower.follow(path.stretches, self.frame, odometry.twist);
        (self.planned_at, self.has_set_off) = (now, true);
        Ok(None)
    }
}
