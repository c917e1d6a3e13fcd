//! Times the curve search against the thesis's, whole plans, the control cycle in a crowd, and localisation.

mod baseline;
mod curves;
mod cycle;
mod locating;
mod plans;

use std::process::ExitCode;

/// A name, and what tells whether it meets its targets.
type Part = (&'static str, fn() -> bool);

const PARTS: [Part; 6] = [
    ("curves", curves::compare),
    ("plans", plans::time_whole_plans),
    ("cycle", cycle::time_in_a_crowd),
    ("tracking", locating::time_tracking),
    ("routeloc", locating::time_routeloc),
    ("campus", locating::ride_the_campus),
];

/// Runs the parts that the command line names, or all.
fn main() -> ExitCode {
    let named: Vec<_> = PARTS.into_iter().filter(|(name, _)| std::env::args().any(|given| given == *name)).collect();
    let chosen = if named.is_empty() { &PARTS[..] } else { &named };
    if chosen.iter().filter(|(_, passes)| !passes()).count() > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
