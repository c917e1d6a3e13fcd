//! Times the curve search against the thesis's, the control cycle in a crowd, and localisation.

mod baseline;
mod curves;
mod cycle;
mod locating;

use std::process::ExitCode;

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
