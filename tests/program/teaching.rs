//! What the rider teaches outlasts the program.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::*;

const DRIVE: [&str; 7] = ["drive", "--map", "ward.yaml", "--from", "7.5,13.2,-90", "--fast", "--mute"];

fn saying<'a>(words: &[&'a str]) -> Vec<&'a str> {
    DRIVE.into_iter().chain(words.iter().flat_map(|words| ["--say", words])).collect()
}

fn knows(scratch: &Scratch, name: &str) -> bool {
    let said = format!("go to {name}");
    json_lines(&scratch.run(&["resolve", "--map", "ward.yaml", "--from", "1.8,10.1,0", &said]))[0]["outcome"] == "go"
}

#[test]
fn lessons_and_their_undoing_reach_later_runs_and_leave_the_carers_file_alone() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    let landmarks = scratch.read("ward.landmarks.json");
    scratch.run(&saying(&["this is Anna's room", "yes", "forget the lift", "yes"]));
    assert!(knows(&scratch, "anna's room") && !knows(&scratch, "the lift"));
    assert!(scratch.run(&saying(&["undo", "yes", "where am I"])).contains("We are in anna's room."));
    assert!(knows(&scratch, "the lift"));
    assert_eq!(scratch.read("ward.landmarks.json"), landmarks);
}

#[test]
fn killing_the_program_loses_nothing_that_it_confirmed() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    scratch.copy_ward();
    for round in 1..=6 {
        let lessons: Vec<String> = (0..20).map(|lesson| format!("this is room {round}{lesson:02}")).collect();
        let words: Vec<&str> = lessons.iter().flat_map(|lesson| [lesson.as_str(), "yes"]).collect();
        let mut child = scratch.sayway(&saying(&words)).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut confirmed = lines
            .filter_map(|line| Some(line.strip_prefix("chair: I will remember ")?.trim_end_matches('.').to_owned()));
        let mut names: Vec<String> = confirmed.by_ref().take(random.usize(1..6)).collect();
        std::thread::sleep(std::time::Duration::from_micros(random.u64(..20_000)));
        child.kill().unwrap();
        child.wait().unwrap();
        names.extend(confirmed);
        let stored = scratch.read("ward.taught.json");
        assert!(names.iter().all(|name| stored.contains(name.as_str())), "{names:?} in {stored}");
        assert!(knows(&scratch, names.last().unwrap()));
    }
}

#[test]
fn the_first_format_opens_and_a_broken_file_is_named_and_kept() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    let sound = r#"{"format": 1, "lessons": [{"learn": {"names": ["parlour"], "kind": "room", "x": 7.5, "y": 13.2}}]}"#;
    scratch.write("ward.taught.json", sound);
    assert!(knows(&scratch, "the parlour"));
    for (good, bad, named) in
        [("learn", "lean", "lesson 1"), ("\"format\": 1", "\"format\": 2", "format 2"), ("]}", "", "line 1")]
    {
        scratch.write("ward.taught.json", sound.replace(good, bad));
        let message = scratch.error(&saying(&["this is the snug", "yes"]));
        assert!(message.contains("ward.taught.json") && message.contains(named), "{message}");
        assert_eq!(scratch.read("ward.taught.json"), sound.replace(good, bad));
    }
}

#[test]
fn a_tour_that_is_cut_short_by_a_signal_is_saved() {
    let scratch = Scratch::new();
    scratch.write("guide.csv", "t,id,x,y\n0,1,8,10.1\n600,1,8,10.1\n");
    let mut command = scratch.sayway(&["drive", "--world", "demo", "--from", "5,10.1,0", "--crowd", "guide.csv"]);
    command.args(["--keyboard", "--mute"]).env("XDG_DATA_HOME", scratch.path("data"));
    let mut chair = Running::start(command);
    chair.expect("chair: Ready.");
    chair.type_line("where can I go").expect("chair: ");
    chair.type_line("let me show you round").type_line("yes").type_line("stop");
    chair.type_line("forward one metre").type_line("yes").expect("chair: We are there.");
    chair.type_line("this is the landing").expect("chair: I have noted the landing.");
    assert!(chair.signal("TERM").child.wait().unwrap().success());
    let mut files = std::fs::read_dir(scratch.path("data/sayway/maps")).unwrap().map(|file| file.unwrap().path());
    let map = files.find(|path| path.extension().is_some_and(|ending| ending == "yaml")).unwrap();
    assert!(scratch.run(&["parse", "--map", map.to_str().unwrap(), "landing"]).contains("to('landing')"));
}
