//! Which unknown keys refuse a file, and which are kept as notes.

use crate::io::storage::{landmarks, plan};

const FILE: &str = r#"{"format": 1, TOP
 "landmarks": [{"names": ["landing"], "kind": "room", LANDMARK "x": 1, "y": 2}],
 "zones": [{"kind": "keep-out", "corners": [[0, 0], [1, 0], [1, 1]]},
           {"kind": "slow", ZONE "corners": [[2, 0], [3, 0], [3, 1]], "speed": 0.2}],
 "corrections": [{"kind": "door", "x": 1, "y": 1}]}"#;
const FENCE: &str = r#"[{"kind": "keep-out", "corners": [[0, 0], [1, 0], [1, 1]]}]"#;

fn with(place: &str, added: &str) -> String {
    let filled =
        |text: String, slot: &str| text.replace(slot, &if slot == place { format!("{added},") } else { String::new() });
    ["TOP", "LANDMARK", "ZONE"].into_iter().fold(FILE.to_owned(), filled).replace("FENCE", FENCE)
}

fn refusal(text: &str) -> String {
    landmarks::parse(text).map_or_else(|error| format!("{error:#}"), |_| "it loads".to_owned())
}

#[test]
fn a_key_that_may_be_a_fence_is_refused_with_its_place_and_the_likely_key() {
    let rows = [
        ("TOP", r#""zone": FENCE"#, "at the top of the file: unknown key `zone`; did you mean `zones`?"),
        ("TOP", r#""keep_out": [[0, 0], [1, 0], [1, 1]]"#, "unknown key `keep_out`; did you mean `zones`?"),
        ("TOP", r#""Keep Out": "landing""#, "unknown key `keep out`; did you mean `zones`?"),
        ("TOP", r#""sperrflächen": FENCE"#, "unknown key `sperrflächen`; did you mean `zones`?"),
        ("TOP", r#""areas": [{"x": 0, "y": 0}, {"x": 2, "y": 2}]"#, "did you mean `zones`?"),
        ("TOP", r#""notes": {"by": "Ann", "zones": FENCE}"#, "unknown key `notes`; did you mean `zones`?"),
        ("TOP", r#""maxSpeed": 0.3"#, "unknown key `maxspeed`; did you mean `speed`, in an entry of `zones`?"),
        ("TOP", r#""speed": 0.3"#, "`speed` is misplaced; it belongs in an entry of `zones`."),
        ("TOP", r#""rooms": [{"names": ["den"], "x": 1, "y": 1}]"#, "did you mean `landmarks`?"),
        ("TOP", r#""Zones": FENCE"#, "`zones` is given a second time at line 3"),
        ("LANDMARK", r#""zones": FENCE"#, "landmark 1: `zones` is misplaced; it belongs at the top of the file."),
        ("LANDMARK", r#""keep_out": true"#, "landmark 1: unknown key `keep_out`; did you mean `zones`, at the top"),
        ("LANDMARK", r#""is_kep_out": true"#, "did you mean `zones`"),
        ("LANDMARK", r#""access": "No go""#, "did you mean `zones`"),
        ("LANDMARK", r#""corners": [[0, 0], [1, 0], [1, 1]]"#, "`corners` is misplaced; it belongs in an entry of"),
        ("LANDMARK", r#""name": "hall""#, "did you mean `names`?"),
        ("ZONE", r#""max_speed": 0.1"#, "zone 2: unknown key `max_speed`; did you mean `speed`?"),
        ("ZONE", r#""limit": "0.1 m/s""#, "did you mean `speed`?"),
        ("ZONE", r#""keep_out": true"#, "did you mean `kind`?"),
        ("ZONE", r#""points": [[0, 0], [1, 0], [1, 1]]"#, "did you mean `corners`?"),
        ("ZONE", r#""speed": 0.1"#, "`speed` is given a second time at line 4"),
    ];
    let found = rows.map(|(place, added, wanted)| (added, refusal(&with(place, added)), wanted));
    let misses: Vec<_> = found.iter().filter(|(_, message, wanted)| !message.contains(wanted)).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn no_slip_of_a_finger_in_any_key_loads() {
    let sound = with("", "");
    for key in ["landmarks", "zones", "corrections", "names", "kind", "corners", "speed"] {
        let places = sound.match_indices(&format!("\"{key}\":")).map(|(at, _)| at + 1).collect::<Vec<_>>();
        for (start, at) in places.into_iter().flat_map(|start| (0..key.len() - 1).map(move |at| (start, at))) {
            let (before, [one, next], after) = (&key[..at], [&key[at..=at], &key[at + 1..at + 2]], &key[at + 2..]);
            for middle in [next.to_owned(), format!("{one}{one}{next}"), format!("q{next}"), format!("{next}{one}")] {
                let slip = format!("{before}{middle}{after}");
                let message = refusal(&[&sound[..start], &slip, &sound[start + key.len()..]].concat());
                assert!(
                    slip == key || message.contains(&format!("`{slip}`; did you mean `{key}`?")),
                    "{slip}: {message}"
                );
            }
        }
    }
}

#[test]
fn notes_load_are_named_and_outlast_a_save() {
    let plain = landmarks::parse(&with("", "")).unwrap().0;
    for (place, added, key) in [
        ("TOP", r#""comment": "stairs are fenced", "comment": "ask Ann""#, "comment"),
        ("TOP", r#""name": "Ward 3""#, "name"),
        ("TOP", r#""timezone": "Europe/Berlin""#, "timezone"),
        ("TOP", r#""surveyed": {"by": "Ann", "on": [2026, 3, 1]}"#, "surveyed"),
        ("LANDMARK", r#""phone": 2231"#, "phone"),
        ("LANDMARK", r#""upstairs": true"#, "upstairs"),
        ("LANDMARK", r#""done": true"#, "done"),
        ("ZONE", r#""name": "the ramp""#, "name"),
        ("ZONE", r#""id": 7"#, "id"),
        ("ZONE", r#""speed_note": "0.2 since the fall""#, "speed_note"),
    ] {
        let text = with(place, added);
        let (annotations, notes) = landmarks::parse(&text).unwrap();
        assert!(annotations == plain && notes.0.iter().eq([key]), "{added}: {notes:?}");
        let saved = landmarks::text_of(&annotations, Some(&text)).unwrap();
        assert!(landmarks::parse(&saved).unwrap().1.0.contains(key), "{saved}");
    }
}

#[test]
fn a_landmark_keeps_its_note_when_it_is_renamed_or_moved_and_a_new_one_has_none() {
    let text = with("LANDMARK", r#""phone": 2231"#);
    for (is_renamed, is_moved) in [(true, false), (false, true), (true, true)] {
        let mut annotations = landmarks::parse(&text).unwrap().0;
        annotations.landmarks[0].names.extend(is_renamed.then(|| "hall".to_owned()));
        annotations.landmarks[0].position.x += f64::from(is_moved);
        let saved = landmarks::text_of(&annotations, Some(&text)).unwrap();
        assert!(landmarks::parse(&saved).unwrap().0 == annotations, "{saved}");
        assert_eq!(saved.contains(r#""phone": 2231"#), !(is_renamed && is_moved), "{saved}");
    }
}

#[test]
fn a_route_graph_is_held_to_the_same_rule() {
    let graph = include_str!("../../../../maps/gallery.json");
    assert!(plan::parse(graph).unwrap().1.0.is_empty());
    for (before, added, wanted) in [
        ("\"places\"", format!("\"zone\": {FENCE}"), "unknown key `zone`; did you mean `zones`?"),
        ("\"width\"", "\"max_speed\": 0.3".to_owned(), "segment 1: unknown key `max_speed`; did you mean `speed`, in"),
    ] {
        let error = plan::parse(&graph.replacen(before, &format!("{added}, {before}"), 1)).err().unwrap();
        assert!(format!("{error:#}").contains(wanted), "{error:#}");
    }
}
