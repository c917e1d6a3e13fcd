//! Follows one person along the way that they walked, by the behaviour dynamics. Where those are stuck, as when the chair
//! has to shunt, a short path is planned on what the lidar has shown.

use super::follower::{Follower, Frame};
use super::surroundings::{Found, Surroundings};
use super::way::{Steered, Steering};
use crate::base::{CYCLE, Chair, Errand, Point, Pose, Twist, angle_between, bearing, distance, nearest_on_segment};
use crate::drive::behaviour::{Aim, Behaviours, Corridor, Doorway, corridor, doorways};
use crate::drive::perception::Track;
use crate::drive::planning::{Effort, Leg};
use crate::drive::{Failure, NoCompany};

/// Metres from the nose to the guide's middle at rest, and the speed for each metre more.
const DISTANCE: f64 = 1.0;
const EAGERNESS: f64 = 0.9;
/// A guide who walks round the chair, within these metres of its axle, is kept within these radians of straight ahead.
const IN_SIGHT: (f64, f64) = (1.7, 0.75);
/// Metres from their middle to what a turn sweeps, within which the chair does not turn toward them.
const ARMS_LENGTH: f64 = 0.3;
const CRUMBS: f64 = 0.15;
const LOOK_AHEAD: f64 = 1.3;
/// Seconds: out of sight before the guide is given up, and stuck before a path is planned.
const LOST_AFTER: f64 = 15.0;
const STUCK_AFTER: f64 = 2.0;
/// The metres or radians that a chair which is not stuck makes in that time.
const HEADWAY: [f64; 2] = [0.06, 0.5];
/// Someone who comes into view within so many metres and seconds of the guide's going out of it is the guide.
const FOUND_WITHIN: (f64, f64) = (2.0, 2.5);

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
        (track.is_a_person() && local.x > 0.0 && local.coords.norm() < 4.5).then(|| local.coords.norm() + local.y.abs())
    };
    let mut ranked: Vec<(f64, &Track)> = tracks.iter().filter_map(|track| Some((cost(track)?, track))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    match ranked[..] {
        [(first, _), (second, _), ..] if second - first < 0.5 => Err(NoCompany::Unclear),
        [(_, guide), ..] => Ok(guide),
        [] => Err(NoCompany::Nobody),
    }
}

/// The turn that keeps a guide at `local` out of the rider's shadow, or looks for them there.
fn keeping_in_sight(local: Point, is_in_view: bool, chair: &Chair) -> Option<Twist> {
    let (metres, aside) = (local.coords.norm(), bearing(Point::origin(), local));
    let beyond = aside - aside.clamp(-IN_SIGHT.1, IN_SIGHT.1);
    // From the spin's own radius on, they come into view before the chair's side gets to them.
    let has_room = metres > chair.spin_radius() + if is_in_view { ARMS_LENGTH } else { 0.0 };
    let turn = (3.0 * beyond + 0.1_f64.copysign(beyond)).clamp(-0.6, 0.6);
    (metres < IN_SIGHT.0 && beyond != 0.0).then_some(if has_room { Twist { forward: 0.0, turn } } else { Twist::ZERO })
}

impl Following {
    pub fn new(guide: u64) -> Self {
        Self {
            guide,
            trail: Vec::new(),
            seen_at: None,
            strangers: Vec::new(),
            door: None,
            behaviours: Behaviours::default(),
            got_on: Default::default(),
            planning: None,
        }
    }

    /// Where they were last seen.
    fn guide(&self) -> Option<Point> {
        self.trail.last().copied()
    }

