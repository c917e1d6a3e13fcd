//! Cuts a stream into utterances.

use super::RATE;
use super::detector::{FRAME, VoiceDetector};

const LEAST_VOICED_FRAMES: usize = 5;
/// Kept before and after the voice, for soft consonants.
const PADDING: usize = RATE * 3 / 10;
const ENDING_PAUSE: usize = RATE * 8 / 10;
const LONGEST_UTTERANCE: usize = RATE * 30;

#[derive(Default)]
pub struct Segmenter {
    detector: VoiceDetector,
    audio: Vec<f32>,
    voiced_frames: usize,
    /// Samples since the last voiced frame.
    pause: usize,
}

impl Segmenter {
    /// Takes one frame; gives the utterance that it ends, if any.
    pub fn push(&mut self, frame: &[f32]) -> Option<Vec<f32>> {
        self.audio.extend(frame);
        if self.detector.is_voiced(frame) {
            (self.voiced_frames, self.pause) = (self.voiced_frames + 1, 0);
        } else if self.voiced_frames == 0 {
            self.audio.drain(..self.audio.len().saturating_sub(PADDING));
        } else {
            self.pause += FRAME;
        }
        (self.pause >= ENDING_PAUSE || self.audio.len() >= LONGEST_UTTERANCE).then(|| self.finish()).flatten()
    }

    /// The utterance so far, at the end of the stream.
    pub fn finish(&mut self) -> Option<Vec<f32>> {
        let mut audio = std::mem::take(&mut self.audio);
        audio.truncate(audio.len() - std::mem::take(&mut self.pause).saturating_sub(PADDING));
        (std::mem::take(&mut self.voiced_frames) >= LEAST_VOICED_FRAMES).then_some(audio)
    }
}
