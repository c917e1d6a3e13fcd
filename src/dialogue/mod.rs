//! The conversation, as a state machine: events in, replies and orders out.
//!
//! Invariant: `Effect::Drive` comes only from a yes to a route that was read back.

mod interpret;
mod phrases;
mod wording;

pub use interpret::{Interpreter, Outcome, Response};
pub use phrases::Phrase;

use crate::geometry::Pose;
use crate::language::Command;
use crate::resolve::Stop;
use crate::safety::Fault;

/// Seconds after which a yes no longer answers the read-back.
const PATIENCE: f64 = 30.0;

/// What became of a ride.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum News {
    /// At one of the stops, by index.
    Reached(usize),
    Blocked,
    GaveUp,
    NoPath,
    Lost,
    Deaf,
    Fault(Fault),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    Say(String),
    Drive(Vec<Stop>),
    Halt,
}

#[derive(Clone, Debug, Default)]
enum Topic {
    #[default]
    Idle,
    Confirming {
        stops: Vec<Stop>,
        is_sure: bool,
        since: f64,
    },
    Driving(Vec<Stop>),
}

pub struct Dialogue<'a> {
    pub interpreter: Interpreter<'a>,
    topic: Topic,
}

impl<'a> Dialogue<'a> {
    pub fn new(interpreter: Interpreter<'a>) -> Self {
        Self { interpreter, topic: Topic::Idle }
    }

    pub fn is_driving(&self) -> bool {
        matches!(self.topic, Topic::Driving(_))
    }

    pub fn hear(&mut self, text: &str, pose: Option<Pose>, now: f64) -> Vec<Effect> {
        let utterance = self.interpreter.language.understand(text);
        let say = |phrase: Phrase| Effect::Say(phrase.text());
        match (std::mem::take(&mut self.topic), &utterance.command) {
            (_, Command::Stop) => vec![Effect::Halt, say(Phrase::Halted)],
            (Topic::Driving(_), command) if utterance.has_stop_word || *command == Command::No => {
                vec![Effect::Halt, say(Phrase::Halted)]
            }
            (driving @ Topic::Driving(_), _) => {
                self.topic = driving;
                vec![say(Phrase::Busy)]
            }
            (Topic::Confirming { stops, since, .. }, Command::Yes) if now - since < PATIENCE => self.set_off(stops),
            (Topic::Confirming { .. }, Command::No) => vec![say(Phrase::Cancelled)],
            _ => {
                let Some(pose) = pose else { return vec![say(Phrase::Lost)] };
                let Response { outcome, stops, reply, .. } = self.interpreter.respond(pose, &utterance);
                if !stops.is_empty() {
                    self.topic = Topic::Confirming { stops, is_sure: outcome == Outcome::Go, since: now };
                }
                vec![Effect::Say(reply)]
            }
        }
    }

    /// A goal given as a pose is read back like any other.
    pub fn propose(&mut self, goal: Pose, now: f64) -> Vec<Effect> {
        self.topic = Topic::Confirming { stops: vec![Stop::at(goal)], is_sure: true, since: now };
        let route = Phrase::GoTo.with(&[("place", &goal.to_string())]);
        vec![Effect::Say(wording::capitalised(&Phrase::ReadBackShort.with(&[("route", &route)])))]
    }

    /// A yes that was given without words.
    pub fn go_ahead(&mut self) -> Vec<Effect> {
        match std::mem::take(&mut self.topic) {
            Topic::Confirming { stops, is_sure: true, .. } => self.set_off(stops),
            other => {
                self.topic = other;
                Vec::new()
            }
        }
    }

    fn set_off(&mut self, stops: Vec<Stop>) -> Vec<Effect> {
        self.topic = Topic::Driving(stops.clone());
        vec![Effect::Say(Phrase::Going.text()), Effect::Drive(stops)]
    }

    pub fn learn(&mut self, news: News) -> Vec<Effect> {
        let phrase = match news {
            News::Reached(index) => return self.arrive(index),
            News::Blocked => return vec![Effect::Say(Phrase::Blocked.text())],
            News::GaveUp => Phrase::GaveUp,
            News::NoPath => Phrase::NoPath,
            News::Lost => Phrase::Lost,
            News::Deaf => Phrase::Deaf,
            News::Fault(Fault::NoScan) => Phrase::NoScan,
            News::Fault(Fault::Blind) => Phrase::Blind,
            News::Fault(Fault::NoOdometry) => Phrase::NoOdometry,
            News::Fault(Fault::BadWish) => Phrase::BadWish,
        };
        self.topic = Topic::Idle;
        vec![Effect::Halt, Effect::Say(phrase.text())]
    }

    fn arrive(&mut self, index: usize) -> Vec<Effect> {
        let Topic::Driving(stops) = &self.topic else { return Vec::new() };
        let name = stops[index].landmark.map(|landmark| wording::landmark(self.interpreter.world, landmark));
        let named = name.map(|name| Effect::Say(Phrase::ArrivedAt.with(&[("place", &name)])));
        if index + 1 < stops.len() {
            return named.into_iter().collect();
        }
        self.topic = Topic::Idle;
        vec![Effect::Halt, named.unwrap_or(Effect::Say(Phrase::Arrived.text()))]
    }
}
