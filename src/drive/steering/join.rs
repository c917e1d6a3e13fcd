//! Takes a place in the ring of a standing group, facing its middle, and moves with it when it shifts.

use std::f64::consts::TAU;

use super::follower::{Follower, Frame};
use super::surroundings::{Found, GOAL_SEARCH_METRES, MOST_GOALS, Surroundings};
use super::way::{Steered, Steering};
use crate::base::{Chair, Errand, Point, Pose, Twist, Vector, angle_between, bearing, distance};
use crate::drive::perception::Track;
use crate::drive::planning::{Effort, Leg};
use crate::drive::{Failure, Progress};

/// Metres: people this near each other are together. A group is looked for this far ahead, and up to that far off.
const TOGETHER: f64 = 2.0;
const LOOKED_FOR_AT: f64 = 2.5;
const FARTHEST: f64 = 6.0;
/// Metres from the chair's outline to each person's middle, and how much of that may go before it moves.
const POLITE: f64 = 0.8;
const POLITE_SLACK: f64 = 0.25;
const LEAST_CLEARANCE_METRES: f64 = 0.1;
/// Places are tried at so many bearings, each backed off in steps until it is polite.
const BEARINGS: u32 = 36;
const BACKING_STEPS: u32 = 40;
const BACKING_METRES: f64 = 0.05;
/// What it costs to go round the group, against standing farther from its middle.
const METRES_PER_RADIAN_ROUND: f64 = 0.3;
/// The place may shift by this much, and for so long, before the chair moves again.
const SHIFT_METRES: f64 = 0.35;
const SHIFT_RADIANS: f64 = 0.35;
const SHIFT_SECONDS: f64 = 1.5;
/// Seconds before a group that is out of sight, or a path that is blocked, is given up.
const GIVE_UP_AFTER: f64 = 5.0;

/// Those who stand together with the nearest to a point of whom `may_begin` holds.
fn group_near(tracks: &[Track], point: Point, may_begin: impl Fn(&Track) -> bool) -> Vec<Track> {
    let mut standing = tracks.to_vec();
    standing.retain(|track| track.has_human_shape() && !track.is_moving());
    standing.sort_by(|a, b| distance(a.position, point).total_cmp(&distance(b.position, point)));
    let mut group = Vec::from_iter(standing.iter().position(may_begin).map(|first| standing.remove(first)));
    let are_together = |a: &Track, b: &Track| distance(a.position, b.position) < TOGETHER;
    while let Some(next) = standing.iter().position(|person| group.iter().any(|member| are_together(member, person))) {
        group.push(standing.remove(next));
    }
    group
}

pub fn group_ahead(tracks: &[Track], pose: Pose) -> Vec<Point> {
    let is_ahead =
        |track: &Track| pose.to_local(track.position).x > 0.0 && distance(track.position, pose.position) < FARTHEST;
    group_near(tracks, pose.advanced(LOOKED_FOR_AT).position, is_ahead).iter().map(|track| track.position).collect()
}

pub fn middle_of(group: &[Point]) -> Point {
    (group.iter().map(|person| person.coords).sum::<Vector>() / group.len() as f64).into()
}

/// The best first: in a gap of the ring rather than behind someone's back, and on the chair's own side.
fn places(group: &[Point], from: Pose, chair: &Chair) -> Vec<Pose> {
    let middle = middle_of(group);
    let radius = group.iter().map(|&person| distance(person, middle)).sum::<f64>() / group.len() as f64;
    let straight = bearing(from.position, middle);
    let place = |step: u32| {
        let facing = Pose::new(middle, straight + f64::from(step) * TAU / f64::from(BEARINGS));
        let backed = |step: u32| facing.advanced(-radius - chair.nose - BACKING_METRES * f64::from(step));
        let is_polite = |pose: &Pose| group.iter().all(|&person| chair.gap(pose.to_local(person)) >= POLITE);
        let pose = (0..BACKING_STEPS).map(backed).find(is_polite)?;
        Some((distance(pose.position, middle) + METRES_PER_RADIAN_ROUND * angle_between(pose.heading, straight), pose))
    };
    let mut places: Vec<(f64, Pose)> = (0..BEARINGS).filter_map(place).collect();
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    places.into_iter().map(|(_, pose)| pose).collect()
}

