//! Turns any rate and number of channels into mono at the recogniser's rate.

use anyhow::{Result, ensure};
use rubato::{FftFixedIn, Resampler as _};

use super::audio::{Format, PORTIONS_A_SECOND, RATE};

pub struct Resampler {
    channels: usize,
    /// None when the rate is right already.
    filter: Option<FftFixedIn<f32>>,
    interleaved: Vec<f32>,
    mono: Vec<f32>,
}

impl Resampler {
    pub fn new(Format { rate, channels }: Format) -> Result<Self> {
        ensure!((4_000..=384_000).contains(&rate), "{rate} samples a second is outside 4000 to 384000");
        ensure!(channels > 0, "there is no channel");
        let rate = rate as usize;
        let filter = (rate != RATE).then(|| FftFixedIn::new(rate, RATE, rate / PORTIONS_A_SECOND, 1, 1)).transpose()?;
        Ok(Self { channels: channels.into(), filter, interleaved: Vec::new(), mono: Vec::new() })
    }

    pub fn push(&mut self, samples: &[f32]) -> Result<Vec<f32>> {
        self.interleaved
            .extend(samples.iter().map(|sample| if sample.is_finite() { sample.clamp(-1.0, 1.0) } else { 0.0 }));
        let frames = self.interleaved.chunks_exact(self.channels);
        let used = frames.len() * self.channels;
        self.mono.extend(frames.map(|frame| frame.iter().sum::<f32>() / self.channels as f32));
        self.interleaved.drain(..used);
        let Some(filter) = &mut self.filter else { return Ok(std::mem::take(&mut self.mono)) };
        let mut resampled = Vec::new();
        let chunks = self.mono.chunks_exact(filter.input_frames_next());
        let used = self.mono.len() - chunks.remainder().len();
        for chunk in chunks {
            resampled.extend(filter.process(&[chunk], None)?.concat());
        }
        self.mono.drain(..used);
        Ok(resampled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loudness_after(hertz: f32) -> (usize, f32) {
        let stereo: Vec<f32> =
            (0..2 * 44_100).map(|at| ((at / 2) as f32 * hertz * std::f32::consts::TAU / 44_100.0).sin()).collect();
        let mut resampler = Resampler::new(Format { rate: 44_100, channels: 2 }).unwrap();
        let mono: Vec<f32> = stereo.chunks(333).flat_map(|chunk| resampler.push(chunk).unwrap()).collect();
        (mono.len(), mono[2_000..].iter().fold(0.0, |most, sample| sample.abs().max(most)))
    }

    #[test]
    fn speech_passes_and_what_would_alias_does_not() {
        let (length, loudness) = loudness_after(1_000.0);
        assert!(length.abs_diff(RATE) < 400 && (loudness - 1.0).abs() < 0.03, "{length} {loudness}");
        assert!(loudness_after(12_000.0).1 < 0.02);
    }
}
