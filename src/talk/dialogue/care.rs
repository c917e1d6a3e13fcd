//! After a cry: asks whether the rider is all right, and calls aloud for help if not.
//!
//! Invariant: no answer to that question moves the chair.

use super::events::{Chime, Effect};
use super::state::{Care, Dialogue, LAPSE_AFTER};
use crate::talk::language::{Command, Cry, Phrase, Refusal, Utterance};

/// Seconds after a stop within which a cry still belongs to the ride. Its own press of the button comes first.
const JUST_STOPPED: f64 = 3.0;
/// Seconds within which further cries are part of the first: "ow ... my foot".
const SAME_CRY: f64 = 4.0;
/// Seconds of quiet between two calls for help.
const CALL_AGAIN: f64 = 15.0;

impl Dialogue {
    pub(super) fn hear_cry(&mut self, cry: Cry, now: f64) -> Vec<Effect> {
        let (is_distress, was_riding) = (cry == Cry::Distress, self.was_riding(now));
        let stopped = match &mut self.care {
            Some(Care::Asking { at, .. }) if is_distress && now - *at > SAME_CRY => return self.call_for_help(now),
            Some(Care::Asking { is_grave, .. }) => {
                *is_grave |= is_distress && was_riding;
                return Vec::new();
            }
            Some(Care::Calling { .. }) => return Vec::new(),
            None if self.attention.is_asleep || !is_distress && !was_riding => return self.stop(now),
            None => self.stop(now),
        };
        self.offered.clear();
        self.care = Some(Care::Asking { at: now, is_grave: is_distress && was_riding });
        [stopped, self.reply_and_listen(Phrase::AreYouAllRight, now)].concat()
    }

    fn was_riding(&self, now: f64) -> bool {
        self.is_driving || now - self.drove_at < JUST_STOPPED
    }

    /// None if the words are no cry and no answer to the question, and may be taken like any others.
    pub(super) fn hear_in_care(&mut self, utterance: &Utterance, is_called: bool, now: f64) -> Option<Vec<Effect>> {
        let command = &utterance.command;
        // At rest, "computer, help" asks what one can say.
        let is_only_a_cry =
            *command == Command::Stop || *command == Command::Help && (!is_called || self.care.is_some());
        if let Some(cry) = utterance.cry.filter(|_| is_only_a_cry || self.was_riding(now)) {
            return Some(self.hear_cry(cry, now));
        }
        let Some(care) = self.care else {
            return (*command == Command::Harmed).then(|| self.hear_cry(Cry::Distress, now));
        };
        match command {
            Command::No | Command::Harmed | Command::Refused(Refusal::Negated) => Some(self.call_for_help(now)),
            Command::Yes | Command::Unharmed => Some(self.end_care(Phrase::Glad)),
            Command::Cancel if matches!(care, Care::Calling { .. }) => Some(self.end_care(Phrase::CallEnded)),
            Command::Stop | Command::Repeat => None,
            Command::Refused(_) | Command::Question if is_called => {
                Some(self.reply_and_listen(Phrase::AreYouAllRight, now))
            }
            _ if is_called => {
                self.care = None;
                None
            }
            // Anyone may have cried out, so the window is open for nothing but the answer.
            _ => Some(Vec::new()),
        }
    }

    fn end_care(&mut self, phrase: Phrase) -> Vec<Effect> {
        self.care = None;
        self.attention.close();
        vec![Effect::Hush, self.say(phrase)]
    }

    fn call_for_help(&mut self, now: f64) -> Vec<Effect> {
        self.care = Some(Care::Calling { quiet_since: now });
        self.attention.open(now);
        vec![Effect::Chime(Chime::Refused), self.say(Phrase::CallForHelp)]
    }

    /// A rider who cried out under way and then says nothing may not be able to.
    pub(super) fn check_on_rider(&mut self, now: f64, is_talking: bool) -> Vec<Effect> {
        match &mut self.care {
            Some(Care::Calling { quiet_since }) if is_talking => *quiet_since = now,
            Some(Care::Calling { quiet_since }) if now - *quiet_since > CALL_AGAIN => return self.call_for_help(now),
            Some(Care::Asking { at, is_grave: true }) if now - *at > LAPSE_AFTER => return self.call_for_help(now),
            Some(Care::Asking { at, .. }) if now - *at > LAPSE_AFTER => self.care = None,
            _ => {}
        }
        Vec::new()
    }
}
