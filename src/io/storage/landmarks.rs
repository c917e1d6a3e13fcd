//! The landmarks file that lies beside a map.

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::comments::{Origins, pretty_with_comments};
use super::keys::{self, CORRECTIONS, LANDMARKS, Notes, OVERRULED, ZONES};
use super::text::{LIST_MEGABYTES, MEGABYTE, read_each};
use super::{extents, json, zones};
use crate::base::Point;
use crate::map::world::{Annotations, Correction, Landmark, LandmarkKind};

const FORMAT: u64 = 1;
const MOST_LANDMARKS: usize = 20_000;
const MOST_CORRECTIONS: usize = 2000;
const LONGEST_NAME: usize = 100;

#[derive(Deserialize)]
struct Entry {
    names: Vec<String>,
    kind: String,
    x: f64,
    y: f64,
}

pub fn parse(text: &str) -> Result<(Annotations, Notes)> {
    let (file, notes) = keys::read(text, FORMAT, &[LANDMARKS, ZONES, CORRECTIONS, OVERRULED])?;
    let entries = file.get("corrections").map(|list| list.as_array().context("`corrections` is not a list"));
    let corrections = read_each(entries.transpose()?.unwrap_or(&Vec::new()), "correction", correction)?;
    ensure!(corrections.len() <= MOST_CORRECTIONS, "more than the limit of {MOST_CORRECTIONS} corrections");
    let overruled = file.get("overruled").map_or(Ok(Vec::new()), listed).context("`overruled`")?;
    let (landmarks, zones) = (listed(&file["landmarks"])?, zones::listed_in(&file)?);
    Ok((Annotations { landmarks, zones, overruled, corrections }, notes))
}

fn correction(entry: &Value) -> Result<(Correction, Point)> {
    let kind = entry["kind"].as_str().and_then(|kind| kind.trim().replace([' ', '_'], "-").parse().ok());
    let [x, y] =
        ["x", "y"].map(|key| entry[key].as_f64().with_context(|| format!("`{key}` is missing or not a number")));
    Ok((kind.context("`kind` should be door, no-door, room or corridor")?, Point::new(x?, y?)))
}

/// The notes and comments of the `old` file are kept, and so is each entry that has not changed.
pub fn text_of(annotations: &Annotations, old: Option<&str>) -> Result<String> {
    let old = old.unwrap_or("{}");
    let mut file = json::parse(old).ok().filter(Value::is_object).context("the old landmarks file cannot be read")?;
    let Annotations { landmarks, zones, overruled, corrections } = annotations;
    let corrected = |(kind, point): &(Correction, Point)| json!({"kind": kind.to_string(), "x": point.x, "y": point.y});
    let origins = Origins::from([
        ("landmarks", rewrite(&mut file["landmarks"], landmarks, landmark, written)),
        ("overruled", rewrite(&mut file["overruled"], overruled, landmark, written)),
        ("zones", rewrite(&mut file["zones"], zones, zones::zone, zones::written)),
        ("corrections", rewrite(&mut file["corrections"], corrections, correction, corrected)),
    ]);
    file["format"] = FORMAT.into();
    let text = pretty_with_comments(&file, old, &origins)?;
    ensure!(text.len() as u64 <= LIST_MEGABYTES * MEGABYTE, "larger than the limit of {LIST_MEGABYTES} MB");
    parse(&text).map(|_| text)
}

/// Gives the place that each item had in the old list.
fn rewrite<T: PartialEq>(
    list: &mut Value,
    items: &[T],
    read: fn(&Value) -> Result<T>,
    write: fn(&T) -> Value,
) -> Vec<Option<usize>> {
    let old = list.take();
    let entries = old.as_array().into_iter().flatten().enumerate();
    let mut unused: Vec<(T, usize)> = entries.filter_map(|(at, entry)| Some((read(entry).ok()?, at))).collect();
    let mut take =
        |is_it: &dyn Fn(&T) -> bool| unused.iter().position(|(old, _)| is_it(old)).map(|at| unused.remove(at).1);
    let unchanged: Vec<Option<usize>> = items.iter().map(|item| take(&|old| old == item)).collect();
    let mut changed = |item: &T| {
        let new = write(item);
        let was = take(&|old| is_renamed_or_moved(&write(old), &new));
        (with_notes(new, was.map_or(&Value::Null, |at| &old[at])), was)
    };
    let entry = |(item, was): (&T, Option<usize>)| was.map_or_else(|| changed(item), |at| (old[at].clone(), was));
    let (entries, origins): (Vec<Value>, _) = items.iter().zip(unchanged).map(entry).unzip();
    *list = entries.into();
    origins
}

