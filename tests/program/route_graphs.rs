//! Buildings given as a route graph alone.

use crate::support::*;

#[test]
fn corridors_are_known_by_their_look() {
    let (scratch, map) = (Scratch::new(), project("maps/gallery.json"));
    for (from, said, goal) in [
        ("1,0,0", "turn left into the purple corridor and stop at the corner", Some([14.0, 8.0])),
        ("1,0,0", "go until you reach the purple carpet", Some([14.0, 0.0])),
        ("1,0,0", "follow the white corridor to the end", Some([20.0, 0.0])),
        ("6,0,0", "follow the parquet floored hall to the corner", Some([6.0, 8.0])),
        ("1,0,0", "take the portrait corridor, turn right, and go to the end", Some([14.0, 8.0])),
        ("1,0,0", "take the second left, then the first left and go to the end", Some([6.0, 8.0])),
        // It leads both ways, it is on the other side, and there is none.
        ("14,0,0", "follow the purple corridor", None),
        ("1,0,0", "take the parquet corridor on the right", None),
        ("1,0,0", "follow the yellow corridor", None),
    ] {
        let answer = &json_lines(&scratch.run(&["resolve", "--map", &map, "--from", from, said]))[0];
        let reached = (answer["outcome"] == "go").then(|| pose(&answer["goal"]));
        assert_eq!(reached.map(|[x, y, _]| [x, y].map(f64::round)), goal, "{said}: {answer}");
    }
}

#[test]
fn the_chair_drives_in_a_route_graph() {
    let (scratch, map) = (Scratch::new(), project("maps/gallery.json"));
    let talk = scratch.run(&[
        "drive",
        "--map",
        &map,
        "--from",
        "1,0,0",
        "--say",
        "go to the statue and then to the shop",
        "--yes",
        "--fast",
        "--mute",
        "--trace",
        "trace.jsonl",
    ]);
    assert!(talk.contains("We are at the statue.") && talk.contains("We are at the shop."), "{talk}");
    assert!(scratch.trace().iter().any(|&[x, y, _]| (x - 10.0).hypot(y - 8.0) < 1.5));
}

#[test]
fn a_bad_route_graph_is_named_with_its_place_and_cause() {
    let (scratch, sound) = (Scratch::new(), std::fs::read_to_string(project("maps/gallery.json")).unwrap());
    for (good, bad, named) in [
        ("\"to\": \"south\"", "\"to\": \"cellar\"", "segment 7: there is no place with the id \"cellar\""),
        ("\"id\": \"shop\"", "\"id\": \"east\"", "place 4: the id \"east\" is used twice"),
        ("2.4", "0", "segment 1: `width` is 0"),
        ("\"y\": -6", "\"y\": -6e6", "limit of 200 km"),
        ("8.9", "4", "landmark 1 (\"statue\")"),
        ("\"format\": 1", "\"format\": 3", "format 3"),
    ] {
        scratch.write("gallery.json", sound.replace(good, bad));
        let message = scratch.error(&["map", "show", "--map", "gallery.json"]);
        assert!(message.contains("gallery.json") && message.contains(named), "{message}");
    }
}
