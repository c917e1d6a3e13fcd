//! Audio to words, and words to audio.
//!
//! Invariant: microphones and files go through one path, in two halves that can run on two threads.
//! The `StopListener` makes frames and spots "stop" and cries; the `Listener` makes sentences of the rest.

mod audio;
mod chimes;
mod detector;
mod ear;
mod echo;
mod enrolment;
mod flatline;
mod frames;
mod listener;
mod microphone;
mod moonshine;
mod recogniser;
mod resampler;
mod speaker;
mod stop_listener;
mod utterance;
mod voice;
#[cfg(feature = "vosk")]
mod vosk;
mod wav;

pub use audio::RATE;
pub use ear::{Ear, Engine};
pub use enrolment::{Enrolment, isolate};
pub use flatline::Flatline;
pub use frames::Frame;
pub use microphone::Microphone;
#[cfg(feature = "internals")]
pub use moonshine::tokenizer::Tokenizer;
pub use moonshine::{ModelFiles, install, verify};
pub use stop_listener::StopListener;
pub use voice::{Talking, Voice, check_voice};
pub use wav::Recording;
#[cfg(test)]
pub use {audio::Format, chimes::samples as chime_samples};
