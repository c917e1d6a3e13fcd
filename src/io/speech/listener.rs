//! The patient half of hearing: frames to sentences that were addressed to the chair.
//!
//! Invariant: nothing said while the chair talks, and nothing unaddressed, comes out as words. Words date
//! from when they began, and consent comes out only when nothing has followed it.

use std::collections::VecDeque;

use anyhow::Result;

use super::audio::RATE;
use super::detector::FRAME;
use super::frames::{Alarm, Frame};
use super::recogniser::{Recognised, Recogniser};
use super::utterance::{Audience, PADDING, Utterance};
use crate::io::storage::Hearing;
use crate::safety::Presses;
use crate::session::{Focus, Onset, Spoken};
use crate::talk::language::{Command, Cry, Expecting, Heard, Language, plain_words};

/// Of unaddressed talk only so many samples are recognised, to see whether it opens with the wake word.
const OPENING: usize = RATE * 3 / 2;
const MOST_UTTERANCE_SAMPLES: usize = RATE * 30;
/// The least seconds of quiet after consent: 0.8 for a second thought, and the rest for its voiceless "st".
const SECOND_THOUGHTS: f64 = 1.2;

/// What was recognised at this pause.
struct Draft {
    heard: Heard,
    is_called: bool,
    /// It may set the chair going, and is no sound of the rider's own, which may well end in a whisper.
    must_be_last: bool,
    /// The pause, in samples, that will make it final.
    wait: usize,
}

pub struct Listener<'a> {
    recogniser: Box<dyn Recogniser>,
    language: &'a Language,
    settings: Hearing,
    utterance: Utterance,
    onset: Option<Onset>,
    draft: Option<Draft>,
    /// The stop button's counts over the latest frames, as a word begins before its voice does.
    recent_presses: VecDeque<Presses>,
    was_own_voice: bool,
}

impl<'a> Listener<'a> {
    pub fn new(recogniser: Box<dyn Recogniser>, language: &'a Language, settings: &Hearing) -> Self {
        Self {
            recogniser,
            language,
            settings: settings.clone(),
            utterance: Utterance::default(),
            onset: None,
            draft: None,
            recent_presses: VecDeque::new(),
            was_own_voice: false,
        }
    }

    pub fn reset(&mut self) {
        self.begin(Utterance::default());
        self.recent_presses.clear();
        self.was_own_voice = false;
    }

    fn begin(&mut self, utterance: Utterance) {
        (self.utterance, self.onset, self.draft) = (utterance, None, None);
    }

    /// `focus` and `presses` are as they were when the frame reached the microphone, however long ago that is.
    pub fn push(&mut self, frame: &Frame, focus: Focus, presses: Presses) -> Result<Option<Spoken>> {
        self.recent_presses.push_back(presses);
        self.recent_presses.drain(..self.recent_presses.len().saturating_sub(PADDING / FRAME));
        let onset = self.onset.unwrap_or(Onset { time: focus.now, presses: self.recent_presses[0] });
        let unaddressed = |heard: Heard| Spoken { heard, onset, is_called: false };
        let overlaps_own_voice = std::mem::replace(&mut self.was_own_voice, frame.is_own_voice) && frame.is_voiced;
        // At rest, "and stop at the end" is part of a route, and "help" may be a question.
        let alarm = frame.alarm.and_then(|alarm| match alarm {
            Alarm::StopWord => (focus.is_moving || frame.is_own_voice).then_some(Heard::Stop),
            Alarm::Cry(cry) => {
                let may_be_a_request = !focus.is_moving && cry == Cry::Distress && !self.utterance.is_a_click();
                (!may_be_a_request || frame.is_own_voice).then_some(Heard::Cry(cry))
            }
        });
        if frame.is_own_voice || alarm.is_some() || overlaps_own_voice {
            let is_begun = frame.is_voiced || alarm.is_some();
            self.begin(if is_begun { Utterance::passed_over() } else { Utterance::default() });
            return Ok(alarm.map(unaddressed));
        }
        let is_voiced = self.utterance.record(frame);
        if is_voiced && self.utterance.voiced_frames == 1 {
            self.onset = Some(onset);
            self.utterance.audience = if focus.is_addressed { Audience::Chair } else { Audience::Unknown };
        }
        self.draft.take_if(|_| is_voiced || frame.alarm.is_some());
        let utterance = &self.utterance;
        let is_breath = utterance.is_at_a_breath();
        if let Some(cry) = utterance.cry.filter(|_| utterance.audience == Audience::Others) {
            self.begin(Utterance::passed_over());
            return Ok(Some(unaddressed(Heard::Cry(cry))));
        } else if is_breath && (utterance.audience == Audience::Others || utterance.is_a_click()) {
            self.begin(Utterance::default());
        } else if utterance.audience == Audience::Unknown && (is_breath || utterance.audio.len() >= OPENING) {
            self.check_for_wake_word(focus)?;
        } else if is_breath && self.draft.is_none() {
            let recognised = self.recogniser.recognise(&utterance.audio, focus.expecting)?;
            self.draft = Some(self.drafted(recognised, focus));
        } else if utterance.audio.len() >= MOST_UTTERANCE_SAMPLES {
            // The end would be missing, so none of it is taken.
            self.begin(Utterance::passed_over());
            return Ok(Some(unaddressed(Heard::Words(Vec::new()))));
        }
        let pause = self.utterance.pause;
        Ok(self.draft.take_if(|draft| pause >= draft.wait).map(|Draft { heard, is_called, must_be_last, .. }| {
            let heard =
                if must_be_last && self.utterance.ends_in_a_whisper() { Heard::Words(Vec::new()) } else { heard };
            self.begin(Utterance::default());
            Spoken { heard, onset, is_called }
        }))
    }

