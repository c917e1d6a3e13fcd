//! Where each kind of travel can take a traveller.

use super::context::StepContext;
use super::fits::*;
use super::places::sightings;
use super::rooms::{ways_out, ways_to_corridor};
use super::run::{run_ahead, unasked_turns};
use super::sighting::{Sighting, Target};
use super::state::{BESIDE_METRES, Rest, STRAIGHT_ON, Scored, Stance, State, leads_to_room, scaled};
use super::tolerances::{BEHIND, INTO_CORRIDOR_METRES};
use super::{measured, named};
use crate::base::{Direction, Pose, angle_between};
use crate::map::world::{LandmarkKind, Way};
use crate::talk::language::{Action, Kind, Link, Place, Relation, Step, Travel};

const SHORT_OF_A_DOOR_METRES: f64 = 0.3;
const CLOSER_METRES: f64 = 0.25;
const AS_CLOSE_AS_IS_SAFE_METRES: f64 = 0.09;
const SHORT_OF_A_WALL_METRES: f64 = 0.3;
const FARTHEST_WALL_METRES: f64 = 100.0;
const BACK_OFF_STEP_METRES: f64 = 0.25;
const LONGEST_STRAIGHT_METRES: f64 = 500.0;
/// Metres a second, for "go on for five seconds".
const WALKING_PACE: f64 = 0.6;
/// Where the rear axle stops, past or short of a landmark.
const CLEAR_OF_METRES: f64 = 1.5;
/// A distance along a corridor is measured from the first spot that falls no more short of it.
const SPOT_SHORT_BY_METRES: f64 = 0.5;

// Sliding the outline straight, in metres. It keeps nearly the clearance that it starts with, within these bounds.
const SLIDE_LEAST_CLEARANCE: f64 = 0.005;
const SLIDE_AMPLE_CLEARANCE: f64 = 0.05;
const SLIDE_MAY_CLOSE_IN: f64 = 0.01;
const SLIDE_RANGE: f64 = 0.5;
const SLIDE_STEP: f64 = 0.05;

