//! Synthetic voices through files and through an ALSA test microphone.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::*;

#[test]
fn a_recording_is_heard_at_any_rate_format_and_channel_count() {
    let scratch = Scratch::new();
    scratch.speak("said.wav", "rms", "take me to the kitchen");
    for format in ["-r 8000", "-r 44100 -c 2 -b 24", "-r 48000 -c 4 -e float", "-r 22050 -b 8"] {
        scratch.sox(&format!("said.wav {format} other.wav"));
        let talk = scratch.run(&["demo", "--audio", "other.wav", "--yes", "--fast", "--mute"]);
        assert!(talk.contains("We are at the kitchen"), "{format}: {talk}");
    }
}

#[test]
fn silence_and_hiss_are_no_words() {
    let scratch = Scratch::new();
    for sound in ["trim 0 3", "synth 3 whitenoise vol 0.05"] {
        scratch.sox(&format!("-n -r 16000 -b 16 said.wav {sound}"));
        let talk = json_lines(&scratch.run(&["demo", "--audio", "said.wav", "--yes", "--fast", "--mute", "--json"]));
        assert_eq!(talk[0]["rider"], "", "{sound}");
    }
}

#[test]
fn the_microphone_is_heard_in_whatever_format_it_offers() {
    for (alsa, sox) in [
        ("format S16_LE rate 44100 channels 1", "-r 44100 -c 1 -b 16 -e signed"),
        ("format FLOAT_LE rate 48000 channels 2", "-r 48000 -c 2 -b 32 -e float"),
    ] {
        let scratch = Scratch::new();
        scratch.speak("said.wav", "rms", "take me to the kitchen");
        scratch.sox(&format!("said.wav {sox} -t raw said.raw pad 1 4"));
        let file = format!(
            "type file slave.pcm {{ type null }} file \"/dev/null\" format raw infile \"{}\"",
            scratch.path("said.raw").display()
        );
        scratch.write("alsa.conf", format!("pcm.!default {{ type plug slave {{ pcm {{ {file} }} {alsa} }} }}"));
        let mut chair = scratch
            .sayway(&["demo", "--mute"])
            .env("ALSA_CONFIG_PATH", scratch.path("alsa.conf"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let talk: Vec<String> =
            BufReader::new(chair.stdout.take().unwrap()).lines().take(3).map(Result::unwrap).collect();
        chair.kill().unwrap();
        chair.wait().unwrap();
        assert!(talk.last().is_some_and(|reply| reply.starts_with("chair: Go to the kitchen.")), "{alsa}: {talk:?}");
    }
}

#[test]
fn a_machine_without_a_microphone_says_so() {
    let scratch = Scratch::new();
    scratch.write("alsa.conf", "");
    let output =
        scratch.sayway(&["demo", "--mute"]).env("ALSA_CONFIG_PATH", scratch.path("alsa.conf")).output().unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("cannot open a microphone")
    );
}

#[test]
fn a_machine_without_sound_gets_one_line_and_text() {
    let scratch = Scratch::new();
    let mut chair = scratch.sayway(&["demo", "--say", "turn left", "--yes", "--fast"]);
    let output = chair
        .env("SPEECHD_ADDRESS", format!("unix_socket:{}", scratch.path("none").display()))
        .env("SPEECHD_CMD", "/bin/false")
        .output()
        .unwrap();
    let complaints = String::from_utf8(output.stderr.clone()).unwrap();
    assert!(complaints.lines().count() == 1 && complaints.contains("no sound"), "{complaints}");
    assert!(succeeded(output).contains("chair: Turn left. Shall I go?"));
}
