//! `sayway listen`: what the chair would hear in recordings.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::parse::language_for;
use crate::io::speech::Recording;
use crate::io::storage::Settings;
use crate::io::terminal;
use crate::runtime::options::EarOptions;
use crate::session::{Focus, rounded};
use crate::talk::language::{Command, Expecting, Heard, Language};

#[derive(clap::Args)]
pub struct Options {
    /// What the chair is doing: idle, driving, confirming or offering
    #[arg(long, default_value = "idle")]
    state: Expecting,
    /// The chair has not been addressed, so only "stop" counts without the wake word
    #[arg(long)]
    unaddressed: bool,
    /// The chair is talking throughout, and its voice is in the recording
    #[arg(long)]
    talking: bool,
    /// The map whose names are known
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    ear: EarOptions,
    #[arg(required = true, value_name = "WAV")]
    files: Vec<PathBuf>,
}

pub fn run(options: &Options, settings: &Settings) -> Result<()> {
    let language = language_for(options.map.as_deref(), settings)?;
    let mut ear = options.ear.open(&language, settings)?;
    let focus = Focus {
        expecting: options.state,
        is_addressed: !options.unaddressed,
        is_moving: options.state == Expecting::Driving,
        now: 0.0,
    };
    for file in &options.files {
        let timed = ear.hear(&Recording::load(file)?, focus, |_| options.talking)?;
        let stops = |heard: &Heard| matches!(heard, Heard::Stop | Heard::Cry(_));
        let stop_at = timed.iter().find(|timed| stops(&timed.heard)).map(|timed| timed.seconds);
        let delay = timed.last().map(|timed| rounded(timed.delay, 3));
        let texts = timed.iter().filter_map(|timed| {
            if stops(&timed.heard) { Some(language.locale.lexicon.stop()) } else { timed.heard.best_text() }
        });
        let text = texts.collect::<Vec<_>>().join(" ");
        let intents: Vec<String> =
            timed.iter().map(|timed| intent(&timed.heard, timed.is_called, &language, focus)).collect();
        let intent = intents
            .iter()
            .find(|intent| *intent == "stop")
            .or(intents.iter().rfind(|intent| *intent != "none"))
            .map_or("none", String::as_str);
        if options.json {
            terminal::json(
                &json!({"file": file.to_string_lossy(), "text": text, "intent": intent, "stop_at": stop_at, "reply_delay": delay}),
            )?;
        } else {
            terminal::line(&format!("{}: {intent}: {text}", file.display()))?;
        }
    }
    Ok(())
}

fn intent(heard: &Heard, is_called: bool, language: &Language, focus: Focus) -> String {
    let Some(text) = heard.best_text() else {
        return if *heard == Heard::Called { "called" } else { "stop" }.to_owned();
    };
    let utterance = language.understand(text);
    let direction = utterance.command.direction().filter(|_| utterance.skipped.is_empty());
    match (&utterance.command, direction.map(|direction| direction.hour())) {
        _ if focus.is_moving && (utterance.has_stop_word || utterance.cry.is_some()) => "stop",
        (command, _) if command.is_consent() && !is_called && !language.locale.lexicon.is_bare_answer(text) => "none",
        (_, Some(9)) => "left",
        (_, Some(3)) => "right",
        (_, Some(6)) => "back",
        (_, Some(_)) => "ahead",
        (Command::Route(_) | Command::Described(_), _) => "route",
        (Command::Refused(_), _) => "none",
        (Command::WhereIs(_) | Command::HowFar(_) | Command::WhereAmI, _) => "question",
        (Command::Teach(_) | Command::Forget(_) | Command::WeAreIn(_), _) => "teach",
        (Command::Label(label), _) => return language.locale.lexicon.label(*label).swap_remove(0),
        _ => return utterance.to_string(),
    }
    .to_owned()
}
