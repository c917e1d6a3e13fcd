//! The patient half of hearing: frames to sentences that were addressed to the chair.
//!
//! Invariant: nothing said while the chair talks, and nothing unaddressed, comes out as words.

use anyhow::Result;

use super::detector::FRAME;
use super::{Frame, RATE, Recogniser};
use crate::language::{Alternative, Command, Expecting, Heard, Language, plain_words};
use crate::storage::Hearing;

const LEAST_VOICED_FRAMES: usize = 5;
/// Kept before and after the voice, for soft consonants. Longer pauses are cut down to this.
const PADDING: usize = RATE / 4;
/// After this pause the words so far are recognised, so that they are ready when the sentence ends.
const BREATH: usize = RATE * 4 / 10;
/// Of unaddressed talk only this much is recognised, to see whether it opens with the wake word.
const OPENING: usize = RATE * 3 / 2;
const LONGEST_UTTERANCE: usize = RATE * 30;
/// A voice with less than this share of the speaker's loudest power is someone else's.
const BACKGROUND_TALK: f32 = 0.004;

/// What the conversation is doing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Focus {
    pub expecting: Expecting,
    /// No wake word is needed.
    pub is_addressed: bool,
    pub is_moving: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Audience {
    #[default]
    Unknown,
    Chair,
    /// Passed over up to the next pause.
    Others,
}

#[derive(Default)]
struct Utterance {
    audio: Vec<f32>,
    voiced_frames: usize,
    loudest: f32,
    /// Samples since the last voiced frame.
    pause: usize,
    audience: Audience,
    has_stop_word: bool,
    /// What was recognised at this pause, and the pause that will make it final.
    draft: Option<(Heard, usize)>,
}

pub struct Listener<'a> {
    recogniser: Box<dyn Recogniser>,
    language: &'a Language,
    settings: Hearing,
    utterance: Utterance,
    was_own_voice: bool,
}

impl<'a> Listener<'a> {
    pub fn new(recogniser: Box<dyn Recogniser>, language: &'a Language, settings: &Hearing) -> Self {
        Self { recogniser, language, settings: settings.clone(), utterance: Utterance::default(), was_own_voice: false }
    }

    pub fn reset(&mut self) {
        (self.utterance, self.was_own_voice) = (Utterance::default(), false);
    }

    pub fn push(&mut self, frame: &Frame, focus: Focus) -> Result<Option<Heard>> {
        let overlaps_own_voice = std::mem::replace(&mut self.was_own_voice, frame.is_own_voice) && frame.is_voiced;
        // At rest, "and stop at the end" is part of a route.
        let is_stop = frame.ends_stop_word && (focus.is_moving || frame.is_own_voice);
        if frame.is_own_voice || is_stop || overlaps_own_voice {
            // The rest of a sentence whose beginning was lost could mean anything.
            let audience = if frame.is_voiced || is_stop { Audience::Others } else { Audience::Unknown };
            self.utterance = Utterance {
                audience,
                voiced_frames: usize::from(audience == Audience::Others),
                ..Utterance::default()
            };
            return Ok(is_stop.then_some(Heard::Stop));
        }
        self.record(frame, focus);
        let utterance = &mut self.utterance;
        let is_breath = utterance.pause >= BREATH;
        if is_breath && (utterance.audience == Audience::Others || utterance.voiced_frames < LEAST_VOICED_FRAMES) {
            *utterance = Utterance::default();
        } else if utterance.audience == Audience::Unknown && (is_breath || utterance.audio.len() >= OPENING) {
            self.check_for_wake_word(focus)?;
        } else if is_breath && utterance.draft.is_none() {
            let alternatives = self.recogniser.alternatives(&utterance.audio, focus.expecting)?;
            self.draft(alternatives, focus);
        } else if utterance.audio.len() >= LONGEST_UTTERANCE {
            // The end would be missing, so none of it is taken.
            *utterance = Utterance { audience: Audience::Others, voiced_frames: 1, ..Utterance::default() };
            return Ok(Some(Heard::Words(Vec::new())));
        }
        let pause = self.utterance.pause;
        let ended = self.utterance.draft.take_if(|(_, wait)| pause >= *wait);
        Ok(ended.map(|(heard, _)| {
            self.utterance = Utterance::default();
            heard
        }))
    }

    fn record(&mut self, frame: &Frame, focus: Focus) {
        let utterance = &mut self.utterance;
        utterance.has_stop_word |= frame.ends_stop_word;
        let is_voiced = frame.is_voiced && frame.power > BACKGROUND_TALK * utterance.loudest;
        if is_voiced {
            if utterance.voiced_frames == 0 && focus.is_addressed {
                utterance.audience = Audience::Chair;
            }
            (utterance.voiced_frames, utterance.pause, utterance.draft) = (utterance.voiced_frames + 1, 0, None);
            utterance.loudest = utterance.loudest.max(frame.power);
        } else if utterance.voiced_frames > 0 {
            utterance.pause += FRAME;
        }
        if utterance.audience == Audience::Others {
            utterance.audio.clear();
            return;
        }
        utterance.audio.extend(frame.samples);
        // Of a long pause, the beginning and the latest part are kept.
        let length = utterance.audio.len();
        if utterance.voiced_frames == 0 {
            utterance.audio.drain(..length.saturating_sub(PADDING));
        } else if utterance.pause > BREATH {
            utterance.audio.drain(length - PADDING..length - PADDING + FRAME);
        }
    }

    fn check_for_wake_word(&mut self, focus: Focus) -> Result<()> {
        let alternatives = self.recogniser.alternatives(&self.utterance.audio, Expecting::Idle)?;
        let is_called = alternatives.first().is_some_and(|best| self.after_call(&best.text).is_some());
        self.utterance.audience = if is_called { Audience::Chair } else { Audience::Others };
        if is_called && self.utterance.pause >= BREATH {
            self.draft(alternatives, focus);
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

    fn draft(&mut self, mut alternatives: Vec<Alternative>, focus: Focus) {
        let is_called = alternatives.first().is_some_and(|best| self.after_call(&best.text).is_some());
        alternatives.retain(|alternative| !is_called || self.after_call(&alternative.text).is_some());
        for alternative in &mut alternatives {
            alternative.text = self.after_call(&alternative.text).unwrap_or(&alternative.text).to_owned();
        }
        let best = alternatives.first().map_or("", |best| &best.text);
        let understood = self.language.understand(best);
        let is_plainly_other =
            matches!(understood.command, Command::Route(_) | Command::Yes | Command::No | Command::Label(_));
        let is_one_word = self.utterance.voiced_frames * FRAME < RATE && plain_words(best).len() <= 1;
        let seconds = |seconds: f64| (seconds * RATE as f64) as usize;
        self.utterance.draft = Some(match understood.command {
            _ if is_called && best.is_empty() => (Heard::Called, 0),
            _ if self.utterance.has_stop_word && is_one_word && !is_plainly_other => (Heard::Stop, 0),
            Command::No if focus.expecting == Expecting::Confirming => (Heard::Words(alternatives), 0),
            Command::Label(_) | Command::Slower => (Heard::Words(alternatives), 0),
            ref command if focus.is_moving && command.direction().is_some() => (Heard::Words(alternatives), 0),
            // "Okay ... but not yet".
            Command::Yes | Command::No | Command::Resume => (Heard::Words(alternatives), seconds(self.settings.pause)),
            _ if understood.is_unfinished => (Heard::Words(alternatives), seconds(self.settings.unfinished_pause)),
            _ => (Heard::Words(alternatives), seconds(self.settings.pause)),
        });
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
