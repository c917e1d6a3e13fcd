//! What outlasts a long silence in the conversation.

use serde::{Deserialize, Serialize};

use super::events::Effect;
use super::state::{Dialogue, LAPSE_AFTER, PACES, Voicing};
use crate::base::Pose;
use crate::drive::Order;
use crate::map::Stop;

#[derive(Clone, Serialize, Deserialize)]
pub struct Bearings {
    pace: usize,
    is_asleep: bool,
    origin: Option<Pose>,
    last_reply: String,
    #[serde(default)]
    voicing: Voicing,
}

impl Bearings {
    /// What still holds on another map.
    pub fn without_places(self) -> Self {
        Self { origin: None, ..self }
    }
}

impl Dialogue {
    /// Nothing is being asked or driven, and the rider would listen.
    pub fn is_at_leisure(&self) -> bool {
        !self.is_driving && self.proposal.is_none() && self.care.is_none() && !self.attention.is_asleep
    }

    pub fn has_lapsed(&self, now: f64) -> bool {
        let is_asking = self.proposal.is_some() || self.care.is_some();
        now - self.active_at > LAPSE_AFTER && !is_asking && !self.attention.is_open(now)
    }

    pub fn bearings(&self) -> Bearings {
        Bearings {
            pace: self.pace,
            is_asleep: self.attention.is_asleep,
            origin: self.memory.origin,
            last_reply: self.last_reply.clone(),
            voicing: self.voicing,
        }
    }

    /// Begins anew, with the rest of a ride that was stopped. That counts as having stood for long.
    pub fn resume(&mut self, bearings: Bearings, paused: Option<Vec<Stop>>) -> Vec<Effect> {
        let Bearings { pace, is_asleep, origin, last_reply, voicing } = bearings;
        let (pace, ride) = (pace.min(PACES.len() - 1), paused.map(Order::Route));
        *self = Self { pace, last_reply, ride, voicing, ..Self::new(self.words.0, self.attention.window) };
        (self.attention.is_asleep, self.memory.origin) = (is_asleep, origin);
        vec![self.set_pace()]
    }
}
