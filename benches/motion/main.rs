//! Times the curve search against the thesis's, the control cycle in a crowd, and localisation: `cargo bench --bench motion`.
//!
//! The library keeps these parts private, so the benchmark compiles their source into itself.

mod baseline;
mod curves;
mod cycle;
mod locating;

use std::process::ExitCode;

#[allow(dead_code, unused_imports)]
#[path = "../../src"]
mod source {
    pub mod behaviour;
    pub mod chair;
    pub mod controls;
    pub mod devices;
    pub mod dialogue;
    pub mod errands;
    pub mod geometry;
    pub mod language;
    pub mod lidar;
    pub mod locate;
    pub mod motion;
    pub mod pilot;
    pub mod resolve;
    pub mod safety;
    pub mod sim;
    pub mod ssvep;
    pub mod storage;
    pub mod survey;
    pub mod world;
}

use source::{
    behaviour, chair, controls, devices, dialogue, errands, geometry, language, lidar, locate, motion, pilot, resolve,
    safety, sim, ssvep, storage, survey, world,
};

fn main() -> ExitCode {
    let results = [
        curves::compare(),
        cycle::time_in_a_crowd(),
        locating::time_tracking(),
        locating::time_routeloc(),
        locating::ride_the_campus(),
    ];
    if results.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
