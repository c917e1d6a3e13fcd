//! Carries the comments of a JSON file of lists over into the text that replaces it.
//!
//! Invariant: none is lost. Each comes to stand above the entry or the key that it was in, beside or above.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::Result;
use serde_json::Value;
use serde_json::value::RawValue;

use super::json::Strict;

/// For each list, the place that each of its entries had in the old file.
pub type Origins = BTreeMap<&'static str, Vec<Option<usize>>>;

/// A key at the top of the file and an entry of its list. With no key, the file as a whole.
type Anchor = (Option<String>, Option<usize>);

fn anchored(text: &str) -> Vec<(Anchor, &str)> {
    let Strict { text: strict, comments, .. } = Strict::of(text);
    let span = |value: &RawValue| {
        let start = value.get().as_ptr().addr() - strict.as_ptr().addr();
        start..start + value.get().len()
    };
    let entries = |list: &RawValue| {
        Vec::from_iter(serde_json::from_str::<Vec<&RawValue>>(list.get()).unwrap_or_default().into_iter().map(span))
    };
    let mut keys = Vec::from_iter(serde_json::from_str::<BTreeMap<String, &RawValue>>(&strict).unwrap_or_default());
    keys.sort_by_key(|(_, value)| span(value).start);
    let (values, lists): (Vec<_>, Vec<_>) = keys.iter().map(|(_, value)| (span(value), entries(value))).unzip();
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let line_of = |at: usize| line_ends.partition_point(|&end| end < at);
    // The one that holds it, or else ends on its line, or else comes next.
    let owner = |spans: &[Range<usize>], at: usize| {
        let next = spans.partition_point(|span| span.end <= at);
        let is_within = spans.get(next).is_some_and(|span| span.start <= at);
        let before = next.checked_sub(1).filter(|&before| !is_within && line_of(spans[before].end) == line_of(at));
        before.or((next < spans.len()).then_some(next))
    };
    let opening = strict.find('{').unwrap_or(0);
    let anchor = |at: usize| match owner(&values, at).filter(|_| at > opening) {
        Some(key) => {
            (Some(keys[key].0.trim().to_lowercase()), owner(&lists[key], at).filter(|_| values[key].contains(&at)))
        }
        None => (None, None),
    };
    comments.into_iter().map(|comment| (anchor(comment.start), &text[comment])).collect()
}

/// The comments of an entry that has gone stand above its list.
pub fn pretty_with_comments(file: &Value, old: &str, origins: &Origins) -> Result<String> {
    let moves = origins.iter().flat_map(|(&key, list)| list.iter().zip(0..).map(move |(&was, now)| ((key, was), now)));
    let moves: BTreeMap<(&str, Option<usize>), usize> = moves.filter(|((_, was), _)| was.is_some()).collect();
    let mut comments: BTreeMap<Anchor, Vec<&str>> = BTreeMap::new();
    for ((key, was), comment) in anchored(old) {
        let now = key.as_deref().and_then(|key| moves.get(&(key, was)).copied());
        comments.entry((key.filter(|key| file.get(key).is_some()), now)).or_default().push(comment);
    }
    let mut keys = file.as_object().into_iter().flat_map(|file| file.keys().cloned());
    let (mut text, mut key, mut entries) = (String::new(), None, 0..);
    for line in serde_json::to_string_pretty(file)?.lines() {
        let (indent, rest) = line.split_at(line.len() - line.trim_start().len());
        let anchor = match (indent, rest.chars().next()) {
            ("", Some('{')) => Some((None, None)),
            ("  ", Some('"')) => {
                (key, entries) = (keys.next(), 0..);
                Some((key.clone(), None))
            }
            ("    ", Some('{')) => Some((key.clone(), entries.next())),
            _ => None,
        };
        let above = anchor.and_then(|anchor| comments.remove(&anchor)).unwrap_or_default();
        text.extend(above.into_iter().chain([rest]).flat_map(|words| [indent, words, "\n"]));
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use crate::io::storage::landmarks;

    const FILE: &str = r#"// Ward 3
{"format": 1, "author": "Ann", # she knows
 /* by
    floor */
 "Landmarks": [
   {"names": ["den"], "kind": "room", "x": 1, "y": 2}, // soon gone
   // the new one
   {"names": ["bath"], "kind": "room", /* roughly */ "x": 5, "y": 2, "phone": 7,},
   // {"names": ["shed"]}
 ],
} // the end"#;

    #[test]
    fn a_save_keeps_every_comment_by_what_it_speaks_of_and_the_notes_too() {
        let mut annotations = landmarks::parse(FILE).unwrap().0;
        annotations.landmarks.remove(0);
        annotations.landmarks[0].names[0] = "wet room".into();
        let saved = landmarks::text_of(&annotations, Some(FILE)).unwrap();
        for part in [
            "// Ward 3\n// the end\n{\n  # she knows\n  \"author\": \"Ann\"",
            "  /* by\n    floor */\n  // soon gone\n  // {\"names\": [\"shed\"]}\n  \"landmarks\": [",
            "    // the new one\n    /* roughly */\n    {\n",
            "\"phone\": 7",
        ] {
            assert!(saved.contains(part), "{part} is not in {saved}");
        }
        assert_eq!(landmarks::parse(&saved).unwrap().0, annotations);
        assert_eq!(landmarks::text_of(&annotations, Some(&saved)).unwrap(), saved);
    }
}
