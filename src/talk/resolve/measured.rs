//! Spots that are measured from a place: "two metres before the lift", "halfway to the library".

use super::metered::Metered;
use super::sighting::{Sighting, Target};
use super::state::{STRAIGHT_ON, Stance, State};
use crate::base::{Chair, Point, Pose, angle_between, bearing, distance};

/// A corridor whose last spot has a wall this near ahead ends at that wall.
const END_WALL_METRES: f64 = 2.5;

/// Along the place's corridor. Short of the place it is measured to the nose, past it to the seat.
pub fn offset(world: &Metered, chair: &Chair, state: &State, sighting: Sighting, metres: f64) -> Option<State> {
    let from = sighting.pose;
    let free_run = |heading: f64, limit: f64| world.walls().free_run(from.position, heading, limit);
    let level = match sighting.target {
        Target::Spot if world.topology.passages(sighting.spot).count() == 1 => {
            free_run(from.heading, END_WALL_METRES).min(END_WALL_METRES)
        }
        _ => from.to_local(sighting.position(world)).x,
    };
    let along = level + metres - if metres < 0.0 { chair.nose } else { 0.0 };
    let pose = from.advanced(along);
    let is_in_sight = free_run(bearing(from.position, pose.position), along.abs()) >= along.abs();
    let is_passed = !state.is_in_room(world)
        && angle_between(state.pose.heading, from.heading) < STRAIGHT_ON
        && state.pose.to_local(pose.position).x < 0.0;
    let reached = pinned(world, pose)?;
    (is_in_sight && !is_passed && !reached.is_in_room(world)).then_some(reached)
}

/// Half of the shortest way there.
pub fn halfway(world: &Metered, state: &State, sighting: Sighting) -> Option<State> {
    let (_, spots) = world.shortest_way(state.spot, sighting.spot)?;
    let passed = spots.iter().skip(1).map(|&spot| world.topology[spot].position);
    let end = (spots.len() == 1).then(|| sighting.position(world));
    let points: Vec<Point> = [state.pose.position].into_iter().chain(passed).chain(end).collect();
    let mut left = points.windows(2).map(|leg| distance(leg[0], leg[1])).sum::<f64>() / 2.0;
    let pose = points.windows(2).find_map(|leg| {
        let length = distance(leg[0], leg[1]);
        left -= length;
        (left < 0.0).then(|| Pose::new(leg[0], bearing(leg[0], leg[1])).advanced(length + left))
    })?;
    pinned(world, pose)
}

pub fn pinned(world: &Metered, pose: Pose) -> Option<State> {
    Some(State::at(world.spot_at(pose.position)?, pose, Stance::Pinned))
}
