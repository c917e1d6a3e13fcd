//! Spots cries. They are told from small talk by standing alone, so each stretch of voice is looked at whole.

use anyhow::Result;

use super::model::Model;
use super::scoring::{Phrases, score};
use crate::io::speech::detector::FRAME;
use crate::io::speech::frames::{Frame, audio_of, without_rumble};
use crate::talk::language::{Cry, Cut, Lexicon, plain_words};

/// In frames of 16 ms: the quiet that is kept before the voice, and that ends it.
const LEAD_IN: usize = 12;
const LEAD_OUT: usize = 14;
const LEAST_VOICED: usize = 6;
/// Speech that does not pause is looked at this often, and this far back.
const HOP: usize = 90;
const WINDOW: usize = 150;
/// Up to this length, cries are scored too, as the model seldom expects them: it writes "hell" for "help".
const SHORT: usize = 125;
/// The least log probability of a scored cry, and of one that is a single word, as more talk sounds like that.
const LIKELY: f32 = -5.2;
const LIKELY_WORD: f32 = -3.5;

/// What is known of a stretch of voice. The counts are of frames.
#[derive(Clone, Copy, Default)]
struct Stretch {
    voiced: usize,
    quiet: usize,
    since_look: usize,
    cut: Cut,
    was_moving: bool,
    has_stop_word: bool,
}

pub struct CryWatch {
    lexicon: &'static Lexicon,
    phrases: Phrases,
    /// The stretch that is going on, and its frames with the quiet before it.
    stretch: Stretch,
    frames: Vec<Frame>,
    /// The stretch to be looked at, with its audio.
    due: Option<(Stretch, Vec<f32>)>,
}

impl CryWatch {
    pub fn new(model: &Model, lexicon: &'static Lexicon) -> Self {
        let groups: Vec<Vec<String>> = lexicon.cries.distinct_phrases().map(|text| vec![text.to_owned()]).collect();
        let phrases = Phrases::new(&model.tokenizer, &groups, &[","], LIKELY);
        Self { lexicon, phrases, stretch: Stretch::default(), frames: Vec::new(), due: None }
    }

    pub fn reset(&mut self) {
        (self.stretch, self.frames, self.due) = Default::default();
    }

    /// "Halt" has done its work, and need not be taken for "help" as well.
    pub fn note_stop_word(&mut self) {
        self.stretch.has_stop_word = self.stretch.voiced > 0;
        self.due.iter_mut().for_each(|(stretch, _)| stretch.has_stop_word = true);
    }

    pub fn hear(&mut self, frame: &Frame, is_moving: bool) {
        let stretch = &mut self.stretch;
        // Under way a voice above the chair's own stops it anyway, and nothing that it says itself may.
        if frame.is_own_voice {
            stretch.cut.at_end = stretch.quiet < LEAD_OUT / 2;
            self.set_due();
            self.stretch = Stretch::default();
            return self.frames.clear();
        }
        self.frames.push(frame.clone());
        stretch.voiced += usize::from(frame.is_voiced);
        let kept = if stretch.voiced == 0 { LEAD_IN } else { WINDOW };
        stretch.cut.at_start |= stretch.voiced > 0 && self.frames.len() > kept;
        self.frames.drain(..self.frames.len().saturating_sub(kept));
        if stretch.voiced == 0 {
            return;
        }
        stretch.was_moving |= is_moving;
        stretch.quiet = if frame.is_voiced { 0 } else { stretch.quiet + 1 };
        stretch.since_look += 1;
        stretch.cut.at_end = stretch.quiet < LEAD_OUT;
        if !stretch.cut.at_end {
            self.set_due();
            self.stretch = Stretch::default();
            self.frames.drain(..self.frames.len().saturating_sub(LEAD_IN));
        } else if stretch.since_look >= HOP && frame.is_voiced {
            stretch.since_look = 0;
            self.set_due();
        }
    }

    fn set_due(&mut self) {
        if self.stretch.voiced >= LEAST_VOICED {
            self.due = Some((self.stretch, audio_of(&self.frames)));
        }
    }

    /// Looks at the stretch that has become due, if any.
    pub fn look(&mut self, model: &mut Model) -> Result<Option<Cry>> {
        let Some((Stretch { cut, was_moving, has_stop_word, .. }, audio)) = self.due.take() else { return Ok(None) };
        let is_short = audio.len() <= SHORT * FRAME && !cut.at_start && !cut.at_end && !has_stop_word;
        let mut cry = self.find(model, &audio, cut, is_short)?;
        // The model's errors differ with the filter.
        if cry.is_none() && is_short && was_moving {
            cry = self.find(model, &without_rumble(&audio), cut, is_short)?;
        }
        Ok(cry.filter(|&cry| was_moving || cry == Cry::Distress))
    }

    fn find(&self, model: &mut Model, audio: &[f32], cut: Cut, is_short: bool) -> Result<Option<Cry>> {
        let (lexicon, encoded) = (self.lexicon, model.encode(audio)?);
        let scores = score(model, &encoded, &self.phrases)?;
        let written = lexicon.cries.find_in_part(&scores.free_text, cut);
        if written.is_some() || !is_short {
            return Ok(written);
        }
        // "Look out of the window" was heard well enough, and is no cry.
        let words = plain_words(&scores.free_text);
        let is_likely = |(text, score): (&str, f32)| {
            score > if text.contains(' ') { LIKELY } else { LIKELY_WORD } && !words.starts_with(&plain_words(text))
        };
        let is_scored = lexicon.cries.distinct_phrases().zip(scores.answers).any(is_likely);
        // What the model did not write is too unsure to call anyone for.
        Ok((is_scored || lexicon.sounds_like_ow(&scores.free_text)).then_some(Cry::Warning))
    }
}
