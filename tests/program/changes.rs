//! The program on a map that is out of date.

use crate::support::*;

const SPECK_AT_THE_START: [usize; 4] = [30, 40, 32, 42];
const SHUT_DOOR: [usize; 4] = [81, 50, 82, 70];

/// A study and a bedroom, 4 by 4 m each, with a door of 0.9 m between them. Things are given in cells.
fn draw(scratch: &Scratch, name: &str, things: &[[usize; 4]]) {
    let is_in = |x, y, &[left, low, right, high]: &[usize; 4]| (left..right).contains(&x) && (low..high).contains(&y);
    let floor = [[2, 2, 80, 80], [84, 2, 162, 80], [80, 51, 84, 69]];
    let is_free = |x, y| floor.iter().any(|area| is_in(x, y, area)) && !things.iter().any(|area| is_in(x, y, area));
    let pixels = (0..82).rev().flat_map(|y| (0..164).map(move |x| if is_free(x, y) { 254 } else { 0 }));
    scratch.write(&format!("{name}.pgm"), b"P5 164 82 255\n".iter().copied().chain(pixels).collect::<Vec<u8>>());
    let keys = "resolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
    scratch.write(&format!("{name}.yaml"), format!("image: {name}.pgm\n{keys}"));
    let room = |name: &str, x: u32| format!(r#"{{"names": ["{name}"], "kind": "room", "x": {x}, "y": 2}}"#);
    let landmarks = format!(r#"{{"format": 1, "landmarks": [{}, {}]}}"#, room("study", 2), room("bedroom", 6));
    scratch.write(&format!("{name}.landmarks.json"), landmarks);
}

fn drive(scratch: &Scratch, more: &[&str]) -> String {
    let start = ["drive", "--map", "home.yaml", "--from", "1.5,2,0", "--yes", "--fast", "--mute"];
    scratch.run(&[&start[..], &["--say", "go to the bedroom"], more].concat())
}

#[test]
fn the_chair_starts_on_a_speck_but_not_on_furniture() {
    let scratch = Scratch::new();
    draw(&scratch, "home", &[SPECK_AT_THE_START]);
    assert!(drive(&scratch, &[]).ends_with("We are at the bedroom.\n"));
    draw(&scratch, "home", &[[30, 36, 40, 46]]);
    assert!(scratch.error(&["drive", "--map", "home.yaml", "--from", "1.5,2,0"]).contains("inside a wall"));
}

#[test]
fn a_shut_door_is_asked_about_once_and_the_rides_before_and_after_a_restart_replay() {
    let scratch = Scratch::new();
    draw(&scratch, "home", &[SPECK_AT_THE_START, SHUT_DOOR]);
    draw(&scratch, "real", &[]);
    let ride = |more: &[&str]| drive(&scratch, &[&["--world", "real.yaml", "--record", "rides"], more].concat());
    assert!(ride(&[]).contains("glass") && !scratch.path("home.changes.json").exists(), "`--yes` is no answer");
    for (more, questions) in [(&["--say", "yes"][..], 1), (&[], 0)] {
        let talk = ride(more);
        assert!(talk.ends_with("We are at the bedroom.\n") && talk.matches("glass").count() == questions, "{talk}");
        assert!(scratch.run(&["replay", "rides"]).contains("commands are as recorded"));
    }
    let in_the_doorway = ["drive", "--map", "home.yaml", "--from", "4,3,0", "--fast", "--mute", "--say", "stop"];
    assert!(scratch.run(&in_the_doorway).ends_with("Standing still.\n"));
    let resolved = scratch.run(&["resolve", "--map", "home.yaml", "--from", "1.5,1,0", "go to the bedroom"]);
    assert_eq!(json_lines(&resolved)[0]["outcome"], "go");
}

#[test]
fn a_no_outlasts_a_restart_and_a_damaged_file_is_named() {
    let scratch = Scratch::new();
    draw(&scratch, "home", &[SHUT_DOOR]);
    draw(&scratch, "real", &[]);
    drive(&scratch, &["--world", "real.yaml", "--say", "no"]);
    assert!(drive(&scratch, &["--world", "real.yaml"]).contains("I was told that the way to the bedroom is not open"));
    scratch.write("home.changes.json", scratch.read("home.changes.json").replace("denied", "maybe"));
    let error = scratch.error(&["drive", "--map", "home.yaml", "--from", "1.5,2,0", "--mute", "--say", "hello"]);
    assert!(error.contains("home.changes.json: change 1: unknown variant `maybe`"), "{error}");
}

#[test]
fn a_yes_that_was_stored_in_format_1_still_opens_its_door() {
    let scratch = Scratch::new();
    draw(&scratch, "home", &[SHUT_DOOR]);
    std::fs::copy(project("tests/stored/format-1.changes.json"), scratch.path("home.changes.json")).unwrap();
    let talk = drive(&scratch, &[]);
    assert!(talk.ends_with("We are at the bedroom.\n") && !talk.contains("My map"), "{talk}");
}