    fn check_for_wake_word(&mut self, focus: Focus) -> Result<()> {
        let recognised = self.recogniser.recognise(&self.utterance.audio, Expecting::Idle)?;
        let is_called = recognised.alternatives.first().is_some_and(|best| self.after_call(&best.text).is_some());
        self.utterance.audience = if is_called { Audience::Chair } else { Audience::Others };
        if is_called && self.utterance.is_at_a_breath() {
            self.draft = Some(self.drafted(recognised, focus));
        }
        Ok(())
    }

    /// "Computer room" is a place, even where the wake word is "computer".
    fn after_call<'t>(&self, text: &'t str) -> Option<&'t str> {
        let rest = after_wake_word(text, &self.settings.wake_word)?;
        let is_longer_name =
            |name: &String| after_wake_word(text, name).is_some_and(|after_name| after_name.len() < rest.len());
        (!self.language.names().iter().any(is_longer_name)).then_some(rest)
    }

    fn drafted(&self, Recognised { mut alternatives, is_enrolled }: Recognised, focus: Focus) -> Draft {
        let utterance = &self.utterance;
        let word_count = alternatives.first().map_or(0, |best| plain_words(&best.text).len());
        let is_called = alternatives.first().is_some_and(|best| self.after_call(&best.text).is_some());
        alternatives.retain(|alternative| !is_called || self.after_call(&alternative.text).is_some());
        for alternative in &mut alternatives {
            alternative.text = self.after_call(&alternative.text).unwrap_or(&alternative.text).to_owned();
        }
        let best = alternatives.first().map_or("", |best| &best.text);
        let understood = self.language.understand(best);
        let is_consent = understood.command.is_consent();
        let is_plainly_other = matches!(understood.command, Command::Route(_) | Command::No);
        let is_one_word = utterance.voiced_frames * FRAME < RATE && plain_words(best).len() <= 1;
        let is_only_a_cry = is_consent || !understood.has_a_wish();
        let is_urgent = match &understood.command {
            Command::No => focus.expecting == Expecting::Confirming,
            Command::Slower => true,
            command => focus.is_moving && (matches!(command, Command::Label(_)) || command.direction().is_some()),
        };
        let Hearing { pause, unfinished_pause, .. } = self.settings;
        let (heard, seconds) = match utterance.cry {
            _ if is_called && best.is_empty() => (Heard::Called, 0.0),
            Some(cry) if is_only_a_cry => (Heard::Cry(cry), 0.0),
            _ if utterance.has_stop_word && (is_consent || is_one_word && !is_plainly_other) => (Heard::Stop, 0.0),
            // The model is apt to end a text after "yes", whatever follows.
            _ if is_consent && !is_enrolled && utterance.bursts > word_count => (Heard::Words(Vec::new()), pause),
            _ if is_urgent => (Heard::Words(alternatives), 0.0),
            _ if understood.is_unfinished && !is_consent => (Heard::Words(alternatives), unfinished_pause),
            _ => (Heard::Words(alternatives), pause),
        };
        // The conversation may settle on any of the alternatives.
        let may_consent = !focus.is_moving
            && matches!(&heard, Heard::Words(all) if all.iter().any(|one| self.language.understand(&one.text).command.is_consent()));
        let seconds = if may_consent && seconds > 0.0 { seconds.max(SECOND_THOUGHTS) } else { seconds };
        Draft { heard, is_called, must_be_last: may_consent && !is_enrolled, wait: (seconds * RATE as f64) as usize }
    }
}

/// What follows the wake word, however that was split or punctuated, if the text opens with it.
fn after_wake_word<'a>(text: &'a str, wake_word: &str) -> Option<&'a str> {
    let mut letters = text.char_indices().filter(|(_, letter)| letter.is_alphanumeric());
    let mut end = 0;
    for wanted in wake_word.chars().filter(|letter| letter.is_alphanumeric()) {
        let (at, letter) = letters.next().filter(|(_, letter)| letter.to_lowercase().eq(wanted.to_lowercase()))?;
        end = at + letter.len_utf8();
    }
    let rest = &text[end..];
    (!rest.starts_with(char::is_alphanumeric))
        .then(|| rest.trim_start_matches(|letter: char| !letter.is_alphanumeric()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wake_word_counts_only_whole_and_at_the_start() {
        assert_eq!(after_wake_word("Say, way. Go left!", "sayway"), Some("Go left!"));
        assert_eq!(after_wake_word("HEY-CHAIR.", "hey chair"), Some(""));
        for text in ["go left, Sayway", "Sayways", "say", ""] {
            assert_eq!(after_wake_word(text, "sayway"), None, "{text}");
        }
    }
}
