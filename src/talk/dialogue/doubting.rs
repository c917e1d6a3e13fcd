//! Talk about a way that is too narrow, or that the map shows shut.

use super::choice::Choice;
use super::events::Situation;
use super::interpreter::Interpreter;
use super::response::{Outcome, Response};
use super::wording::{capitalised, fill};
use crate::base::{Point, Pose, Ranked, bearing, distance, wrap};
use crate::drive::doubts::{Prospect, THICKEST_DOOR, hopes, prospect};
use crate::drive::planning::{Pinch, pinch};
use crate::map::world::{LandmarkKind, SpotId};
use crate::talk::language::{Command, Kind, Phrase, Place, Relation, Step};
use crate::talk::resolve::coarse;

/// Metres: within which a door's name and a thing's tell a place, and how far from it the rooms beside it are sought.
const NAMED_DOOR_METRES: f64 = 0.8;
const NAMED_THING_METRES: f64 = 2.0;
const BESIDE_METRES: f64 = 0.7;
const BESIDE_PROBES: u32 = 12;
const CENTIMETRES: f64 = 100.0;

impl Interpreter<'_> {
    /// A narrow place, by the best name that it has.
    pub(super) fn passage(&self, from: Pose, at: Point) -> String {
        let (world, words) = (self.world, self.words());
        let away = |landmark: usize| distance(world.landmarks[landmark].position, at);
        let of_kind = |kind| (0..world.landmarks.len()).filter(move |&landmark| world.landmarks[landmark].kind == kind);
        let nearest = |kind, metres: f64| of_kind(kind).least_by(away).filter(|&landmark| away(landmark) < metres);
        let probe = |step: u32| Pose::new(at, std::f64::consts::TAU * f64::from(step) / f64::from(BESIDE_PROBES));
        let mut rooms: Vec<usize> =
            (0..BESIDE_PROBES).filter_map(|step| world.room_at(probe(step).advanced(BESIDE_METRES).position)).collect();
        rooms.sort_unstable();
        rooms.dedup();
        rooms.retain(|&room| Some(room) != world.room_at(from.position));
        let [to, between] = match world.doors.iter().any(|door| door.is_at(at)) {
            true => [Phrase::DoorTo, Phrase::DoorBetween],
            false => [Phrase::WayTo, Phrase::WayBetween],
        };
        let name = |landmark: usize| self.landmark(landmark);
        let thing = nearest(LandmarkKind::Object, NAMED_THING_METRES);
        match (nearest(LandmarkKind::Door, NAMED_DOOR_METRES), &rooms[..], thing) {
            (Some(door), ..) => name(door),
            (_, &[room, other, ..], _) => fill!(words, between, place = name(room), other = name(other)),
            (_, &[room], _) if to == Phrase::DoorTo || thing.is_none() => fill!(words, to, place = name(room)),
            (.., Some(thing)) => fill!(words, Phrase::WayBy, place = name(thing)),
            _ => {
                let side = words.your_side(coarse(wrap(bearing(from.position, at) - from.heading)));
                fill!(words, Phrase::WayAt, distance = words.whole_metres(distance(from.position, at)), side = side)
            }
        }
    }

    pub(super) fn about_passage(&self, phrase: Phrase, from: Pose, at: Point, metres: f64) -> String {
        let words = self.words();
        capitalised(&fill!(words, phrase, place = self.passage(from, at), distance = words.distance(metres)))
    }

    pub(super) fn too_narrow(&self, from: Pose, Pinch { at, short_by, .. }: Pinch) -> String {
        let phrase = if short_by > 0.0 { Phrase::TooNarrow } else { Phrase::NoRoomToTurn };
        self.about_passage(phrase, from, at, (short_by * CENTIMETRES).round().max(1.0) / CENTIMETRES)
    }
}

impl Choice {
    /// A route that the map refuses may yet be possible in the building.
    pub(super) fn reconsidered(self, situation: &Situation) -> Self {
        let steps = match &self.utterance.command {
            // Under way it steers, and must not wait.
            command if command.direction().is_some() => return self,
            Command::Route(crd) if crd.unknown_name().is_none() => crd.steps(),
            Command::Described(_) => Vec::new(),
            _ => return self,
        };
        let respond = |interpreter: &Interpreter, from: Pose| interpreter.respond(from, &self.utterance);
        Self { response: reconsidered(self.response.clone(), &steps, situation, respond), ..self }
    }
}

/// A refusal gives way to the response on a map without what is doubted, or to the reason why that would not help.
pub fn reconsidered(
    response: Response,
    steps: &[Step],
    situation: &Situation,
    respond: impl Fn(&Interpreter, Pose) -> Response,
) -> Response {
    let (interpreter, Interpreter { world, chair, .. }) = (situation.interpreter, situation.interpreter);
    let (Outcome::Refuse, Some(from), Some(sightings)) = (response.outcome, situation.pose, situation.sightings) else {
        return response;
    };
    let mut hopes = hopes(world.walls().grid(), sightings);
    let (mut reason, middle) = (None, from.advanced((chair.nose - chair.tail) / 2.0).position);
    for goal in steps.iter().filter_map(|step| interpreter.floor_at(step, from)) {
        match prospect(world, &chair, sightings, [middle, goal], THICKEST_DOOR) {
            Prospect::Doubt(doubt) => hopes.extend(doubt.hopes),
            Prospect::Denied(at) => reason = Some(interpreter.about_passage(Phrase::SaidToBeShut, from, at, 0.0)),
            Prospect::None => {
                let narrow = pinch(world, &chair, from, Pose::new(goal, 0.0)).filter(|pinch| pinch.short_by > 0.0);
                reason = narrow.map(|pinch| interpreter.too_narrow(from, pinch)).or(reason);
            }
        }
    }
    let hoped = world.changed(&hopes).map(|world| respond(&Interpreter { world: &world, ..interpreter }, from));
    match hoped.filter(|hoped| hoped.plan().is_some()) {
        Some(mut hoped) => {
            hoped.awaited.forget_spots();
            Response { reply: fill!(interpreter.words(), Phrase::MapMayBeOld, remark = hoped.reply), ..hoped }
        }
        None => reason.map_or(response, |reply| interpreter.refusal(reply)),
    }
}

impl Interpreter<'_> {
    /// The nearest open floor that a step leads to: out of this room, or at a place of the name that it holds.
    fn floor_at(&self, step: &Step, from: Pose) -> Option<Point> {
        let (world, here) = (self.world, self.world.region_at(from.position));
        let is_elsewhere = |&spot: &SpotId| world.topology[spot].region().is_some_and(|region| Some(region) != here);
        let spots: Vec<SpotId> = match step.as_mark()? {
            (Relation::OutOf, _) => world.topology.spots().filter(is_elsewhere).collect(),
            (_, Place { kind: Kind::Named(name), .. }) => {
                name.likeliest().filter_map(|at| world.footings[at]).collect()
            }
            _ => return None,
        };
        spots.into_iter().map(|spot| world.topology[spot].position).least_by(|floor| distance(floor, from.position))
    }
}
