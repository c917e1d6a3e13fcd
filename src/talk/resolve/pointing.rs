//! What is round the chair: for saying where it is, and for placing what the rider names.

use std::f64::consts::PI;

use super::read_back::coarse;
use super::state::{State, angle_to, doors};
use super::tolerances::{BY_QUARTERS, DOOR_CONE, NO_BEARING_METRES};
use crate::base::{Direction, Point, Pose, angle_between, bearing, distance, unit};
use crate::map::world::{LandmarkKind, SpotKind, Way, World};
use crate::talk::language::Location;

const HERE_BEYOND_AN_ARM_METRES: f64 = 0.8;
const RAY_STEP_METRES: f64 = 0.05;
/// How far off a thing that the rider names may be.
const REACH_METRES: f64 = 4.0;
/// How far off it is put if the map shows nothing there, and how far from another thing.
const AN_ARM_AWAY_METRES: f64 = 1.2;
/// Which landmarks may tell where the chair is.
const NEARBY_METRES: f64 = 15.0;
const MOST_PLACES_IN_VIEW: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Whereabouts {
    pub is_in_room: bool,
    /// The room's own name.
    pub room: Option<usize>,
    /// The look of the corridor's floor.
    pub look: Option<usize>,
    /// The nearest other landmark in view, with its side and distance.
    pub nearest: Option<(usize, Direction, f64)>,
}

pub fn whereabouts(world: &World, pose: Pose) -> Option<Whereabouts> {
    let state = State::start(world, pose)?;
    let (is_in_room, layout) = (state.is_in_room(world), &world.layout);
    let room = world.room_at(pose.position);
    let lines = layout.hops(state.spot).iter().map(|hop| layout.line(state.spot, hop.heading));
    let along = lines.flat_map(|line| line.take(MOST_PLACES_IN_VIEW)).map(|hop| hop.to);
    let in_corridor = along
        .chain([state.spot])
        .flat_map(|spot| layout.sights(spot).iter().map(move |&landmark| (landmark, world.sighted_at(landmark, spot))));
    let in_room = (0..world.landmarks.len()).filter(|&landmark| {
        is_in_room
            && world.footings[landmark] == Some(state.spot)
            && world.landmarks[landmark].kind == LandmarkKind::Object
    });
    let seen = in_corridor
        .chain(in_room.map(|landmark| (landmark, world.landmarks[landmark].position)))
        .filter(|(landmark, _)| Some(*landmark) != room);
    let placed =
        seen.map(|(landmark, point)| (landmark, coarse(angle_to(pose, point)), distance(pose.position, point)));
    let nearest = placed.filter(|found| found.2 < NEARBY_METRES).min_by(|a, b| a.2.total_cmp(&b.2));
    let underfoot = layout.hop_toward(state.spot, pose.heading).or(layout.hop_toward(state.spot, pose.heading + PI));
    Some(Whereabouts { is_in_room, room, look: underfoot.and_then(|hop| hop.looks[0]), nearest })
}

/// The kind and position of the landmark that the rider means.
pub fn pointed_at(world: &World, pose: Pose, location: &Location) -> Option<(LandmarkKind, Point)> {
    let state = State::start(world, pose)?;
    let object = |point: Point| Some((LandmarkKind::Object, point));
    match location {
        Location::Here if state.is_in_room(world) && world.landmark_at(state.spot, LandmarkKind::Room).is_some() => {
            object(first_thing(world, pose, AN_ARM_AWAY_METRES + HERE_BEYOND_AN_ARM_METRES))
        }
        Location::Here | Location::ThisRoom => Some((LandmarkKind::Room, pose.position)),
        Location::Side(side) => {
            let thing = first_thing(world, pose.turned(side.angle), REACH_METRES);
            room_behind_door(world, &state, side.angle).or(object(thing))
        }
        Location::Relative(direction, other) => {
            let away = |landmark: &usize| distance(world.landmarks[*landmark].position, pose.position);
            let other = other.meant.iter().map(|meant| meant.0).min_by(|a, b| away(a).total_cmp(&away(b)))?;
            let (position, footing) = (world.landmarks[other].position, world.topology[world.footings[other]?]);
            // Left and right are those of someone who faces it: from the chair if it is near, else from the open floor.
            let is_in_its_room =
                world.region_at(pose.position).is_some_and(|region| footing.kind == SpotKind::Room(region));
            let is_on_its_spot = distance(footing.position, position) < NO_BEARING_METRES;
            let facing =
                bearing(if is_in_its_room || is_on_its_spot { pose.position } else { footing.position }, position);
            object(match direction {
                Some(side) if side.grain == BY_QUARTERS => position - unit(facing + side.angle) * AN_ARM_AWAY_METRES,
                Some(side) => position + unit(facing + side.angle) * AN_ARM_AWAY_METRES,
                None => position,
            })
        }
    }
}

/// The first obstacle ahead of a pose, or else a point an arm away.
fn first_thing(world: &World, pose: Pose, reach: f64) -> Point {
    let mut ray =
        (1..=(reach / RAY_STEP_METRES) as u32).map(|step| pose.advanced(f64::from(step) * RAY_STEP_METRES).position);
    ray.find(|&point| !world.field.grid().is_free(point)).unwrap_or(pose.advanced(AN_ARM_AWAY_METRES).position)
}

/// In a corridor, "the kitchen is on the left" names the room behind the door there.
fn room_behind_door(world: &World, state: &State, angle: f64) -> Option<(LandmarkKind, Point)> {
    let topology = &world.topology;
    let spots =
        topology.passages(state.spot).map(|way| way.to).chain([state.spot]).filter(|_| !state.is_in_room(world));
    let is_there = |way: &Way| angle_between(way.heading, state.pose.heading + angle) < DOOR_CONE;
    let there = spots.flat_map(|spot| doors(world, spot)).filter(is_there);
    let room = there.filter_map(|way| State::through(world, way)).find(|beyond| beyond.is_in_room(world))?;
    Some((LandmarkKind::Room, topology[room.spot].position))
}
