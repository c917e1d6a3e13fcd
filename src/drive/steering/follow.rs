//! Follows one person along the way that they walked, by the behaviour dynamics. Where those are stuck, as when the chair
//! has to shunt, a short path is planned on what the lidar has shown.

use std::ops::Range;

use super::follower::{Follower, Frame};
use super::surroundings::{Found, GOAL_SEARCH_METRES, MOST_GOALS, Surroundings};
use super::way::{Steered, Steering};
use crate::base::{Chair, Errand, Point, Pose, Twist, angle_between, bearing, distance, nearest_on_segment};
use crate::drive::behaviour::{Aim, Behaviours, Corridor, Doorway, corridor, doorways};
use crate::drive::perception::Track;
use crate::drive::planning::{Effort, Leg};
use crate::drive::{Failure, NoCompany};

/// Metres from the nose to the guide's middle at rest, and the speed for each metre more.
const FOLLOWING_GAP: f64 = 1.0;
const SPEED_PER_METRE: f64 = 0.9;
/// Metres: the farthest that a guide is picked, and by how much they must be more plainly in front than the next.
const FARTHEST_GUIDE: f64 = 4.5;
const PLAINEST_BY: f64 = 0.5;
/// Metres from the guide's middle: a return within the first is theirs, and a track beyond the second is not.
const GUIDE_RADIUS: f64 = 0.4;
const STRANGER_BEYOND: f64 = 0.45;
/// A guide who walks round the chair, this near its axle, is kept within this angle of straight ahead.
const IN_SIGHT_METRES: f64 = 1.7;
const IN_SIGHT_RADIANS: f64 = 0.75;
/// Radians a second of that turn: for each radian beyond, at least, and at most.
const TURN_GAIN: f64 = 3.0;
const LEAST_TURN: f64 = 0.1;
const MOST_TURN: f64 = 0.6;
/// Metres from their middle to what a turn sweeps, within which the chair does not turn toward them.
const ARMS_LENGTH: f64 = 0.3;
/// Metres of the trail: between its crumbs, to the one that is aimed at, and too little to set off for.
const CRUMB_SPACING: f64 = 0.15;
const LOOK_AHEAD: f64 = 1.3;
const LEAST_SPARE: f64 = 0.05;
/// Metres: the chair is at a crumb, may make straight for one, and keeps from every return on that line.
const AT_A_CRUMB: f64 = 0.6;
const LONGEST_SHORT_CUT: f64 = 3.0;
const SHORT_CUT_CLEARANCE: f64 = 0.65;
/// So many crumbs are searched for a short cut, and for a door.
const SHORT_CUT_CRUMBS: usize = 200;
const DOOR_CRUMBS: usize = 40;
/// The metres along a door's axis, and aside of it, within which the chair is in that door.
const IN_DOOR_ALONG: Range<f64> = -0.85..0.3;
const IN_DOOR_ASIDE: f64 = 0.3;
/// A corridor is followed if the trail runs along it within this.
const ALONG_CORRIDOR_RADIANS: f64 = 0.25;
/// Seconds out of sight: the trail goes on as the guide was walking, and the guide is given up.
const COASTING: f64 = 0.9;
const LOST_AFTER: f64 = 15.0;
/// Someone who comes into view this near and this soon after the guide's going out of it is the guide.
const FOUND_METRES: f64 = 2.0;
const FOUND_SECONDS: f64 = 2.5;
/// A chair that makes less headway than this in so many seconds is stuck, and a path is planned.
const STUCK_AFTER: f64 = 2.0;
const HEADWAY_METRES: f64 = 0.06;
const HEADWAY_RADIANS: f64 = 0.5;
/// Metres to the goal of that path, of its clearance, from a door on to the axle, and from the nose on to a door.
const GOAL_RANGE: Range<f64> = 0.3..3.0;
const GOAL_CLEARANCE: f64 = 0.06;
const GOAL_BEYOND_DOOR: f64 = 0.4;
const GOAL_BEFORE_DOOR: f64 = 0.1;
const CRUMBS_PER_GOAL: usize = 4;

#[derive(Default)]
pub struct Following {
    guide: u64,
    /// In the odometry frame, from the chair to where the guide was last seen.
    trail: Vec<Point>,
    seen_at: Option<f64>,
    /// Those who were in view together with the guide are someone else, however close they come afterwards.
    strangers: Vec<u64>,
    door: Option<Doorway>,
    behaviours: Behaviours,
    /// When and where the chair last got on. Turning to and fro does not count.
    got_on: (f64, Pose),
    planning: Option<Errand<Found>>,
}

