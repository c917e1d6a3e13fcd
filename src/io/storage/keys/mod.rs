//! Checks the keys of a landmarks file or a route graph, which people write by hand.
//!
//! Invariant: nothing is passed over in silence. A key that may have been meant for Sayway refuses the file, as it may
//! be all that fences the stairs off. Any other is the user's own note, and is named in a warning.

mod guessing;
mod repeats;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::extents;
use super::json::{Strict, stored_json};
use super::text::read_each;

const MOST_NOTES_NAMED: usize = 10;
const MOST_LETTERS_QUOTED: usize = 40;

/// A list at the top of a file.
pub struct List {
    key: &'static str,
    /// What one entry is called in a message.
    entry: &'static str,
    entry_keys: &'static [&'static str],
}

pub const LANDMARKS: List =
    List { key: "landmarks", entry: "landmark", entry_keys: &["names", "kind", "x", "y", "outline", "parking"] };
pub const OVERRULED: List = List { key: "overruled", entry: "overruled landmark", ..LANDMARKS };
pub const ZONES: List = List { key: "zones", entry: "zone", entry_keys: &["kind", "corners", "speed"] };
pub const CORRECTIONS: List = List { key: "corrections", entry: "correction", entry_keys: &["kind", "x", "y"] };
pub const PLACES: List = List { key: "places", entry: "place", entry_keys: &["id", "x", "y"] };
pub const SEGMENTS: List =
    List { key: "segments", entry: "segment", entry_keys: &["from", "to", "width", "floor", "walls"] };

/// The keys that were taken for the user's own.
#[derive(Debug, Default, PartialEq)]
pub struct Notes(BTreeSet<String>);

impl Notes {
    pub fn warn(&self, file: &Path) {
        let named: Vec<String> = self.0.iter().take(MOST_NOTES_NAMED).map(|key| quoted(key)).collect();
        let more = if self.0.len() > named.len() { " and more" } else { "" };
        if !named.is_empty() {
            tracing::warn!("{}: taken for your own notes, and not used: {}{more}", file.display(), named.join(", "));
        }
    }
}

/// The file with its keys in lower case, if it has no key but `format`, `lists` and their entries' keys, and notes.
pub fn read(text: &str, newest_format: u64, lists: &[List]) -> Result<(Value, Notes)> {
    let file = stored_json(text, newest_format)?;
    let top_keys: Vec<&str> = lists.iter().map(|list| list.key).chain(["format"]).collect();
    let entry_keys = lists.iter().flat_map(|list| list.entry_keys);
    repeats::refuse(&Strict::of(text).text, &top_keys.iter().chain(entry_keys).copied().collect::<Vec<_>>())?;
    let mut notes = Notes::default();
    sort_keys(&file, &top_keys, lists, &mut notes).context("at the top of the file")?;
    for list in lists {
        let entries = file[list.key].as_array().map_or(&[][..], Vec::as_slice);
        read_each(entries, list.entry, |entry| sort_keys(entry, list.entry_keys, lists, &mut notes))?;
    }
    Ok((file, notes))
}

fn sort_keys(object: &Value, own: &[&'static str], lists: &[List], notes: &mut Notes) -> Result<()> {
    let is_ours =
        |key: &str, value| own.contains(&key) && (!extents::KEYS.contains(&key) || extents::is_geometry(value));
    for (key, value) in object.as_object().into_iter().flatten().filter(|(key, value)| !is_ours(key, value)) {
        let Some(meant) = guessing::meant(key, value, own) else {
            notes.0.insert(key.clone());
            continue;
        };
        let home = match lists.iter().find(|list| list.entry_keys.contains(&meant)) {
            Some(list) => format!("in an entry of `{}`", list.key),
            None if lists.iter().any(|list| list.key == meant) => "at the top of the file".to_owned(),
            None => "in a ROS map's landmarks file".to_owned(),
        };
        let fault = match () {
            () if key == meant => format!("`{key}` is misplaced; it belongs {home}."),
            () if own.contains(&meant) => format!("unknown key {}; did you mean `{meant}`?", quoted(key)),
            () => format!("unknown key {}; did you mean `{meant}`, {home}?", quoted(key)),
        };
        bail!("{fault} A note of your own can be text under the key `note`");
    }
    Ok(())
}

fn quoted(key: &str) -> String {
    format!("`{}`", key.chars().take(MOST_LETTERS_QUOTED).collect::<String>().escape_debug())
}

#[cfg(test)]
mod tests;
