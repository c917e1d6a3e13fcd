//! Voice detection. Without it, silence and hiss are heard as words.

use std::collections::VecDeque;

use earshot::Detector;

/// Samples in the 16 ms that are judged at a time.
pub const FRAME: usize = 256;
const LEAST_VOICE_CHANCE: f32 = 0.5;
/// The background is the quietest of this many recent frames.
const BACKGROUND_FRAMES: usize = 120;
/// The power of a signal one bit loud.
const SILENCE: f32 = 1e-9;
const TIMES_OVER_BACKGROUND: f32 = 4.0;

#[derive(Default)]
pub struct VoiceDetector {
    model: Box<Detector>,
    powers: VecDeque<f32>,
}

impl VoiceDetector {
    /// A frame is voiced when it both sounds like a voice and stands out from the background.
    pub fn is_voiced(&mut self, frame: &[f32], power: f32) -> bool {
        if self.powers.len() == BACKGROUND_FRAMES {
            self.powers.pop_front();
        }
        self.powers.push_back(power);
        let background = self.powers.iter().copied().fold(f32::MAX, f32::min);
        let clipped: [f32; FRAME] = std::array::from_fn(|at| frame[at].clamp(-1.0, 1.0));
        self.model.predict_f32(&clipped) > LEAST_VOICE_CHANCE && power > TIMES_OVER_BACKGROUND * background.max(SILENCE)
    }
}
