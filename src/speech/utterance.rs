//! The sound of one utterance, gathered frame by frame.

use super::detector::FRAME;
use super::{Alarm, Frame, RATE};
use crate::language::Cry;

/// Less is a click.
const LEAST_VOICED_FRAMES: usize = 5;
/// Kept before and after the voice, for soft consonants. Longer pauses are cut down to this.
pub const PADDING: usize = RATE / 4;
/// After this pause the words so far are recognised, so that they are ready when the sentence ends.
const BREATH: usize = RATE * 4 / 10;
/// No word holds a pause this long.
const BETWEEN_WORDS: usize = RATE / 5;
/// A voice with less than this share of the speaker's loudest power is someone else's.
const BACKGROUND_TALK: f32 = 0.004;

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
