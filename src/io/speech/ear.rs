//! Puts the two halves of hearing together, and streams recordings through them.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, bail};

use super::audio::PORTIONS_A_SECOND;
use super::enrolment::Enrolment;
use super::listener::Listener;
use super::moonshine::{self, ModelFiles};
use super::stop_listener::StopListener;
use super::wav::Recording;
use crate::io::storage::Hearing;
use crate::safety::StopButton;
use crate::session::{Focus, Spoken};
use crate::talk::language::{Heard, Language};

/// The silence after a recording outlasts the longest pause by this much.
const SPARE_SILENCE_SECONDS: f64 = 1.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Engine {
    #[default]
    Moonshine,
    Vosk,
}

pub struct Timed {
    pub heard: Heard,
    pub is_called: bool,
    /// How much of the recording had been fed.
    pub seconds: f64,
    /// How much later the words would have been ready, had the recording come in real time.
    pub delay: f64,
}

pub struct Ear<'a> {
    pub stop_listener: StopListener,
    pub listener: Listener<'a>,
    longest_pause: f64,
}

impl<'a> Ear<'a> {
    pub fn new(
        engine: Engine,
        model: Option<&Path>,
        language: &'a Language,
        settings: &Hearing,
        enrolment: &Enrolment,
    ) -> Result<Self> {
        let (spotter, recogniser) = match engine {
            Engine::Moonshine => moonshine::load(&ModelFiles::find(model)?, language, settings, enrolment)?,
            Engine::Vosk if !enrolment.takes.is_empty() => {
                bail!("a rider's own sounds are matched by Moonshine alone; leave out `--rider` or `--recogniser vosk`")
            }
            #[cfg(feature = "vosk")]
            Engine::Vosk => super::vosk::load(model, language, settings)?,
            #[cfg(not(feature = "vosk"))]
            Engine::Vosk => bail!("this program was built without Vosk; `make install` builds it in"),
        };
        Ok(Self {
            stop_listener: StopListener::new(spotter)?,
            listener: Listener::new(recogniser, language, settings),
            longest_pause: settings.unfinished_pause.max(settings.pause),
        })
    }

    /// Streams a recording afresh, in the microphone's portions.
    /// `is_talking` tells when the chair's own voice is in it.
    pub fn hear(
        &mut self,
        recording: &Recording,
        focus: Focus,
        is_talking: impl Fn(f64) -> bool,
    ) -> Result<Vec<Timed>> {
        self.stop_listener.reset(recording.format)?;
        self.listener.reset();
        let second = recording.format.samples_a_second();
        let silence = vec![0.0; (second as f64 * (self.longest_pause + SPARE_SILENCE_SECONDS)) as usize];
        let (mut heard, mut fed, mut busy_until) = (Vec::new(), 0, 0.0_f64);
        let presses = StopButton::default().presses();
        for portion in [&recording.samples, &silence].into_iter().flat_map(|all| all.chunks(second / PORTIONS_A_SECOND))
        {
            fed += portion.len();
            let seconds = fed as f64 / second as f64;
            for frame in self.stop_listener.push(portion, is_talking(seconds), focus.is_moving)? {
                let began = Instant::now();
                let ended = self.listener.push(&frame, focus, presses)?;
                busy_until = busy_until.max(seconds) + began.elapsed().as_secs_f64();
                let delay = busy_until - seconds;
                heard.extend(ended.map(|Spoken { heard, is_called, .. }| Timed { heard, is_called, seconds, delay }));
            }
        }
        Ok(heard)
    }
}
