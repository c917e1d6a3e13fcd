//! What every source and sink of sound has in common.

/// Samples a second, everywhere behind the resampler.
pub const RATE: usize = 16_000;

/// How interleaved samples are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub rate: u32,
    pub channels: u16,
}

/// Keeps ALSA's own complaints, on this thread, off the terminal for as long as the result lives.
pub fn hush_alsa() -> impl Sized {
    alsa::Output::local_error_handler()
}
