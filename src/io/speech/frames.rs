//! Cuts samples into frames, and labels each with whose voice it holds.

use anyhow::Result;
use biquad::{Biquad, Coefficients, DirectForm2Transposed, Q_BUTTERWORTH_F32, ToHertz, Type};

use super::audio::{Format, RATE};
use super::detector::{FRAME, VoiceDetector};
use super::echo::Echo;
use super::resampler::Resampler;
use crate::talk::language::Cry;

/// Below this there is only hum and the rattle of wheels.
const HUM_HERTZ: f32 = 150.0;
const RUMBLE_HERTZ: f32 = 300.0;
/// Frames for which a room still rings with the chair's voice.
const ECHO_FRAMES: usize = 16;
/// Without it the filter rings down into subnormal numbers, which are slow.
const NUDGE: f32 = 1e-12;

/// What stops the chair, whoever says it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alarm {
    StopWord,
    Cry(Cry),
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub samples: [f32; FRAME],
    pub power: f32,
    pub is_voiced: bool,
    /// The chair was talking.
    pub is_own_voice: bool,
    /// The chair was talking, and someone was louder.
    pub is_over_own_voice: bool,
    /// The spotter fired on this frame.
    pub alarm: Option<Alarm>,
}

pub fn audio_of<'a>(frames: impl IntoIterator<Item = &'a Frame>) -> Vec<f32> {
    frames.into_iter().flat_map(|frame| frame.samples).collect()
}

fn high_pass(hertz: f32) -> DirectForm2Transposed<f32> {
    let coefficients = Coefficients::from_params(Type::HighPass, (RATE as f32).hz(), hertz.hz(), Q_BUTTERWORTH_F32);
    DirectForm2Transposed::<f32>::new(coefficients.expect("the pitch is far below half the rate"))
}

/// Most room noise is low-pitched, and little of what tells short words apart.
pub fn without_rumble(audio: &[f32]) -> Vec<f32> {
    let mut filter = high_pass(RUMBLE_HERTZ);
    audio.iter().map(|&sample| filter.run(sample)).collect()
}

/// Samples in any format to frames.
pub struct Framer {
    resampler: Resampler,
    filter: DirectForm2Transposed<f32>,
    detector: VoiceDetector,
    unframed: Vec<f32>,
    echo: Echo,
    echo_left: usize,
}

impl Framer {
    pub fn new(format: Format) -> Result<Self> {
        Ok(Self {
            resampler: Resampler::new(format)?,
            filter: high_pass(HUM_HERTZ),
            detector: VoiceDetector::default(),
            unframed: Vec::new(),
            echo: Echo::default(),
            echo_left: 0,
        })
    }

    pub fn push(&mut self, samples: &[f32], is_talking: bool) -> Result<Vec<Frame>> {
        self.unframed.extend(self.resampler.push(samples)?);
        let mut frames = Vec::new();
        for raw in self.unframed.chunks_exact(FRAME) {
            let samples: [f32; FRAME] =
                std::array::from_fn(|at| self.filter.run(raw[at] + if at == 0 { NUDGE } else { 0.0 }));
            let power = samples.iter().map(|sample| sample * sample).sum::<f32>() / FRAME as f32;
            self.echo_left = if is_talking { ECHO_FRAMES } else { self.echo_left.saturating_sub(1) };
            let (is_voiced, is_own_voice) = (self.detector.is_voiced(raw, power), self.echo_left > 0);
            let is_over_own_voice = self.echo.stands_out(power, is_own_voice, is_voiced);
            frames.push(Frame { samples, power, is_voiced, is_own_voice, is_over_own_voice, alarm: None });
        }
        self.unframed.drain(..frames.len() * FRAME);
        Ok(frames)
    }
}
