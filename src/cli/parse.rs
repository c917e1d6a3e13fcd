//! `sayway parse`: what the grammar makes of a sentence.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::json;

use crate::io::storage::{Settings, load_taught_world};
use crate::io::terminal;
use crate::talk::dialogue::language_of;
use crate::talk::language::{Command, Language};

#[derive(clap::Args)]
pub struct Options {
    /// The map whose names are known
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The sentence
    #[arg(required = true)]
    words: Vec<String>,
}

/// With a map's names, if a map is given.
pub fn language_for(map: Option<&Path>, settings: &Settings) -> Result<Language> {
    Ok(language_of(settings.locale(), map.map(load_taught_world).transpose()?.as_ref()))
}

pub fn run(Options { map, json, words }: &Options, settings: &Settings) -> Result<()> {
    let utterance = language_for(map.as_deref(), settings)?.understand(&words.join(" "));
    if !json {
        return terminal::line(&utterance.to_string());
    }
    let segments = if let Command::Route(crd) = &utterance.command { crd.segments.as_slice() } else { &[] };
    let segments: Vec<_> = segments
        .iter()
        .map(|segment| {
            let controllers: Vec<String> = segment.controllers.iter().map(ToString::to_string).collect();
            json!({"controllers": controllers, "router": segment.router.as_ref().map(ToString::to_string), "action": segment.action.to_string()})
        })
        .collect();
    let actions =
        if let Command::Described(description) = &utterance.command { description.actions.as_slice() } else { &[] };
    let actions: Vec<String> = actions.iter().map(ToString::to_string).collect();
    terminal::json(
        &json!({"meaning": utterance.to_string(), "segments": segments, "actions": actions, "skipped": utterance.skipped}),
    )
}
