//! Where the chair has a good view of something that it doubts.

use std::f64::consts::TAU;

use super::prospect::Doubt;
use crate::base::{Chair, Point, Pose, Vector, angle_between, bearing, distance};
use crate::map::world::World;

/// Metres from the nose: the farthest for a good view, and what is sought, which leaves room to go on from.
const FARTHEST: f64 = 1.4;
const SOUGHT: std::ops::Range<f64> = 0.5..1.1;
/// Radians by which the thing may lie aside, and by which the view may differ from the way, as a jamb hides the rest.
const ASIDE: f64 = 1.4;
const ASLANT: f64 = 0.8;
/// Poses are tried on a lattice of so many metres, so many points to each side, with so many headings.
const SPACING: f64 = 0.1;
const POINTS: i32 = 18;
const HEADINGS: u32 = 16;
/// The best pose lies on the way, so many metres before that gets tight.
const BEFORE: f64 = 1.0;
/// Metres of room round the chair: the least, and beyond which more is no better.
const LEAST_ROOM: f64 = 0.06;
const ENOUGH_ROOM: f64 = 0.25;
/// What a radian off the way's heading and a metre less of room cost, in metres.
const RADIAN_COST: f64 = 0.5;
const ROOM_COST: f64 = 3.0;
/// So many poses are offered, which differ by so many metres or radians.
const MOST_LOOKOUTS: usize = 4;
const DIFFERENT: f64 = 0.4;

pub fn can_look(world: &World, chair: &Chair, pose: Pose, doubt: &Doubt) -> bool {
    let (nose, front) = (pose.advanced(chair.nose).position, doubt.approach[doubt.approach.len() - 1]);
    let view = bearing(nose, doubt.at);
    distance(nose, doubt.at) < FARTHEST
        && angle_between(view, pose.heading) < ASIDE
        && angle_between(view, bearing(front, doubt.at)) < ASLANT
        && world.walls().is_clear_between(nose, front, 0.0)
}

/// The best first, of those that are `wanted`.
pub fn lookouts(world: &World, chair: &Chair, doubt: &Doubt, wanted: impl Fn(Pose) -> bool) -> Vec<Pose> {
    let front = doubt.approach[doubt.approach.len() - 1];
    let on_the_way = doubt.approach.iter().copied().rfind(|&point| distance(point, front) > BEFORE);
    let best = on_the_way.unwrap_or(doubt.approach[0]);
    let cost = |pose: Pose| {
        let nose = pose.advanced(chair.nose).position;
        (SOUGHT.contains(&distance(nose, doubt.at)) && wanted(pose) && can_look(world, chair, pose, doubt))
            .then_some(())?;
        let room = Some(world.field.outline_clearance(chair, pose, ENOUGH_ROOM)).filter(|&room| room > LEAST_ROOM)?;
        let turn = angle_between(pose.heading, bearing(best, front));
        Some((distance(pose.position, best) + RADIAN_COST * turn - ROOM_COST * room, pose))
    };
    let offsets = (-POINTS..=POINTS).flat_map(|x| (-POINTS..=POINTS).map(move |y| Vector::new(x.into(), y.into())));
    let turned = |at: Point| (0..HEADINGS).map(move |step| Pose::new(at, TAU * f64::from(step) / f64::from(HEADINGS)));
    let mut ranked: Vec<_> = offsets.flat_map(|offset| turned(front + offset * SPACING)).filter_map(cost).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut kept: Vec<Pose> = Vec::new();
    for (_, pose) in ranked {
        let differs = |other: &Pose| {
            distance(other.position, pose.position).max(angle_between(other.heading, pose.heading)) > DIFFERENT
        };
        if kept.len() < MOST_LOOKOUTS && kept.iter().all(differs) {
            kept.push(pose);
        }
    }
    kept
}
