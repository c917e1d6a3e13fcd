//! The command line, and the wiring behind each command.

mod arguments;
mod batch;
mod drive;
mod inspect;
mod output;
mod picture;
mod session;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use arguments::{Arguments, Command, MapCommand};

use crate::speech::{ModelFiles, install};
use crate::storage::Settings;

/// Runs the `sayway` program on the process's arguments.
pub fn run() -> ExitCode {
    match dispatch(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("sayway: {}", output::printable(&format!("{error:#}"), true));
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: Arguments) -> Result<()> {
    let settings = Settings::load(arguments.settings.as_deref())?;
    match arguments.command {
        Command::Demo(ride) => drive::demo(&ride, &settings),
        Command::Drive { map, from, ride } => drive::drive(&map, from, &ride, &settings),
        Command::Resolve { map, batch, from, words } => {
            batch::resolve(&map, batch.as_deref(), from, &words.join(" "), &settings)
        }
        Command::Parse { map, json, words } => inspect::parse(map.as_deref(), json, &words.join(" ")),
        Command::Map(MapCommand::Show { map, out }) => inspect::show_map(&map, &out),
        Command::Setup { model, wheel } => {
            let files = ModelFiles::at(model.as_deref())?;
            install(&files, wheel.as_deref())?;
            output::line(&format!("The speech model is ready in {}", files.folder.display()))
        }
    }
}

#[cfg(test)]
mod session_tests;
