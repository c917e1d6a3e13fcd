//! The microphone, at whatever rate, format and number of channels it offers.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};

use super::audio::{Format, PORTIONS_A_SECOND, hush_alsa};
use super::wav::Recording;

/// Sound cards take a moment to start, and then deliver many times a second.
const FIRST_WAIT: Duration = Duration::from_secs(3);
/// Buffers that may wait. Beyond that the device is held up, and drops sound itself.
const BACKLOG: usize = 100;
const LONGEST_GAP: Duration = Duration::from_millis(400);
/// Limits on the formats that are tried after the preferred one.
const MOST_CHANNELS: u16 = 8;
const MOST_FORMATS: usize = 32;
const LEAST_CHUNKS_A_SECOND: usize = 4;

/// Notes how things stand at the moment that a buffer arrives, which may be long before it is read.
type Stamper<S> = Arc<dyn Fn() -> S + Send + Sync>;

/// Interleaved samples, with the stamp of each buffer that they came in. There is at least one.
pub struct Chunk<S> {
    pub samples: Vec<f32>,
    pub stamps: Vec<S>,
}

pub struct Microphone<S = ()> {
    pub format: Format,
    chunks: Receiver<Result<(Vec<f32>, S)>>,
    has_started: bool,
    _stream: Stream,
}

impl Microphone {
    pub fn open() -> Result<Self> {
        Self::stamped(Arc::new(|| ()))
    }
}

impl<S: Send + 'static> Microphone<S> {
    pub fn stamped(stamper: Stamper<S>) -> Result<Self> {
        let _quiet = hush_alsa();
        let device = cpal::default_host().default_input_device().context("there is no input device")?;
        let preferred = device.default_input_config()?;
        let others = device
            .supported_input_configs()?
            .filter(|range| range.channels() <= MOST_CHANNELS)
            .filter_map(|range| range.try_with_standard_sample_rate());
        let mut failure = anyhow!("it offers no format");
        for offered in [preferred].into_iter().chain(others.take(MOST_FORMATS)) {
            // Short buffers keep "stop" quick, but not every device has them.
            let short = BufferSize::Fixed(offered.sample_rate() / PORTIONS_A_SECOND as u32);
            for buffer_size in [short, BufferSize::Default] {
                let config = StreamConfig { buffer_size, ..offered.config() };
                match Self::start(&device, config, offered.sample_format(), stamper.clone()) {
                    Ok(microphone) => return Ok(microphone),
                    Err(error) => failure = error,
                }
            }
        }
        Err(failure)
    }

    fn start(device: &Device, config: StreamConfig, sample_format: SampleFormat, stamper: Stamper<S>) -> Result<Self> {
        let (sender, chunks) = sync_channel(BACKLOG);
        let deliver = move |buffer: Result<Vec<f32>>| _ = sender.send(buffer.map(|samples| (samples, stamper())));
        let stream = match sample_format {
            SampleFormat::I8 => stream::<i8>(device, config, deliver),
            SampleFormat::I16 => stream::<i16>(device, config, deliver),
            SampleFormat::I24 => stream::<cpal::I24>(device, config, deliver),
            SampleFormat::I32 => stream::<i32>(device, config, deliver),
            SampleFormat::U8 => stream::<u8>(device, config, deliver),
            SampleFormat::U16 => stream::<u16>(device, config, deliver),
            SampleFormat::U24 => stream::<cpal::U24>(device, config, deliver),
            SampleFormat::U32 => stream::<u32>(device, config, deliver),
            SampleFormat::F32 => stream::<f32>(device, config, deliver),
            SampleFormat::F64 => stream::<f64>(device, config, deliver),
            other => bail!("the sample format {other} is not supported"),
        }?;
        stream.play()?;
        let format = Format { rate: config.sample_rate, channels: config.channels };
        Ok(Self { format, chunks, has_started: false, _stream: stream })
    }

    pub fn record(&mut self, seconds: f64) -> Result<Recording> {
        let length = (seconds * f64::from(self.format.rate)) as usize * usize::from(self.format.channels);
        let mut samples = Vec::new();
        while samples.len() < length {
            samples.extend(self.next_chunk()?.samples);
        }
        Ok(Recording { format: self.format, samples })
    }

    /// Waits for the next interleaved samples, and adds up to a quarter of a second that is already waiting.
    /// An error means that the microphone has died.
    pub fn next_chunk(&mut self) -> Result<Chunk<S>> {
        let wait = if std::mem::replace(&mut self.has_started, true) { LONGEST_GAP } else { FIRST_WAIT };
        let (mut samples, stamp) = self.chunks.recv_timeout(wait).map_err(|_| anyhow!("it delivers no sound"))??;
        let mut stamps = vec![stamp];
        let enough = self.format.samples_a_second() / LEAST_CHUNKS_A_SECOND;
        while let Some(more) = (samples.len() < enough).then(|| self.chunks.try_recv().ok()).flatten() {
            let (more, stamp) = more?;
            samples.extend(more);
            stamps.push(stamp);
        }
        Ok(Chunk { samples, stamps })
    }
}

fn stream<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    deliver: impl Fn(Result<Vec<f32>>) + Clone + Send + 'static,
) -> Result<Stream>
where
    f32: FromSample<T>,
{
    let fail = deliver.clone();
    let on_data = move |data: &[T], _: &_| deliver(Ok(data.iter().map(|&sample| f32::from_sample_(sample)).collect()));
    let on_error = move |error: cpal::Error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied) {
            fail(Err(error.into()));
        }
    };
    Ok(device.build_input_stream(config, on_data, on_error, None)?)
}
