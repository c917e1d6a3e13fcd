//! Turns a name that the rider gives or takes away into a lesson, which is read back before it is stored.

use super::interpreter::Interpreter;
use super::response::{Awaited, Response};
use super::wording::{Wording, fill};
use crate::base::{Pose, distance};
use crate::map::world::{Landmark, LandmarkKind, Lesson};
use crate::talk::language::{Location, Name, Phrase, Teaching, plain_words};
use crate::talk::resolve::pointed_at;

/// A namesake this near is the same thing.
const SAME_THING_METRES: f64 = 2.0;

impl Interpreter<'_> {
    pub(super) fn teach(&self, from: Pose, Teaching { name, location }: &Teaching) -> Response {
        let (world, called) = (self.world, self.words().name(name));
        if let Location::Relative(_, other) = location
            && other.meant.is_empty()
        {
            return self.refusal(fill!(self.words(), Phrase::UnknownPlace, words = other.said));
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
            return self.answer(fill!(self.words(), Phrase::KnownAlready, place = called));
        }
        let (phrase, side, other) = match location {
            Location::Side(side) if kind == LandmarkKind::Room => {
                (Phrase::LearnRoomBeside, self.words().your_side(*side), String::new())
            }
            Location::Side(side) => (Phrase::LearnBeside, self.words().your_side(*side), String::new()),
            Location::Relative(side, other) => {
                (Phrase::LearnRelative, self.words().relation(*side), self.words().name(&other.said))
            }
            _ if kind == LandmarkKind::Room => (Phrase::LearnHere, String::new(), String::new()),
            _ => (Phrase::LearnBeside, self.words().text(Phrase::SideAhead), String::new()),
        };
        let question = fill!(self.words(), phrase, place = called, side = side, other = other);
        let reply = if namesakes.is_empty() {
            question
        } else {
            fill!(self.words(), Phrase::KnownElsewhere, place = called, remark = question)
        };
        let lesson = Lesson::Learn(Landmark { names: vec![name.clone()], kind, position });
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
        Response {
            awaited: Awaited::Lesson(Lesson::Forget(self.world.landmarks[landmark].clone())),
            ..self.answer(question)
        }
    }
}

pub fn question_to_undo(words: Wording, lesson: &Lesson) -> String {
    match lesson {
        Lesson::Learn(landmark) => fill!(words, Phrase::AskForget, place = words.name(&landmark.names[0])),
        Lesson::Forget(landmark) => fill!(words, Phrase::AskRecall, place = words.name(&landmark.names[0])),
    }
}

/// What the chair says once a lesson is stored, or has been taken back.
pub fn acknowledgement(words: Wording, lesson: &Lesson, is_undone: bool) -> String {
    let (Lesson::Learn(landmark) | Lesson::Forget(landmark)) = lesson;
    let is_known = matches!(lesson, Lesson::Learn(_)) != is_undone;
    fill!(words, if is_known { Phrase::Learnt } else { Phrase::Forgotten }, place = words.name(&landmark.names[0]))
}