/// The person who is most plainly in front of the chair.
pub fn guide_among(tracks: &[Track], pose: Pose) -> Result<&Track, NoCompany> {
    let cost = |track: &Track| {
        let local = pose.to_local(track.position);
        let metres = local.coords.norm();
        (track.is_a_person() && local.x > 0.0 && metres < FARTHEST_GUIDE).then(|| metres + local.y.abs())
    };
    let mut ranked: Vec<(f64, &Track)> = tracks.iter().filter_map(|track| Some((cost(track)?, track))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    match ranked[..] {
        [(first, _), (second, _), ..] if second - first < PLAINEST_BY => Err(NoCompany::Unclear),
        [(_, guide), ..] => Ok(guide),
        [] => Err(NoCompany::Nobody),
    }
}

/// The turn that keeps a guide at `local` out of the rider's shadow, or looks for them there.
fn keeping_in_sight(local: Point, is_in_view: bool, chair: &Chair) -> Option<Twist> {
    let (metres, aside) = (local.coords.norm(), bearing(Point::origin(), local));
    let beyond = aside - aside.clamp(-IN_SIGHT_RADIANS, IN_SIGHT_RADIANS);
    // From the spin's own radius on, they come into view before the chair's side gets to them.
    let has_room = metres > chair.spin_radius() + if is_in_view { ARMS_LENGTH } else { 0.0 };
    let turn = (TURN_GAIN * beyond + LEAST_TURN.copysign(beyond)).clamp(-MOST_TURN, MOST_TURN);
    (metres < IN_SIGHT_METRES && beyond != 0.0)
        .then_some(Twist { forward: 0.0, turn: if has_room { turn } else { 0.0 } })
}

impl Following {
    pub fn new(guide: u64) -> Self {
        Self { guide, ..Self::default() }
    }

    /// Gives whether they are in view.
    fn track(&mut self, tracks: &[Track], now: f64) -> bool {
        let is_fresh = |track: &&Track| track.is_in_view(now);
        let own = tracks.iter().find(|track| track.id == self.guide);
        let last_seen = self.trail.last().copied();
        let is_recent = self.seen_at.is_some_and(|time| now - time < FOUND_SECONDS);
        let mut newcomers = tracks.iter().filter(is_fresh).filter(|track| {
            let is_near = last_seen.is_some_and(|last| distance(last, track.position) < FOUND_METRES);
            is_recent && is_near && track.has_human_shape() && !self.strangers.contains(&track.id)
        });
        // If another track has taken the guide's place, the two were mixed up, and the newcomer is its owner.
        let is_displaced = |newcomer: &&Track| {
            let away = |track: &Track| own.map_or(0.0, |own| distance(own.position, track.position));
            tracks.iter().filter(is_fresh).any(|track| track.has_human_shape() && away(track) < away(newcomer))
        };
        let newcomer = newcomers.next().filter(|newcomer| newcomers.next().is_none() && !is_displaced(newcomer));
        let found = own.filter(is_fresh).or(newcomer);
        let Some(guide) = found.filter(|_| self.seen_at.is_none_or(|time| now - time < LOST_AFTER)) else {
            // They were walking on when they went out of sight, perhaps through a door.
            let has_moved = |own: &&Track| last_seen.is_some_and(|last| distance(last, own.position) > CRUMB_SPACING);
            let coasting = own.filter(|own| now - own.seen_at < COASTING).filter(has_moved);
            self.trail.extend(coasting.map(|track| track.position));
            return false;
        };
        (self.guide, self.seen_at) = (guide.id, Some(now));
        let is_apart = |track: &Track| distance(track.position, guide.position) > STRANGER_BEYOND;
        let strangers = tracks.iter().filter(|track| self.strangers.contains(&track.id) || is_apart(track));
        self.strangers = strangers.map(|track| track.id).collect();
        // A loop in their way is left out.
        match self.trail.iter().position(|&crumb| distance(crumb, guide.position) < CRUMB_SPACING) {
            Some(rejoined) => self.trail.truncate(rejoined + 1),
            None => self.trail.push(guide.position),
        }
        true
    }

    /// Drops the crumbs up to the last one that the chair is at, or can drive straight to with room to spare.
    fn shorten(&mut self, pose: Pose, returns: &[Point]) {
        let is_open = |crumb: &Point| {
            let local = pose.to_local(*crumb);
            let is_aside =
                |&point| distance(point, nearest_on_segment(point, Point::origin(), local)) > SHORT_CUT_CLEARANCE;
            local.coords.norm() < AT_A_CRUMB || local.coords.norm() < LONGEST_SHORT_CUT && returns.iter().all(is_aside)
        };
        let reached = self.trail.iter().take(SHORT_CUT_CRUMBS).rposition(is_open);
        self.trail.drain(..reached.unwrap_or(0));
    }

    /// From the chair along the trail.
    fn steps(&self, pose: Pose) -> impl Iterator<Item = (Point, Point)> {
        [pose.position].into_iter().chain(self.trail.iter().copied()).zip(self.trail.iter().copied())
    }

    fn find_door(&mut self, pose: Pose, returns: &[Point], eye: Point) {
        let is_ahead = |door: &Doorway| self.steps(pose).take(DOOR_CRUMBS).any(|(from, to)| door.is_crossed(from, to));
        // Once the nose is in, the door is kept until the tail is through.
        let is_inside = |local: Point| IN_DOOR_ALONG.contains(&local.x) && local.y.abs() < IN_DOOR_ASIDE;
        let kept = self.door.filter(|door| is_inside(door.centre.to_local(pose.position)));
        let seen = doorways(returns, eye).into_iter().map(|door| Doorway { centre: pose.then(door.centre), ..door });
        let away = |door: &Doorway| distance(door.centre.position, pose.position);
        let nearest = seen.filter(is_ahead).min_by(|a, b| away(a).total_cmp(&away(b)));
        self.door = kept.or(nearest).or(self.door.filter(is_ahead));
    }

    fn get_unstuck(&mut self, around: &Surroundings) {
        let (field, pose) = (around.survey.field(), around.odometry.pose);
        let on_the_trail = self.trail.windows(3).map(|three| Pose::new(three[0], bearing(three[0], three[2])));
        let depths = [GOAL_BEYOND_DOOR, -around.chair.nose - GOAL_BEFORE_DOOR];
        let at_the_door = self.door.into_iter().flat_map(|door| depths.map(|metres| door.centre.advanced(metres)));
        let fits = |goal: &Pose| {
            GOAL_RANGE.contains(&distance(goal.position, pose.position))
                && field.outline_clearance(around.chair, *goal, GOAL_SEARCH_METRES) > GOAL_CLEARANCE
        };
        let goals = at_the_door.filter(fits).chain(on_the_trail.rev().filter(fits).step_by(CRUMBS_PER_GOAL));
        self.planning = around.plan(goals.take(MOST_GOALS).map(Leg::to).collect(), Effort::Brief);
        self.got_on = (around.odometry.time, pose);
    }
}

impl Steering for Following {
    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let (pose, now, chair) = (around.odometry.pose, around.odometry.time, around.chair);
        let is_in_view = self.track(around.tracks, now);
        let unseen = now - self.seen_at.ok_or(Failure::GuideLost)?;
        let guide = *self.trail.last().filter(|_| unseen < LOST_AFTER).ok_or(Failure::GuideLost)?;
        let is_new = |track: &Track| track.id != self.guide && !self.strangers.contains(&track.id);
        if unseen > FOUND_SECONDS && guide_among(around.tracks, pose).is_ok_and(is_new) {
            return Err(Failure::GuideInDoubt);
        }
        let mut returns = around.returns();
        returns.retain(|&point| !is_in_view || distance(pose.to_world(point), guide) > GUIDE_RADIUS);
        self.shorten(pose, &returns);
        let metres: f64 = self.steps(pose).map(|(from, to)| distance(from, to)).sum();
        let is_near = is_in_view && chair.gap(pose.to_local(guide)) < FOLLOWING_GAP;
        let spare = if is_near { 0.0 } else { metres - chair.nose - if is_in_view { FOLLOWING_GAP } else { 0.0 } };
        if let Some(found) = around.errands.collect(&mut self.planning) {
            found.map(|(_, path)| follower.follow(path, Frame::Odometry, around.odometry.twist));
            self.got_on = (now, pose);
        }
        if self.planning.is_some() || !follower.is_idle() {
            if is_near || follower.seconds_still(now) > 2.0 * STUCK_AFTER {
                follower.brake();
            }
            return Ok(None);
        }
        self.find_door(pose, &returns, around.eye());
        let crumb = self.trail.iter().find(|&&crumb| distance(crumb, pose.position) > LOOK_AHEAD);
        let goal = pose.to_local(*crumb.unwrap_or(&guide));
        let course = bearing(Point::origin(), goal);
        let is_along = |found: &Corridor| angle_between(course, found.heading) < ALONG_CORRIDOR_RADIANS;
        let door = self.door.map(|door| Doorway { centre: pose.step_to(door.centre), ..door });
        let top_speed = (SPEED_PER_METRE * spare).clamp(0.0, follower.top_speed());
        let aim = Aim { goal, corridor: corridor(&returns).filter(is_along), door, top_speed };
        let is_wanted = spare > LEAST_SPARE && !around.is_someone_crossing(Some(self.guide));
        let wish = self.behaviours.wish(&aim, &returns, chair);
        let step = self.got_on.1.step_to(pose);
        if !is_wanted || step.position.coords.norm() > HEADWAY_METRES || step.heading.abs() > HEADWAY_RADIANS {
            self.got_on = (now, pose);
        }
        let is_stuck = now - self.got_on.0 > STUCK_AFTER;
        let onward = if is_wanted && !is_stuck { wish } else { Twist::ZERO };
        follower.steer(keeping_in_sight(pose.to_local(guide), is_in_view, chair).unwrap_or(onward), is_wanted, now);
        if is_wanted && is_stuck && around.odometry.twist.is_still() {
            self.get_unstuck(around);
        }
        Ok(None)
    }

    fn pause(&mut self) {
        self.planning = None;
    }

    /// So that "go on" follows the same person.
    fn watch(&mut self, tracks: &[Track], now: f64) {
        self.track(tracks, now);
    }

    fn company(&self) -> Option<Point> {
        self.trail.last().copied()
    }
}
