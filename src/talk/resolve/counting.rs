//! Counts doors, turnings and junctions along a run: "the third on the left".

use std::ops::Range;

use super::fits::*;
use super::fuzzy::{best, farther_fit, first_fit, nearest_likely, nth_fit, ramp};
use super::metered::Metered;
use super::run::{RunSpot, run_ahead};
use super::sighting::{Sighting, Sightings, Target};
use super::state::{STRAIGHT_ON, Stance, State, doors, is_corridor, leads_to_room, scaled};
use super::tolerances::{AHEAD_METRES, BEHIND, LIKELY};
use crate::base::{Direction, angle_between, direction_fit};
use crate::map::world::{Way, World};
use crate::talk::language::{Kind, Ordinal, Place};

const LEAST_RANKED_FIT: f64 = 0.005;
/// A way straight ahead within this is the obvious one.
const FACED_METRES: f64 = 2.0;
/// Over this stretch a way goes from being behind to being abreast.
const ABREAST_METRES: Range<f64> = -1.2..-0.5;
/// Going straight on counts as a choice only at a junction this far ahead.
const OWN_JUNCTION_METRES: f64 = 0.8;

/// Something on a run that may count as one of a kind.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub sighting: Sighting,
    pub along: f64,
    pub corners: u32,
    pub weight: f64,
    pub membership: f64,
}

type Counted = Vec<(Feature, f64)>;

pub fn sightings(world: &Metered, state: &State, place: &Place) -> Sightings {
    let run = run_ahead(world, state.spot, state.pose);
    let mut found = Vec::new();
    for (kind, likelihood) in readings_of(&place.kind) {
        let count_on = |side: Option<Direction>| {
            let mut features = features(world, &run, &kind, side);
            for feature in &mut features {
                feature.membership *= still_to_come(state, &run, feature, place.ordinal);
            }
            if world.scan(features.len().pow(2)) { ranked(&features, place.ordinal) } else { Vec::new() }
        };

        let counted = if kind.has_a_side() && place.side.is_none() {
            on_any_side(state, place, count_on)
        } else {
            count_on(place.side)
        };
        found.extend(scaled(counted.into_iter().map(|(feature, score)| (feature.sighting, score)), likelihood));
    }
    found
}

/// "The second on the left" is a door indoors, and "the second left" a corridor, but neither surely.
pub fn readings_of(kind: &Kind) -> Vec<(Kind, f64)> {
    match kind {
        Kind::Any => vec![(Kind::Door, 1.0), (Kind::Turning, TURNING_AS_UNNAMED_KIND)],
        Kind::Turning => vec![(Kind::Turning, 1.0), (Kind::Door, DOOR_AS_TURNING)],
        other => vec![(other.clone(), 1.0)],
    }
}

/// With no side given each side is counted by itself, and the nearest find is the likeliest.
fn on_any_side(state: &State, place: &Place, count_on: impl Fn(Option<Direction>) -> Counted) -> Counted {
    let sides = [Direction::LEFT, Direction::RIGHT, Direction::FRONT];
    let mut found: Vec<_> = sides.into_iter().map(Some).flat_map(count_on).collect();
    let sign = if matches!(place.ordinal, Some(Ordinal::FromEnd(_))) { -1.0 } else { 1.0 };
    let first = nearest_likely(found.iter().map(|(feature, score)| (sign * feature.along, *score)));
    let is_single = matches!(place.ordinal, None | Some(Ordinal::Nth(1) | Ordinal::FromEnd(1) | Ordinal::Nearest));
    let is_obvious = |feature: &Feature| {
        let Some(way) = feature.sighting.way().filter(|_| place.ordinal.is_none()) else { return false };
        let is_faced = feature.along < FACED_METRES && angle_between(way.heading, state.pose.heading) < STRAIGHT_ON;
        is_faced || state.is_own_door(way) && state.stance == Stance::Pinned
    };
    let has_obvious = found.iter().any(|(feature, score)| is_obvious(feature) && *score > LIKELY);
    for (feature, score) in &mut found {
        if has_obvious && !is_obvious(feature) {
            *score *= NOT_THE_OBVIOUS_WAY;
        } else if !has_obvious && is_single {
            *score *= farther_fit(sign * feature.along - first);
        }
    }
    found
}

/// How surely a feature lies ahead rather than abreast or behind.
fn still_to_come(state: &State, run: &[RunSpot], feature: &Feature, ordinal: Option<Ordinal>) -> f64 {
    let way = feature.sighting.way();
    let is_last_door = way.is_some_and(|way| state.is_own_door(way));
    let is_faced = way.is_some_and(|way| angle_between(way.heading, feature.sighting.pose.heading) < STRAIGHT_ON);
    let must_turn = run.len() == 1 && way.is_some_and(|way| way.door.is_none());
    let is_unnumbered = matches!(ordinal, None | Some(Ordinal::Nearest));
    match () {
        () if is_faced || must_turn => 1.0,
        () if is_last_door => f64::from(state.stance == Stance::Pinned && is_unnumbered),
        () if is_unnumbered && state.looks_abreast() && way.is_some() => ramp(feature.along, ABREAST_METRES),
        // Standing in a junction, "the junction" may be this one or the next.
        () if is_unnumbered && state.looks_abreast() => {
            ramp(feature.along, AHEAD_METRES).max(if run.len() == 1 { 1.0 } else { SPOT_UNDERFOOT })
        }
        () => ramp(feature.along, AHEAD_METRES),
    }
}

