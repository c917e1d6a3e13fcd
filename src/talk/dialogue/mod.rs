//! The conversation, as a state machine: events in, replies and orders out.
//!
//! Invariant: a chair at rest moves only on a yes to what was read back, on the label of a way that
//! was described, or on "go on" soon after it stopped.

mod answering;
mod asking;
mod attention;
mod bearings;
mod care;
mod choice;
mod consent;
mod deciding;
mod doubting;
mod events;
mod explaining;
mod follow_up;
mod interpreter;
mod locating;
mod memory;
mod modes;
mod plan;
mod pointing;
mod power;
mod reporting;
mod response;
mod state;
mod teaching;
mod voicing;
mod wording;

pub use bearings::Bearings;
pub use consent::Delivery;
pub use events::{Chime, Effect, Event, Situation};
pub use follow_up::Stored;
pub use interpreter::{Interpreter, language_of};
pub use pointing::{Sketch, steps_to};
pub use response::Outcome;
pub use state::Dialogue;

use crate::base::Pose;
use crate::drive::perception::Offer;
use crate::talk::language::{Alternative, Heard, Phrase};
use choice::choose;
use plan::Plan;
use state::{Asked, LAPSE_AFTER};

impl Dialogue {
    /// To be called every cycle.
    pub fn pass_time(&mut self, now: f64, is_talking: bool, is_still: bool) -> Vec<Effect> {
        if self.is_driving {
            (self.drove_at, self.moved_at) = (now, if is_still { self.moved_at } else { now });
        }
        if is_talking {
            self.attention.hold(now);
            self.proposal.iter_mut().for_each(|proposal| proposal.since = now);
        }
        self.proposal.take_if(|proposal| now - proposal.since > LAPSE_AFTER);
        if is_talking || self.is_driving {
            self.active_at = now;
        } else if now - self.active_at > LAPSE_AFTER {
            self.offered.clear();
            self.memory.lapse(self.ride.is_some());
        }
        let effects = self.check_on_rider(now, is_talking);
        self.kept_for_repeat(effects)
    }

    pub fn hear(&mut self, heard: &Heard, delivery: Delivery, situation: &Situation) -> Vec<Effect> {
        let effects = match heard {
            Heard::Stop => self.stop(situation.now),
            Heard::Called if self.attention.is_asleep => Vec::new(),
            Heard::Called => self.press_switch(situation.now),
            Heard::Cry(cry) => self.hear_cry(*cry, situation.now),
            Heard::Words(alternatives) => self.hear_words(alternatives, delivery, situation),
        };
        self.kept_for_repeat(effects)
    }

    fn hear_words(&mut self, alternatives: &[Alternative], delivery: Delivery, situation: &Situation) -> Vec<Effect> {
        let (now, is_called) = (situation.now, std::mem::take(&mut self.attention.is_summoned) || delivery.is_called);
        let from = situation.pose.unwrap_or_default();
        let Some(choice) = choose(&situation.interpreter, from, alternatives, |pick| self.expects(pick)) else {
            return if self.attention.is_asleep { Vec::new() } else { self.refuse(Phrase::NotCaught, now) };
        };
        let understood = Effect::Understood(choice.text.clone());
        let effects = self
            .hear_in_care(&choice.utterance, is_called, now)
            .or_else(|| self.withhold(&choice, alternatives, Delivery { is_called, ..delivery }, situation))
            .or_else(|| self.ask_for_power(&choice, situation))
            .unwrap_or_else(|| self.answer(choice.reconsidered(situation), situation));
        [vec![understood], effects].concat()
    }

    /// The map has changed, and its spots and doors have new numbers.
    pub fn forget_spots(&mut self) {
        self.proposal.iter_mut().for_each(|proposal| proposal.awaited.forget_spots());
        let route = self.memory.route.iter_mut().map(|(plan, _)| plan);
        route.chain(&mut self.memory.topic).for_each(Plan::forget_spots);
    }

    /// Describes the ways that `Effect::Survey` found.
    pub fn offer(&mut self, offers: &[Offer], from: Pose, now: f64) -> Vec<Effect> {
        (self.active_at, self.asked) = (now, Asked { at: now, is_unprompted: false });
        self.offered = offers.iter().map(|offer| (offer.label, offer.id)).collect();
        self.attention.open(now);
        let ways: Vec<String> = offers.iter().map(|offer| self.words.offer(offer, from)).collect();
        self.kept_for_repeat(vec![if ways.is_empty() { self.say(Phrase::NoOffers) } else { self.say(ways.join(" ")) }])
    }
}

#[cfg(test)]
mod tests;
