//! The flight recorder and `sayway replay`.

use crate::support::*;

const RIDE: [&str; 11] =
    ["drive", "--map", "ward.yaml", "--from", "1.8,10.1,0", "--yes", "--fast", "--mute", "--record", "rides", "--say"];

#[test]
fn a_ride_among_people_replays_exactly_and_a_changed_one_does_not() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    scratch.write("people.csv", "t,id,x,y\n0,ann,14,10.4\n12,ann,2,10.6\n");
    let lessons = [
        "this is the nook",
        "--say",
        "yes",
        "--say",
        "go to the kitchen",
        "--say",
        "go to the nook",
        "--crowd",
        "people.csv",
    ];
    let talk = scratch.run(&[&RIDE[..], &lessons].concat());
    let replay = scratch.run(&["replay", "rides"]);
    assert!(talk.ends_with("We are at the nook.\n") && talk.lines().all(|line| replay.contains(line)), "{replay}");
    let summary = json_lines(&scratch.run(&["replay", "rides/ride-000001.mcap", "--json"])).pop().unwrap();
    assert!(summary["moving"].as_u64().unwrap() > 500, "{summary}");

    let bytes = std::fs::read(scratch.path("rides/ride-000001.mcap")).unwrap();
    let changed = |from: &str, to: &str| {
        let at = bytes.windows(from.len()).position(|window| window == from.as_bytes()).unwrap();
        scratch.write("changed.mcap", [&bytes[..at], to.as_bytes(), &bytes[at + to.len()..]].concat());
        scratch.error(&["replay", "changed.mcap"])
    };
    assert!(changed("go to the kitchen", "go to the laundry").contains("the command is"));
    assert!(changed("\"format\":1", "\"format\":2").contains("changed.mcap: format 2"));
    scratch.write("cut.mcap", &bytes[..bytes.len() / 2]);
    assert!(
        scratch.run(&["replay", "cut.mcap"]).contains("commands are as recorded"),
        "a power cut loses only the end"
    );
    assert!(scratch.error(&["replay", "people.csv"]).contains("people.csv: not a Sayway recording"));
    scratch.write("ward.landmarks.json", scratch.read("ward.landmarks.json").replace("laundry", "linen"));
    assert!(scratch.error(&["replay", "rides"]).contains("not the map as it was then"));
}

#[test]
fn the_folder_stays_within_its_size_and_loses_only_the_oldest() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    scratch.write("small.toml", "format = 1\n[devices]\nrecorder_megabytes = 2");
    std::fs::create_dir(scratch.path("rides")).unwrap();
    scratch.write("rides/notes.mcap", "mine");
    for _ in 0..8 {
        scratch.run(&[&RIDE[..], &["go to the kitchen", "--settings", "small.toml"]].concat());
    }
    let sizes = std::fs::read_dir(scratch.path("rides")).unwrap().map(|file| file.unwrap().metadata().unwrap().len());
    assert!(sizes.sum::<u64>() <= 2 << 20 && !scratch.path("rides/ride-000001.mcap").exists());
    assert!(
        scratch.run(&["replay", "rides/ride-000007.mcap"]).contains("We are at the kitchen.")
            && scratch.read("rides/notes.mcap") == "mine"
    );
}

/// Its commands may differ from those of a later version, but every message must be read.
#[test]
fn a_recording_in_format_1_still_opens() {
    let scratch = Scratch::new();
    let replay = scratch.run(&["replay", &project("tests/stored/format-1.mcap")]);
    assert!(replay.contains("rider: where can I go") && replay.contains("move the chair."), "{replay}");
}
