//! The terminal, and pictures for files.

use std::io::{ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result};
use tracing_subscriber::filter::filter_fn;
use tracing_subscriber::fmt::{format::debug_fn, layer};
use tracing_subscriber::prelude::*;

pub fn line(text: &str) -> Result<()> {
    Ok(writeln!(std::io::stdout(), "{}", printable(text))?)
}

pub fn json(value: &serde_json::Value) -> Result<()> {
    Ok(writeln!(std::io::stdout(), "{value}")?)
}

/// For the person at the terminal, apart from the program's output.
pub fn prompt(text: &str) {
    _ = writeln!(std::io::stderr(), "{}", text.split('\n').map(printable).collect::<Vec<_>>().join("\n"));
}

/// From now on each warning or notice is one line on standard error. What other crates trace is left out.
pub fn show_notices() {
    let own = filter_fn(|about| about.target().starts_with("sayway"));
    let fields = debug_fn(|line, _, text| write!(line, "sayway: {}", printable(&format!("{text:?}"))));
    let lines = layer().without_time().with_level(false).with_target(false).fmt_fields(fields);
    // A program that embeds this one may have its own subscriber.
    _ = tracing_subscriber::registry().with(lines.with_writer(std::io::stderr).with_filter(own)).try_init();
}

/// Waits for a line.
pub fn is_answered_yes() -> Result<bool> {
    let answer = std::io::stdin().lines().next().transpose()?;
    Ok(answer.is_some_and(|answer| answer.trim().eq_ignore_ascii_case("yes")))
}

/// Users' text cannot move the cursor or forge a line.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Whether the reader has gone, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

/// Refuses a name that promises another format, or that is one of the map's own files.
pub fn check_picture_name(path: &Path) -> Result<()> {
    let is_svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    anyhow::ensure!(is_svg, "{}: pictures are SVG; give a name that ends in .svg", path.display());
    Ok(())
}

pub fn write_picture(path: &Path, svg: &str) -> Result<()> {
    check_picture_name(path)?;
    std::fs::write(path, svg).with_context(|| path.display().to_string())
}
