//! Counts doors, turnings and junctions along a run: "the third on the left".

use super::fuzzy::{first_fit, nth_fit, ramp};
use super::metered::Metered;
use super::run::{Equipment, run_ahead};
use super::sighting::{Sighting, Sightings, Target};
use super::state::{STRAIGHT_ON, Stance, State, leads_to_room, scaled};
use crate::base::{Direction, angle_between, direction_fit};
use crate::map::world::{Way, World};
use crate::talk::language::{Kind, Ordinal, Place};

/// Something on a run that may count as one of a kind.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub sighting: Sighting,
    pub along: f64,
    pub corners: u32,
    pub weight: f64,
    pub membership: f64,
}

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
        Kind::Any => vec![(Kind::Door, 1.0), (Kind::Turning, 0.25)],
        Kind::Turning => vec![(Kind::Turning, 1.0), (Kind::Door, 0.15)],
        other => vec![(other.clone(), 1.0)],
    }
}

/// With no side given each side is counted by itself, and the nearest find is the likeliest.
fn on_any_side(
    state: &State,
    place: &Place,
    count_on: impl Fn(Option<Direction>) -> Vec<(Feature, f64)>,
) -> Vec<(Feature, f64)> {
    let mut found: Vec<_> = [Direction::LEFT, Direction::RIGHT, Direction::FRONT]
        .into_iter()
        .flat_map(|side| count_on(Some(side)))
        .collect();
    let sign = if matches!(place.ordinal, Some(Ordinal::FromEnd(_))) { -1.0 } else { 1.0 };
    let likely = found.iter().filter(|(_, score)| *score > 0.5);
    let first = likely.map(|(feature, _)| sign * feature.along).fold(f64::MAX, f64::min);
    let is_single = matches!(place.ordinal, None | Some(Ordinal::Nth(1) | Ordinal::FromEnd(1) | Ordinal::Nearest));
    let is_mentioned = |feature: &Feature| matches!(feature.sighting.target, Target::Way(way) if way.door.is_some() && way.door == state.door);
    let is_faced = |feature: &Feature| matches!(feature.sighting.target, Target::Way(way) if feature.along < 2.0 && angle_between(way.heading, state.pose.heading) < STRAIGHT_ON);
    let is_obvious = |feature: &Feature| {
        place.ordinal.is_none() && (is_faced(feature) || is_mentioned(feature) && state.stance == Stance::Pinned)
    };
    let has_obvious = found.iter().any(|(feature, score)| is_obvious(feature) && *score > 0.5);
    for (feature, score) in &mut found {
        *score *= match () {
            () if has_obvious => {
                if is_obvious(feature) {
                    1.0
                } else {
                    0.05
                }
            }
            () if is_single => 1.0 - 0.8 * ramp(sign * feature.along - first, 0.5, 1.5),
            () => 1.0,
        };
    }
    found
}

/// How surely a feature lies ahead rather than abreast or behind.
fn still_to_come(state: &State, run: &[Equipment], feature: &Feature, ordinal: Option<Ordinal>) -> f64 {
    let way = if let Target::Way(way) = feature.sighting.target { Some(way) } else { None };
    let is_last_door = way.is_some_and(|way| way.door.is_some() && way.door == state.door);
    let is_faced = way.is_some_and(|way| angle_between(way.heading, feature.sighting.pose.heading) < STRAIGHT_ON);
    let must_turn = run.len() == 1 && way.is_some_and(|way| way.door.is_none());
    let is_unnumbered = matches!(ordinal, None | Some(Ordinal::Nearest));
    match () {
        () if is_faced || must_turn => 1.0,
        () if is_last_door => f64::from(state.stance == Stance::Pinned && is_unnumbered),
        () if is_unnumbered && state.looks_abreast() && way.is_some() => ramp(feature.along, -1.2, -0.5),
        // Standing in a junction, "the junction" may be this one or the next.
        () if is_unnumbered && state.looks_abreast() => {
            ramp(feature.along, 0.1, 0.8).max(if run.len() == 1 { 1.0 } else { 0.3 })
        }
        () => ramp(feature.along, 0.1, 0.8),
    }
}

