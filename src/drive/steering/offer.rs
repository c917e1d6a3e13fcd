//! Drives along the ways that the lidar shows: a named one, or straight on until one leads in a direction.

use super::follower::{Follower, Frame};
use super::surroundings::{Found, Surroundings};
use super::way::{Steered, Steering};
use crate::base::{Chair, Direction, DistanceField, Errand, Point, Pose, angle_between, distance};
use crate::drive::perception::{GOOD_FIT, Offer, Way};
use crate::drive::planning::{Effort, Leg, pose_distance};
use crate::drive::{Failure, Progress};

/// Metres: a goal is reached, is worth setting off for, and has moved on enough for a new path.
const AT_GOAL: f64 = 0.2;
const SET_OFF_BEYOND: f64 = 0.3;
const REPLAN_AFTER: f64 = 0.9;
/// Seconds of standing and looking before a way counts as ended.
const LAST_LOOK: f64 = 1.0;
/// The grain of a plain "left" or "right", which means the next turning.
const SIDE_GRAIN: u32 = Direction::LEFT.grain;
/// A turning is in time if braking so, in metres a second squared, overshoots it by no more than this.
const TURNING_BRAKING: f64 = 0.45;
const OVERSHOOT_METRES: f64 = 0.6;
/// What a way's fit loses: for each metre to a turning, and otherwise for being a door.
const EACH_METRE_ON: f64 = 0.15;
const BEING_A_DOOR: f64 = 0.1;
const STILL_TURNING_RADIANS: f64 = 0.5;
/// Metres of a goal beyond a door: how deep, how far to the left, and its least clearance.
const DEPTHS: [f64; 3] = [1.4, 1.1, 0.8];
const OFFSETS: [f64; 3] = [0.0, 0.15, -0.15];
const ROOM_BEYOND: f64 = 0.1;
/// Metres from a door, or from its axis, at which the chair waits to look in.
const SHORT_OF_DOOR: f64 = 0.3;
/// A goal along a way has this share of the way's most room, within bounds. Room is measured up to the last, in metres.
const ROOM_SHARE: f64 = 0.7;
const LEAST_ROOM: f64 = 0.07;
const ENOUGH_ROOM: f64 = 0.28;
const AMPLE_ROOM: f64 = 0.4;
/// Of the poses along a way that have room, every so many is a goal, up to so many.
const POSES_PER_GOAL: usize = 5;
const GOALS_ALONG: usize = 2;

#[derive(Clone, Copy)]
struct Taken {
    id: u64,
    /// It is a door to stop behind.
    is_door: bool,
}

#[derive(Clone, Copy)]
struct Goal {
    pose: Pose,
    is_beyond_door: bool,
}

#[derive(Default)]
pub struct AlongOffers {
    /// The direction that is still to be taken.
    wanted: Option<Direction>,
    way: Option<Taken>,
    goal: Option<Pose>,
    /// The goal lies beyond a door, and moves no more.
    is_entering: bool,
    idle_since: Option<f64>,
    /// The last path ran into something.
    was_blocked: bool,
    /// The goals that a path is being planned to.
    goals: Vec<Goal>,
    planning: Option<Errand<Found>>,
}

impl AlongOffers {
    pub fn along(id: u64) -> Self {
        Self { way: Some(Taken { id, is_door: true }), ..Self::default() }
    }

    pub fn toward(direction: Direction) -> Self {
        Self { wanted: Some(direction), ..Self::default() }
    }

    fn without_a_new_path(&mut self, follower: &mut Follower, field: &DistanceField, now: f64) -> Steered {
        // At rest there may be a way that is too tight to take at speed.
        if !follower.is_clear(field) {
            follower.brake();
            self.was_blocked = true;
        }
        match (self.wanted, self.way) {
            _ if self.idle_since.is_none_or(|since| now - since <= LAST_LOOK) => Ok(None),
            _ if self.was_blocked => Err(Failure::WayGone),
            (Some(_), _) => Err(Failure::NoSuchWay),
            (None, Some(Taken { is_door: true, .. })) => Err(Failure::NoPath),
            _ => Ok(Some(Progress::WayEnded)),
        }
    }

    /// Algorithm 4 of the thesis: the way that fits the direction best, and until there is one, straight on.
    fn choose_way(&mut self, offers: &[Offer], pose: Pose, speed: f64, now: f64) {
        let is_gone = |id: u64| offers.iter().all(|offer| offer.id != id || offer.seen_at < now);
        let is_lost = self.way.is_none_or(|way| !way.is_door && is_gone(way.id));
        // A turning that the chair could no longer slow down for is not the next one.
        let too_near = speed.powi(2) / (2.0 * TURNING_BRAKING) - OVERSHOOT_METRES;
        let best = |direction: Direction| {
            let is_in_time = |way: &Way| direction.grain > SIDE_GRAIN || way.turns(pose).metres > too_near;
            let merit = |way: &Way| match direction.grain {
                SIDE_GRAIN => way.fit(pose, direction) - EACH_METRE_ON * way.turns(pose).metres,
                _ => way.fit(pose, direction) - BEING_A_DOOR * f64::from(way.is_door),
            };
            let fits = |way: &Way| way.fit(pose, direction) > GOOD_FIT && is_in_time(way);
            let fitting = offers.iter().filter(|offer| offer.seen_at == now && fits(&offer.way));
            fitting.max_by(|a, b| merit(&a.way).total_cmp(&merit(&b.way)))
        };
        if let Some((wanted, offer)) = self.wanted.and_then(|wanted| Some((wanted, best(wanted)?))) {
            let way = Taken { id: offer.id, is_door: offer.way.is_door && wanted.grain == SIDE_GRAIN };
            (self.wanted, self.way, self.goal) = (None, Some(way), None);
        } else if is_lost && self.wanted.is_none_or(|wanted| wanted.grain == SIDE_GRAIN) {
            // The way that was asked for still has to be turned into before "straight on" means it.
            if !self.goal.is_some_and(|goal| angle_between(goal.heading, pose.heading) > STILL_TURNING_RADIANS) {
                self.way = best(Direction::FRONT).map(|offer| Taken { id: offer.id, is_door: false }).or(self.way);
            }
        }
    }
}

