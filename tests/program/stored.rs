//! What an earlier version wrote still opens whole. The settings and the last pose are tested in `storage`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::*;

const MAP: &str = "sayway/maps/building-1.yaml";

/// With a copy of the stored files for its data folder.
fn restored() -> Scratch {
    let scratch = Scratch::new();
    succeeded(scratch.command("cp").args(["-R", &project("tests/stored/0.1.0"), "sayway"]).output().unwrap());
    scratch
}

fn sayway(scratch: &Scratch, arguments: &str) -> Command {
    let mut command = scratch.sayway(&arguments.split(' ').collect::<Vec<_>>());
    command.env("SAYWAY_MODEL", dirs::data_dir().unwrap().join("sayway/moonshine-tiny-en"));
    command.env("XDG_DATA_HOME", scratch.path(""));
    command
}

/// A warning would mean that a part of a file was passed over.
fn answers(scratch: &Scratch, arguments: &str) -> Vec<Value> {
    let output = sayway(scratch, arguments).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    json_lines(&succeeded(output))
}

fn counts(scratch: &Scratch, map: &str) -> [u64; 5] {
    let shown = &answers(scratch, &format!("map show --map {map}"))[0];
    ["rooms", "doors", "landmarks", "zones", "keep_out_zones"].map(|key| shown[key].as_u64().unwrap())
}

fn leads_near(scratch: &Scratch, map: &str, words: &str, [x, y]: [f64; 2]) -> bool {
    let answer = &answers(scratch, &format!("resolve --map {map} --from 1,0.8,0 {words}"))[0];
    answer["goal"].is_array() && matches!(pose(&answer["goal"]), [at_x, at_y, _] if (at_x - x).hypot(at_y - y) < 1.5)
}

#[test]
fn a_saved_building_keeps_its_names_zones_and_lessons() {
    let scratch = restored();
    assert_eq!(counts(&scratch, MAP), [2, 2, 4, 2, 1]);
    assert!(leads_near(&scratch, MAP, "go to the galley", [2.5, 4.0]));
    assert!(leads_near(&scratch, MAP, "go to the nook", [5.0, 1.0]));
    assert!(!leads_near(&scratch, MAP, "go to the kettle", [0.4, 5.5]), "it was forgotten");
    std::fs::remove_file(scratch.path("sayway/maps/building-1.taught.json")).unwrap();
    assert!(leads_near(&scratch, MAP, "go to the kettle", [0.4, 5.5]));
}

#[test]
fn a_save_that_was_cut_short_is_finished() {
    let scratch = restored();
    // The journal of a save has the format of the copy that is kept of the one before.
    scratch.write("sayway/maps/building-1.saving.json", scratch.read("sayway/maps/building-1.previous.json"));
    assert_eq!(counts(&scratch, MAP), [2, 2, 4, 1, 1]);
}

#[test]
fn a_route_graph_keeps_its_looks_landmarks_and_zones() {
    let (scratch, map) = (restored(), "sayway/graph.json");
    assert_eq!(counts(&scratch, map), [0, 0, 1, 1, 0]);
    assert!(leads_near(&scratch, map, "go to the piano", [6.0, 6.0]));
    assert!(leads_near(&scratch, map, "follow the white corridor to the end", [6.0, 6.0]));
    assert!(leads_near(&scratch, map, "follow the portrait hall to the end", [12.0, 0.0]));
}

#[test]
fn a_riders_sounds_are_still_understood() {
    let takes = "sayway/riders/ann/take-1.wav sayway/riders/ann/take-2.wav";
    let heard = answers(&restored(), &format!("listen --json --rider ann --state confirming {takes}"));
    assert_eq!(heard.iter().map(|answer| &answer["intent"]).collect::<Vec<_>>(), ["stop", "yes"]);
}

#[test]
fn a_paired_screen_stays_paired() {
    let scratch = restored();
    let stored: Value = serde_json::from_str(&scratch.read("sayway/pairing.json")).unwrap();
    let mut command = sayway(&scratch, "drive --map demo --from 2,10,0 --keyboard --mute --screen 127.0.0.1:0");
    command.stderr(Stdio::piped());
    let mut chair = Running::start(command);
    let mut log = BufReader::new(chair.child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let link = log.find(|line| line.contains("#token=")).unwrap();
    assert!(link.ends_with(stored["token"].as_str().unwrap()), "{link}");
}

/// A later version may drive otherwise, and then says where its commands first differ.
#[test]
fn a_recorded_ride_opens_and_is_shown() {
    let scratch = restored();
    let output = sayway(&scratch, &format!("replay sayway/ride-000001.mcap --map {MAP}")).output().unwrap();
    let [shown, complaint] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(shown.contains("rider: forward 20 centimetres") && shown.contains("chair: Going."), "{shown}{complaint}");
    assert!(shown.contains("We are there.") && output.status.success(), "{shown}{complaint}");
}
