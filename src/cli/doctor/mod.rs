//! `sayway doctor`: checks what a ride needs, and says how to mend it.

mod chair;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};

use crate::io::devices::Hardware;
use crate::io::speech::{Engine, Microphone, ModelFiles, check_voice, verify};
use crate::io::storage::{Settings, load_taught_world};
use crate::io::terminal;
use crate::runtime::inputs;
use crate::runtime::options::{DeviceOptions, EarOptions};
use crate::runtime::shutdown::Shutdown;
use crate::safety::StopButton;
use crate::talk::language::{Language, Phrase};

const PORT_REMEDY: &str = "Look in /dev/serial/by-id for its name, and see that you are in the group `dialout`.";
const LISTENING_SECONDS: f64 = 3.0;
/// The loudest sound, in decibels of full scale.
const MUTED: f32 = -90.0;
const TOO_QUIET: f32 = -40.0;
/// A microphone clips if one sample in so many is beyond this share of full scale.
const CLIPPED_ONE_IN: usize = 1000;
const CLIPPED: f32 = 0.99;

#[derive(clap::Args)]
pub struct Options {
    /// A map to check too
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// The serial port of the talk switch
    #[arg(long, value_name = "PORT")]
    switch: Option<String>,
    #[command(flatten)]
    devices: DeviceOptions,
    /// Also turn the wheels, which must be off the floor
    #[arg(long)]
    wheels: bool,
    #[command(flatten)]
    ear: EarOptions,
}

pub fn run(Options { map, switch, ear, devices, wheels }: &Options, settings: &Settings) -> Result<()> {
    let wiring = devices.wiring(settings)?;
    ensure!(
        wiring.is_some() || !wheels,
        "`--wheels` needs a chair: give `--chair` and `--lidar`, or settings that name them"
    );
    let mut problems = 0;
    let mut report = |part: &str, result: Result<String>, remedy: &str| {
        problems += usize::from(result.is_err());
        terminal::line(&result.map_or_else(
            |error| format!("{part}: PROBLEM: {error:#}. {remedy}"),
            |finding| format!("{part}: ok, {finding}"),
        ))
    };
    report(
        "model",
        model(ear, settings),
        "`sayway setup` gets or mends Moonshine; `--model DIR` names another folder.",
    )?;
    report(
        "microphone",
        microphone(),
        "`arecord -l` lists the microphones; `alsamixer`, then F4, unmutes one and sets its level.",
    )?;
    let ready = settings.locale().replies.text(Phrase::Ready);
    let voice = check_voice(&ready).map(|()| format!("you should have heard {ready:?}"));
    report(
        "voice",
        voice,
        "Install speech-dispatcher and speech-dispatcher-espeak-ng, plug in a loudspeaker, and try `spd-say hello`.",
    )?;
    if let Some(port) = switch {
        let opened = inputs::open_switch(port).map(|_| format!("{port} opens"));
        report("switch", opened, PORT_REMEDY)?;
    }
    if let Some(map) = map {
        let found = load_taught_world(map)
            .map(|world| format!("{} doors and {} landmarks", world.doors.len(), world.landmarks.len()));
        report("map", found, "`sayway map show` draws a map once it loads.")?;
    }
    if let Some(wiring) = wiring {
        let button = StopButton::default();
        let (shutdown, remedy) = (Shutdown::watch(&button)?, "docs/hardware.md has the wiring and the settings.");
        match Hardware::open(&wiring, button.clone()) {
            Ok(mut hardware) => {
                shutdown.guard(hardware.closer());
                let found = chair::devices(&mut hardware, &settings.chair, &settings.lidars[0]);
                let may_turn = *wheels && found.is_ok();
                report("devices", found, remedy)?;
                if may_turn {
                    report("wheels", chair::wheels(&mut hardware, &settings.chair, &button), remedy)?;
                }
            }
            Err(error) => report("devices", Err(error), PORT_REMEDY)?,
        }
        if wiring.lacks_a_stop_switch() {
            report(
                "stop switch",
                Err(anyhow!("there is none, and a CR2 ignores its joystick while Sayway drives")),
                remedy,
            )?;
        }
    }
    ensure!(problems == 0, "{problems} of the checks failed");
    Ok(())
}

fn model(options: &EarOptions, settings: &Settings) -> Result<String> {
    if options.recogniser == Engine::Moonshine {
        verify(&ModelFiles::find(options.model.as_deref())?)?;
    }
    let began = Instant::now();
    options.open(&Language::new(settings.locale(), []), settings)?;
    Ok(format!("loaded in {:.1} s", began.elapsed().as_secs_f64()))
}

fn microphone() -> Result<String> {
    let mut microphone = Microphone::open()?;
    terminal::prompt("Say a few words as you would while riding.");
    let recording = microphone.record(LISTENING_SECONDS)?;
    let samples = &recording.samples;
    let mean = samples.iter().sum::<f32>() / samples.len() as f32;
    let decibels = 20.0 * samples.iter().fold(0.0_f32, |most, sample| most.max((sample - mean).abs())).log10();
    ensure!(decibels > MUTED, "it is perfectly silent, so probably muted");
    ensure!(decibels > TOO_QUIET, "it is too quiet: the loudest sound was {decibels:.0} dB below full scale");
    ensure!(
        samples.iter().filter(|sample| sample.abs() > CLIPPED).count() * CLIPPED_ONE_IN < samples.len(),
        "it is so loud that it clips"
    );
    Ok(format!("{} Hz, {} channels, loudest sound {decibels:.0} dB", recording.format.rate, recording.format.channels))
}
