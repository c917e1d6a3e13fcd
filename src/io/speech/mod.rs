//! Audio to words, and words to audio.
//!
//! Invariant: microphones and files go through one path, in two halves that can run on two threads.
//! The `Sentry` resamples, detects voice and spots "stop" and cries; the `Listener` makes sentences of the rest.

mod chimes;
mod detector;
mod ear;
mod echo;
mod enrolment;
mod flatline;
mod listener;
mod microphone;
mod moonshine;
mod resampler;
mod speaker;
mod stop_listener;
mod utterance;
mod voice;
#[cfg(feature = "vosk")]
mod vosk;
mod wav;

#[cfg(test)]
pub use chimes::samples as chime_samples;
pub use ear::{Ear, Engine};
pub use enrolment::{Enrolment, isolate};
pub use flatline::Flatline;
pub use listener::Listener;
pub use microphone::Microphone;
#[cfg(feature = "internals")]
pub use moonshine::tokenizer::Tokenizer;
pub use moonshine::{ModelFiles, install, verify};
pub use stop_listener::{Alarm, Frame, StopListener};
pub use voice::{Talking, Voice, check_voice};
pub use wav::Recording;

use anyhow::Result;

use crate::talk::language::{Alternative, Expecting};

/// Samples a second, everywhere behind the resampler.
pub const RATE: usize = 16_000;

/// How interleaved samples are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub rate: u32,
    pub channels: u16,
}

pub struct Recognised {
    /// The ways to write down an utterance, the best first.
    pub alternatives: Vec<Alternative>,
    /// It is one of the rider's own sounds, which may have more parts than its phrase has words.
    pub is_enrolled: bool,
}

impl From<Vec<Alternative>> for Recognised {
    fn from(alternatives: Vec<Alternative>) -> Self {
        Self { alternatives, is_enrolled: false }
    }
}

pub trait Recogniser: Send {
    fn recognise(&mut self, audio: &[f32], expecting: Expecting) -> Result<Recognised>;
}

pub trait StopSpotter: Send {
    /// Takes the next frames, and tells whether they hold the end of a stop word or a cry.
    /// A mere warning counts only if the chair was moving.
    fn spot(&mut self, frames: &[Frame], is_moving: bool) -> Result<Option<Alarm>>;

    /// Forgets what it has heard.
    fn reset(&mut self);
}

/// Keeps ALSA's own complaints, on this thread, off the terminal for as long as the result lives.
fn hush_alsa() -> impl Sized {
    alsa::Output::local_error_handler()
}
