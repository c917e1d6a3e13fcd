//! Where a turn can be made: on the spot, into a way here, or into the next way on that side.

use super::context::Context;
use super::fuzzy::ramp;
use super::rooms::ways_to_corridor;
use super::run::{Equipment, run_ahead};
use super::state::{Scored, Stance, State, leads_to_room, scaled};
use crate::base::{Direction, Pose, angle_between, direction_fit};
use crate::map::world::Way;
use crate::talk::language::{Kind, Relation, Step, Travel};

/// Passing one way on the named side makes the next this much less likely.
const SKIPPING_A_WAY: f64 = 0.1;

impl Context<'_> {
    pub fn turn(&self, state: &State, direction: Direction) -> Vec<Scored> {
        let on_the_spot = state.facing(state.pose.heading + direction.angle);
        let steers_by_hand = self.is_last()
            || matches!(self.next, Some(Step::Travel(Travel::Metres(_) | Travel::Seconds(_)) | Step::Act(_)))
            || self.next.and_then(Step::as_mark).is_some_and(|(_, place)| place.kind == Kind::Wall);
        let is_about_turn = angle_between(direction.angle, 0.0) > 2.6;
        if is_about_turn || state.is_exact() && steers_by_hand && state.stance != Stance::Moving {
            return vec![(on_the_spot, 1.0)];
        }
        if state.is_in_room(self.world) {
            let mut found = vec![(on_the_spot, 1.0)];
            // The rider may have left out "leave the room".
            if self.next.and_then(Step::as_mark).is_some_and(|(relation, place)| {
                relation != Relation::OutOf && !(place.kind == Kind::Door && place.is_plain())
            }) {
                found[0].1 = 0.2;
                for (outside, fit) in ways_to_corridor(self.world, state) {
                    found.extend(scaled(self.turn(&outside, direction), 0.9 * fit));
                }
            }
            return found;
        }
        let mut found = self.turn_into_a_way(state, direction);
        let has_way_here = found.iter().any(|(_, fit)| *fit > 0.9);
        let is_measured = direction.grain >= 12 && state.stance != Stance::Moving;
        if !has_way_here {
            found.push((on_the_spot, if is_measured { 1.0 } else { 0.08 }));
        }
        found
    }

    pub fn maybe_turn(&self, state: &State, direction: Direction) -> Vec<Scored> {
        let weighed = |(turned, fit): Scored| {
            let is_here = turned.spot == state.spot && turned.stance == Stance::Turned;
            (turned, fit * if is_here { 0.9 } else { 0.2 })
        };
        self.turn(state, direction).into_iter().map(weighed).chain([(*state, 1.0)]).collect()
    }

    fn turn_into_a_way(&self, state: &State, direction: Direction) -> Vec<Scored> {
        let world = self.world;
        // "At the lift" is no exact spot: a way a few steps on is still at the lift.
        let (reach, unsaid_travel) = match state.stance {
            Stance::Pinned => (2.6, 0.4),
            Stance::Starting => (1.3, if direction.grain >= 12 { 0.1 } else { 0.8 }),
            Stance::Emerged => (1.3, 1.0),
            Stance::Turned | Stance::Moving => (f64::MAX, 1.0),
        };
        let mut stations = run_ahead(world, state.spot, state.pose);
        if state.looks_abreast() {
            let behind = run_ahead(world, state.spot, state.pose.turned(std::f64::consts::PI));
            let just_passed =
                behind.into_iter().skip(1).take_while(|equipment| equipment.along < 1.3 && equipment.corners == 0);
            stations.splice(
                1..1,
                just_passed.map(|equipment| Equipment {
                    along: -equipment.along,
                    pose: Pose::new(equipment.pose.position, state.pose.heading),
                    ..equipment
                }),
            );
        }
        let mut found = Vec::new();
        let (mut no_passage_yet, mut no_door_yet) = (1.0, 1.0);
        for equipment in stations.iter().take_while(|equipment| equipment.corners == 0) {
            let is_blocked = stations.len() == 1;
            let is_due = if state.looks_abreast() || is_blocked { 1.0 } else { ramp(equipment.along, 0.1, 0.8) };
            let place_fit = is_due * if equipment.along <= reach { 1.0 } else { unsaid_travel };
            for way in world.topology.ways(equipment.spot) {
                let fit =
                    direction_fit(Direction { grain: direction.grain.min(8), ..direction }, equipment.angle_of(way));
                if way.door.is_none() || !leads_to_room(world, way) {
                    found.extend(self.turned(equipment, way).map(|turned| (turned, fit * place_fit * no_passage_yet)));
                    no_passage_yet *= 1.0 - (1.0 - SKIPPING_A_WAY) * fit * is_due;
                } else {
                    let is_abreast = state.looks_abreast() && equipment.along.abs() < 1.3;
                    let door_fit = match () {
                        () if way.door == state.door => f64::from(state.stance == Stance::Pinned),
                        () if is_abreast => 0.5,
                        () => 0.12 * place_fit,
                    };
                    found.extend(
                        self.turned(equipment, way)
                            .map(|turned| (turned, fit * door_fit * no_door_yet * no_passage_yet)),
                    );
                    no_door_yet *= 1.0 - (1.0 - SKIPPING_A_WAY) * fit * is_due;
                    no_passage_yet *= if way.door == state.door { 1.0 - 0.9 * fit * door_fit } else { 1.0 };
                }
            }
        }
        found
    }

    /// Facing into a way; a closing turn into a door goes through it.
    fn turned(&self, equipment: &Equipment, way: Way) -> Option<State> {
        if way.door.is_some() && self.is_last() {
            return State::through(self.world, way);
        }
        Some(State::at(equipment.spot, Pose::new(equipment.pose.position, way.heading), Stance::Turned))
    }
}
