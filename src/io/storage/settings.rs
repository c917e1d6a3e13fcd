//! The settings file: what differs from one chair and rider to the next.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Result, anyhow, ensure};
use serde::Deserialize;
use strum::VariantNames;

use super::text::{SMALL_MEGABYTES, check_format, read_each, read_parsed};
use crate::base::{Chair, ChairKind, Lidar, LidarKind, SLOWEST_REACTION, WEAKEST_BRAKING};
use crate::drive::controls::HeadSettings;
use crate::io::devices::{Address, EegKind, HeadKind};
use crate::session::Preferences;
use crate::talk::language::{Locale, plain_words};

const FORMAT: u64 = 1;
const MOST_SECTORS: usize = 16;
const MOST_BAUD: f64 = 4e6;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    format: Option<u64>,
    pub chair: Chair,
    #[serde(rename = "lidar")]
    pub lidars: Vec<Lidar>,
    pub devices: Devices,
    pub head: HeadSettings,
    pub hearing: Hearing,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            format: None,
            chair: Chair::default(),
            lidars: vec![Lidar::before_the_rider()],
            devices: Devices::default(),
            head: HeadSettings::default(),
            hearing: Hearing::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Devices {
    /// Kind and port, as for `--chair`.
    pub chair: Option<String>,
    pub stop_switch: Option<String>,
    pub head: Option<String>,
    pub head_baud: Option<u32>,
    pub eeg: Option<String>,
    /// In hertz: ahead, left, right and turn around.
    pub lights: [f64; 4],
    /// In percent.
    pub battery_warning: u8,
    pub recorder_megabytes: u32,
}

impl Default for Devices {
    fn default() -> Self {
        Self {
            chair: None,
            stop_switch: None,
            head: None,
            head_baud: None,
            eeg: None,
            lights: [13.0, 14.0, 15.0, 16.0],
            battery_warning: 30,
            recorder_megabytes: 500,
        }
    }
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
    /// The one place where the language is chosen.
    pub fn locale(&self) -> &'static Locale {
        Locale::english()
    }

    pub fn preferences(&self) -> Preferences {
        Preferences {
            chair: self.chair,
            head: self.head,
            locale: self.locale(),
            battery_warning: self.devices.battery_warning,
            answer_window: self.hearing.answer_window,
        }
    }

    /// The defaults, where no file is given.
    pub fn load(path: Option<&Path>) -> Result<Self> {
        path.map_or_else(|| Ok(Self::default()), |path| read_parsed(path, SMALL_MEGABYTES, Self::parse))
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
        settings.check().map(|()| settings)
    }

    pub fn check(&self) -> Result<()> {
        let chair = &self.chair;
        within("chair.nose", chair.nose, 0.1..=2.0)?;
        within("chair.tail", chair.tail, 0.05..=2.0)?;
        within("chair.half_width", chair.half_width, 0.2..=0.8)?;
        within("chair.top_speed", chair.top_speed, 0.1..=1.7)?;
        within("chair.top_turn_rate", chair.top_turn_rate, 10.0..=95.0)?;
        within("chair.braking", chair.braking, WEAKEST_BRAKING..=3.0)?;
        within("chair.reaction", chair.reaction, 0.2..=SLOWEST_REACTION)?;
        ensure!((1..=2).contains(&self.lidars.len()), "there should be one or two `[[lidar]]` tables");
        read_each(&self.lidars, "lidar", |lidar| check_lidar(lidar, chair))?;
        ensure!(
            !self.lidars.iter().all(|lidar| lidar.is_masked(0.0)),
            "`masked` leaves no lidar that sees straight ahead; a sector runs counter-clockwise from its first angle"
        );
        let devices = &self.devices;
        check_address::<ChairKind>("devices.chair", devices.chair.as_deref())?;
        check_address::<HeadKind>("devices.head", devices.head.as_deref())?;
        check_address::<EegKind>("devices.eeg", devices.eeg.as_deref())?;
        devices.head_baud.map_or(Ok(()), |baud| within("devices.head_baud", baud.into(), 4800.0..=MOST_BAUD))?;
        devices.lights.iter().try_for_each(|&hertz| within("devices.lights", hertz, 5.0..=45.0))?;
        within("head.dead_zone", self.head.dead_zone, 0.1..=0.8)?;
        within("head.dynamic_dead_zone", self.head.dynamic_dead_zone, 0.0..=0.8)?;
        within("head.damping", self.head.damping, 0.0..=2.0)?;
        within("devices.battery_warning", devices.battery_warning.into(), 5.0..=90.0)?;
        within("devices.recorder_megabytes", devices.recorder_megabytes.into(), 0.0..=4000.0)?;
        let hearing = &self.hearing;
        within("hearing.answer_window", hearing.answer_window, 2.0..=60.0)?;
        within("hearing.pause", hearing.pause, 0.4..=10.0)?;
        within("hearing.unfinished_pause", hearing.unfinished_pause, hearing.pause..=20.0)?;
        let wake_words = plain_words(&hearing.wake_word);
        let is_sayable = (1..=3).contains(&wake_words.len()) && wake_words.concat().chars().count() >= 2;
        ensure!(is_sayable, "`hearing.wake_word` should be one to three words");
        let is_stop_word = |word: &String| self.locale().lexicon.is_stop_word(word);
        ensure!(!wake_words.iter().any(is_stop_word), "`hearing.wake_word` holds a word that stops the chair");
        Ok(())
    }
}

fn check_lidar(lidar: &Lidar, chair: &Chair) -> Result<()> {
    check_address::<LidarKind>("device", lidar.device.as_deref())?;
    lidar.baud.map_or(Ok(()), |baud| within("baud", baud.into(), 9600.0..=MOST_BAUD))?;
    within("ahead", lidar.ahead, -chair.tail..=chair.nose)?;
    within("left", lidar.left, -chair.half_width..=chair.half_width)?;
    within("yaw", lidar.yaw, -360.0..=360.0)?;
    lidar.masked.as_flattened().iter().try_for_each(|&degrees| within("masked", degrees, -360.0..=360.0))?;
    ensure!(lidar.masked.len() <= MOST_SECTORS, "`masked` has more than the limit of {MOST_SECTORS} sectors");
    Ok(())
}

fn check_address<Kind: FromStr + VariantNames>(key: &str, text: Option<&str>) -> Result<()> {
    text.map(Address::<Kind>::from_str).transpose().map(drop).map_err(|cause| anyhow!("`{key}`: {cause}"))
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
        let example = Settings::parse(include_str!("../../../docs/settings.toml")).unwrap();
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
            ("format = 1\n[[lidar]]\n[[lidar]]\ndevice = \"sonar:/x\"", "lidar 2: `device`"),
            ("format = 1\n[[lidar]]\nmasked = [[-120, 120]]", "straight ahead"),
            ("[chair]", "`format` is missing"),
        ] {
            let error = Settings::parse(text).map_err(|error| format!("{error:#}")).unwrap_err();
            assert!(error.contains(named), "{error}");
        }
    }
}
