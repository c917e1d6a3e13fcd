//! Drives along the ways that the lidar shows: a named one, or straight on until one leads in a direction.

use super::follower::{Follower, Frame};
use super::surroundings::{Found, Surroundings};
use super::way::{Steered, Steering};
use crate::base::{Chair, Direction, DistanceField, Errand, Point, Pose, angle_between, distance};
use crate::drive::perception::{Offer, Way};
use crate::drive::planning::{Effort, Leg};
use crate::drive::{Failure, Progress};

/// How far the goal must have moved on before a new path is planned.
const REPLAN_AFTER: f64 = 0.9;
/// Seconds of standing and looking before a way counts as ended.
const LAST_LOOK: f64 = 1.0;

pub struct AlongOffers {
    /// The direction that is still to be taken.
    wanted: Option<Direction>,
    /// The way being driven, and whether it is a door to stop behind.
    way: Option<(u64, bool)>,
    goal: Option<Pose>,
    /// The goal lies beyond a door, and moves no more.
    is_entering: bool,
    idle_since: Option<f64>,
    /// The last path ran into something.
    was_blocked: bool,
    /// The goals that a path is being planned to, each with whether it is beyond the door.
    goals: Vec<(Pose, bool)>,
    planning: Option<Errand<Found>>,
}

impl AlongOffers {
    pub fn along(id: u64) -> Self {
        Self {
            wanted: None,
            way: Some((id, true)),
            goal: None,
            is_entering: false,
            idle_since: None,
            was_blocked: false,
            goals: Vec::new(),
            planning: None,
        }
    }

