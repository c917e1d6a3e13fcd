//! Doors picked by where they lie from the chair, as they are in a room.

use super::fits::*;
use super::fuzzy::best;
use super::metered::Metered;
use super::run::run_ahead;
use super::sighting::{Sighting, Sightings, Target};
use super::state::{self, Scored, Stance, State, angle_to, leads_to_room, scaled};
use super::tolerances::{BY_QUARTERS, DOOR_CONE, DOORSTEP_METRES};
use crate::base::{Pose, direction_fit, distance, wrap};
use crate::map::world::{SpotId, Way, World};
use crate::talk::language::{Kind, Ordinal, Place};

const MOST_ROOMS_CROSSED: usize = 3;
const MOST_WAYS_OUT: usize = 16;
/// How far along a corridor "the door at two o'clock" may be.
const VIEW_METRES: f64 = 8.0;

pub fn doors_in_view(world: &Metered, state: &State, place: &Place) -> Sightings {
    if !matches!(place.kind, Kind::Door | Kind::Room | Kind::Any) {
        return Vec::new();
    }
    let away = |way: &Way| distance(state.pose.position, world.topology[way.to].position);
    // A room's only way out is its door, even if no frame was found there.
    let is_the_only_way = state.is_in_room(world) && world.topology.ways(state.spot).count() == 1;
    let is_of_the_kind = |way: &Way| match place.kind {
        Kind::Room => leads_to_room(world, *way),
        _ => world.is_doorway(*way) || is_the_only_way,
    };
    let mut doors: Vec<(SpotId, Way, f64)> = Vec::new();
    for spot in spots_in_view(world, state) {
        for way in state::doors(world, spot).filter(is_of_the_kind) {
            let seen_at = angle_to(state.pose, world.topology[way.to].position);
            let wall_at = wrap(way.heading - state.pose.heading);
            let fit = match place.side {
                Some(side) if side.grain <= BY_QUARTERS => {
                    direction_fit(side, seen_at).max(DOOR_SIDED_BY_ITS_WALL * direction_fit(side, wall_at))
                }
                Some(side) => direction_fit(side, seen_at),
                None => preference(world, state, way),
            };
            doors.extend((fit > 0.0).then_some((spot, way, fit)));
        }
    }
    doors.sort_by(|a, b| away(&a.1).total_cmp(&away(&b.1)));
    let picked = match place.ordinal {
        None => 0..doors.len(),
        Some(Ordinal::Nearest | Ordinal::Nth(1)) if place.side.is_none() => 0..1,
        // A room's doors have no agreed order unless they share a side.
        Some(_) if place.side.is_none() || doors.len() < 2 => return Vec::new(),
        Some(Ordinal::Nearest) => 0..1,
        Some(Ordinal::Nth(nth)) => nth as usize - 1..nth as usize,
        Some(Ordinal::FromEnd(nth)) => {
            doors.len().saturating_sub(nth as usize)..(doors.len() + 1).saturating_sub(nth as usize)
        }
    };
    let doors = doors.get(picked).unwrap_or_default();
    let best = if place.side.is_none() { best(doors.iter().map(|door| door.2)) } else { 1.0 };
    let sighting = |&(spot, way, fit): &(SpotId, Way, f64)| {
        let before_door = Pose::new(world.topology[way.to].position, way.heading).advanced(-DOORSTEP_METRES);
        (Sighting { spot, pose: before_door, target: Target::Way(way) }, fit / best)
    };
    doors.iter().map(sighting).collect()
}

fn spots_in_view(world: &Metered, state: &State) -> Vec<SpotId> {
    let mut spots = vec![state.spot];
    for way in world.topology.passages(state.spot) {
        let run = run_ahead(world, state.spot, Pose::new(state.pose.position, way.heading));
        let in_view = run.iter().skip(1).take_while(|here| here.along < VIEW_METRES && here.corners == 0);
        spots.extend(in_view.map(|here| here.spot));
    }
    spots
}

/// "The door" of a room is the one to the corridor, or the one ahead, and not the one just come through.
fn preference(world: &World, state: &State, way: Way) -> f64 {
    let is_ahead = angle_to(state.pose, world.topology[way.to].position).abs() < DOOR_CONE;
    let is_way_back = way.door == state.door && state.stance == Stance::Emerged && !is_ahead;
    let is_mentioned = way.door == state.door && state.stance == Stance::Pinned;
    let unless = |is_so: bool, otherwise: f64| if is_so { 1.0 } else { otherwise };
    if is_mentioned {
        DOOR_JUST_MENTIONED
    } else {
        unless(!leads_to_room(world, way), DOOR_TO_A_ROOM)
            * unless(is_ahead, DOOR_NOT_AHEAD)
            * unless(!is_way_back, DOOR_JUST_COME_THROUGH)
    }
}

/// The traveller just outside each door of their room.
pub fn ways_out(world: &Metered, state: &State) -> Vec<Scored> {
    let doors: Vec<Way> = world.topology.ways(state.spot).take_while(|_| world.budget.spend(1)).collect();
    let has_corridor_door = doors.iter().any(|&way| !leads_to_room(world, way));
    let fit = |way: Way| {
        let is_a_dead_end = |beyond: State| beyond.is_in_room(world) && world.topology.ways(beyond.spot).count() == 1;
        preference(world, state, way)
            * if has_corridor_door && leads_to_room(world, way) { WAY_OUT_THROUGH_A_ROOM } else { 1.0 }
            * if State::through(world, way).is_some_and(is_a_dead_end) { WAY_OUT_INTO_A_DEAD_END } else { 1.0 }
    };
    let best = best(doors.iter().map(|&way| fit(way)));
    doors.iter().filter_map(|&way| Some((State::through(world, way)?, fit(way) / best))).collect()
}

/// The traveller out in a corridor, through other rooms if need be.
pub fn ways_to_corridor(world: &Metered, state: &State) -> Vec<Scored> {
    let mut reached = vec![(*state, 1.0)];
    for _ in 0..MOST_ROOMS_CROSSED {
        if reached.iter().all(|(state, _)| state.is_in_room(world)) {
            reached = reached
                .iter()
                .flat_map(|(state, score)| scaled(ways_out(world, state), *score))
                .take(MOST_WAYS_OUT)
                .collect();
        }
    }
    reached.retain(|(state, _)| !state.is_in_room(world));
    reached
}
