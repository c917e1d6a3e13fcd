//! The options of a ride: its script, its devices and its ear.

use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgMatches, Args, FromArgMatches};

use crate::base::{ChairKind, LidarKind, Pose};
use crate::io::devices::{Address, EegKind, HeadKind};
use crate::io::screen::USUAL_ADDRESS;
use crate::io::speech::{Ear, Engine, Enrolment};
use crate::io::storage::Settings;
use crate::talk::language::Language;

pub const MOST_PEOPLE: u64 = 200;

#[derive(Args)]
pub struct Ride {
    #[command(flatten)]
    pub script: Script,
    /// Use no microphone: type, or use the screen
    #[arg(long, conflicts_with = "script")]
    pub keyboard: bool,
    /// Confirm each route that the chair is sure of; a question is never answered
    #[arg(long)]
    pub yes: bool,
    /// Run a script as fast as the simulator can
    #[arg(long, requires = "script")]
    pub fast: bool,
    /// Print replies without speaking them
    #[arg(long)]
    pub mute: bool,
    /// Print the conversation as JSON lines
    #[arg(long)]
    pub json: bool,
    /// Serve the rider's screen. Without an address only this computer reaches it
    #[arg(long, value_name = "HOST:PORT", num_args = 0..=1, default_missing_value = USUAL_ADDRESS)]
    pub screen: Option<String>,
    /// A head sensor: witmotion:PORT or bno085:PORT [default: as in the settings]
    #[arg(long, value_name = "KIND:PORT")]
    pub head: Option<Address<HeadKind>>,
    /// An EEG headset: cyton:PORT [default: as in the settings]
    #[arg(long, value_name = "KIND:PORT")]
    pub eeg: Option<Address<EegKind>>,
    /// So many simulated people walk about, up to 200 [default: a few in the demo]
    #[arg(long, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=MOST_PEOPLE))]
    pub people: Option<usize>,
    /// Simulated people, as rows of t,id,x,y
    #[arg(long, value_name = "CSV")]
    pub crowd: Option<PathBuf>,
    /// Write the simulator's true pose, or a real chair's own estimate, as JSON lines
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Keep flight recordings here [default: for a real chair, in the user's data folder]
    #[arg(long, value_name = "DIR")]
    pub record: Option<PathBuf>,
    /// Also record all that the microphone hears
    #[arg(long, conflicts_with_all = ["script", "keyboard"])]
    pub record_audio: bool,
    /// Draw the ride as an SVG picture
    #[arg(long, value_name = "FILE")]
    pub picture: Option<PathBuf>,
    /// The serial port of a talk switch, which stands in for the wake word, as the Enter key does
    #[arg(long, value_name = "PORT", conflicts_with = "script")]
    pub switch: Option<String>,
    #[command(flatten)]
    pub ear: EarOptions,
}

#[derive(Args)]
#[group(id = "script")]
struct ScriptOptions {
    /// Give this sentence instead of listening; repeatable, like --audio and --to
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    say: Vec<String>,
    /// Give this recording instead of listening
    #[arg(long, value_name = "WAV")]
    audio: Vec<PathBuf>,
    /// Give this goal instead of listening
    #[arg(long, value_name = "POSE", allow_hyphen_values = true)]
    to: Vec<Pose>,
}

#[derive(Clone)]
pub enum Cue {
    Say(String),
    Audio(PathBuf),
    To(Pose),
}

/// The scripted input in the order of the command line, which clap keeps only within each option.
pub struct Script(pub Vec<Cue>);

impl FromArgMatches for Script {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let ScriptOptions { say, audio, to } = ScriptOptions::from_arg_matches(matches)?;
        let positions = ["say", "audio", "to"].into_iter().flat_map(|id| matches.indices_of(id).into_iter().flatten());
        let cues =
            say.into_iter().map(Cue::Say).chain(audio.into_iter().map(Cue::Audio)).chain(to.into_iter().map(Cue::To));
        let mut ordered: Vec<(usize, Cue)> = positions.zip(cues).collect();
        ordered.sort_by_key(|&(position, _)| position);
        Ok(Self(ordered.into_iter().map(|(_, cue)| cue).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|script| *self = script)
    }
}

impl Args for Script {
    fn augment_args(command: clap::Command) -> clap::Command {
        ScriptOptions::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        ScriptOptions::augment_args_for_update(command)
    }
}

#[derive(Args)]
pub struct DeviceOptions {
    /// A real chair: whill:PORT for a CR2, whill-cr:PORT or mcu:PORT [default: as in the settings]
    #[arg(long, value_name = "KIND:PORT")]
    pub chair: Option<Address<ChairKind>>,
    /// Its lidar: rplidar:PORT, ld06:PORT or ld19:PORT; twice for two
    #[arg(long, value_name = "KIND:PORT")]
    pub lidar: Vec<Address<LidarKind>>,
    /// The serial port of its stop switch
    #[arg(long, value_name = "PORT")]
    pub stop_switch: Option<String>,
}

#[derive(Args)]
pub struct EarOptions {
    /// The speech engine
    #[arg(long, value_enum, default_value_t, ignore_case = true, alias = "recognizer")]
    pub recogniser: Engine,
    /// The folder of the speech model [default: where `sayway setup` puts it]
    #[arg(long, value_name = "DIR", env = "SAYWAY_MODEL")]
    pub model: Option<PathBuf>,
    /// Also listen for the sounds that this rider has enrolled
    #[arg(long, value_name = "NAME", env = "SAYWAY_RIDER")]
    pub rider: Option<String>,
}

impl EarOptions {
    pub fn open<'a>(&self, language: &'a Language, settings: &Settings) -> Result<Ear<'a>> {
        let enrolment =
            self.rider.as_deref().map(|rider| Enrolment::load(&Enrolment::folder_of(rider)?)).transpose()?;
        Ear::new(self.recogniser, self.model.as_deref(), language, &settings.hearing, &enrolment.unwrap_or_default())
    }
}