impl StepContext<'_> {
    /// Where one step can take a traveller.
    pub fn branches(&self, state: &State, step: &Step) -> Vec<Scored> {
        match step {
            Step::Travel(travel) => self.travel(state, travel),
            Step::Act(Action::Turn(direction)) => self.turn(state, *direction),
            Step::Act(Action::MaybeTurn(direction)) => self.maybe_turn(state, *direction),
            Step::Act(Action::Stop) if self.next.is_some() && !state.is_in_room(self.world) => {
                vec![(state.with_stance(Stance::Pinned), 1.0)]
            }
            Step::Act(Action::Stop | Action::GoOn) => vec![(*state, 1.0)],
        }
    }

    fn travel(&self, state: &State, travel: &Travel) -> Vec<Scored> {
        match travel {
            Travel::Onward if self.is_last() => self.to_the_end(state),
            Travel::Onward if state.is_in_room(self.world) => vec![(*state, 1.0)],
            Travel::Onward => vec![(state.with_stance(Stance::Moving), 1.0)],
            // The way back is added once the way there is known.
            Travel::Return => vec![(*state, 1.0)],
            Travel::Closer => match self.straight_run(state.pose, 1.0, CLOSER_METRES) {
                0.0 => Vec::new(),
                run => self.by_distance(state, run),
            },
            Travel::Metres(metres) => self.by_distance(state, *metres),
            Travel::Seconds(seconds) => self.by_distance(state, seconds * WALKING_PACE.min(self.chair.top_speed)),
            Travel::Mark(Relation::UpTo, place) => {
                let closer = |(state, fit): Scored| match state.rest {
                    Rest::Facing(thing, _) => {
                        (State { rest: Rest::Facing(thing, AS_CLOSE_AS_IS_SAFE_METRES), ..state }, fit)
                    }
                    _ => (state, fit),
                };
                self.mark(state, Relation::To, place).into_iter().map(closer).collect()
            }
            Travel::Mark(relation, place) => self.mark(state, *relation, place),
        }
    }

    fn mark(&self, state: &State, relation: Relation, place: &Place) -> Vec<Scored> {
        let is_a_goal = matches!(relation, Relation::To | Relation::Into | Relation::Arrive);
        let Some(name) = place.called.as_ref().filter(|_| place.is_plain()) else {
            return self.mark_as_said(state, relation, place);
        };
        // A hall on the way is any corridor, if there is one to be had.
        let on_the_way = (!is_a_goal || !self.is_last()).then(|| self.mark_as_said(state, relation, place));
        let named = || self.mark_as_said(state, relation, &Place::new(Kind::Named(name.clone())));
        on_the_way.filter(|found| !found.is_empty()).unwrap_or_else(named)
    }

    fn mark_as_said(&self, state: &State, relation: Relation, place: &Place) -> Vec<Scored> {
        let (world, in_room) = (self.world, state.is_in_room(self.world));
        let is_the = |kind: Kind| place.kind == kind && place.is_plain();
        let has_turned_in = matches!(state.stance, Stance::Emerged | Stance::Turned);
        let has_come_in = in_room && state.stance == Stance::Emerged;
        let is_corridor_ahead =
            place.side == Some(Direction::FRONT) && Place { side: None, ..place.clone() }.is_the_corridor();
        match relation {
            Relation::Along | Relation::Into if is_corridor_ahead => self.follow(state),
            Relation::OutOf if place.kind != Kind::Door || place.is_plain() && in_room => self.leave(state, place),
            Relation::Along | Relation::Through if is_the(Kind::Corridor) => self.follow(state),
            Relation::Along if is_the(Kind::Here) => self.follow(state),
            _ if is_the(Kind::Corridor) && in_room => ways_to_corridor(world, state),
            Relation::Into if is_the(Kind::Corridor) && state.stance == Stance::Starting => self.follow(state),
            _ if is_the(Kind::Corridor) && relation != Relation::After && has_turned_in => vec![(*state, 1.0)],
            _ if in_room && (is_the(Kind::End) || is_the(Kind::Wall)) || is_the(Kind::Wall) && state.is_exact() => {
                self.up_to_the_wall(state)
            }
            Relation::Arrive | Relation::Into if has_come_in && (is_the(Kind::Room) || is_the(Kind::Here)) => {
                vec![(*state, 1.0)]
            }
            Relation::Into | Relation::Through if is_the(Kind::Here) => {
                self.mark(state, relation, &Place::new(Kind::Door))
            }
            _ => {
                // After "take the second door", "that is the kitchen" must not lead anywhere else.
                let names_this_room = relation == Relation::Arrive && has_come_in && place.is_named();
                let reach = |(sighting, fit): (Sighting, f64)| {
                    let fit = if names_this_room && sighting.spot != state.spot { fit * OUT_OF_PLACE } else { fit };
                    scaled(self.relate(state, sighting, relation, place), fit)
                };
                sightings(world, state, place).into_iter().flat_map(reach).collect()
            }
        }
    }

    fn to_the_end(&self, state: &State) -> Vec<Scored> {
        self.mark(state, Relation::To, &Place::new(Kind::End))
    }

    fn enter(&self, state: &State, sighting: Sighting, relation: Relation, place: &Place) -> Vec<Scored> {
        let Target::Way(way) = sighting.target else { return vec![(self.stop_at(state, sighting), 1.0)] };
        let is_room = way.door.is_some() && place.kind != Kind::Door && leads_to_room(self.world, way);
        let entered = |score: f64| self.take(sighting, way).map(|beyond| (beyond, score));
        let at_the_door = (self.stop_at(state, sighting), 1.0);
        match relation {
            // "Go to the kitchen and turn left" is said of its door.
            Relation::To if is_room && !self.is_last() => {
                entered(ENTERING_A_ROOM_ON_THE_WAY).into_iter().chain([at_the_door]).collect()
            }
            Relation::To if !is_room && (way.door.is_some() || !self.is_last()) => vec![at_the_door],
            _ => entered(1.0).into_iter().collect(),
        }
    }

    fn arrived(&self, state: State, sighting: Sighting, place: &Place) -> State {
        let Kind::Named(name) = &place.kind else { return state };
        let landmark = match sighting.target {
            Target::Landmark(landmark) => Some(landmark),
            _ => name.meant.iter().map(|meant| meant.0).find(|&landmark| {
                [Some(state.spot), sighting.way().map(|way| way.to)].contains(&self.world.footings[landmark])
            }),
        };
        landmark.map_or(state, |landmark| state.arrived_at(self.world, landmark))
    }

    fn relate(&self, state: &State, sighting: Sighting, relation: Relation, place: &Place) -> Vec<Scored> {
        if matches!(relation, Relation::To | Relation::Into | Relation::Arrive) {
            let entered = self.enter(state, sighting, relation, place).into_iter();
            return entered.map(|(reached, fit)| (self.arrived(reached, sighting, place), fit)).collect();
        }
        let way = sighting.way();
        let is_across = way.is_some_and(|way| {
            way.door.is_some()
                && angle_between(way.heading, sighting.pose.heading) < STRAIGHT_ON
                && !leads_to_room(self.world, way)
        });
        let reached = match (relation, way) {
            (Relation::Through | Relation::OutOf, Some(way)) => self.take(sighting, way),
            (Relation::Along, Some(way)) if way.door.is_none() => {
                let entered = self.take(sighting, way);
                return entered.iter().flat_map(|entered| self.follow(entered)).collect();
            }
            (Relation::After, Some(way)) if is_across => self.take(sighting, way),
            (Relation::After | Relation::Through, _) => Some(self.pass(sighting, place)),
            (Relation::Before, _) => {
                let short = if is_across { SHORT_OF_A_DOOR_METRES } else { CLEAR_OF_METRES };
                Some(State { rest: Rest::Near(sighting.pose.advanced(-short)), ..self.stop_at(state, sighting) })
            }
            (Relation::Offset(centimetres), _) => {
                measured::offset(self.world, self.chair, state, sighting, f64::from(centimetres) / 100.0)
            }
            (Relation::Halfway, _) => measured::halfway(self.world, state, sighting),
            (Relation::Between, _) => return self.between(state, sighting, place),
            (Relation::Toward | Relation::Along, _) if !self.is_last() => self.head_for(state, sighting),
            _ => Some(self.stop_at(state, sighting)),
        };
        surely(reached)
    }

    fn stop_at(&self, state: &State, sighting: Sighting) -> State {
        let stopped = State::at(sighting.spot, sighting.pose, Stance::Pinned);
        match sighting.target {
            Target::Way(way) => State { door: way.door, ..stopped },
            Target::Landmark(index) => match &self.world.landmarks[index] {
                room if room.kind == LandmarkKind::Room && stopped.is_in_room(self.world) => *state,
                // An open area with no door of its own.
                area if area.kind == LandmarkKind::Room => {
                    State { rest: Rest::Near(Pose::new(area.position, sighting.pose.heading)), ..stopped }
                }
                _ => State { rest: Rest::Facing(index, BESIDE_METRES), ..stopped },
            },
            Target::Spot => stopped,
        }
    }

    fn take(&self, sighting: Sighting, way: Way) -> Option<State> {
        if way.door.is_some() {
            return State::through(self.world, way);
        }
        let turned = State::on(self.world, sighting.spot, way.heading, Stance::Turned);
        Some(State { rest: Rest::Near(turned.pose.advanced(INTO_CORRIDOR_METRES)), ..turned })
    }

    /// Just past a place; past a corner is round it.
    fn pass(&self, sighting: Sighting, place: &Place) -> State {
        let here = run_ahead(self.world, sighting.spot, sighting.pose)[0];
        let turn_fit = |way: &Way| {
            let angle = here.angle_of(*way);
            (STRAIGHT_ON..BEHIND).contains(&angle.abs()) && place.side.is_none_or(|side| side.angle * angle > 0.0)
        };
        let round = self.world.topology.passages(sighting.spot).filter(turn_fit).collect::<Vec<_>>();
        let heading = match round[..] {
            [only] if place.kind == Kind::Corner => only.heading,
            _ => sighting.pose.heading,
        };
        let pose = Pose::new(sighting.pose.position, heading);
        let beyond = if matches!(sighting.target, Target::Spot) { INTO_CORRIDOR_METRES } else { CLEAR_OF_METRES };
        let door = sighting.way().and_then(|way| way.door);
        State { rest: Rest::Near(pose.advanced(beyond)), door, ..State::at(sighting.spot, pose, Stance::Moving) }
    }

    fn between(&self, state: &State, first: Sighting, place: &Place) -> Vec<Scored> {
        let midway = |(second, fit): (Sighting, f64)| {
            let ends = [first, second]
                .map(|end| if state.is_in_room(self.world) { end.position(self.world) } else { end.pose.position });
            let pose = Pose::new(nalgebra::center(&ends[0], &ends[1]), first.pose.heading);
            Some((measured::pinned(self.world, pose)?, fit))
        };
        let seconds = place.linked(Link::And).into_iter().flat_map(|second| sightings(self.world, state, second));
        seconds.filter_map(midway).collect()
    }

    /// In the first corridor on the way to a place, facing along it.
    fn head_for(&self, state: &State, sighting: Sighting) -> Option<State> {
        let topology = &self.world.topology;
        let (_, way) = self.world.shortest_way(state.spot, sighting.spot)?;
        let first = way.windows(2).find_map(|pair| {
            let link = topology.passages(pair[0]).find(|link| link.to == pair[1])?;
            (topology[pair[0]].kind == topology[pair[1]].kind).then_some((pair[0], link))
        });
        Some(match first {
            Some((spot, link)) if spot == state.spot => state.facing(link.heading).with_stance(Stance::Moving),
            Some((spot, link)) => State::on(self.world, spot, link.heading, Stance::Moving),
            None => *state,
        })
    }

    fn leave(&self, state: &State, place: &Place) -> Vec<Scored> {
        if !state.is_in_room(self.world) {
            return vec![(*state, if state.stance == Stance::Emerged { 1.0 } else { OUT_OF_PLACE })];
        }
        let is_this_room = match &place.kind {
            Kind::Named(name) => named::footings(self.world, name).any(|spot| spot == state.spot),
            _ => true,
        };
        let left = scaled(ways_out(self.world, state), if is_this_room { 1.0 } else { OUT_OF_PLACE });
        // "Out of the room to the right".
        let turned = |(outside, fit): Scored| match place.side {
            Some(side) => scaled(self.turn(&outside, side), fit).collect(),
            None => vec![(outside, fit)],
        };
        left.flat_map(turned).collect()
    }

    /// "Follow the corridor": to its end, unless more is said.
    fn follow(&self, state: &State) -> Vec<Scored> {
        let mut set_off = Vec::new();
        for (outside, fit) in ways_to_corridor(self.world, state) {
            let is_open = run_ahead(self.world, outside.spot, outside.pose).len() > 1;
            // "Out along the corridor, turn left" tells which way to follow it.
            if is_open || matches!(self.next, Some(Step::Act(Action::Turn(_)))) && outside.stance == Stance::Emerged {
                set_off.push((if is_open { outside.with_stance(Stance::Moving) } else { outside }, fit));
            } else {
                let turns = scaled(unasked_turns(self.world, &outside, 0.0), fit);
                set_off.extend(turns.map(|(turned, fit)| (turned.with_stance(Stance::Moving), fit)));
            }
        }
        if !self.is_last() {
            return set_off;
        }
        set_off.iter().flat_map(|(state, fit)| scaled(self.to_the_end(state), *fit)).collect()
    }

    /// How far the chair's outline can slide straight on (or back), up to `limit`.
    fn straight_run(&self, pose: Pose, sign: f64, limit: f64) -> f64 {
        let clearance = |run: f64| self.world.outline_clearance(self.chair, pose.advanced(sign * run), SLIDE_RANGE);
        let least = (clearance(0.0) - SLIDE_MAY_CLOSE_IN).clamp(SLIDE_LEAST_CLEARANCE, SLIDE_AMPLE_CLEARANCE);
        let mut run = 0.0;
        while run < limit {
            let next = limit.min(run + SLIDE_STEP);
            if clearance(next) < least {
                break;
            }
            run = next;
        }
        run
    }

    fn exactly(&self, pose: Pose, metres: f64) -> Option<State> {
        let reached = measured::pinned(self.world, pose.advanced(metres))?;
        Some(State { rest: Rest::Exactly { reversing: metres < 0.0 }, ..reached })
    }

    fn up_to_the_wall(&self, state: &State) -> Vec<Scored> {
        let run = (self.straight_run(state.pose, 1.0, FARTHEST_WALL_METRES) - SHORT_OF_A_WALL_METRES).max(0.0);
        // Through an open door the nearest wall ahead is another room's.
        let stays = |reached: &State| reached.spot == state.spot || !state.is_in_room(self.world);
        let mut back_off = (0..)
            .map(|step| run - f64::from(step) * BACK_OFF_STEP_METRES)
            .take_while(|run| *run >= 0.0 && self.world.budget.spend(1));
        surely(back_off.find_map(|run| self.exactly(state.pose, run).filter(stays)))
    }

    /// Dead straight where the chair fits, else along the corridor.
    fn by_distance(&self, state: &State, metres: f64) -> Vec<Scored> {
        if metres.abs() <= LONGEST_STRAIGHT_METRES
            && self.straight_run(state.pose, metres.signum(), metres.abs()) >= metres.abs()
        {
            return surely(self.exactly(state.pose, metres));
        } else if metres < 0.0 || state.is_in_room(self.world) {
            return Vec::new();
        }
        let run = run_ahead(self.world, state.spot, state.pose);
        let is_open = run.len() > 1 && run[0].corner().is_none();
        let Some(here) = run.iter().find(|here| is_open && here.along >= metres - SPOT_SHORT_BY_METRES) else {
            return Vec::new();
        };
        vec![(State::at(here.spot, here.pose.advanced(metres - here.along), Stance::Pinned), here.weight())]
    }
}

fn surely(reached: Option<State>) -> Vec<Scored> {
    Vec::from_iter(reached.map(|reached| (reached, 1.0)))
}
