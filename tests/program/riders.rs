//! A rider's own sounds, their own Vosk model, and the doctor.

use serde_json::Value;

use crate::support::*;

/// Runs with the riders kept in the scratch folder.
fn run_as_carer(scratch: &Scratch, arguments: &[&str]) -> std::process::Output {
    let model = dirs::data_dir().unwrap().join("sayway/moonshine-tiny-en");
    scratch.sayway(arguments).env("SAYWAY_MODEL", model).env("XDG_DATA_HOME", scratch.path("data")).output().unwrap()
}

fn intents(answers: &str) -> Vec<Value> {
    json_lines(answers).into_iter().map(|answer| answer["intent"].clone()).collect()
}

#[test]
fn enrolled_sounds_count_for_their_rider_until_they_are_forgotten() {
    let scratch = Scratch::new();
    let run = |arguments: &str| succeeded(run_as_carer(&scratch, &arguments.split(' ').collect::<Vec<_>>()));
    for (sound, phrase) in [("baboo", "stop"), ("meemee", "yes"), ("tikka", "kitchen")] {
        scratch.speak("take.wav", "awb", sound);
        scratch.sox(&format!("take.wav {sound}.wav tempo 0.85 pitch 60 vol 0.5 pad 0.5 0.5"));
        run(&format!("enrol --rider one --map demo --audio take.wav {phrase}"));
    }
    scratch.speak("other.wav", "awb", "window");
    let heard =
        |options: &str| run(&format!("listen --json --map demo {options} baboo.wav meemee.wav tikka.wav other.wav"));
    assert_eq!(intents(&heard("--rider One --state confirming")), ["stop", "yes", "route", "none"]);
    assert!(json_lines(&heard("--rider one --state driving --unaddressed"))[0]["stop_at"].is_number());
    assert_eq!(intents(&heard("--state confirming")), ["none"; 4]);
    assert!(run("enrol --rider one --forget yes").ends_with("stop (1), kitchen (1)\n"));
    assert_eq!(intents(&heard("--rider one --state confirming"))[..2], ["stop", "none"]);
}

#[test]
fn a_useless_enrolment_is_refused() {
    let scratch = Scratch::new();
    scratch.sox("-n -r 16000 -b 16 silent.wav trim 0 1");
    for (arguments, cause) in [
        ("enrol --rider one --audio silent.wav stop", "silent.wav: no voice"),
        ("enrol --rider one --audio silent.wav garden", "no command, wake word or place"),
        ("enrol --rider ../one --audio silent.wav stop", "--rider"),
        ("listen --rider one silent.wav", "no sounds yet"),
    ] {
        let output = run_as_carer(&scratch, &arguments.split(' ').collect::<Vec<_>>());
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{arguments}: {output:?}"
        );
    }
}

#[cfg(feature = "vosk")]
#[test]
fn a_vosk_model_steers_and_stops() {
    let (scratch, model) = (Scratch::new(), std::env::var("VOSK_TEST_MODEL").expect("`make test` gets the model"));
    let words = ["왼쪽", "오른쪽", "정지", "오늘 날씨가 좋습니다"];
    for (index, word) in words.iter().enumerate() {
        succeeded(
            scratch.command("espeak-ng").args(["-v", "ko", "-s", "130", "-w", "said.wav", word]).output().unwrap(),
        );
        scratch.sox(&format!("said.wav {index}.wav pad 0.5 1"));
    }
    let listen = [
        "listen",
        "--json",
        "--state",
        "driving",
        "--recogniser",
        "vosk",
        "--settings",
        "ko.toml",
        "0.wav",
        "1.wav",
        "2.wav",
        "3.wav",
        "--model",
    ];
    scratch.write(
        "ko.toml",
        "format = 1\n[hearing.aliases]\n\"왼쪽\" = \"left\"\n\"오른쪽\" = \"right\"\n\"정지\" = \"stop\"",
    );
    let answers = scratch.run(&[&listen[..], &[&model]].concat());
    let heard = intents(&answers);
    assert_eq!(heard[..3], ["left", "right", "stop"], "{answers}");
    // With three words to choose from, this model forces stray talk onto one of them; it must not be one that steers.
    assert!(heard[3] == "none" || heard[3] == "stop", "{answers}");
    assert!(
        json_lines(&answers)[2]["stop_at"].as_f64().unwrap() < 1.7,
        "it fires before the silence after the word is over"
    );
    assert!(scratch.error(&[&listen[..], &["."]].concat()).contains("not a Vosk model"));
    scratch.write("ko.toml", "format = 1\n[hearing.aliases]\nqqq = \"stop\"");
    assert!(scratch.error(&[&listen[..], &[&model]].concat()).contains("does not know \"qqq\""));
}

#[test]
fn the_doctor_tells_each_problem_and_its_remedy() {
    let scratch = Scratch::new();
    scratch.speak("said.wav", "rms", "testing one two three");
    for (volume, finding) in [("1", "microphone: ok"), ("0", "probably muted"), ("0.005", "too quiet"), ("30", "clips")]
    {
        scratch.sox(&format!("-D -V0 said.wav -r 16000 -b 16 -t raw said.raw vol {volume} pad 0 5"));
        scratch.microphone("said.raw", "format S16_LE rate 16000 channels 1");
        let output = scratch.sayway(&["doctor", "--switch", "no-such-port"]).output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        let wanted = [finding, "model: ok", "voice: PROBLEM", "spd-say", "switch: PROBLEM", "dialout"];
        assert!(output.status.code() == Some(1) && wanted.iter().all(|part| report.contains(part)), "{report}");
    }
}
