//! `sayway ssvep`: which light was looked at, and when, in a table of EEG samples.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use csv::StringRecord;
use serde_json::json;

use crate::base::Reading;
use crate::drive::eeg::{Detector, MOST_CHANNELS, USUAL_THRESHOLD, WINDOW_SECONDS, calibrated};
use crate::io::storage::{Table, read_text};
use crate::io::terminal;

const LARGEST_MEGABYTES: u64 = 128;
/// How the names begin of columns that hold no EEG.
const NO_CHANNELS: [&str; 5] = ["time", "marker", "remark", "note", "comment"];
const MOST_QUOTED_LETTERS: usize = 30;

#[derive(clap::Args)]
pub struct Options {
    /// One column for each channel, in microvolts, under a header
    csv: PathBuf,
    /// Samples a second
    #[arg(long, value_name = "HZ")]
    rate: f64,
    /// The lights' frequencies
    #[arg(long, value_name = "HZ,HZ", value_delimiter = ',', required = true)]
    lights: Vec<f64>,
    /// The score that a light needs
    #[arg(long, conflicts_with = "rest")]
    threshold: Option<f64>,
    /// Calibrate the threshold on this recording, in which no light was looked at
    #[arg(long, value_name = "CSV")]
    rest: Option<PathBuf>,
}

pub fn run(&Options { ref csv, rate, ref lights, threshold, ref rest }: &Options) -> Result<()> {
    let threshold = match rest {
        Some(rest) => calibrated(&readings(rest, rate, lights)?).with_context(|| {
            format!("{}: too little signal to calibrate on; record at least 22 seconds at rest", rest.display())
        })?,
        None => threshold.unwrap_or(USUAL_THRESHOLD),
    };
    ensure!(
        threshold.is_finite() && threshold > 0.0,
        "the threshold is {threshold}; it should be a number above 0, usually {USUAL_THRESHOLD}"
    );
    for reading in readings(csv, rate, lights)? {
        if let Some(light) = reading.chosen(threshold) {
            terminal::json(&json!({ "t": reading.time, "light": lights[light] }))?;
        }
    }
    Ok(())
}

fn readings(path: &Path, rate: f64, lights: &[f64]) -> Result<Vec<Reading>> {
    let mut detector = Detector::new(rate, lights)?;
    let mut readings = Vec::new();
    for_each_sample(&read_text(path, LARGEST_MEGABYTES)?, |sample| readings.extend(detector.push(sample)))
        .with_context(|| path.display().to_string())?;
    ensure!(!readings.is_empty(), "{}: too short; a reading needs {WINDOW_SECONDS} seconds of samples", path.display());
    Ok(readings)
}

fn for_each_sample(text: &str, mut take: impl FnMut(&[f64])) -> Result<()> {
    let table = Table::of(text, header_among).context("it is empty; it should begin with the channels' names")?;
    let channels = channels(&table.header).with_context(|| format!("line {}", table.header_line))?;
    table.for_each_row(|row| {
        let microvolts = |&(column, name): &(usize, &str)| {
            let cell = row.get(column).filter(|cell| !cell.is_empty());
            let cell = cell.with_context(|| format!("`{name}` is missing"))?;
            number(cell).with_context(|| format!("`{name}` is {:?}; it should be a number", shortened(cell)))
        };
        take(&channels.iter().map(microvolts).collect::<Result<Vec<_>>>()?);
        Ok(())
    })
}

