//! Switching on a chair that was switched off.
//!
//! Invariant: that takes the rider's yes, as someone may have switched it off on purpose. It restarts no ride.

use super::choice::Choice;
use super::events::{Effect, Situation};
use super::response::Awaited;
use super::state::Dialogue;
use crate::talk::language::{Command, Control, Phrase};

impl Dialogue {
    pub(super) fn lose_power(&mut self, now: f64) -> Vec<Effect> {
        let ended = self.end(Phrase::ChairOff);
        if self.attention.is_asleep || self.care.is_some() {
            return ended;
        }
        [ended, self.propose_unasked(Awaited::Power, false, Phrase::OfferPower, now)].concat()
    }

    /// None unless the words need a chair that is on, and it is off.
    pub(super) fn ask_for_power(&mut self, choice: &Choice, situation: &Situation) -> Option<Vec<Effect>> {
        let needs_power = match choice.utterance.command {
            Command::Control(Control::SwitchOn) | Command::WhereTo => true,
            _ => matches!(choice.response.awaited, Awaited::Yes(_) | Awaited::Answer(..)),
        };
        let is_due = situation.is_chair_off && needs_power && !self.attention.is_asleep;
        let offer = is_due.then(|| self.propose(Awaited::Power, false, Phrase::OfferPower, situation.now))?;
        Some([vec![self.say(Phrase::ChairOff)], offer].concat())
    }
}
