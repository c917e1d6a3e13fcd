//! Spots stop words in a sliding window, without waiting for the speaker to finish.

use std::collections::VecDeque;

use anyhow::Result;

use super::cries::CryWatch;
use super::model::{Model, likeliest};
use super::templates::Templates;
use super::tokenizer::{END, TokenId};
use crate::io::speech::frames::{Alarm, Frame, audio_of, without_rumble};
use crate::io::speech::recogniser::StopSpotter;
use crate::talk::language::Lexicon;

/// In frames of 16 ms.
const WINDOW: usize = 50;
const HOP: usize = 8;
const LEAD_IN: usize = 14;
const LEAD_OUT: usize = 8;
const LEAST_VOICED: usize = 4;
/// A word is looked for until this long after the voice.
const AFTER_VOICE: usize = 14;
const HISTORY: usize = 3 * WINDOW;
/// One syllable, drawn out.
const LONGEST_WORD: usize = 52;
const MOST_TOKENS: usize = 4;

/// A stop word in the middle of a window gets this share of its benefit of the doubt, since every word there is a chance to err.
const LATER_SHARE: f32 = 0.4;
/// In what may be the chair's own voice, a stop word must itself have a log probability this near zero.
const PLAINLY_SAID: f32 = 0.3;

pub struct Spotter {
    model: Model,
    lexicon: &'static Lexicon,
    templates: Templates,
    cries: CryWatch,
    /// Each spelling's tokens, and its benefit of the doubt.
    words: Vec<(Vec<TokenId>, f32)>,
    recent: VecDeque<Frame>,
    since_look: usize,
}

impl Spotter {
    pub fn new(model: Model, templates: Templates, lexicon: &'static Lexicon) -> Self {
        let mut words = Vec::new();
        for entry in lexicon.stop_words() {
            words.extend(model.tokenizer.spellings(&entry.text).into_iter().map(|tokens| (tokens, entry.value as f32)));
        }
        let cries = CryWatch::new(&model, lexicon);
        Self { model, lexicon, templates, cries, words, recent: VecDeque::new(), since_look: 0 }
    }

    /// The frames of silence after the latest sound, and the sound's own back to a `gap` of silent frames, if it has one.
    fn last_sound(&self, gap: usize) -> (usize, Option<usize>) {
        let voiced_from_end: Vec<bool> = self.recent.iter().rev().map(|frame| frame.is_voiced).collect();
        let silence = voiced_from_end.iter().take_while(|is_voiced| !**is_voiced).count();
        (silence, voiced_from_end[silence..].windows(gap).position(|frames| !frames.contains(&true)))
    }

    /// The audio to look in, and whether it may be the chair's voice alone.
    fn window(&self) -> (Vec<f32>, bool) {
        // The silence after a word must not push its beginning out of the window.
        let length = WINDOW + self.recent.iter().rev().take(AFTER_VOICE).take_while(|frame| !frame.is_voiced).count();
        let frames: Vec<&Frame> = self.recent.iter().skip(self.recent.len().saturating_sub(length)).collect();
        // The decoder follows whoever speaks first and longest, so the chair's voice is cut away round the rider's.
        let stands_out = |frame: &&Frame| frame.is_over_own_voice;
        let rider = frames.iter().position(stands_out).zip(frames.iter().rposition(stands_out));
        let span = rider
            .map_or(0..frames.len(), |(first, last)| first.saturating_sub(LEAD_IN)..frames.len().min(last + LEAD_OUT));
        (audio_of(frames[span].iter().copied()), rider.is_none() && frames.iter().any(|frame| frame.is_own_voice))
    }

