//! `sayway enrol`: records what a rider says for a phrase.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::parse::language_for;
use crate::io::speech::{Enrolment, Microphone, Recording, isolate};
use crate::io::storage::Settings;
use crate::io::terminal;
use crate::talk::language::{Command, plain_words};

const TAKES: usize = 3;
const TAKE_SECONDS: f64 = 4.0;

#[derive(clap::Args)]
pub struct Options {
    /// Whose sounds these are
    #[arg(long, value_name = "NAME", env = "SAYWAY_RIDER")]
    rider: String,
    /// Take this recording instead of using the microphone; repeatable
    #[arg(long, value_name = "WAV")]
    audio: Vec<PathBuf>,
    /// Remove the phrase's sounds
    #[arg(long, conflicts_with = "audio")]
    forget: bool,
    /// The map whose names are known
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// What the sound stands for: stop, yes, no, the wake word, a place or any other command
    #[arg(required = true)]
    phrase: Vec<String>,
}

pub fn run(options: &Options, settings: &Settings) -> Result<()> {
    let (folder, phrase) = (Enrolment::folder_of(&options.rider)?, plain_words(&options.phrase.join(" ")).join(" "));
    let mut takes = Vec::new();
    if !options.forget {
        check_meaning(&phrase, options, settings)?;
        for path in &options.audio {
            let recording = Recording::load(path)?;
            isolate(&recording).with_context(|| path.display().to_string())?;
            takes.push(recording);
        }
        if takes.is_empty() {
            takes = record(&phrase)?;
        }
    }
    let counts = Enrolment::store(&folder, &phrase, &takes)?;
    let listed: Vec<String> = counts.iter().map(|(phrase, takes)| format!("{phrase} ({takes})")).collect();
    terminal::line(&format!(
        "Takes in {}: {}",
        folder.display(),
        if listed.is_empty() { "none".to_owned() } else { listed.join(", ") }
    ))
}

/// A sound is of no use unless the chair understands the phrase that it stands for.
fn check_meaning(phrase: &str, options: &Options, settings: &Settings) -> Result<()> {
    let utterance = language_for(options.map.as_deref(), settings)?.understand(phrase);
    let is_understood = match &utterance.command {
        Command::Route(crd) => utterance.skipped.is_empty() && crd.unknown_name().is_none(),
        Command::Refused(_) | Command::Question => false,
        _ => true,
    };
    let is_wake_word = plain_words(&settings.hearing.wake_word).join(" ") == phrase;
    ensure!(is_understood || is_wake_word, "{phrase:?} is no command, wake word or place; for a place, give `--map`");
    Ok(())
}

fn record(phrase: &str) -> Result<Vec<Recording>> {
    let mut microphone = Microphone::open().context("cannot open a microphone (use `--audio` to give recordings)")?;
    let mut takes = Vec::new();
    for _ in 0..3 * TAKES {
        terminal::prompt(&format!("Take {} of {TAKES}: make your sound for {phrase:?} once, now.", takes.len() + 1));
        let recording = microphone.record(TAKE_SECONDS)?;
        match isolate(&recording) {
            Ok(_) => takes.push(recording),
            Err(error) => terminal::prompt(&format!("That did not work: {error}.")),
        }
        if takes.len() == TAKES {
            return Ok(takes);
        }
    }
    anyhow::bail!("too few takes worked, so nothing was changed; try `sayway doctor`")
}
