//! Measures hearing through the built program: `cargo bench --bench hearing -- [CLIPS]`.
//!
//! CLIPS is a folder like the Speech Commands data set, with `stop`, `yes`, `no`, `left`, `right` and
//! `other` folders of `SPEAKER_nohash_N.wav`. With it, enrolment is measured on real speakers too.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use serde_json::Value;

const SENTENCES: [&str; 4] = [
    "leave the room, turn right, and take the second door on the left",
    "take me to the kitchen",
    "go through the glass door, turn right and take the first door on your left",
    "go past the water cooler and stop in front of the lift",
];

fn output(command: &mut Command) -> String {
    let output = command.output().expect("the program runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn sayway(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sayway"));
    command.args(arguments.split(' '));
    command
}

fn answers(command: &mut Command) -> Vec<Value> {
    output(command).lines().map(|line| serde_json::from_str(line).expect("it prints JSON")).collect()
}

/// The program's processor seconds and peak megabytes, by GNU time.
fn cost(folder: &Path, arguments: &str) -> (f64, f64) {
    let program = sayway(arguments);
    output(
        Command::new("time")
            .args(["-f", "%U %S %M", "-o", "cost"])
            .arg(program.get_program())
            .args(program.get_args())
            .current_dir(folder),
    );
    let text = std::fs::read_to_string(folder.join("cost")).expect("time writes its report");
    let figures: Vec<f64> = text.split_whitespace().filter_map(|figure| figure.parse().ok()).collect();
    (figures[0] + figures[1], figures[2] / 1024.0)
}

fn load(folder: &Path) -> bool {
    let tool = |program: &str, arguments: &[&str]| output(Command::new(program).args(arguments).current_dir(folder));
    let sox = |arguments: &str| tool("sox", &arguments.split(' ').collect::<Vec<_>>());
    for (index, sentence) in SENTENCES.iter().enumerate() {
        tool("flite", &["-voice", "rms", "-t", sentence, "-o", "said.wav"]);
        sox(&format!("-R said.wav -r 48000 -c 2 {index}.wav pad 0.1 1.1"));
    }
    sox("0.wav 1.wav 2.wav 3.wav speech.wav repeat 2");
    sox("-R -n -r 48000 -c 2 -b 16 quiet.wav synth 60 pinknoise vol 0.002");
    sox("quiet.wav moment.wav trim 0 0.1");
    let speech_seconds: f64 = tool("soxi", &["-D", "speech.wav"]).trim().parse().expect("soxi prints seconds");
    let listening = |file: &str| cost(folder, &format!("listen --map demo {file}")).0;
    let start_up = listening("moment.wav");
    let (quiet, speech) =
        ((listening("quiet.wav") - start_up) / 60.0, (listening("speech.wav") - start_up) / speech_seconds);
    let megabytes = cost(folder, "demo --audio 0.wav --audio 2.wav --yes --fast --mute").1;
    tool("flite", &["-voice", "rms", "-t", "yes", "-o", "yes.wav"]);
    let heard = answers(
        sayway("listen --json --map demo --state confirming 0.wav 1.wav 2.wav 3.wav yes.wav").current_dir(folder),
    );
    let delay = heard.iter().filter_map(|answer| answer["reply_delay"].as_f64()).fold(0.0, f64::max);
    println!(
        "silence {:.1} % of a core; speech {:.1} %; reply at most {delay:.3} s after the sentence's end is decided; {megabytes:.0} MB",
        quiet * 100.0,
        speech * 100.0
    );
    quiet < 0.05 && speech < 0.4 && delay < 0.3 && megabytes < 400.0
}

/// Each speaker's clips by word.
fn speakers(clips: &Path) -> BTreeMap<String, BTreeMap<&'static str, Vec<PathBuf>>> {
    let mut speakers: BTreeMap<String, BTreeMap<&str, Vec<PathBuf>>> = BTreeMap::new();
    for word in ["stop", "yes", "no", "left", "right", "other"] {
        let mut paths: Vec<PathBuf> = std::fs::read_dir(clips.join(word))
            .expect("the folder is there")
            .flatten()
            .map(|entry| entry.path())
            .collect();
        paths.sort();
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            speakers
                .entry(name.rsplit('_').nth(2).unwrap_or_default().to_owned())
                .or_default()
                .entry(word)
                .or_default()
                .push(path);
        }
    }
    speakers
}

/// A word is enrolled as "turn around", which the model alone would never make of it, on up to two clips.
fn enrolment(folder: &Path, clips: &Path) {
    let model = dirs::data_dir().expect("there is a home folder").join("sayway/moonshine-tiny-en");
    let (mut found, mut own, mut mistaken, mut others, mut trials) = (0, 0, 0, 0, 0);
    for words in speakers(clips).values() {
        let Some((word, takes)) = words
            .iter()
            .filter(|(word, takes)| **word != "other" && takes.len() >= 3)
            .max_by_key(|(_, takes)| takes.len())
        else {
            continue;
        };
        let with_rider = |mut command: Command| {
            command.env("XDG_DATA_HOME", folder).env("SAYWAY_MODEL", &model).env("SAYWAY_RIDER", "trial");
            command
        };
        output(
            with_rider(sayway("enrol turn around"))
                .args(takes[..2].iter().flat_map(|take| [Path::new("--audio"), take])),
        );
        let rest: Vec<&PathBuf> =
            words.iter().filter(|(other, _)| *other != word).flat_map(|(_, clips)| clips).collect();
        let heard = answers(with_rider(sayway("listen --json")).args(&takes[2..]).args(&rest));
        let (of_own, of_rest) = heard.split_at(takes.len() - 2);
        let hits = |answers: &[Value]| answers.iter().filter(|answer| answer["intent"] == "back").count();
        (found, own, mistaken, others, trials) =
            (found + hits(of_own), own + of_own.len(), mistaken + hits(of_rest), others + of_rest.len(), trials + 1);
    }
    println!(
        "enrolment, {trials} speakers, two takes each: {found} of {own} further clips matched; {mistaken} of {others} of their other words taken for it"
    );
}

fn main() -> ExitCode {
    let folder = tempfile::tempdir().expect("there is a folder for scratch files");
    if let Some(clips) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) {
        enrolment(folder.path(), Path::new(&clips));
    }
    if load(folder.path()) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
