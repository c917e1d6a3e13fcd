//! Tells the rider's voice from the chair's own by loudness, since the chair's voice comes with no reference signal.

use std::collections::VecDeque;

/// Frames over which power is averaged.
const SMOOTHING: usize = 5;
/// Frames that a sound is held back for before it counts as the chair's own; a word is over by then.
const DELAY: usize = 40;
/// Frames of the chair's voice that must have been heard before anything can stand out from it.
const LEARNING: usize = 60;
/// The loudest echo fades by half in about 20 seconds of talk, so a turned-down volume is learned too.
const FORGETTING: f32 = 0.9995;
const OVER_ECHO: f32 = 2.5;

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
        self.recent.drain(..self.recent.len().saturating_sub(SMOOTHING));
        let power = self.recent.iter().sum::<f32>() / SMOOTHING as f32;
        self.held.push_back((is_own_voice && is_voiced).then_some(power));
        if let Some(Some(old)) = (self.held.len() > DELAY).then(|| self.held.pop_front()).flatten() {
            // A rider who talked over the chair must not become the measure of its voice.
            let most = if self.learned < 2 * LEARNING { f32::MAX } else { 1.02 * self.loudest };
            (self.loudest, self.learned) = ((self.loudest * FORGETTING).max(old.min(most)), self.learned + 1);
        }
        is_own_voice && is_voiced && self.learned >= LEARNING && power > OVER_ECHO * self.loudest
    }
}
