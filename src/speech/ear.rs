//! The one path from samples to words.

use anyhow::Result;

use super::detector::FRAME;
use super::resampler::Resampler;
use super::segmenter::Segmenter;
use super::{Format, Moonshine, Recording};

pub struct Ear<'a> {
    model: &'a mut Moonshine,
    resampler: Resampler,
    segmenter: Segmenter,
    unframed: Vec<f32>,
}

impl<'a> Ear<'a> {
    pub fn new(model: &'a mut Moonshine, format: Format) -> Result<Self> {
        Ok(Self { model, resampler: Resampler::new(format)?, segmenter: Segmenter::default(), unframed: Vec::new() })
    }

    /// Takes interleaved samples; gives the utterances that they end.
    pub fn push(&mut self, samples: &[f32]) -> Result<Vec<String>> {
        self.unframed.extend(self.resampler.push(samples)?);
        let utterances: Vec<_> =
            self.unframed.chunks_exact(FRAME).filter_map(|frame| self.segmenter.push(frame)).collect();
        self.unframed.drain(..self.unframed.len() / FRAME * FRAME);
        utterances.iter().map(|audio| self.model.transcribe(audio)).collect()
    }

    /// Everything said in a recording, as one text.
    pub fn hear_all(model: &'a mut Moonshine, recording: &Recording) -> Result<String> {
        let mut ear = Self::new(model, recording.format)?;
        let mut heard = ear.push(&recording.samples)?;
        let second = recording.format.rate as usize * usize::from(recording.format.channels);
        heard.extend(ear.push(&vec![0.0; 2 * second])?);
        Ok(heard.join(" "))
    }
}
