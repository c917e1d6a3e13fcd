//! The microphone, at whatever rate, format and number of channels it offers.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};

use super::{Format, Recording};

/// Sound cards take a moment to start, and then deliver many times a second.
const FIRST_WAIT: Duration = Duration::from_secs(3);
/// Buffers that may wait. Beyond that the device is held up, and drops sound itself.
const BACKLOG: usize = 100;
const LONGEST_GAP: Duration = Duration::from_millis(400);

pub struct Microphone {
    pub format: Format,
    chunks: Receiver<Result<Vec<f32>>>,
    has_started: bool,
    _stream: Stream,
}

impl Microphone {
    pub fn open() -> Result<Self> {
        let _quiet = super::hush_alsa();
        let device = cpal::default_host().default_input_device().context("there is no input device")?;
        let preferred = device.default_input_config()?;
        let others = device
            .supported_input_configs()?
            .filter(|range| range.channels() <= 8)
            .filter_map(|range| range.try_with_standard_sample_rate());
        let mut failure = anyhow!("it offers no format");
        for offered in [preferred].into_iter().chain(others.take(32)) {
            // Short buffers keep "stop" quick, but not every device has them.
            for buffer_size in [BufferSize::Fixed(offered.sample_rate() / 50), BufferSize::Default] {
                match Self::start(&device, StreamConfig { buffer_size, ..offered.config() }, offered.sample_format()) {
                    Ok(microphone) => return Ok(microphone),
                    Err(error) => failure = error,
                }
            }
        }
        Err(failure)
    }

    fn start(device: &Device, config: StreamConfig, sample_format: SampleFormat) -> Result<Self> {
        let (format, (sender, chunks)) =
            (Format { rate: config.sample_rate, channels: config.channels }, sync_channel(BACKLOG));
        let stream = match sample_format {
            SampleFormat::I8 => stream::<i8>(device, config, sender),
            SampleFormat::I16 => stream::<i16>(device, config, sender),
            SampleFormat::I24 => stream::<cpal::I24>(device, config, sender),
            SampleFormat::I32 => stream::<i32>(device, config, sender),
            SampleFormat::U8 => stream::<u8>(device, config, sender),
            SampleFormat::U16 => stream::<u16>(device, config, sender),
            SampleFormat::U24 => stream::<cpal::U24>(device, config, sender),
            SampleFormat::U32 => stream::<u32>(device, config, sender),
            SampleFormat::F32 => stream::<f32>(device, config, sender),
            SampleFormat::F64 => stream::<f64>(device, config, sender),
            other => bail!("the sample format {other} is not supported"),
        }?;
        stream.play()?;
        Ok(Self { format, chunks, has_started: false, _stream: stream })
    }

    pub fn record(&mut self, seconds: f64) -> Result<Recording> {
        let length = (seconds * f64::from(self.format.rate)) as usize * usize::from(self.format.channels);
        let mut samples = Vec::new();
        while samples.len() < length {
            samples.extend(self.next_chunk()?);
        }
        Ok(Recording { format: self.format, samples })
    }

    /// Waits for the next interleaved samples, and adds up to a quarter of a second that is already waiting.
    /// An error means that the microphone has died.
    pub fn next_chunk(&mut self) -> Result<Vec<f32>> {
        let wait = if std::mem::replace(&mut self.has_started, true) { LONGEST_GAP } else { FIRST_WAIT };
        let mut samples = self.chunks.recv_timeout(wait).map_err(|_| anyhow!("it delivers no sound"))??;
        let enough = self.format.rate as usize * usize::from(self.format.channels) / 4;
        while let Some(more) = (samples.len() < enough).then(|| self.chunks.try_recv().ok()).flatten() {
            samples.extend(more?);
        }
        Ok(samples)
    }
}

fn stream<T: SizedSample>(device: &Device, config: StreamConfig, sender: SyncSender<Result<Vec<f32>>>) -> Result<Stream>
where
    f32: FromSample<T>,
{
    let failures = sender.clone();
    let on_data =
        move |data: &[T], _: &_| _ = sender.send(Ok(data.iter().map(|&sample| f32::from_sample_(sample)).collect()));
    let on_error = move |error: cpal::Error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied) {
            _ = failures.send(Err(error.into()));
        }
    };
    Ok(device.build_input_stream(config, on_data, on_error, None)?)
}
