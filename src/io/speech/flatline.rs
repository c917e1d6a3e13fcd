//! Tells a muted microphone from a quiet room: the room still stirs the last bit.

use super::audio::Format;

/// Longer than the dead air that synthesisers and noise gates leave between words.
const MUTED_SECONDS: f64 = 0.5;

pub struct Flatline {
    /// The latest sample of each channel, as each may rest at a level of its own.
    levels: Vec<f32>,
    /// Samples since any channel changed, and how many of them mean that it is muted.
    unchanged: usize,
    most_unchanged: usize,
    next_channel: usize,
}

impl Flatline {
    pub fn new(format: Format) -> Self {
        let channels = usize::from(format.channels.max(1));
        let most_unchanged = (MUTED_SECONDS * f64::from(format.rate)) as usize * channels;
        Self { levels: vec![0.0; channels], unchanged: 0, most_unchanged, next_channel: 0 }
    }

    /// Takes the next interleaved samples.
    pub fn is_muted(&mut self, samples: &[f32]) -> bool {
        for &sample in samples {
            let has_changed = std::mem::replace(&mut self.levels[self.next_channel], sample) != sample;
            self.unchanged = if has_changed { 0 } else { self.unchanged.saturating_add(1) };
            self.next_channel = (self.next_channel + 1) % self.levels.len();
        }
        self.unchanged >= self.most_unchanged
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_second_at_any_level_is_muted_and_a_room_that_stirs_one_bit_is_not() {
        let (mut flatline, mut random) =
            (Flatline::new(Format { rate: 1000, channels: 2 }), fastrand::Rng::with_seed(1));
        let quiet: Vec<f32> = (0..60_000).map(|_| f32::from(random.u8(..20) == 0) / 32768.0).collect();
        assert!(!quiet.chunks(40).any(|chunk| flatline.is_muted(chunk)));
        let offsets = [0.01, -0.02].repeat(100);
        assert_eq!([(); 6].map(|()| flatline.is_muted(&offsets)), [false, false, false, false, false, true]);
        assert!(!flatline.is_muted(&quiet[..40]));
    }
}