#[derive(Default)]
pub struct Joining {
    /// In the odometry frame.
    middle: Point,
    /// Where the rider agreed to go, and the tracks that were last of the group.
    agreed: Point,
    members: Vec<u64>,
    seen_at: Option<f64>,
    /// When the chair was last in its place, or on its way there.
    content_at: f64,
    has_joined: bool,
    planning: Option<Errand<Found>>,
}

impl Joining {
    pub fn new(middle: Point) -> Self {
        Self { middle, agreed: middle, content_at: f64::MIN, ..Self::default() }
    }

    /// A chair that has its place may as well stay.
    fn without_a_path(&self) -> Steered {
        if self.has_joined { Ok(None) } else { Err(Failure::NoPath) }
    }
}

impl Steering for Joining {
    fn pause(&mut self) {
        self.planning = None;
    }

    fn company(&self) -> Option<Point> {
        Some(self.middle)
    }

    fn steer(&mut self, follower: &mut Follower, around: &Surroundings) -> Steered {
        let (pose, now, chair) = (around.odometry.pose, around.odometry.time, around.chair);
        let is_member = |track: &Track| {
            (self.members.is_empty() || self.members.contains(&track.id))
                && distance(track.position, self.middle) < FARTHEST / 2.0
        };
        let (members, group): (Vec<u64>, Vec<Point>) =
            group_near(around.tracks, self.middle, is_member).iter().map(|track| (track.id, track.position)).unzip();
        if group.is_empty() || distance(middle_of(&group), self.agreed) > TOGETHER {
            follower.brake();
            let has_gone = now - *self.seen_at.get_or_insert(now) > GIVE_UP_AFTER;
            return if has_gone { Err(Failure::GroupGone) } else { Ok(None) };
        }
        (self.middle, self.members, self.seen_at) = (middle_of(&group), members, Some(now));
        if let Some(found) = around.errands.collect(&mut self.planning) {
            self.content_at = now;
            let Some((_, path)) = found else { return self.without_a_path() };
            follower.follow(path, Frame::Odometry, around.odometry.twist);
        }
        if self.planning.is_some() || !follower.is_idle() || !around.odometry.twist.is_still() {
            if follower.seconds_still(now) > GIVE_UP_AFTER {
                follower.brake();
            }
            return Ok(None);
        }
        let places = places(&group, pose, chair);
        let from_middle = |pose: &Pose| distance(pose.position, self.middle);
        let is_as_good = |best: &Pose| (from_middle(&pose) - from_middle(best)).abs() < SHIFT_METRES;
        let is_polite = group.iter().all(|&person| chair.gap(pose.to_local(person)) > POLITE - POLITE_SLACK);
        let is_facing = angle_between(pose.heading, bearing(pose.position, self.middle)) < SHIFT_RADIANS;
        if places.first().is_some_and(is_as_good) && is_polite && is_facing {
            follower.steer(Twist::ZERO, false, now);
            self.content_at = now;
            return Ok((!std::mem::replace(&mut self.has_joined, true)).then_some(Progress::Joined));
        } else if now - self.content_at < SHIFT_SECONDS {
            return Ok(None);
        }
        let field = around.survey.field();
        let fits = |&place: &Pose| field.outline_clearance(chair, place, GOAL_SEARCH_METRES) > LEAST_CLEARANCE_METRES;
        let goals = places.into_iter().filter(fits).take(MOST_GOALS);
        let legs = goals.map(|place| Leg { reversing: true, ..Leg::to(place) });
        (self.planning, self.content_at) = (around.plan(legs.collect(), Effort::Brief), now);
        if self.planning.is_none() { self.without_a_path() } else { Ok(None) }
    }
}
