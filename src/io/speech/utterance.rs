//! The sound of one utterance, gathered frame by frame.

use super::audio::RATE;
use super::detector::FRAME;
use super::frames::{Alarm, Frame};
use crate::talk::language::Cry;

/// Less is a click.
const LEAST_VOICED_FRAMES: usize = 5;
/// Samples kept before and after the voice, for soft consonants. Longer pauses are cut down to this.
pub const PADDING: usize = RATE / 4;
/// After a pause of so many samples the words so far are recognised, so that they are ready when the sentence ends.
const BREATH: usize = RATE * 4 / 10;
/// No word holds a pause this long.
const BETWEEN_WORDS: usize = RATE / 5;
/// A voice with less than this share of the speaker's loudest power is someone else's.
pub const BACKGROUND_TALK: f32 = 0.004;
/// A whisper follows a lull, which has less than this share of that power, and is this many times louder than the lull.
const LULL: f32 = 0.001;
const OVER_LULL: f32 = 32.0;
/// Less than this share is a breath.
const FAINTEST_WHISPER: f32 = 0.002;
const LEAST_WHISPERED_FRAMES: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Audience {
    #[default]
    Unknown,
    Chair,
    /// Passed over up to the next pause.
    Others,
}

#[derive(Default)]
pub struct Utterance {
    pub audio: Vec<f32>,
    pub voiced_frames: usize,
    /// Samples since the last voiced frame.
    pub pause: usize,
    pub audience: Audience,
    pub has_stop_word: bool,
    pub cry: Option<Cry>,
    /// Stretches of voice with pauses between them. A text with fewer words has left something out.
    pub bursts: usize,
    burst_frames: usize,
    loudest: f32,
    /// Voiced frames in a row. The detector takes the odd frame of a whisper for voice.
    voiced_run: usize,
    /// Since the last word: the least power, and the frames that stood out from it.
    quietest: f32,
    whispered_frames: usize,
}

impl Utterance {
    /// One whose beginning was lost, so that the rest could mean anything.
    pub fn passed_over() -> Self {
        Self { audience: Audience::Others, voiced_frames: 1, ..Self::default() }
    }

    pub fn is_at_a_breath(&self) -> bool {
        self.pause >= BREATH
    }

    pub fn is_a_click(&self) -> bool {
        self.voiced_frames < LEAST_VOICED_FRAMES
    }

    /// Whether a sound with no voice in it came after the last word. It may have been a breathless "stop".
    pub fn ends_in_a_whisper(&self) -> bool {
        self.whispered_frames >= LEAST_WHISPERED_FRAMES
    }

    fn watch_for_a_whisper(&mut self, power: f32, is_voiced: bool) {
        self.voiced_run = if is_voiced { self.voiced_run + 1 } else { 0 };
        if self.voiced_run >= LEAST_VOICED_FRAMES {
            (self.quietest, self.whispered_frames) = (power, 0);
        } else if self.bursts > 0 {
            self.quietest = self.quietest.min(power);
            let stands_out = power > (OVER_LULL * self.quietest).max(FAINTEST_WHISPER * self.loudest);
            self.whispered_frames += usize::from(stands_out && self.quietest < LULL * self.loudest);
        }
    }

    /// Gives whether the frame is the speaker's voice.
    pub fn record(&mut self, frame: &Frame) -> bool {
        match frame.alarm {
            Some(Alarm::StopWord) => self.has_stop_word = true,
            Some(Alarm::Cry(cry)) => self.cry = Some(cry),
            None => {}
        }
        let is_voiced = frame.is_voiced && frame.power > BACKGROUND_TALK * self.loudest;
        if is_voiced {
            self.burst_frames = if self.pause >= BETWEEN_WORDS { 1 } else { self.burst_frames + 1 };
            self.bursts += usize::from(self.burst_frames == LEAST_VOICED_FRAMES);
            (self.voiced_frames, self.pause) = (self.voiced_frames + 1, 0);
            self.loudest = self.loudest.max(frame.power);
        } else if self.voiced_frames > 0 {
            self.pause += FRAME;
        }
        self.watch_for_a_whisper(frame.power, is_voiced);
        if self.audience == Audience::Others {
            self.audio.clear();
            return is_voiced;
        }
        self.audio.extend(frame.samples);
        // Of a long pause, the beginning and the latest part are kept.
        let length = self.audio.len();
        if self.voiced_frames == 0 {
            self.audio.drain(..length.saturating_sub(PADDING));
        } else if self.pause > BREATH {
            self.audio.drain(length - PADDING..length - PADDING + FRAME);
        }
        is_voiced
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whisper_is_a_new_sound_and_neither_a_words_own_hiss_nor_steady_noise() {
        // After a word at 0 dB: so many voiceless frames at so many decibels.
        let ends_in_a_whisper = |after: &[(usize, f32)]| {
            let mut utterance = Utterance::default();
            for (index, &(count, decibels)) in [(15, 0.0)].iter().chain(after).enumerate() {
                let (power, is_voiced) = (10_f32.powf(decibels / 10.0), index == 0);
                let (samples, is_own_voice, is_over_own_voice) = ([0.0; FRAME], false, false);
                let frame = Frame { samples, power, is_voiced, is_own_voice, is_over_own_voice, alarm: None };
                (0..count).for_each(|_| _ = utterance.record(&frame));
            }
            utterance.ends_in_a_whisper()
        };
        assert!(ends_in_a_whisper(&[(10, -45.0), (20, -18.0)]));
        assert!(!ends_in_a_whisper(&[(2, -25.0), (25, -8.0), (50, -45.0)]));
        assert!(!ends_in_a_whisper(&[(3, -31.0), (70, -22.0)]));
        assert!(!ends_in_a_whisper(&[(10, -45.0), (3, -10.0), (50, -45.0)]), "a click");
    }
}
