//! What every source and sink of sound has in common.

/// Samples a second, everywhere behind the resampler.
pub const RATE: usize = 16_000;
/// Sound is passed on in portions this short, which keeps "stop" quick.
pub const PORTIONS_A_SECOND: usize = 50;

/// How interleaved samples are laid out.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub rate: u32,
    pub channels: u16,
}

impl Format {
    pub fn samples_a_second(self) -> usize {
        self.rate as usize * usize::from(self.channels)
    }
}

/// Keeps ALSA's own complaints, on this thread, off the terminal for as long as the result lives.
pub fn hush_alsa() -> impl Sized {
    alsa::Output::local_error_handler()
}
