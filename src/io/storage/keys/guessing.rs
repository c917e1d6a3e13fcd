//! Which key of ours an unknown one may stand for, by its spelling and by what it holds.

use serde_json::Value;

use crate::io::storage::extents;

/// A key with one of these words says that it is a note.
const NOTE_WORDS: [&str; 8] = ["note", "notes", "comment", "comments", "remark", "remarks", "description", "todo"];
/// How words begin that people use for a speed limit, and for a fence.
const SPEED_STEMS: [&str; 6] = ["speed", "maxspeed", "topspeed", "velocity", "maxvel", "vmax"];
const ZONE_STEMS: [&str; 16] = [
    "zone",
    "keepout",
    "keepoff",
    "nogo",
    "noentry",
    "offlimits",
    "slow",
    "fence",
    "geofence",
    "forbid",
    "exclu",
    "restrict",
    "avoid",
    "stair",
    "hazard",
    "danger",
];
const CORNER_STEMS: [&str; 3] = ["corner", "polygon", "vertices"];
const PARKING_STEMS: [&str; 2] = ["park", "parking"];
const ZONE_KINDS: [&str; 3] = ["keepout", "nogo", "slow"];
/// Any other number in a zone may be its speed.
const COUNTING_WORDS: [&str; 6] = ["id", "number", "floor", "level", "year", "version"];
/// Words of so many letters are recognised with one slip, and with two. A shorter one would match any other.
const LETTERS_FOR_SLIPS: [usize; 2] = [4, 8];
/// Only so many words of a key are looked at.
const MOST_WORDS: usize = 20;

/// None for the user's own note. `own` are the keys that belong where this one is.
pub fn meant(key: &str, value: &Value, own: &[&'static str]) -> Option<&'static str> {
    let words = words_of(key);
    let has_word = |list: &[&str]| words.iter().any(|word| list.contains(word));
    let is_in_zone = own.contains(&"corners");
    let speaks_of = |stems: &[&str]| {
        // From each word on, as "keep_out" is one word too.
        (0..words.len()).any(|at| {
            let rest = words[at..].concat();
            stems.iter().any(|stem| rest.starts_with(stem) || is_misspelt(&rest, stem) || is_misspelt(words[at], stem))
        })
    };
    if own.contains(&"outline") && extents::is_geometry(value) && key != "corners" && !speaks_of(&ZONE_STEMS) {
        if speaks_of(&PARKING_STEMS) {
            return Some("parking");
        } else if value.is_array() && is_zone(value) || speaks_of(&["outline"]) {
            return Some("outline");
        }
    }
    // One misplaced bracket puts the zones inside a note, so what a key holds counts before what it is called.
    if holds(value, &is_zone) {
        return Some(if key == "corners" || is_in_zone { "corners" } else { "zones" });
    } else if holds(value, &|part| has_keys(part, &["names", "x", "y"])) {
        return Some(own.iter().copied().find(|own| is_slip_of(key, own)).unwrap_or("landmarks"));
    } else if holds(value, &|part| has_keys(part, &["kind", "x", "y"])) {
        return Some("corrections");
    } else if has_word(&NOTE_WORDS) {
        return None;
    }
    let text = value.as_str().unwrap_or_default().to_lowercase();
    let is_number = value.is_number() || text.split(' ').next().is_some_and(|first| first.parse::<f64>().is_ok());
    let is_meant = |own: &&str| !extents::KEYS.contains(own) && is_slip_of(&words.concat(), own);
    own.iter().copied().find(is_meant).or(match () {
        () if speaks_of(&SPEED_STEMS) => Some("speed"),
        () if speaks_of(&CORNER_STEMS) => Some("corners"),
        () if is_in_zone && is_number && !has_word(&COUNTING_WORDS) => Some("speed"),
        () if speaks_of(&ZONE_STEMS) || ZONE_KINDS.contains(&words_of(&text).concat().as_str()) => {
            Some(if is_in_zone { "kind" } else { "zones" })
        }
        () => None,
    })
}

fn words_of(text: &str) -> Vec<&str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).take(MOST_WORDS).collect()
}

fn is_slip_of(word: &str, right: &str) -> bool {
    let slips = LETTERS_FOR_SLIPS.iter().filter(|&&letters| right.len() >= letters).count();
    word.len().abs_diff(right.len()) <= slips && strsim::osa_distance(word, right) <= slips
}

/// One slip from the shortest stems makes everyday words: "done", "logo", "show".
fn is_misspelt(word: &str, stem: &str) -> bool {
    stem.len() > LETTERS_FOR_SLIPS[0] && is_slip_of(word, stem)
}

/// At any depth, which the JSON parser has bounded.
fn holds(value: &Value, is_sought: &impl Fn(&Value) -> bool) -> bool {
    is_sought(value)
        || match value {
            Value::Array(items) => items.iter().any(|item| holds(item, is_sought)),
            Value::Object(entries) => entries.values().any(|entry| holds(entry, is_sought)),
            _ => false,
        }
}

fn has_keys(value: &Value, keys: &[&str]) -> bool {
    keys.iter().all(|key| value.get(key).is_some())
}

/// A zone's entry, or the bare points of a polygon or a rectangle.
fn is_zone(value: &Value) -> bool {
    let is_point = |point: &Value| match point.as_array() {
        Some(numbers) => numbers.len() >= 2 && numbers.iter().all(Value::is_number),
        None => has_keys(point, &["x", "y"]) && point.get("kind").is_none() && point.get("names").is_none(),
    };
    let kind = value["kind"].as_str().unwrap_or_default().to_lowercase();
    value.get("corners").is_some()
        || ZONE_KINDS.contains(&words_of(&kind).concat().as_str())
        || value.as_array().is_some_and(|points| points.len() >= 2 && points.iter().all(is_point))
}