    fn holds_stop_word(&mut self, audio: &[f32], may_be_own_voice: bool) -> Result<bool> {
        // Whether the latest sound has ended, and was short enough to be a word by itself.
        let (silence, length) = self.last_sound(LEAD_OUT);
        let is_over = silence >= LEAST_VOICED && length.unwrap_or(self.recent.len() - silence) <= LONGEST_WORD;
        let encoded = self.model.encode(audio)?;
        let mut decoding = self.model.begin(&encoded)?;
        // Row 0 is the likeliest text; the others are stop words begun from it: (row, tokens left, doubt left).
        let mut begun: Vec<(usize, &[TokenId], f32)> = Vec::new();
        let mut text = String::new();
        for position in 0..MOST_TOKENS {
            let (likeliest_token, _) = likeliest(&decoding.next[0]);
            text += self.model.tokenizer.piece(likeliest_token);
            // Half a word can be the start of anything, so words of several tokens are doubted only once it is over.
            let doubt = |tokens: &[TokenId], own: f32| match () {
                () if may_be_own_voice || tokens.len() > 1 && !(is_over && position == 0) => PLAINLY_SAID,
                () if position > 0 => own * LATER_SHARE,
                () => own,
            };
            begun.extend(self.words.iter().map(|(tokens, own)| (0, tokens.as_slice(), doubt(tokens, *own))));
            let mut rows = vec![(0, likeliest_token)];
            for (row, tokens, doubt) in std::mem::take(&mut begun) {
                let rival = if may_be_own_voice { 0.0 } else { likeliest(&decoding.next[row]).1 };
                let doubt = doubt - (rival - decoding.next[row][tokens[0]]);
                if doubt >= 0.0 && tokens.len() == 1 {
                    return Ok(true);
                } else if doubt >= 0.0 {
                    begun.push((rows.len(), &tokens[1..], doubt));
                    rows.push((row, tokens[0]));
                }
            }
            let has_ended =
                likeliest_token == END || position > 0 && self.model.tokenizer.piece(likeliest_token) == ".";
            if has_ended && begun.is_empty() || position + 1 == MOST_TOKENS {
                break;
            }
            self.model.advance(&mut decoding, &rows)?;
        }
        Ok(!may_be_own_voice && self.lexicon.sounds_like_whoa_whoa(&text))
    }

    /// The last sound, if the rider has enrolled one for stop and has just fallen silent.
    fn holds_enrolled_stop(&mut self) -> Result<bool> {
        let (silence, length) = self.last_sound(2 * HOP);
        if !self.templates.has_stop(self.lexicon) || silence < AFTER_VOICE - HOP {
            return Ok(false);
        }
        let length = length.map_or(self.recent.len(), |length| silence + length + 2 * HOP);
        let audio = audio_of(self.recent.range(self.recent.len() - length..));
        Ok(self.templates.is_stop(self.model.encode(&audio)?.features()?, self.lexicon))
    }

    fn spot_stop_word(&mut self, frames: &[Frame]) -> Result<bool> {
        self.recent.extend(frames.iter().cloned());
        self.recent.drain(..self.recent.len().saturating_sub(HISTORY));
        self.since_look += frames.len();
        let voiced_in = |count: usize| self.recent.iter().rev().take(count).filter(|frame| frame.is_voiced).count();
        let latest = AFTER_VOICE.max(self.since_look.min(WINDOW / 2));
        if self.since_look < HOP || voiced_in(WINDOW) < LEAST_VOICED || voiced_in(latest) == 0 {
            return Ok(false);
        }
        self.since_look = 0;
        let (audio, may_be_own_voice) = self.window();
        let has_fired = self.holds_stop_word(&without_rumble(&audio), may_be_own_voice)?
            || !may_be_own_voice && self.holds_enrolled_stop()?;
        if has_fired {
            self.recent.clear();
        }
        Ok(has_fired)
    }
}

impl StopSpotter for Spotter {
    /// A stop word is not kept waiting for the look at a cry, which then comes with the next frames.
    fn spot(&mut self, frames: &[Frame], is_moving: bool) -> Result<Option<Alarm>> {
        frames.iter().for_each(|frame| self.cries.hear(frame, is_moving));
        if frames.is_empty() {
            Ok(None)
        } else if self.spot_stop_word(frames)? {
            self.cries.note_stop_word();
            Ok(Some(Alarm::StopWord))
        } else {
            Ok(self.cries.look(&mut self.model)?.map(Alarm::Cry))
        }
    }

    fn reset(&mut self) {
        self.cries.reset();
        self.recent.clear();
        self.since_look = 0;
    }
}
