//! A landmark's `outline` and `parking`. Either key may instead hold a note, as older files have them.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::text::LARGEST_NUMBER;
use crate::base::{Point, Pose, is_inside};

pub const KEYS: [&str; 2] = ["outline", "parking"];
const MOST_CORNERS: usize = 200;
const LEAST_SQUARE_METRES: f64 = 0.25;

/// Whether it is an attempt at points or a pose, however faulty. Anything else is a note.
pub fn is_geometry(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(|item| item.is_number() || is_geometry(item)),
        other => other["x"].is_number() && other["y"].is_number(),
    }
}

pub fn parking(entry: &Value) -> Result<Option<Pose>> {
    let pose = Some(&entry["parking"]).filter(|value| is_geometry(value)).map(Pose::deserialize);
    pose.transpose().ok().context("`parking` should be [x, y, degrees], three numbers of a sensible size")
}

/// Empty if there is none. `within` is the landmark's own point.
pub fn outline(entry: &Value, within: Point) -> Result<Vec<Point>> {
    let Some(value) = Some(&entry["outline"]).filter(|value| is_geometry(value)) else { return Ok(Vec::new()) };
    let corners = Vec::<[f64; 2]>::deserialize(value).ok().context("`outline` should be a list of [x, y]")?;
    ensure!(corners.len() >= 3, "`outline` needs at least three corners");
    ensure!(corners.len() <= MOST_CORNERS, "`outline` has more than the limit of {MOST_CORNERS} corners");
    let is_near = corners.as_flattened().iter().all(|metres| metres.abs() < LARGEST_NUMBER);
    ensure!(is_near, "a corner of `outline` is too far from the origin");
    let corners: Vec<Point> = corners.into_iter().map(Into::into).collect();
    let sides: Vec<[Point; 2]> =
        (0..corners.len()).map(|at| [corners[at], corners[(at + 1) % corners.len()]]).collect();
    let is_tangled = sides.iter().any(|&one| sides.iter().any(|&other| parts(one, other) && parts(other, one)));
    ensure!(!is_tangled, "`outline` crosses itself; give its corners in order round the room");
    let area = sides.iter().map(|&side| leftness(side, corners[0])).sum::<f64>().abs() / 2.0;
    ensure!(area >= LEAST_SQUARE_METRES, "`outline` encloses less than {LEAST_SQUARE_METRES} square metres");
    ensure!(is_inside(within, &corners), "its point {}, {} lies outside its `outline`", within.x, within.y);
    Ok(corners)
}

/// Twice the area of the triangle, which is negative if the point lies to the right.
fn leftness([from, to]: [Point; 2], point: Point) -> f64 {
    (to - from).perp(&(point - from))
}

/// Whether the two ends lie on opposite sides of the line.
fn parts(line: [Point; 2], ends: [Point; 2]) -> bool {
    leftness(line, ends[0]) * leftness(line, ends[1]) < 0.0
}

#[cfg(test)]
mod tests {
    use crate::base::Pose;
    use crate::io::storage::{landmarks, plan};

    const SQUARE: &str = r#""outline": [[0, 0], [4, 0], [4, 4], [0, 4]]"#;

    fn den(added: &str) -> String {
        format!(r#"{{"format": 1, "landmarks": [{{"names": ["den"], "kind": "room", "x": 1, "y": 2, {added}}}]}}"#)
    }

    #[test]
    fn both_outlast_a_renaming_and_are_gone_once_removed() {
        let text = den(&format!(r#"{SQUARE}, "Parking": [1, 3, 90], "phone": 7"#));
        let mut annotations = landmarks::parse(&text).unwrap().0;
        let room = &mut annotations.landmarks[0];
        assert_eq!((room.outline.len(), room.parking), (4, Some(Pose::from_degrees(1.0, 3.0, 90.0))));
        room.names[0] = "study".into();
        let renamed = landmarks::text_of(&annotations, Some(&text)).unwrap();
        assert_eq!(landmarks::parse(&renamed).unwrap().0, annotations);
        (annotations.landmarks[0].outline, annotations.landmarks[0].parking) = (Vec::new(), None);
        let bare = landmarks::text_of(&annotations, Some(&renamed)).unwrap();
        assert!(!bare.contains("outline") && !bare.contains("parking") && bare.contains("phone"), "{bare}");
    }

    #[test]
    fn a_route_graph_has_them_too() {
        let graph = r#""places": [{"id": 1, "x": 0, "y": 2}, {"id": 2, "x": 6, "y": 2}],
            "segments": [{"from": 1, "to": 2, "width": 2}], "landmarks""#;
        let text = den(&format!(r#"{SQUARE}, "parking": [1, 2, 0]"#)).replace(r#""landmarks""#, graph);
        let room = &plan::parse(&text).unwrap().0.landmarks[0];
        assert!(room.outline.len() == 4 && room.parking.is_some());
    }

    #[test]
    fn an_older_note_under_such_a_key_stays_a_note_also_beside_a_new_pose() {
        let text = den(r#""parking": "by the window", "outline": ["L-shaped"], "marking": "blue tape""#);
        let (mut annotations, notes) = landmarks::parse(&text).unwrap();
        assert_eq!(format!("{notes:?}"), r#"Notes({"marking", "outline", "parking"})"#);
        annotations.landmarks[0].parking = Some(Pose::from_degrees(1.0, 3.0, 0.0));
        let saved = landmarks::text_of(&annotations, Some(&text)).unwrap();
        assert_eq!(landmarks::parse(&saved).unwrap().0, annotations);
        assert!(saved.contains(r#""parking_note": "by the window""#) && saved.contains("L-shaped"), "{saved}");
    }

    #[test]
    fn mistakes_are_named_with_their_landmark() {
        for (text, named) in [
            (den(r#""outline": [[0, 0], [4, 4]]"#), "landmark 1: \"den\": `outline` needs at least three"),
            (den(r#""outline": [0, 0, 4, 4]"#), "a list of [x, y]"),
            (den(r#""outline": [[0, 0], [1, 2], [2, 4]]"#), "encloses less"),
            (den(r#""outline": [[0, 0], [4, 0], [0, 4], [5, 4]]"#), "crosses itself"),
            (den(r#""outline": [[2, 0], [4, 0], [4, 4]]"#), "1, 2 lies outside"),
            (den(r#""outline": [[0, 0], [1e300, 0], [0, 4]]"#), "too far"),
            (den(&format!(r#""outline": [{}[0, 0]]"#, "[1, 1], ".repeat(200))), "limit of 200"),
            (den(SQUARE).replace("room", "object"), "only a room has"),
            (den(r#""parking": [1, 2]"#), "\"den\": `parking` should be [x, y, degrees]"),
            (den(r#""parking": {"x": 1, "y": 2, "heading": 0}"#), "[x, y, degrees]"),
            (den(r#""parkng": [1, 2, 0]"#), "did you mean `parking`?"),
            (den(r#""park_at": [1, 2, 0]"#), "did you mean `parking`?"),
            (den(&SQUARE.replace("outline", "outlien")), "did you mean `outline`?"),
            (den(&SQUARE.replace("outline", "boundary")), "did you mean `outline`?"),
            (den(&SQUARE.replace("outline", "keep_out")), "did you mean `zones`"),
            (den(r#""parking": {"zones": [{"kind": "keep-out"}]}"#), "did you mean `zones`"),
        ] {
            let message = format!("{:#}", landmarks::parse(&text).unwrap_err());
            assert!(message.contains(named), "{text}: {message}");
        }
    }
}
