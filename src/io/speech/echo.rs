//! Tells the rider's voice from the chair's own by loudness, since the chair's voice comes with no reference signal.

use std::collections::VecDeque;

const SMOOTHING_FRAMES: usize = 5;
/// Frames that a sound is held back for before it counts as the chair's own; a word is over by then.
const HELD_FRAMES: usize = 40;
/// Frames of the chair's voice that must have been heard before anything can stand out from it.
const LEARNING_FRAMES: usize = 60;
/// The loudest echo fades by half in about 20 seconds of talk, so a turned-down volume is learned too.
const FORGETTING: f32 = 0.9995;
const TIMES_OVER_ECHO: f32 = 2.5;
const MOST_GROWTH_A_FRAME: f32 = 1.02;

#[derive(Default)]
pub struct Echo {
    recent: VecDeque<f32>,
    /// Smoothed powers of the chair's voice that wait to be learned.
    held: VecDeque<Option<f32>>,
    loudest: f32,
    learned: usize,
}

impl Echo {
    /// Whether the latest frames are well above anything that the chair's voice has been.
    pub fn stands_out(&mut self, power: f32, is_own_voice: bool, is_voiced: bool) -> bool {
        self.recent.push_back(power);
        self.recent.drain(..self.recent.len().saturating_sub(SMOOTHING_FRAMES));
        let power = self.recent.iter().sum::<f32>() / SMOOTHING_FRAMES as f32;
        self.held.push_back((is_own_voice && is_voiced).then_some(power));
        if let Some(Some(old)) = (self.held.len() > HELD_FRAMES).then(|| self.held.pop_front()).flatten() {
            // A rider who talked over the chair must not become the measure of its voice.
            let most = if self.learned < 2 * LEARNING_FRAMES { f32::MAX } else { MOST_GROWTH_A_FRAME * self.loudest };
            (self.loudest, self.learned) = ((self.loudest * FORGETTING).max(old.min(most)), self.learned + 1);
        }
        is_own_voice && is_voiced && self.learned >= LEARNING_FRAMES && power > TIMES_OVER_ECHO * self.loudest
    }
}