    pub fn toward(direction: Direction) -> Self {
        Self { wanted: Some(direction), way: None, ..Self::along(0) }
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
            (None, Some((_, true))) => Err(Failure::NoPath),
            _ => Ok(Some(Progress::WayEnded)),
        }
    }

    /// Algorithm 4 of the thesis: the way that fits the direction best, and until there is one, straight on.
    fn choose_way(&mut self, offers: &[Offer], pose: Pose, speed: f64, now: f64) {
        let is_lost = self
            .way
            .is_none_or(|(id, is_door)| !is_door && offers.iter().all(|offer| offer.id != id || offer.seen_at < now));
        let best = |direction: Direction| {
            // A turning that the chair could no longer slow down for is not the next one.
            let is_in_time = |way: &Way| direction.grain > 2 || way.turns(pose).1 > speed.powi(2) / 0.9 - 0.6;
            let merit = |offer: &&Offer| {
                offer.way.fit(pose, direction)
                    - if direction.grain == 2 {
                        0.15 * offer.way.turns(pose).1
                    } else {
                        0.1 * f64::from(offer.way.is_door)
                    }
            };
            let fitting = offers
                .iter()
                .filter(|offer| offer.seen_at == now && offer.way.fit(pose, direction) > 0.5 && is_in_time(&offer.way));
            fitting.max_by(|a, b| merit(a).total_cmp(&merit(b))).map(|offer| (offer.id, offer.way.is_door))
        };
        if let Some((wanted, (id, is_door))) = self.wanted.and_then(|wanted| Some((wanted, best(wanted)?))) {
            (self.wanted, self.way, self.goal) = (None, Some((id, is_door && wanted.grain == 2)), None);
        } else if is_lost && self.wanted.is_none_or(|wanted| wanted.grain == 2) {
            // The way that was asked for still has to be turned into before "straight on" means it.
            let is_turning = self.goal.is_some_and(|goal| angle_between(goal.heading, pose.heading) > 0.5);
            self.way = best(Direction::FRONT).filter(|_| !is_turning).map(|(id, _)| (id, false)).or(self.way);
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
            let (goal, is_beyond_door) = self.goals[index];
            let stops_there = is_beyond_door && self.way.is_some_and(|(_, is_door)| is_door);
            (self.goal, self.is_entering, self.idle_since, self.was_blocked) = (Some(goal), stops_there, None, false);
            return Ok(None);
        } else if !around.has_looked || self.planning.is_some() {
            return Ok(None);
        }
        let field = survey.field();
        let is_at_goal =
            follower.is_idle() && self.goal.is_some_and(|goal| distance(goal.position, pose.position) < 0.2);
        let is_blocked = !follower.is_clear(&field);
        if self.is_entering && is_at_goal {
            return Ok(Some(Progress::WayEnded));
        }
        if self.is_entering && !follower.is_idle() && !is_blocked {
            return Ok(None);
        }
        self.choose_way(survey.offers(), pose, odometry.twist.forward, now);
        let offer = survey.offers().iter().find(|offer| self.way.is_some_and(|(id, _)| id == offer.id));
        let goals = match (offer, self.way, self.goal) {
            (_, _, Some(goal)) if self.is_entering => vec![(goal, true)],
            (Some(offer), ..) => {
                self.way = self.way.map(|(id, is_door)| (id, is_door && offer.way.is_door));
                goals(&offer.way, &field, chair)
            }
            (None, Some((_, true)), _) => return Err(Failure::WayGone),
            // Where a corridor ends in a junction, what was planned is still driven.
            (None, ..) => Vec::new(),
        };
        let is_door = self.way.is_some_and(|(_, is_door)| is_door);
        let is_new = |&(goal, is_beyond_door): &(Pose, bool)| {
            let moved =
                |from: Pose| distance(from.position, goal.position) + 0.5 * angle_between(from.heading, goal.heading);
            if follower.is_idle() {
                moved(pose) > 0.3
            } else {
                is_blocked || is_beyond_door && is_door || self.goal.is_none_or(|old| moved(old) > REPLAN_AFTER)
            }
        };
        self.goals = goals.into_iter().take_while(is_new).collect();
        let effort = if odometry.twist.is_still() { Effort::Full } else { Effort::Quick };
        let is_backward = offer.is_some_and(|offer| offer.way.turns(pose).0.iter().any(|turn| turn.abs() > 2.0));
        if !self.goals.is_empty() && is_backward && effort == Effort::Quick && self.goal.is_none() {
            follower.brake();
        } else {
            self.planning = around.plan(self.goals.iter().map(|&(goal, _)| Leg::to(goal)).collect(), effort);
        }
        if self.planning.is_none() { self.without_a_new_path(follower, &field, now) } else { Ok(None) }
    }

    fn pause(&mut self) {
        self.planning = None;
    }
}

/// Where to drive for a way, the best first, each with whether it is beyond the door.
fn goals(way: &Way, field: &DistanceField, chair: &Chair) -> Vec<(Pose, bool)> {
    let room_at = |pose: Pose| field.outline_clearance(chair, pose, 0.4);
    let offsets = [1.4, 1.1, 0.8].into_iter().flat_map(|depth| [0.0, 0.15, -0.15].map(|left| Point::new(depth, left)));
    let mut beyond = offsets.filter(|_| way.is_door).map(|offset| Pose::new(way.end.to_world(offset), way.end.heading));
    // Until the room behind a door has been seen, the chair drives up to where it can look in.
    let is_short_of_door = |&index: &usize| {
        !way.is_door
            || way.end.to_local(way.points[index]).y.abs() > 0.3
            || way.end.to_local(way.points[index]).x < -chair.nose - 0.3
    };
    let along = (0..way.points.len()).rev().step_by(2).filter(is_short_of_door).map(|index| way.pose_at(index));
    let least = (along.clone().map(room_at).fold(0.0, f64::max) * 0.7).clamp(0.07, 0.28);
    let farthest = along.filter(|&pose| room_at(pose) >= least).step_by(5).take(2);
    beyond
        .find(|&pose| room_at(pose) >= 0.1)
        .map(|pose| (pose, true))
        .into_iter()
        .chain(farthest.map(|pose| (pose, false)))
        .collect()
}