impl Steering for AlongOffers {
    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let Surroundings { survey, chair, odometry, .. } = *around;
        let (pose, now) = (odometry.pose, odometry.time);
        self.idle_since = follower.is_idle().then(|| self.idle_since.unwrap_or(now));
        if let Some(found) = around.errands.collect(&mut self.planning) {
            let taken =
                found.and_then(|(index, path)| follower.follow(path, Frame::Odometry, odometry.twist).then_some(index));
            let Some(index) = taken else { return self.without_a_new_path(follower, &survey.field(), now) };
            let Goal { pose: goal, is_beyond_door } = self.goals[index];
            let stops_there = is_beyond_door && self.way.is_some_and(|way| way.is_door);
            (self.goal, self.is_entering, self.idle_since, self.was_blocked) = (Some(goal), stops_there, None, false);
            return Ok(None);
        } else if !around.has_looked || self.planning.is_some() {
            return Ok(None);
        }
        let field = survey.field();
        let is_at_goal = self.goal.is_some_and(|goal| distance(goal.position, pose.position) < AT_GOAL);
        let is_blocked = !follower.is_clear(&field);
        if self.is_entering && follower.is_idle() && is_at_goal {
            return Ok(Some(Progress::WayEnded));
        } else if self.is_entering && !follower.is_idle() && !is_blocked {
            return Ok(None);
        }
        self.choose_way(survey.offers(), pose, odometry.twist.forward, now);
        let offer = survey.offers().iter().find(|offer| self.way.is_some_and(|way| way.id == offer.id));
        let goals = match (offer, self.way, self.goal) {
            (_, _, Some(goal)) if self.is_entering => vec![Goal { pose: goal, is_beyond_door: true }],
            (Some(offer), ..) => {
                self.way = self.way.map(|way| Taken { is_door: way.is_door && offer.way.is_door, ..way });
                goals(&offer.way, &field, chair)
            }
            (None, Some(Taken { is_door: true, .. }), _) => return Err(Failure::WayGone),
            // Where a corridor ends in a junction, what was planned is still driven.
            (None, ..) => Vec::new(),
        };
        let is_door = self.way.is_some_and(|way| way.is_door);
        let is_new = |&Goal { pose: goal, is_beyond_door }: &Goal| {
            let has_moved = self.goal.is_none_or(|old| pose_distance(old, goal) > REPLAN_AFTER);
            match follower.is_idle() {
                true => pose_distance(pose, goal) > SET_OFF_BEYOND,
                false => is_blocked || is_beyond_door && is_door || has_moved,
            }
        };
        self.goals = goals.into_iter().take_while(is_new).collect();
        let effort = if odometry.twist.is_still() { Effort::Full } else { Effort::Quick };
        let is_backward = offer.is_some_and(|offer| offer.way.turns(pose).is_backward());
        if !self.goals.is_empty() && is_backward && effort == Effort::Quick && self.goal.is_none() {
            follower.brake();
        } else {
            self.planning = around.plan(self.goals.iter().map(|goal| Leg::to(goal.pose)).collect(), effort);
        }
        if self.planning.is_none() { self.without_a_new_path(follower, &field, now) } else { Ok(None) }
    }

    fn pause(&mut self) {
        self.planning = None;
    }
}

/// Where to drive for a way, the best first.
fn goals(way: &Way, field: &DistanceField, chair: &Chair) -> Vec<Goal> {
    let room_at = |pose: Pose| field.outline_clearance(chair, pose, AMPLE_ROOM);
    let offsets = DEPTHS.into_iter().flat_map(|depth| OFFSETS.map(|left| Point::new(depth, left)));
    let beyond = offsets.filter(|_| way.is_door).map(|offset| Pose::new(way.end.to_world(offset), way.end.heading));
    let beyond = beyond.filter(|&pose| room_at(pose) >= ROOM_BEYOND).take(1);
    // Until the room behind a door has been seen, the chair drives up to where it can look in.
    let is_short_of_door = |&index: &usize| {
        let local = way.end.to_local(way.points[index]);
        !way.is_door || local.y.abs() > SHORT_OF_DOOR || local.x < -chair.nose - SHORT_OF_DOOR
    };
    let along = (0..way.points.len()).rev().step_by(2).filter(is_short_of_door).map(|index| way.pose_at(index));
    let least = (along.clone().map(room_at).fold(0.0, f64::max) * ROOM_SHARE).clamp(LEAST_ROOM, ENOUGH_ROOM);
    let farthest = along.filter(|&pose| room_at(pose) >= least).step_by(POSES_PER_GOAL).take(GOALS_ALONG);
    let goal = |is_beyond_door| move |pose| Goal { pose, is_beyond_door };
    beyond.map(goal(true)).chain(farthest.map(goal(false))).collect()
}
