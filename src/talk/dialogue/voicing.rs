//! What the chair does when its voice has failed.
//!
//! Invariant: a chair that cannot read a route back aloud drives only if the rider has asked for just that.

use super::events::{Chime, Effect, Event};
use super::state::{Dialogue, PACES, Voicing};
use crate::talk::language::Phrase;

/// The most share of the top speed for a chair that cannot say what is wrong.
const VOICELESS_PACE: f64 = 0.5;

impl Dialogue {
    /// If the voice is not as the conversation last knew it.
    pub fn event_of_voice(&self, is_voiceless: bool) -> Option<Event> {
        let event = if is_voiceless { Event::Voiceless } else { Event::SpeaksAgain };
        (is_voiceless == (self.voicing == Voicing::Works)).then_some(event)
    }

    /// The ride is kept. What was being asked is not, as it may have gone unheard.
    pub(super) fn lose_voice(&mut self) -> Vec<Effect> {
        (self.voicing, self.is_driving, self.proposal) = (Voicing::Failed, false, None);
        self.offered.clear();
        vec![Effect::Pause, Effect::Chime(Chime::Refused), self.say(Phrase::Voiceless)]
    }

    pub(super) fn regain_voice(&mut self) -> Vec<Effect> {
        if std::mem::take(&mut self.voicing) == Voicing::Failed {
            self.proposal = None;
            self.offered.clear();
        }
        // A ride that is under way does not speed up by itself.
        if self.is_driving {
            self.pace = self.pace.min(PACES.iter().rposition(|&pace| pace <= VOICELESS_PACE).unwrap_or(0));
        }
        vec![self.set_pace(), self.say(Phrase::SpeaksAgain)]
    }

    pub(super) fn do_without_voice(&mut self) -> Vec<Effect> {
        if self.voicing == Voicing::Works {
            return vec![self.say(Phrase::HasAVoice)];
        }
        self.voicing = Voicing::DoneWithout;
        vec![self.set_pace(), Effect::Chime(Chime::Accepted), self.say(Phrase::WithoutVoice)]
    }

    pub(super) fn set_pace(&self) -> Effect {
        Effect::Pace(PACES[self.pace].min(if self.voicing == Voicing::Works { 1.0 } else { VOICELESS_PACE }))
    }
}
