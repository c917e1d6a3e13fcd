//! What the chair makes of one utterance: its reply, and what that leaves open.

use serde::Serialize;

use super::interpreter::Interpreter;
use super::plan::Plan;
use super::wording::Reply;
use crate::base::Pose;
use crate::drive::Order;
use crate::map::world::Lesson;
use crate::talk::resolve::Split;

/// What an utterance calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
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

/// What a reply leaves open.
#[derive(Clone, Debug)]
pub enum Awaited {
    Nothing,
    /// A yes to the plan's best reading.
    Yes(Plan),
    Answer(Plan, Split),
    /// A yes to an order that is no new route.
    Order(Order),
    /// A yes to storing it.
    Lesson(Lesson),
    /// A yes to taking the last lesson back.
    Undo,
    /// A yes to seeking the chair anew, at these landmarks.
    Hint(Vec<usize>),
    /// A yes or a no to whether what the lidar looks through has gone.
    Opening,
    /// A yes to flicker.
    Lights,
    /// A yes to switching the chair on.
    Power,
    /// The way to a place of this name.
    Way(String),
    /// Perhaps "how far is it?", or "take me there".
    Topic(Plan),
}

impl Awaited {
    pub fn forget_spots(&mut self) {
        if let Self::Yes(plan) | Self::Answer(plan, _) | Self::Topic(plan) = self {
            plan.forget_spots();
        }
    }
}

#[derive(Clone, Debug)]
pub struct Response {
    pub outcome: Outcome,
    pub confidence: f64,
    pub reply: String,
    pub awaited: Awaited,
}

impl Response {
    pub fn sure(plan: Plan, reply: String) -> Self {
        Self { outcome: Outcome::Go, confidence: 1.0, reply, awaited: Awaited::Yes(plan) }
    }

    /// The readings of a route that may be driven.
    pub fn plan(&self) -> Option<&Plan> {
        if let Awaited::Yes(plan) | Awaited::Answer(plan, _) = &self.awaited { Some(plan) } else { None }
    }

    pub fn goal(&self) -> Option<Pose> {
        self.plan().map(|plan| plan.goal().pose)
    }
}

impl Interpreter<'_> {
    pub(super) fn answer(&self, reply: impl Reply) -> Response {
        let reply = reply.worded(self.words());
        Response { outcome: Outcome::Answer, confidence: 0.0, reply, awaited: Awaited::Nothing }
    }

    pub(super) fn refusal(&self, reply: impl Reply) -> Response {
        Response { outcome: Outcome::Refuse, ..self.answer(reply) }
    }
}
