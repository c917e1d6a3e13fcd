//! The inputs that only a whole command reads.

use std::path::Path;

use super::{stored, written};

fn run(before: &[&str], file: &Path, after: &[&str]) {
    _ = sayway::internals::cli::run_with(&[&["sayway"], before, &[file.to_str().unwrap()], after].concat());
}

fn map() -> String {
    stored("building-1.yaml").display().to_string()
}

pub fn recording(bytes: &[u8]) {
    run(&["replay"], &written("ride.mcap", bytes), &["--map", &map()]);
}

/// Read as sentences to resolve, as a corpus, and as a log of scans.
pub fn json_lines(bytes: &[u8]) {
    let (lines, map) = (written("lines.jsonl", bytes), map());
    run(&["resolve", "--batch"], &lines, &["--map", &map]);
    run(&["eval"], &lines, &["--map", &map]);
    run(&["locate", "--log"], &lines, &["--map", &map, "--from", "1,0.8,0"]);
}

pub fn eeg_table(bytes: &[u8]) {
    run(&["ssvep"], &written("eeg.csv", bytes), &["--rate", "128", "--lights", "20,30"]);
}