/// The features of a run, in order, that are of a kind and on a side.
pub fn features(world: &Metered, run: &[RunSpot], kind: &Kind, side: Option<Direction>) -> Vec<Feature> {
    let mut found: Vec<Feature> = Vec::new();
    for here in run.iter().take_while(|here| world.budget.spend(world.topology.ways(here.spot).count())) {
        let mut add = |target: Target, offset: f64, membership: f64| {
            let sighting = Sighting { spot: here.spot, pose: here.pose.advanced(offset), target };
            let (along, corners, weight) = (here.along + offset, here.corners, here.weight());
            found.extend((membership > 0.0).then_some(Feature { sighting, along, corners, weight, membership }));
        };
        let side_fit = |way: Way| match side {
            Some(side) => direction_fit(side, here.angle_of(way)),
            None => f64::from(here.angle_of(way).abs() < BEHIND),
        };
        match kind {
            Kind::Door | Kind::Room => {
                let counts =
                    |way: &Way| if *kind == Kind::Door { world.is_doorway(*way) } else { leads_to_room(world, *way) };
                for way in doors(world, here.spot).filter(counts) {
                    let is_ahead = here.angle_of(way).abs() < STRAIGHT_ON;
                    let offset = if is_ahead { 0.0 } else { here.pose.to_local(world.topology[way.to].position).x };
                    add(Target::Way(way), offset, side_fit(way));
                }
            }
            Kind::Corridor | Kind::Turning => {
                let is_choice = world.topology.is_junction(here.spot) && here.along >= OWN_JUNCTION_METRES;
                for way in world.topology.ways(here.spot).filter(|way| is_corridor(world, *way)) {
                    let counts = here.angle_of(way).abs() >= STRAIGHT_ON || is_choice && side == Some(Direction::FRONT);
                    add(Target::Way(way), 0.0, side_fit(way) * f64::from(counts));
                }
            }
            _ => {
                let is_sideless = side.is_none() || matches!(kind, Kind::End | Kind::DeadEnd | Kind::Wall);
                let has_side = if is_sideless { 1.0 } else { best(world.topology.passages(here.spot).map(side_fit)) };
                add(Target::Spot, 0.0, shape_fit(world, here, kind) * has_side);
            }
        }
    }
    found.sort_by(|a, b| a.along.total_cmp(&b.along));
    found
}

/// How well a spot is described as a junction, a corner or an end.
fn shape_fit(world: &World, here: &RunSpot, kind: &Kind) -> f64 {
    let passages = world.topology.passages(here.spot).count();
    let is_junction = passages > 2;
    let is_corner = here.is_corner_ahead();
    let is_blocked = here.onward.is_none();
    match kind {
        Kind::Junction if is_junction => 1.0,
        Kind::Junction if is_corner => CORNER_AS_JUNCTION,
        Kind::Crossing if passages > 3 => 1.0,
        Kind::Crossing if is_junction => THREE_WAYS_AS_CROSSING,
        Kind::Tee if passages == 3 && is_blocked => 1.0,
        Kind::Tee if passages == 3 => SIDE_TURNING_AS_TEE,
        Kind::Corner if here.corner().is_some() => 1.0,
        Kind::Corner if is_junction => JUNCTION_AS_CORNER,
        Kind::End | Kind::Wall if is_blocked || is_corner => 1.0,
        Kind::End if here.onward.is_some_and(|way| world.is_doorway(way)) => DOOR_ACROSS_AS_END,
        Kind::DeadEnd if is_blocked && is_junction => JUNCTION_AS_DEAD_END,
        Kind::DeadEnd if is_blocked => 1.0,
        _ => 0.0,
    }
}

/// Scores each feature as the one that an ordinal picks.
pub fn ranked(features: &[Feature], ordinal: Option<Ordinal>) -> Counted {
    let memberships = |features: &[Feature]| features.iter().map(|feature| feature.membership).collect::<Vec<_>>();
    let fits = match ordinal {
        Some(Ordinal::Nth(nth)) => nth_fit(&memberships(features), nth as usize),
        Some(Ordinal::FromEnd(nth)) => {
            let from_end = |stretch: &[Feature]| {
                let backward: Vec<f64> = memberships(stretch).into_iter().rev().collect();
                nth_fit(&backward, nth as usize).into_iter().rev()
            };
            features.chunk_by(|a, b| a.corners == b.corners).flat_map(from_end).collect()
        }
        Some(Ordinal::Nearest) => nth_fit(&memberships(features), 1),
        None => first_fit(&memberships(features)),
    };
    let scored = features.iter().zip(fits).map(|(feature, fit)| (*feature, fit * feature.weight));
    scored.filter(|(_, score)| *score > LEAST_RANKED_FIT).collect()
}
