//! Decides what one utterance calls for: to go, to ask, to refuse or to answer.

use serde::Serialize;

use super::phrases::Phrase;
use super::wording;
use crate::chair::Chair;
use crate::geometry::{Pose, angle_between, distance};
use crate::language::{Command, Crd, Language, Place, Refusal, Relation, Step, Travel, Utterance};
use crate::resolve::{Failure, Ranking, Stop, describe, resolve};
use crate::world::World;

/// The confidence from which a route is read back as understood rather than asked about.
const SURE: f64 = 0.7;
/// What each word that was not understood does to the confidence.
const SKIPPED_WORD: f64 = 0.7;

/// What an utterance calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// Sure. The route is still read back before it is driven.
    Go,
    /// Needs the rider.
    Ask,
    /// Not understood, not possible or not wanted.
    Refuse,
    /// No travel was meant.
    Answer,
}

#[derive(Clone, Debug)]
pub struct Response {
    pub outcome: Outcome,
    /// The best reading; empty if there is none.
    pub stops: Vec<Stop>,
    pub confidence: f64,
    pub reply: String,
    /// Every reading's goal and score, best first.
    pub ranking: Vec<(Pose, f64)>,
}

impl Response {
    fn plain(outcome: Outcome, reply: String) -> Self {
        Self { outcome, stops: Vec::new(), confidence: 0.0, reply, ranking: Vec::new() }
    }
}

#[derive(Clone, Copy)]
pub struct Interpreter<'a> {
    pub world: &'a World,
    pub chair: Chair,
    pub language: &'a Language,
}

impl Interpreter<'_> {
    /// The response at the start of a conversation.
    pub fn respond(&self, from: Pose, utterance: &Utterance) -> Response {
        let (outcome, phrase) = match &utterance.command {
            Command::Route(crd) => return self.route(from, crd, &utterance.skipped),
            Command::WhereIs(place) => return self.where_is(from, place),
            Command::Stop => (Outcome::Answer, Phrase::Halted),
            Command::Help => (Outcome::Answer, Phrase::Help),
            Command::Question => (Outcome::Answer, Phrase::CannotAnswer),
            Command::Refused(Refusal::NotUnderstood) => (Outcome::Refuse, Phrase::NotUnderstood),
            Command::Refused(Refusal::Negated) => (Outcome::Refuse, Phrase::Negated),
            Command::Refused(Refusal::NotNow) => (Outcome::Refuse, Phrase::NotNow),
            Command::Refused(Refusal::TooLong) => (Outcome::Refuse, Phrase::TooLong),
            // The rest only mean something within a conversation.
            _ => (Outcome::Answer, Phrase::NothingAsked),
        };
        Response::plain(outcome, phrase.text())
    }

    /// The ranked readings, or the reason why there are none.
    fn rank(&self, from: Pose, crd: &Crd) -> Result<Ranking, String> {
        if let Some(name) = crd.steps().iter().filter_map(Step::as_mark).find_map(|(_, place)| place.unknown_name()) {
            return Err(Phrase::UnknownPlace.with(&[("words", &name.said)]));
        }
        resolve(self.world, &self.chair, from, crd).map_err(|failure| match failure {
            Failure::Lost => Phrase::Lost.text(),
            Failure::NoSpace => Phrase::NoSpace.text(),
            Failure::NoSuch(step) => match *step {
                Step::Travel(Travel::Mark(_, place)) => Phrase::NoSuchPlace.with(&[("place", &wording::place(&place))]),
                step @ (Step::Travel(Travel::Metres(_)) | Step::Act(_)) => {
                    Phrase::NoSuchWay.with(&[("route", &wording::steps(&[step]))])
                }
                Step::Travel(Travel::Closer) => Phrase::NoCloser.text(),
                Step::Travel(_) => Phrase::NoPath.text(),
            },
        })
    }

    fn route(&self, from: Pose, crd: &Crd, skipped: &[String]) -> Response {
        let ranking = match self.rank(from, crd) {
            Ok(ranking) => ranking,
            Err(reason) => return Response::plain(Outcome::Refuse, reason),
        };
        let confidence = ranking.confidence() * SKIPPED_WORD.powi(skipped.len() as i32);
        let stops = ranking.0[0].stops.clone();
        let is_here = |stop: &Stop| {
            distance(stop.pose.position, from.position) < 0.04 && angle_between(stop.pose.heading, from.heading) < 0.05
        };
        if stops.iter().all(is_here) {
            let phrase = if confidence >= SURE { Phrase::AlreadyThere } else { Phrase::NotUnderstood };
            return Response::plain(if confidence >= SURE { Outcome::Answer } else { Outcome::Refuse }, phrase.text());
        }
        let route = wording::route(self.world, from, &stops);
        let starts = [from].into_iter().chain(stops.iter().map(|stop| stop.pose));
        let metres: f64 = starts.zip(&stops).map(|(start, stop)| stop.metres_from(start)).sum();
        let (outcome, phrase) = match () {
            () if !skipped.is_empty() => (Outcome::Ask, Phrase::UnsureOfWords),
            () if confidence < SURE => (Outcome::Ask, Phrase::Unsure),
            () if stops.iter().all(|stop| stop.is_measured) => (Outcome::Go, Phrase::ReadBackShort),
            () => (Outcome::Go, Phrase::ReadBack),
        };
        let words = skipped[..skipped.len().min(6)].join(" ");
        let reply = wording::capitalised(&phrase.with(&[
            ("route", &route),
            ("distance", &wording::about(metres)),
            ("words", &words),
        ]));
        let ranking = ranking.0.iter().map(|reading| (reading.goal().pose, reading.score)).collect();
        Response { outcome, stops, confidence, reply, ranking }
    }

    fn where_is(&self, from: Pose, place: &Place) -> Response {
        let reply = self.rank(from, &Crd::from_steps(vec![Step::mark(Relation::To, place.clone())])).map(|ranking| {
            let goal = ranking.0[0].goal();
            let name =
                goal.landmark.map_or_else(|| wording::place(place), |index| wording::landmark(self.world, index));
            let (route, metres) = (wording::steps(&describe(self.world, from, goal)), goal.metres_from(from));
            let phrase = if metres < 1.0 { Phrase::WhereIsHere } else { Phrase::WhereIs };
            phrase.with(&[("place", &name), ("route", &route), ("distance", &wording::about(metres))])
        });
        Response::plain(Outcome::Answer, reply.unwrap_or_else(|reason| reason))
    }
}

/// The language with a building's own words, if there is a map.
pub fn language_of(map: Option<&World>) -> Language {
    map.map_or_else(|| Language::new([]), |world| Language::new(world.names()).with_looks(&world.looks))
}
