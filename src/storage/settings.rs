//! The settings file: what differs from one chair and rider to the next.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::text::{check_format, read_text};
use crate::chair::Chair;
use crate::language::{Lexicon, plain_words};

const FORMAT: u64 = 1;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    format: Option<u64>,
    pub chair: Chair,
    pub hearing: Hearing,
}

/// Times are in seconds.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hearing {
    pub wake_word: String,
    pub answer_window: f64,
    pub pause: f64,
    pub unfinished_pause: f64,
    pub aliases: BTreeMap<String, String>,
}

impl Default for Hearing {
    fn default() -> Self {
        Self {
            wake_word: "computer".into(),
            answer_window: 8.0,
            pause: 1.0,
            unfinished_pause: 3.0,
            aliases: BTreeMap::new(),
        }
    }
}

impl Settings {
    /// The defaults, where no file is given.
    pub fn load(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::default()) };
        Self::parse(&read_text(path, 1)?).with_context(|| path.display().to_string())
    }

    fn parse(text: &str) -> Result<Self> {
        // Only quoted values can depend on letter case.
        let lower = |line: &str| {
            let (key, quoted) = line.split_at(line.find(['"', '\'']).unwrap_or(line.len()));
            key.to_lowercase() + quoted + "\n"
        };
        let text: String = text.lines().map(lower).collect();
        let format = text.parse::<toml::Table>()?.get("format").and_then(toml::Value::as_integer);
        check_format(format.and_then(|format| format.try_into().ok()), FORMAT)?;
        let settings: Self = toml::from_str(&text)?;
        let chair = &settings.chair;
        within("chair.nose", chair.nose, 0.1..=2.0)?;
        within("chair.tail", chair.tail, 0.05..=2.0)?;
        within("chair.half_width", chair.half_width, 0.2..=0.8)?;
        within("chair.top_speed", chair.top_speed, 0.1..=1.7)?;
        within("chair.top_turn_rate", chair.top_turn_rate, 10.0..=95.0)?;
        within("chair.lidar_ahead", chair.lidar_ahead, -chair.tail..=chair.nose)?;
        within("chair.lidar_left", chair.lidar_left, -chair.half_width..=chair.half_width)?;
        within("chair.lidar_yaw", chair.lidar_yaw, -360.0..=360.0)?;
        within("chair.lidar_blind", chair.lidar_blind, 0.0..=180.0)?;
        let hearing = &settings.hearing;
        within("hearing.answer_window", hearing.answer_window, 2.0..=60.0)?;
        within("hearing.pause", hearing.pause, 0.4..=10.0)?;
        within("hearing.unfinished_pause", hearing.unfinished_pause, hearing.pause..=20.0)?;
        let wake_words = plain_words(&hearing.wake_word);
        ensure!(
            (1..=3).contains(&wake_words.len()) && wake_words.concat().chars().count() >= 2,
            "`hearing.wake_word` should be one to three words"
        );
        let is_stop_word = |word: &String| Lexicon::english().is_stop_word(word);
        ensure!(!wake_words.iter().any(is_stop_word), "`hearing.wake_word` holds a word that stops the chair");
        Ok(settings)
    }
}

fn within(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    ensure!(range.contains(&value), "`{key}` is {value}; it should be from {} to {}", range.start(), range.end());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_file_states_the_defaults() {
        let example = Settings::parse(include_str!("../../docs/settings.toml")).unwrap();
        assert_eq!(Settings { format: None, ..example }, Settings::default());
    }

    #[test]
    fn letter_case_does_not_matter() {
        assert_eq!(Settings::parse("Format = 1\n[Chair]\nNOSE = 1").unwrap().chair.nose, 1.0);
    }

    #[test]
    fn mistakes_are_named() {
        for (text, named) in [
            ("format = 1\n[chair]\nnoze = 1", "line 3"),
            ("format = 1\n[chair]\ntop_speed = 9", "chair.top_speed"),
            ("format = 1\n[chair]\nnose = nan", "chair.nose"),
            ("format = 2\nwings = 2", "format 2"),
            ("[chair]", "`format` is missing"),
        ] {
            let error = Settings::parse(text).unwrap_err().to_string();
            assert!(error.contains(named), "{error}");
        }
    }
}