/// An outline or a parking pose that `new` lacks has been removed, and is no note.
fn with_notes(mut new: Value, old: &Value) -> Value {
    for (key, note) in old.as_object().into_iter().flatten() {
        let is_extent = extents::KEYS.contains(&key.as_str());
        match new.get(key) {
            _ if is_extent && extents::is_geometry(note) => {}
            Some(_) if is_extent => new[format!("{key}_note")] = note.clone(),
            Some(_) => {}
            None => new[key] = note.clone(),
        }
    }
    new
}

/// Only a landmark can be: the screen adds and removes the other entries whole.
fn is_renamed_or_moved(old: &Value, new: &Value) -> bool {
    let keeps = |key: &str| old[key] == new[key];
    old.get("names").is_some() && (keeps("names") || keeps("x") && keeps("y"))
}

pub fn listed(list: &Value) -> Result<Vec<Landmark>> {
    let entries = list.as_array().context("`landmarks` is missing or not a list")?;
    ensure!(entries.len() <= MOST_LANDMARKS, "more than the limit of {MOST_LANDMARKS} landmarks");
    read_each(entries, "landmark", landmark)
}

pub fn written(landmark: &Landmark) -> Value {
    let kind = match landmark.kind {
        LandmarkKind::Room => "room",
        LandmarkKind::Door => "door",
        LandmarkKind::Object => "object",
    };
    // Rounding could take the point out of its outline.
    let rounded = |metres: f64| if landmark.outline.is_empty() { (metres * 100.0).round() / 100.0 } else { metres };
    let [x, y] = [landmark.position.x, landmark.position.y].map(rounded);
    let mut entry = json!({"names": landmark.names, "kind": kind, "x": x, "y": y});
    if !landmark.outline.is_empty() {
        entry["outline"] = json!(landmark.outline);
    }
    if let Some(pose) = landmark.parking {
        entry["parking"] = json!(pose);
    }
    entry
}

pub fn landmark(whole: &Value) -> Result<Landmark> {
    let entry = Entry::deserialize(whole)?;
    let kind = match entry.kind.trim().to_lowercase().as_str() {
        "room" => LandmarkKind::Room,
        "door" => LandmarkKind::Door,
        "object" => LandmarkKind::Object,
        other => bail!("`kind` is {other:?}; it should be room, door or object"),
    };
    let names = speakable(&entry.names)?;
    ensure!(!names.is_empty(), "`names` is empty");
    let (position, name) = (Point::new(entry.x, entry.y), || format!("{:?}", names[0]));
    let has_outline = extents::is_geometry(&whole["outline"]);
    ensure!(kind == LandmarkKind::Room || !has_outline, "{}: only a room has an `outline`", name());
    let outline = extents::outline(whole, position).with_context(name)?;
    let parking = extents::parking(whole).with_context(name)?;
    Ok(Landmark { outline, parking, ..Landmark::new(names, kind, position) })
}

/// Names with plain spaces, if each is of a length and kind that can be said.
pub fn speakable(names: &[String]) -> Result<Vec<String>> {
    let plain = |name: &String| name.replace(char::is_control, " ").split_whitespace().collect::<Vec<_>>().join(" ");
    let names: Vec<String> = names.iter().map(plain).collect();
    for name in &names {
        ensure!(name.chars().count() <= LONGEST_NAME, "a name is longer than the limit of {LONGEST_NAME} characters");
        ensure!(name.chars().any(char::is_alphanumeric), "the name {name:?} has no word to say");
    }
    Ok(names)
}
