//! Finds the places that a description may mean, as seen by a traveller.

use std::f64::consts::PI;

use super::fits::*;
use super::linked::Surroundings;
use super::metered::Metered;
use super::run::unasked_turns;
use super::sighting::{Sighting, Sightings, Target};
use super::state::{State, scaled};
use super::tolerances::{BY_QUARTERS, SURE};
use super::{counting, named, rooms};
use crate::base::{Direction, Pose, angle_between, bell, distance};
use crate::map::world::{LandmarkKind, World};
use crate::talk::language::{Kind, Link, Place};

/// A door of the room that fits better than this may well be the place.
const DOOR_IN_VIEW_FIT: f64 = 0.3;
/// A landmark is by another place within this, and then less so as a bell of the given width.
const NAMED_BY_METRES: f64 = 6.0;
const NAMED_BY_FADE_METRES: f64 = 3.0;

pub fn sightings(world: &Metered, state: &State, place: &Place) -> Sightings {
    match &place.kind {
        _ if !world.budget.spend(1) => Vec::new(),
        Kind::Named(name) => {
            named::sightings(world, state, name, place, |landmark| nearness_to_links(world, state, place, landmark))
        }
        Kind::Here => here(world, state),
        _ if !place.links.is_empty() => by_link(world, state, place),
        _ if state.is_in_room(world) => {
            let mut found = rooms::doors_in_view(world, state, place);
            // The rider may have left out "leave the room".
            let is_in_view = found.iter().any(|(_, score)| *score > DOOR_IN_VIEW_FIT);
            let readiness = if is_in_view { LEAVING_DESPITE_A_DOOR_IN_VIEW } else { LEAVING_UNASKED };
            for (outside, fit) in
                rooms::ways_out(world, state).into_iter().filter(|(outside, _)| !outside.is_in_room(world))
            {
                found.extend(scaled(in_corridor(world, &outside, place), fit * readiness));
            }
            found
        }
        _ if place.side.is_some_and(|side| side.grain > BY_QUARTERS) => rooms::doors_in_view(world, state, place),
        _ => in_corridor(world, state, place),
    }
}

fn in_corridor(world: &Metered, state: &State, place: &Place) -> Sightings {
    if place.side == Some(Direction::BACK) {
        return counting::sightings(world, &state.turned(PI), &Place { side: None, ..place.clone() });
    }
    let mut found = counting::sightings(world, state, place);
    for (turned, readiness) in unasked_turns(world, state, TURNING_UNASKED) {
        let readiness =
            if found.iter().any(|(_, score)| *score > SURE) { readiness * TURNING_FROM_A_SURE_FIND } else { readiness };
        found.extend(scaled(counting::sightings(world, &turned, place), readiness));
    }
    found
}

/// The door last mentioned, or else the traveller's own spot.
fn here(world: &World, state: &State) -> Sightings {
    let door = world.topology.ways(state.spot).find(|way| state.is_own_door(*way));
    vec![(Sighting { spot: state.spot, pose: state.pose, target: door.map_or(Target::Spot, Target::Way) }, 1.0)]
}

/// "The toilet by the lift".
fn nearness_to_links(world: &Metered, state: &State, place: &Place, landmark: usize) -> f64 {
    let nearness = |(other, score): (Sighting, f64)| {
        let metres = distance(other.pose.position, world.landmarks[landmark].position);
        score * bell((metres - NAMED_BY_METRES).max(0.0), NAMED_BY_FADE_METRES)
    };
    let fit = |(_, other): &(_, Place)| {
        sightings(world, state, other).into_iter().map(nearness).fold(LANDMARK_FAR_FROM_ITS_LINK, f64::max)
    };
    place.links.iter().map(fit).product()
}

fn by_link(world: &Metered, state: &State, place: &Place) -> Sightings {
    let (link, other) = &place.links[0];
    let unlinked = || sightings(world, state, &Place { links: Vec::new(), ..place.clone() });
    let far_ends = || place.linked(Link::And).into_iter().flat_map(|end| references(world, state, end)).collect();
    let mut found = Vec::new();
    for (reference, fit) in references(world, state, other) {
        if *link == Link::Of {
            found.extend(reference.way().is_some().then_some((reference, fit)));
            continue;
        }
        for (kind, likelihood) in counting::readings_of(&place.kind) {
            let around = Surroundings::of(world, state, reference, &kind, place);
            if !world.budget.spend(around.steps_to_pick()) {
                return Vec::new();
            }
            found.extend(scaled(around.pick(place, unlinked, far_ends), fit * likelihood));
        }
    }
    found
}

/// Where the other place is, seen along its corridor.
fn references(world: &Metered, state: &State, other: &Place) -> Sightings {
    let along_corridor = |(sighting, score): (Sighting, f64)| {
        let turn = |heading: &f64| angle_between(*heading, sighting.pose.heading);
        let axes = world.topology.passages(sighting.spot).flat_map(|way| [way.heading, way.heading + PI]);
        let heading = axes.min_by(|a, b| turn(a).total_cmp(&turn(b))).unwrap_or(sighting.pose.heading);
        (Sighting { pose: Pose::new(sighting.pose.position, heading), ..sighting }, score)
    };
    let mut found = Vec::new();
    for (sighting, score) in sightings(world, state, other) {
        let is_own_room = sighting.spot == state.spot && state.is_in_room(world);
        let names_a_room =
            matches!(sighting.target, Target::Landmark(index) if world.landmarks[index].kind == LandmarkKind::Room);
        if is_own_room && (other.kind == Kind::Here || names_a_room) {
            for (outside, fit) in rooms::ways_out(world, state) {
                found.extend(scaled(sightings(world, &outside, &Place::new(Kind::Here)), fit * score));
            }
        } else {
            found.push((sighting, score));
        }
    }
    found.into_iter().map(along_corridor).collect()
}
