//! The landmarks file that lies beside a map.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::text::{check_format, lower_keys, read_text};
use super::zones;
use crate::geometry::Point;
use crate::world::{Landmark, LandmarkKind, Zone};

const FORMAT: u64 = 1;
const MOST_LANDMARKS: usize = 20_000;
const LONGEST_NAME: usize = 100;

#[derive(Deserialize)]
struct Entry {
    names: Vec<String>,
    kind: String,
    x: f64,
    y: f64,
}

/// A map need not have landmarks.
pub fn load(path: &Path) -> Result<(Vec<Landmark>, Vec<Zone>)> {
    if !path.exists() {
        return Ok(Default::default());
    }
    parse(&read_text(path, 8)?).with_context(|| path.display().to_string())
}

pub fn parse(text: &str) -> Result<(Vec<Landmark>, Vec<Zone>)> {
    let file = lower_keys(serde_json::from_str(text)?);
    check_format(file["format"].as_u64(), FORMAT)?;
    Ok((listed_in(&file)?, zones::listed_in(&file)?))
}

pub fn listed_in(file: &Value) -> Result<Vec<Landmark>> {
    let entries = file["landmarks"].as_array().context("`landmarks` is missing or not a list")?;
    ensure!(entries.len() <= MOST_LANDMARKS, "more than the limit of {MOST_LANDMARKS} landmarks");
    let numbered = entries.iter().zip(1..);
    numbered.map(|(entry, number)| landmark(entry).with_context(|| format!("landmark {number}"))).collect()
}

pub fn written(landmark: &Landmark) -> Value {
    let kind = match landmark.kind {
        LandmarkKind::Room => "room",
        LandmarkKind::Door => "door",
        LandmarkKind::Object => "object",
    };
    let [x, y] = [landmark.position.x, landmark.position.y].map(|metres| (metres * 100.0).round() / 100.0);
    json!({"names": landmark.names, "kind": kind, "x": x, "y": y})
}

pub fn landmark(entry: &Value) -> Result<Landmark> {
    let entry = Entry::deserialize(entry)?;
    let kind = match entry.kind.trim().to_lowercase().as_str() {
        "room" => LandmarkKind::Room,
        "door" => LandmarkKind::Door,
        "object" => LandmarkKind::Object,
        other => bail!("`kind` is {other:?}; it should be room, door or object"),
    };
    let names = speakable(&entry.names)?;
    ensure!(!names.is_empty(), "`names` is empty");
    Ok(Landmark { names, kind, position: Point::new(entry.x, entry.y) })
}

/// Names with plain spaces, if each is of a length and kind that can be said.
pub fn speakable(names: &[String]) -> Result<Vec<String>> {
    let plain = |name: &String| {
        name.split(|letter: char| letter.is_whitespace() || letter.is_control())
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let names: Vec<String> = names.iter().map(plain).collect();
    for name in &names {
        ensure!(name.chars().count() <= LONGEST_NAME, "a name is longer than the limit of {LONGEST_NAME} characters");
        ensure!(name.chars().any(char::is_alphanumeric), "the name {name:?} has no word to say");
    }
    Ok(names)
}
