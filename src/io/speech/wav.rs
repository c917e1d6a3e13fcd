//! Reads and writes WAV files of any rate, sample format and number of channels.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use super::audio::Format;
use super::resampler::Resampler;
use crate::io::storage::read_bytes;

const MOST_MEGABYTES: u64 = 128;
const LONGEST_HEADER_BYTES: usize = 4096;

pub struct Recording {
    pub format: Format,
    /// Interleaved, from -1 to 1.
    pub samples: Vec<f32>,
}

impl Recording {
    pub fn load(path: &Path) -> Result<Self> {
        Self::decode(read_bytes(path, MOST_MEGABYTES)?).with_context(|| path.display().to_string())
    }

    pub fn to_wav(&self) -> Result<Vec<u8>> {
        let Format { rate, channels } = self.format;
        let spec = WavSpec { channels, sample_rate: rate, bits_per_sample: 16, sample_format: SampleFormat::Int };
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = WavWriter::new(&mut bytes, spec)?;
        self.samples.iter().try_for_each(|sample| writer.write_sample((sample * 32768.0) as i16))?;
        writer.finalize()?;
        Ok(bytes.into_inner())
    }

    fn decode(mut bytes: Vec<u8>) -> Result<Self> {
        ensure!(!bytes.is_empty(), "the file is empty");
        state_streamed_length(&mut bytes);
        let reader = WavReader::new(bytes.as_slice()).map_err(|error| match error {
            hound::Error::IoError(_) => anyhow!("not a WAV file, or cut off within its header"),
            other => anyhow!("not a WAV file of plain (PCM or float) samples: {other}"),
        })?;
        let (spec, promised) = (reader.spec(), reader.len() as usize);
        ensure!(promised > 0, "the recording is empty");
        let full_scale = 2_f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples: Vec<f32> = match spec.sample_format {
            SampleFormat::Float => reader.into_samples::<f32>().map_while(Result::ok).collect(),
            SampleFormat::Int => {
                reader.into_samples::<i32>().map_while(Result::ok).map(|sample| sample as f32 / full_scale).collect()
            }
        };
        let seconds = |count: usize| count as f64 / f64::from(spec.sample_rate) / f64::from(spec.channels);
        // Half a sentence can mean another route, so a cut-off file is not heard at all.
        let found = samples.len();
        ensure!(found == promised, "cut off after {:.2} s of {:.2} s", seconds(found), seconds(promised));
        let format = Format { rate: spec.sample_rate, channels: spec.channels };
        Resampler::new(format)?;
        Ok(Self { format, samples })
    }
}

/// A program that writes to a pipe cannot go back to fill in the length, and leaves a huge one.
fn state_streamed_length(bytes: &mut [u8]) {
    let is_huge_data = |window: &[u8]| window.starts_with(b"data") && window[7] >= 0x7f;
    let Some(at) = bytes.windows(8).take(LONGEST_HEADER_BYTES).position(is_huge_data) else { return };
    let block = bytes.get(32).map_or(1, |&block| usize::from(block).max(1));
    let length = (bytes.len() - at - 8) / block * block;
    bytes[at + 4..at + 8].copy_from_slice(&(length as u32).to_le_bytes());
}
