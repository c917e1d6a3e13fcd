//! Spots cries. They are told from small talk by standing alone, so each stretch of voice is looked at whole.

use anyhow::Result;

use super::model::Model;
use super::scoring::{Phrases, score};
use crate::io::speech::frames::{Frame, without_rumble};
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

struct Stretch {
    audio: Vec<f32>,
    frames: usize,
    cut: Cut,
    was_moving: bool,
    has_stop_word: bool,
}

pub struct CryWatch {
    lexicon: &'static Lexicon,
    cries: Vec<&'static str>,
    phrases: Phrases,
    /// The stretch that is going on, with the quiet before it.
    frames: Vec<Frame>,
    voiced: usize,
    quiet: usize,
    since_look: usize,
    is_start_lost: bool,
    was_moving: bool,
    has_stop_word: bool,
    due: Option<Stretch>,
}

impl CryWatch {
    pub fn new(model: &Model, lexicon: &'static Lexicon) -> Self {
        let cries: Vec<_> = lexicon.cries.distinct_phrases().collect();
        let groups: Vec<Vec<String>> = cries.iter().map(|&text| vec![text.to_owned()]).collect();
        Self {
            lexicon,
            cries,
            phrases: Phrases::new(&model.tokenizer, &groups, &[","], LIKELY),
            frames: Vec::new(),
            voiced: 0,
            quiet: 0,
            since_look: 0,
            is_start_lost: false,
            was_moving: false,
            has_stop_word: false,
            due: None,
        }
    }

    pub fn reset(&mut self) {
        self.begin_stretch();
        self.frames.clear();
        self.due = None;
    }

    fn begin_stretch(&mut self) {
        (self.voiced, self.quiet, self.since_look) = (0, 0, 0);
        (self.is_start_lost, self.was_moving, self.has_stop_word) = (false, false, false);
    }

    /// "Halt" has done its work, and need not be taken for "help" as well.
    pub fn note_stop_word(&mut self) {
        self.has_stop_word = self.voiced > 0;
        self.due.iter_mut().for_each(|stretch| stretch.has_stop_word = true);
    }

    pub fn hear(&mut self, frame: &Frame, is_moving: bool) {
        // Under way a voice above the chair's own stops it anyway, and nothing that it says itself may.
        if frame.is_own_voice {
            self.set_due(Cut { at_start: self.is_start_lost, at_end: self.quiet < LEAD_OUT / 2 });
            self.begin_stretch();
            return self.frames.clear();
        }
        self.frames.push(frame.clone());
        self.voiced += usize::from(frame.is_voiced);
        let kept = if self.voiced == 0 { LEAD_IN } else { WINDOW };
        self.is_start_lost |= self.voiced > 0 && self.frames.len() > kept;
        self.frames.drain(..self.frames.len().saturating_sub(kept));
        if self.voiced == 0 {
            return;
        }
        self.was_moving |= is_moving;
        (self.quiet, self.since_look) = (if frame.is_voiced { 0 } else { self.quiet + 1 }, self.since_look + 1);
        if self.quiet >= LEAD_OUT {
            self.set_due(Cut { at_start: self.is_start_lost, at_end: false });
            self.begin_stretch();
            self.frames.drain(..self.frames.len().saturating_sub(LEAD_IN));
        } else if self.since_look >= HOP && frame.is_voiced {
            self.set_due(Cut { at_start: self.is_start_lost, at_end: true });
            self.since_look = 0;
        }
    }

    fn set_due(&mut self, cut: Cut) {
        if self.voiced >= LEAST_VOICED {
            let audio = self.frames.iter().flat_map(|frame| frame.samples).collect();
            let Self { was_moving, has_stop_word, .. } = *self;
            self.due = Some(Stretch { audio, frames: self.frames.len(), cut, was_moving, has_stop_word });
        }
    }

    /// Looks at the stretch that has become due, if any.
    pub fn look(&mut self, model: &mut Model) -> Result<Option<Cry>> {
        let Some(Stretch { audio, frames, cut, was_moving, has_stop_word }) = self.due.take() else { return Ok(None) };
        let is_short = frames <= SHORT && !cut.at_start && !cut.at_end && !has_stop_word;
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
        let is_likely = |(text, score): (&&str, f32)| {
            score > if text.contains(' ') { LIKELY } else { LIKELY_WORD } && !words.starts_with(&plain_words(text))
        };
        let is_scored = self.cries.iter().zip(scores.answers).any(is_likely);
        // What the model did not write is too unsure to call anyone for.
        Ok((is_scored || lexicon.sounds_like_ow(&scores.free_text)).then_some(Cry::Warning))
    }
}