/// The features of a run, in order, that are of a kind and on a side.
pub fn features(world: &Metered, run: &[Equipment], kind: &Kind, side: Option<Direction>) -> Vec<Feature> {
    let mut found: Vec<Feature> = Vec::new();
    for equipment in run.iter().take_while(|equipment| world.budget.spend(world.topology.ways(equipment.spot).count()))
    {
        let mut add = |target: Target, offset: f64, membership: f64| {
            let pose = equipment.pose.advanced(offset);
            let sighting = Sighting { spot: equipment.spot, pose, target };
            found.extend((membership > 0.0).then_some(Feature {
                sighting,
                along: equipment.along + offset,
                corners: equipment.corners,
                weight: equipment.weight(),
                membership,
            }));
        };
        let side_fit = |way: Way| match side {
            Some(side) => direction_fit(side, equipment.angle_of(way)),
            None => f64::from(equipment.angle_of(way).abs() < 2.4),
        };
        let ways = || world.topology.ways(equipment.spot);
        match kind {
            Kind::Door | Kind::Room => {
                for way in
                    ways().filter(|way| way.door.is_some() && (*kind == Kind::Door || leads_to_room(world, *way)))
                {
                    let is_ahead = equipment.angle_of(way).abs() < STRAIGHT_ON;
                    let offset =
                        if is_ahead { 0.0 } else { equipment.pose.to_local(world.topology[way.to].position).x };
                    add(Target::Way(way), offset, side_fit(way));
                }
            }
            Kind::Corridor | Kind::Turning => {
                let is_choice = world.topology.is_junction(equipment.spot) || equipment.along < 0.8;
                for way in ways().filter(|way| way.door.is_none() || !leads_to_room(world, *way)) {
                    let is_turn = equipment.angle_of(way).abs() >= STRAIGHT_ON;
                    add(
                        Target::Way(way),
                        0.0,
                        side_fit(way)
                            * f64::from(
                                is_turn || is_choice && side == Some(Direction::FRONT) && equipment.along >= 0.8,
                            ),
                    );
                }
            }
            _ => {
                let has_side = world.topology.passages(equipment.spot).map(side_fit).fold(0.0, f64::max);
                let has_side = if side.is_none() || matches!(kind, Kind::End | Kind::DeadEnd | Kind::Wall) {
                    1.0
                } else {
                    has_side
                };
                add(Target::Spot, 0.0, shape_fit(world, equipment, kind) * has_side);
            }
        }
    }
    found.sort_by(|a, b| a.along.total_cmp(&b.along));
    found
}

/// How well a station is described as a junction, a corner or an end.
fn shape_fit(world: &World, equipment: &Equipment, kind: &Kind) -> f64 {
    let passages = world.topology.passages(equipment.spot).count();
    let is_junction = passages > 2;
    let is_corner = equipment.corner().is_some() && equipment.along > 1.2;
    let is_blocked = equipment.onward.is_none();
    match kind {
        Kind::Junction if is_junction => 1.0,
        Kind::Junction if is_corner => 0.15,
        Kind::Crossing if is_junction => {
            if passages > 3 {
                1.0
            } else {
                0.2
            }
        }
        Kind::Tee if passages == 3 => {
            if is_blocked {
                1.0
            } else {
                0.25
            }
        }
        Kind::Corner if equipment.corner().is_some() => 1.0,
        Kind::Corner if is_junction => 0.25,
        Kind::End | Kind::Wall if is_blocked || is_corner => 1.0,
        Kind::End if equipment.onward.is_some_and(|way| way.door.is_some()) => 0.1,
        Kind::DeadEnd if is_blocked => {
            if is_junction {
                0.3
            } else {
                1.0
            }
        }
        _ => 0.0,
    }
}

/// Scores each feature as the one that an ordinal picks.
pub fn ranked(features: &[Feature], ordinal: Option<Ordinal>) -> Vec<(Feature, f64)> {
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
    features
        .iter()
        .zip(fits)
        .map(|(feature, fit)| (*feature, fit * feature.weight))
        .filter(|(_, score)| *score > 0.005)
        .collect()
}
