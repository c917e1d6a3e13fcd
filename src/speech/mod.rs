//! Audio to words, and words to audio.
//!
//! Invariant: microphones and files go through one path, in two halves that can run on two threads.
//! The `Sentry` resamples, detects voice and spots "stop"; the `Listener` makes sentences of the rest.

mod chimes;
mod detector;
mod ear;
mod echo;
mod enrolment;
mod listener;
mod microphone;
mod moonshine;
mod resampler;
mod sentry;
mod voice;
#[cfg(feature = "vosk")]
mod vosk;
mod wav;

#[cfg(test)]
pub use chimes::samples as chime_samples;
pub use ear::{Ear, Engine};
pub use enrolment::{Enrolment, isolate};
pub use listener::{Focus, Listener};
pub use microphone::Microphone;
pub use moonshine::{ModelFiles, install, verify};
pub use sentry::{Frame, Sentry};
pub use voice::{Talking, Voice, check_voice};
pub use wav::Recording;

use anyhow::Result;

use crate::language::{Alternative, Expecting};

/// Samples a second, everywhere behind the resampler.
pub const RATE: usize = 16_000;

/// How interleaved samples are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub rate: u32,
    pub channels: u16,
}

pub trait Recogniser: Send {
    /// The ways to write down an utterance, the best first.
    fn alternatives(&mut self, audio: &[f32], expecting: Expecting) -> Result<Vec<Alternative>>;
}

pub trait StopSpotter: Send {
    /// Takes the next frames, and tells whether they hold the end of a stop word.
    fn spot(&mut self, frames: &[Frame]) -> Result<bool>;

    /// Forgets what it has heard.
    fn reset(&mut self);
}

/// Keeps ALSA's own complaints, on this thread, off the terminal for as long as the result lives.
fn hush_alsa() -> impl Sized {
    alsa::Output::local_error_handler()
}
