//! Where a turn can be made: on the spot, into a way here, or into the next way on that side.

use super::context::StepContext;
use super::fits::*;
use super::fuzzy::ramp;
use super::rooms::ways_to_corridor;
use super::run::{RunSpot, run_ahead};
use super::state::{Scored, Stance, State, is_corridor, scaled};
use super::tolerances::{AHEAD_METRES, BEHIND, BY_EIGHTHS, BY_THE_CLOCK, SURE};
use crate::base::{Direction, Pose, angle_between, direction_fit};
use crate::map::world::Way;
use crate::talk::language::{Kind, Relation, Step, Travel};

/// A way within this, ahead or behind, is where the traveller stands.
const TURN_REACH_METRES: f64 = 1.3;
/// "At the lift" is no exact spot: a way a few steps on is still at the lift.
const PINNED_REACH_METRES: f64 = 2.6;

impl StepContext<'_> {
    pub fn turn(&self, state: &State, direction: Direction) -> Vec<Scored> {
        let on_the_spot = state.turned(direction.angle);
        let steers_by_hand = self.is_last()
            || matches!(self.next, Some(Step::Travel(Travel::Metres(_) | Travel::Seconds(_)) | Step::Act(_)))
            || self.next.and_then(Step::as_mark).is_some_and(|(_, place)| place.kind == Kind::Wall);
        let is_about_turn = angle_between(direction.angle, 0.0) > BEHIND;
        if is_about_turn || state.is_exact() && steers_by_hand && state.stance != Stance::Moving {
            return vec![(on_the_spot, 1.0)];
        }
        if state.is_in_room(self.world) {
            let mut found = vec![(on_the_spot, 1.0)];
            // The rider may have left out "leave the room".
            if self.next.and_then(Step::as_mark).is_some_and(|(relation, place)| {
                relation != Relation::OutOf && !(place.kind == Kind::Door && place.is_plain())
            }) {
                found[0].1 = TURN_IN_THE_ROOM_BEFORE_A_PLACE;
                for (outside, fit) in ways_to_corridor(self.world, state) {
                    found.extend(scaled(self.turn(&outside, direction), LEAVING_BEFORE_A_TURN * fit));
                }
            }
            return found;
        }
        let mut found = self.turn_into_a_way(state, direction);
        let has_way_here = found.iter().any(|(_, fit)| *fit > SURE);
        let is_measured = direction.grain >= BY_THE_CLOCK && state.stance != Stance::Moving;
        if !has_way_here {
            found.push((on_the_spot, if is_measured { 1.0 } else { TURN_INTO_NO_WAY }));
        }
        found
    }

    pub fn maybe_turn(&self, state: &State, direction: Direction) -> Vec<Scored> {
        let weighed = |(turned, fit): Scored| {
            let is_here = turned.spot == state.spot && turned.stance == Stance::Turned;
            (turned, fit * if is_here { OPTIONAL_TURN_HERE } else { OPTIONAL_TURN_ELSEWHERE })
        };
        self.turn(state, direction).into_iter().map(weighed).chain([(*state, 1.0)]).collect()
    }

    fn turn_into_a_way(&self, state: &State, direction: Direction) -> Vec<Scored> {
        let world = self.world;
        let (reach, unsaid_travel) = match state.stance {
            Stance::Pinned => (PINNED_REACH_METRES, TRAVEL_BEFORE_A_TURN_WHEN_PINNED),
            Stance::Starting if direction.grain >= BY_THE_CLOCK => {
                (TURN_REACH_METRES, TRAVEL_BEFORE_AN_OPENING_FINE_TURN)
            }
            Stance::Starting => (TURN_REACH_METRES, TRAVEL_BEFORE_AN_OPENING_TURN),
            Stance::Emerged => (TURN_REACH_METRES, 1.0),
            Stance::Turned | Stance::Moving => (f64::MAX, 1.0),
        };
        let mut run = run_ahead(world, state.spot, state.pose);
        if state.looks_abreast() {
            let behind = run_ahead(world, state.spot, state.pose.turned(std::f64::consts::PI));
            let just_passed =
                behind.into_iter().skip(1).take_while(|here| here.along < TURN_REACH_METRES && here.corners == 0);
            let facing_ahead = |here: RunSpot| Pose::new(here.pose.position, state.pose.heading);
            run.splice(1..1, just_passed.map(|here| RunSpot { along: -here.along, pose: facing_ahead(here), ..here }));
        }
        let mut found = Vec::new();
        let roughly = Direction { grain: direction.grain.min(BY_EIGHTHS), ..direction };
        let (mut no_passage_yet, mut no_door_yet) = (1.0, 1.0);
        for here in run.iter().take_while(|here| here.corners == 0) {
            let is_blocked = run.len() == 1;
            let is_due = if state.looks_abreast() || is_blocked { 1.0 } else { ramp(here.along, AHEAD_METRES) };
            let place_fit = is_due * if here.along <= reach { 1.0 } else { unsaid_travel };
            for way in world.topology.ways(here.spot) {
                let fit = direction_fit(roughly, here.angle_of(way));
                if is_corridor(world, way) {
                    found.extend(self.turned(here, way).map(|turned| (turned, fit * place_fit * no_passage_yet)));
                    no_passage_yet *= 1.0 - (1.0 - SKIPPING_A_WAY) * fit * is_due;
                } else {
                    let is_abreast = state.looks_abreast() && here.along.abs() < TURN_REACH_METRES;
                    let door_fit = match () {
                        () if way.door == state.door => f64::from(state.stance == Stance::Pinned),
                        () if is_abreast => TURN_INTO_A_DOOR_ABREAST,
                        () => TURN_INTO_A_DOOR_AHEAD * place_fit,
                    };
                    let score = fit * door_fit * no_door_yet * no_passage_yet;
                    found.extend(self.turned(here, way).map(|turned| (turned, score)));
                    no_door_yet *= 1.0 - (1.0 - SKIPPING_A_WAY) * fit * is_due;
                    if way.door == state.door {
                        no_passage_yet *= 1.0 - SKIPPING_THE_MENTIONED_DOOR_DOUBT * fit * door_fit;
                    }
                }
            }
        }
        found
    }

    /// Facing into a way; a closing turn into a door goes through it.
    fn turned(&self, here: &RunSpot, way: Way) -> Option<State> {
        if way.door.is_some() && self.is_last() {
            return State::through(self.world, way);
        }
        Some(State::on(self.world, here.spot, way.heading, Stance::Turned))
    }
}
