//! The short sounds for listening, accepted and refused.

use std::f32::consts::{PI, TAU};
use std::time::Duration;

use anyhow::{Context, Result};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};

use crate::talk::dialogue::Chime;

const NOTE_SECONDS: f32 = 0.07;
/// As a share of full scale.
const LOUDNESS: f32 = 0.2;
/// The stream stays open this much longer than the sound, for the card to play it out.
const PLAY_OUT_SECONDS: f32 = 0.05;

pub fn samples(chime: Chime, rate: u32) -> Vec<f32> {
    let hertz: &[f32] = match chime {
        Chime::Listening => &[1760.0],
        Chime::Accepted => &[1320.0, 1980.0],
        Chime::Refused => &[990.0, 660.0],
    };
    let length = (NOTE_SECONDS * rate as f32) as usize;
    let swell = |at: usize| LOUDNESS * (PI * at as f32 / length as f32).sin();
    let note = |&hertz: &f32| (0..length).map(move |at| swell(at) * (TAU * hertz * at as f32 / rate as f32).sin());
    hertz.iter().flat_map(note).collect()
}

pub fn play(chime: Chime) -> Result<()> {
    let _quiet = super::audio::hush_alsa();
    let device = cpal::default_host().default_output_device().context("there is no output device")?;
    let config = device.default_output_config()?.config();
    let sound = samples(chime, config.sample_rate);
    let duration = Duration::from_secs_f32(sound.len() as f32 / config.sample_rate as f32 + PLAY_OUT_SECONDS);
    let (mut sound, channels) = (sound.into_iter(), usize::from(config.channels));
    let fill = move |buffer: &mut [f32], _: &_| {
        buffer.chunks_mut(channels).for_each(|frame| frame.fill(sound.next().unwrap_or(0.0)))
    };
    let stream = device.build_output_stream(config, fill, |_| (), None)?;
    stream.play()?;
    std::thread::sleep(duration);
    Ok(())
}
