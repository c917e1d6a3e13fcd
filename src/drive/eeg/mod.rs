//! Tells from EEG which flickering light the rider looks at, by the steady-state visual evoked potential (SSVEP).
//!
//! Invariant: a weak response, a near tie or a broken signal chooses nothing.
//! Reads no clock, file or device, so equal samples give equal readings.

mod channel;
mod choice;
mod lights;
mod noise;
mod score;
#[cfg(test)]
mod tests;

use anyhow::{Result, ensure};
use nalgebra::DMatrix;

use crate::base::Reading;
pub use channel::WINDOW_SECONDS;
use channel::{Channel, Conditioning};
pub use choice::{FEWEST_AT_REST, USUAL_THRESHOLD, calibrated};
use score::Template;

const READINGS_PER_SECOND: f64 = 4.0;
/// From the slowest that keeps 60 Hz hum from folding onto a light.
const RATES: std::ops::RangeInclusive<f64> = 125.0..=20_000.0;
/// Faster streams are averaged down towards this rate, so that a reading costs about the same at any.
const WORKING_RATE: f64 = 250.0;
/// A window is too short to learn a spatial filter for more; further channels are ignored.
pub const MOST_CHANNELS: usize = 64;

pub struct Detector {
    rate: f64,
    conditioning: Conditioning,
    templates: Vec<Template>,
    channels: Vec<Channel>,
    samples_seen: u64,
    samples_to_reading: usize,
}

impl Detector {
    /// The sample rate and each light's flicker rate, in hertz.
    pub fn new(rate: f64, lights: &[f64]) -> Result<Self> {
        let (slowest, fastest) = RATES.into_inner();
        ensure!(RATES.contains(&rate), "the sample rate is {rate} Hz; it should be {slowest} to {fastest}");
        let stride = (rate / WORKING_RATE).floor().max(1.0);
        let working_rate = rate / stride;
        let length = (WINDOW_SECONDS * working_rate).round() as usize;
        let harmonics = lights::harmonics(lights, working_rate)?;
        Ok(Self {
            rate,
            conditioning: Conditioning::new(rate, stride as usize, length)?,
            templates: harmonics.into_iter().map(|light| Template::new(light, working_rate, length)).collect(),
            channels: Vec::new(),
            samples_seen: 0,
            samples_to_reading: 0,
        })
    }

    /// One sample of every channel, in microvolts. Gives a reading about four times a second once the window is full.
    /// A change in the number of channels starts the window afresh.
    pub fn push(&mut self, sample: &[f64]) -> Option<Reading> {
        self.samples_seen += 1;
        let sample = &sample[..sample.len().min(MOST_CHANNELS)];
        if self.channels.is_empty() || self.channels.len() != sample.len() {
            self.channels = sample.iter().map(|&first| Channel::new(self.conditioning, first)).collect();
            self.samples_to_reading = self.conditioning.stride * self.conditioning.length;
        }
        self.channels.iter_mut().zip(sample).for_each(|(channel, &microvolts)| channel.push(microvolts));
        self.samples_to_reading -= 1;
        if self.samples_to_reading > 0 {
            return None;
        }
        self.samples_to_reading = (self.rate / READINGS_PER_SECOND).round() as usize;
        Some(Reading { time: self.samples_seen as f64 / self.rate, scores: self.scores() })
    }

    /// After a gap in the stream. The readings' time goes on counting the samples pushed.
    pub fn reset(&mut self) {
        self.channels.clear();
    }

    fn scores(&self) -> Vec<f64> {
        let length = self.conditioning.length;
        let sound: Vec<f64> = self.channels.iter().filter_map(Channel::window).flatten().copied().collect();
        let window = DMatrix::from_vec(length, sound.len() / length, sound);
        self.templates.iter().map(|template| template.score(&window).unwrap_or(choice::NO_SIGNAL)).collect()
    }
}
