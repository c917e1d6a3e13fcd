//! The command line: one file a command.

mod brakes;
mod doctor;
mod drive;
mod emulate;
mod enrol;
mod eval;
mod listen;
mod locate;
mod map_build;
mod map_show;
mod parse;
pub mod replay;
mod resolve;
mod setup;
mod soak;
mod ssvep;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::io::storage::Settings;
use crate::io::terminal;
use crate::runtime::options::{DeviceOptions, Ride};

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    /// The chair's size and limits, the wake word and pauses, as a TOML file
    #[arg(long, global = true, value_name = "FILE", env = "SAYWAY_SETTINGS")]
    settings: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Ride the simulated chair in the built-in care-home ward, with its screen
    Demo(Ride),
    /// Listen, and drive a real chair or the simulated one
    Drive(drive::Options),
    /// Put the simulated chair and its lidar behind pseudo-terminals
    Emulate(emulate::Options),
    /// Run a flight recording again, and check that every command comes out the same
    Replay(replay::Options),
    /// Find where a logged run was on a map
    Locate(locate::Options),
    /// Find the goal of a sentence without driving
    Resolve(resolve::Options),
    /// Tell which flickering light a person looked at, from their EEG
    Ssvep(ssvep::Options),
    /// Count the sentences of a corpus that lead to their goal, and show each miss
    Eval(eval::Options),
    /// Show the coarse route description of a sentence
    Parse(parse::Options),
    /// Show what is heard in recordings, through the same path as the microphone
    Listen(listen::Options),
    /// Record a rider's own sound for stop, yes, no or a place
    Enrol(enrol::Options),
    /// Check the microphone, model, voice and devices
    Doctor(doctor::Options),
    /// Measure how a real chair stops, for its settings
    Brakes(DeviceOptions),
    /// Drive random simulated trips among people, and count collisions and stalls
    Soak(soak::Options),
    /// Work with maps
    #[command(subcommand)]
    Map(MapCommand),
    /// Get the speech model
    Setup(setup::Options),
}

#[derive(Subcommand)]
enum MapCommand {
    /// Make a ROS map from a logged run
    Build(map_build::Options),
    /// Draw the rooms, doors, junctions and route graph found in a map
    Show(map_show::Options),
}

/// Runs the `sayway` program on the process's arguments.
pub fn run() -> ExitCode {
    terminal::show_notices();
    match dispatch(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if terminal::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::prompt(&format!("sayway: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

#[cfg(feature = "internals")]
pub fn run_with(arguments: &[&str]) -> Result<()> {
    dispatch(Arguments::try_parse_from(arguments).expect("a fuzz target's arguments are the program's"))
}

fn dispatch(arguments: Arguments) -> Result<()> {
    let settings = &Settings::load(arguments.settings.as_deref())?;
    match &arguments.command {
        Command::Demo(ride) => drive::demo(ride, settings),
        Command::Drive(options) => drive::run(options, settings),
        Command::Emulate(options) => emulate::run(options, settings),
        Command::Replay(options) => replay::run(options),
        Command::Locate(options) => locate::run(options),
        Command::Resolve(options) => resolve::run(options, settings),
        Command::Ssvep(options) => ssvep::run(options),
        Command::Eval(options) => eval::run(options, settings),
        Command::Parse(options) => parse::run(options, settings),
        Command::Listen(options) => listen::run(options, settings),
        Command::Enrol(options) => enrol::run(options, settings),
        Command::Doctor(options) => doctor::run(options, settings),
        Command::Brakes(options) => brakes::run(options, settings),
        Command::Soak(options) => soak::run(options, settings),
        Command::Setup(options) => setup::run(options),
        Command::Map(MapCommand::Build(options)) => map_build::run(options),
        Command::Map(MapCommand::Show(options)) => map_show::run(options),
    }
}
