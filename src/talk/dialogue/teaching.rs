//! Turns a name that the rider gives or takes away into a lesson, which is read back before it is stored.

use super::interpreter::Interpreter;
use super::response::{Awaited, Response};
use super::wording::fill;
use crate::base::{Pose, distance};
use crate::map::world::{Landmark, LandmarkKind, Lesson};
use crate::talk::language::{Location, Name, Phrase, Teaching, plain_words};
use crate::talk::resolve::pointed_at;

/// A namesake this near is the same thing.
const SAME_THING_METRES: f64 = 2.0;

impl Interpreter<'_> {
    pub(super) fn teach(&self, from: Pose, Teaching { name, location }: &Teaching) -> Response {
        let (world, words) = (self.world, self.words());
        let called = words.name(name);
        if let Location::Relative(_, other) = location
            && other.meant.is_empty()
        {
            return self.refusal(fill!(words, Phrase::UnknownPlace, words = other.said));
        }
        let Some((kind, position)) = pointed_at(world, from, location) else {
            return self.refusal(Phrase::Lost);
        };
        let is_named_so =
            |known: &(usize, &Landmark)| known.1.names.iter().any(|known| plain_words(known) == plain_words(name));
        let namesakes: Vec<(usize, &Landmark)> = world.landmarks.iter().enumerate().filter(is_named_so).collect();
        let is_this_one = |&(index, known): &(usize, &Landmark)| {
            let is_its_room = known.kind == LandmarkKind::Room && world.footings[index] == world.spot_at(position);
            is_its_room || distance(known.position, position) < SAME_THING_METRES && known.kind != LandmarkKind::Room
        };
        if namesakes.iter().any(is_this_one) {
            return self.answer(fill!(words, Phrase::KnownAlready, place = called));
        }
        let is_room = kind == LandmarkKind::Room;
        let question = match location {
            Location::Relative(side, other) => {
                let sides = [Phrase::ToTheLeftOf, Phrase::ToTheRightOf, Phrase::BehindIt, Phrase::InFrontOf];
                let side = side.map_or(words.text(Phrase::NextTo), |side| words.by_side(side, sides));
                fill!(words, Phrase::LearnRelative, place = called, side = side, other = words.name(&other.said))
            }
            Location::Side(side) => {
                let phrase = if is_room { Phrase::LearnRoomBeside } else { Phrase::LearnBeside };
                fill!(words, phrase, place = called, side = words.your_side(*side))
            }
            _ if is_room => fill!(words, Phrase::LearnHere, place = called),
            _ => fill!(words, Phrase::LearnBeside, place = called, side = words.text(Phrase::SideAhead)),
        };
        let reply = if namesakes.is_empty() {
            question
        } else {
            fill!(words, Phrase::KnownElsewhere, place = called, remark = question)
        };
        let lesson = Lesson::Learn(Landmark::new(vec![name.clone()], kind, position));
        Response { awaited: Awaited::Lesson(lesson), ..self.answer(reply) }
    }

    /// Of namesakes, the nearest.
    pub(super) fn forget(&self, from: Pose, name: &Name) -> Response {
        let away = |landmark: &usize| distance(self.world.landmarks[*landmark].position, from.position);
        let Some(landmark) = name.likeliest().min_by(|a, b| away(a).total_cmp(&away(b))) else {
            return self.refusal(fill!(self.words(), Phrase::UnknownPlace, words = name.said));
        };
        let phrase = if name.meant.len() > 1 { Phrase::AskForgetNearest } else { Phrase::AskForget };
        let question = fill!(self.words(), phrase, place = self.landmark(landmark));
        let lesson = Lesson::Forget(self.world.landmarks[landmark].clone());
        Response { awaited: Awaited::Lesson(lesson), ..self.answer(question) }
    }
}
