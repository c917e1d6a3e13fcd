//! The quick half of hearing: samples to labelled frames, and the watch for "stop" and for cries.

use anyhow::Result;

use super::audio::{Format, RATE};
use super::frames::{Alarm, Frame, Framer};
use super::recogniser::StopSpotter;

pub struct StopListener {
    framer: Framer,
    spotter: Box<dyn StopSpotter>,
}

impl StopListener {
    pub fn new(spotter: Box<dyn StopSpotter>) -> Result<Self> {
        Ok(Self { framer: Framer::new(Format { rate: RATE as u32, channels: 1 })?, spotter })
    }

    /// Begins a new stream.
    pub fn reset(&mut self, format: Format) -> Result<()> {
        self.framer = Framer::new(format)?;
        self.spotter.reset();
        Ok(())
    }

    /// Takes interleaved samples. The spotter looks at most once a call, so a backlog is caught up in larger bites.
    pub fn push(&mut self, samples: &[f32], is_talking: bool, is_moving: bool) -> Result<Vec<Frame>> {
        let mut frames = self.framer.push(samples, is_talking)?;
        // Words are hard to tell over the chair's voice, so while it moves any loud one stops it.
        let is_shouted_down = is_moving && frames.iter().any(|frame| frame.is_over_own_voice);
        let alarm = if is_shouted_down { Some(Alarm::StopWord) } else { self.spotter.spot(&frames, is_moving)? };
        if let Some(last) = frames.last_mut() {
            last.alarm = alarm;
        }
        Ok(frames)
    }
}
