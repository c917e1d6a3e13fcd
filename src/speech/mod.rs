//! Audio to words, and words to audio.
//!
//! Invariant: microphones and files go through one path: resampling, voice detection, recognition.

mod detector;
mod ear;
mod microphone;
mod model_files;
mod moonshine;
mod resampler;
mod segmenter;
mod setup;
mod tokenizer;
mod voice;
mod wav;

pub use ear::Ear;
pub use microphone::Microphone;
pub use model_files::ModelFiles;
pub use moonshine::Moonshine;
pub use setup::install;
pub use voice::Voice;
pub use wav::Recording;

/// Samples a second, everywhere behind the resampler.
pub const RATE: usize = 16_000;

/// How interleaved samples are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub rate: u32,
    pub channels: u16,
}