/// Of the rows above the samples, the last that could name their columns. A title is narrower, or comes earlier.
fn header_among(rows: &[StringRecord]) -> Option<usize> {
    let width = |row: &StringRecord| {
        row.iter().zip(1..).filter(|(cell, _)| !cell.is_empty()).last().map_or(0, |(_, count)| count)
    };
    let has_number = |row: &StringRecord| row.iter().any(|cell| number(cell).is_some());
    let is_data = |row: &StringRecord| has_number(row) && !row[0].starts_with(char::is_alphabetic);
    let first = rows.iter().position(is_data).unwrap_or(rows.len() - rows.len().min(1));
    let (above, data) = (&rows[..first], rows.get(first)?);
    let is_numbering = data.iter().zip(1..).all(|(cell, count): (_, u32)| cell.parse() == Ok(count));
    if is_numbering && width(data) > 1 && above.iter().all(|row| width(row) == 1) {
        return Some(first);
    }
    // A row of units under the header repeats itself, and names no time.
    let is_varied = |row: &StringRecord| row.iter().skip(1).any(|cell| cell != &row[0]);
    let fitness = |row: &StringRecord| {
        let has_time = row.iter().any(|cell| !cell.is_empty() && !cell.contains(' ') && !is_channel(cell));
        (width(row) >= width(data), !row.iter().any(is_sample), has_time, is_varied(row), !has_number(row))
    };
    (0..first).max_by_key(|&at| fitness(&rows[at]))
}

/// Channels may be named 1, 2, 3.
fn is_sample(cell: &str) -> bool {
    number(cell).is_some() && cell.parse::<u8>().is_err()
}

/// Recorders add columns of times and markers, which are not EEG.
fn is_channel(name: &str) -> bool {
    let name = name.to_lowercase();
    !(name.is_empty() || name == "t" || NO_CHANNELS.iter().any(|start| name.starts_with(start)))
}

/// Each channel's column and name.
fn channels(header: &StringRecord) -> Result<Vec<(usize, &str)>> {
    ensure!(!header.iter().any(is_sample), "it holds samples; a header should name the channels");
    let channels: Vec<_> = header.iter().enumerate().filter(|(_, name)| is_channel(name)).collect();
    let count = channels.len();
    ensure!((1..=MOST_CHANNELS).contains(&count), "it names {count} channels; there should be 1 to {MOST_CHANNELS}");
    Ok(channels)
}

fn number(cell: &str) -> Option<f64> {
    Table::number(cell).filter(|number| number.is_finite())
}

/// An unclosed quote makes one cell of the rest of the file.
fn shortened(cell: &str) -> String {
    cell.chars().take(MOST_QUOTED_LETTERS).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(text: &str) -> Result<Vec<Vec<f64>>> {
        let mut samples = Vec::new();
        for_each_sample(text, |sample| samples.push(sample.to_vec()))?;
        Ok(samples)
    }

    #[test]
    fn a_table_reads_the_same_however_it_was_saved() {
        for text in [
            "O1,O2\n1.5,2\n-3,4\n",
            "Ann, at rest\nRate,250\n\nO1,O2\n1.5,2\n-3,4\n",
            "Session 3, 1 May;\n1;2\n1,5;2\n-3;4\n",
            "O1,O2,Remarks\n1.5,2,blinked\n\u{2212}3,4,\n",
            "EEG export,,\ntime,1,2\n0,1.5,2\n1,-3,4\n",
            "sep=;\n\nO1;O2;\n\"1,5\"; 2 ;\n;;\n-3;4",
            "Timestamp\t1\t2\tMarker0\n10:00\t1.5\t2\t\n\n10:01\t-3\t4\tgo\n",
        ] {
            assert_eq!(samples(text).unwrap(), [[1.5, 2.0], [-3.0, 4.0]], "{text}");
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (text, named) in [
            ("", "empty"),
            ("1.5,2\n3,4", "line 1: it holds samples"),
            ("At rest\n\nO1,O2\n1,abc\n3,4", "line 4: `O2`"),
            ("At rest\n1.5,2\n3,4", "line 2: it has more cells than the header on line 1"),
            ("time,O1\ns,uV\n0,1.5", "line 2: `O1` is \"uV\""),
            ("time\n1", "0 channels"),
            ("O1,O2\n1,2\n\n\n1,NaN", "line 5: `O2` is \"NaN\""),
            ("O1,O2\n1", "line 2: `O2` is missing"),
            ("O1,O2\n1,2,3", "line 2: it has more cells"),
        ] {
            assert!(format!("{:#}", samples(text).unwrap_err()).contains(named), "{text}");
        }
    }
}