    /// Gives whether they are in view.
    fn track(&mut self, tracks: &[Track], now: f64) -> bool {
        let is_fresh = |track: &&Track| track.is_in_view(now);
        let own = tracks.iter().find(|track| track.id == self.guide);
        let mut newcomers = tracks.iter().filter(is_fresh).filter(|track| {
            let is_near = self.guide().is_some_and(|last| distance(last, track.position) < FOUND_WITHIN.0);
            track.has_human_shape()
                && !self.strangers.contains(&track.id)
                && is_near
                && self.seen_at.is_some_and(|time| now - time < FOUND_WITHIN.1)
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
            let coasting = own.filter(|track| {
                now - track.seen_at < 0.9 && self.guide().is_some_and(|last| distance(last, track.position) > CRUMBS)
            });
            self.trail.extend(coasting.map(|track| track.position));
            return false;
        };
        (self.guide, self.seen_at) = (guide.id, Some(now));
        self.strangers = tracks
            .iter()
            .filter(|track| self.strangers.contains(&track.id) || distance(track.position, guide.position) > 0.45)
            .map(|track| track.id)
            .collect();
        // A loop in their way is left out.
        let rejoined = self.trail.iter().position(|&crumb| distance(crumb, guide.position) < CRUMBS);
        self.trail.truncate(rejoined.map_or(self.trail.len(), |index| index + 1));
        self.trail.extend(rejoined.is_none().then_some(guide.position));
        true
    }

    /// Drops the crumbs up to the last one that the chair is at, or can drive straight to with room to spare.
    fn shorten(&mut self, pose: Pose, returns: &[Point]) {
        let is_open = |crumb: &Point| {
            let local = pose.to_local(*crumb);
            local.coords.norm() < 0.6
                || local.coords.norm() < 3.0
                    && returns
                        .iter()
                        .all(|&point| distance(point, nearest_on_segment(point, Point::origin(), local)) > 0.65)
        };
        let reached = self.trail.iter().take(200).rposition(is_open);
        self.trail.drain(..reached.unwrap_or(0));
    }

    fn find_door(&mut self, pose: Pose, returns: &[Point], eye: Point) {
        let steps =
            || [pose.position].into_iter().chain(self.trail.iter().copied()).zip(self.trail.iter().copied()).take(40);
        let is_ahead = |door: &Doorway| steps().any(|(from, to)| door.is_crossed(from, to));
        // Once the nose is in, the door is kept until the tail is through.
        let kept = self.door.filter(|door| {
            (-0.85..0.3).contains(&door.centre.to_local(pose.position).x)
                && door.centre.to_local(pose.position).y.abs() < 0.3
        });
        let seen = doorways(returns, eye)
            .into_iter()
            .map(|door| Doorway { centre: pose.then(door.centre), ..door })
            .filter(is_ahead);
        let nearest = seen.min_by(|a, b| {
            distance(a.centre.position, pose.position).total_cmp(&distance(b.centre.position, pose.position))
        });
        self.door = kept.or(nearest).or(self.door.filter(is_ahead));
    }

    fn get_unstuck(&mut self, around: &Surroundings) {
        let (field, pose) = (around.survey.field(), around.odometry.pose);
        let on_the_trail = self.trail.windows(3).map(|three| Pose::new(three[0], bearing(three[0], three[2])));
        let at_the_door = self
            .door
            .into_iter()
            .flat_map(|door| [0.4, -around.chair.nose - 0.1].map(|metres| door.centre.advanced(metres)));
        let fits = |goal: &Pose| {
            (0.3..3.0).contains(&distance(goal.position, pose.position))
                && field.outline_clearance(around.chair, *goal, 0.2) > 0.06
        };
        let goals = at_the_door.filter(fits).chain(on_the_trail.rev().filter(fits).step_by(4)).take(4);
        self.planning = around.plan(goals.map(Leg::to).collect(), Effort::Brief);
        self.got_on = (around.odometry.time, pose);
    }
}

impl Steering for Following {
    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let (pose, now, chair) = (around.odometry.pose, around.odometry.time, around.chair);
        let is_in_view = self.track(around.tracks, now);
        let Some(guide) = self.guide().filter(|_| self.seen_at.is_some_and(|time| now - time < LOST_AFTER)) else {
            return Err(Failure::GuideLost);
        };
        let is_new = |track: &Track| track.id != self.guide && !self.strangers.contains(&track.id);
        if self.seen_at.is_some_and(|time| now - time > FOUND_WITHIN.1)
            && guide_among(around.tracks, pose).is_ok_and(is_new)
        {
            return Err(Failure::GuideInDoubt);
        }
        let mut returns = around.returns();
        returns.retain(|&point| !is_in_view || distance(pose.to_world(point), guide) > 0.4);
        self.shorten(pose, &returns);
        let metres = [pose.position]
            .iter()
            .chain(&self.trail)
            .zip(&self.trail)
            .map(|(from, to)| distance(*from, *to))
            .sum::<f64>();
        let is_near = is_in_view && chair.gap(pose.to_local(guide)) < DISTANCE;
        let spare = if is_near { 0.0 } else { metres - chair.nose - if is_in_view { DISTANCE } else { 0.0 } };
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
        let goal = self
            .trail
            .iter()
            .find(|&&crumb| distance(crumb, pose.position) > LOOK_AHEAD)
            .map_or(pose.to_local(guide), |&crumb| pose.to_local(crumb));
        let is_along = |found: &Corridor| angle_between(bearing(Point::origin(), goal), found.heading) < 0.25;
        let door = self.door.map(|door| Doorway { centre: pose.step_to(door.centre), ..door });
        let aim = Aim {
            goal: Some(goal),
            corridor: corridor(&returns).filter(is_along),
            door,
            top_speed: (EAGERNESS * spare).clamp(0.0, follower.top_speed()),
        };
        let is_wanted = spare > 0.05 && !around.is_someone_crossing(self.guide);
        let wish = self.behaviours.wish(&aim, &returns, chair, CYCLE);
        let step = self.got_on.1.step_to(pose);
        if !is_wanted || step.position.coords.norm() > HEADWAY[0] || step.heading.abs() > HEADWAY[1] {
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
        self.guide()
    }
}
