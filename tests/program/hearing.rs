//! Synthetic voices through files and through an ALSA test microphone.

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
        assert!(
            talk.iter().all(|line| line["rider"].is_null()) && talk.last().unwrap()["chair"] == "I did not catch that.",
            "{sound}"
        );
    }
}

#[test]
fn the_microphone_is_heard_in_whatever_format_it_offers() {
    for (alsa, sox) in [
        ("format S16_LE rate 44100 channels 1", "-r 44100 -c 1 -b 16 -e signed"),
        ("format FLOAT_LE rate 48000 channels 2", "-r 48000 -c 2 -b 32 -e float"),
    ] {
        let scratch = Scratch::new();
        scratch.speak("said.wav", "rms", "computer, take me to the kitchen");
        scratch.sox(&format!("said.wav {sox} -t raw said.raw pad 1 4"));
        scratch.microphone("said.raw", alsa);
        let arguments = ["drive", "--map", "demo", "--from", "3.5,13.4,-90", "--mute"];
        Running::start(scratch.sayway(&arguments)).expect("chair: Go to the kitchen.");
    }
}

#[test]
fn a_machine_without_sound_gets_one_line_and_text() {
    let output = Scratch::new().sayway(&["demo", "--say", "turn left", "--yes"]).output().unwrap();
    let complaints = String::from_utf8(output.stderr.clone()).unwrap();
    assert!(complaints.lines().count() == 1 && complaints.contains("no sound"), "{complaints}");
    let talk = succeeded(output);
    assert!(talk.contains("chair: Turn left. Shall I go?") && !talk.contains("My voice has failed"), "{talk}");
}

fn loudspeaker(scratch: &Scratch, file: &str) -> String {
    let file = scratch.path(file);
    format!("pcm.!default {{ type file slave.pcm {{ type null }} file \"|cat >> {}\" format raw }}", file.display())
}

/// One of the test's own, whose sound card is described in `daemon-alsa.conf`.
fn speech_daemon(scratch: &Scratch) -> Running {
    scratch.write("speechd.conf", "AudioOutputMethod \"alsa\"\nAddModule \"espeak-ng\" \"sd_espeak-ng\" \"/etc/speech-dispatcher/modules/espeak-ng.conf\"\n");
    let (socket, mut daemon) = (scratch.path("speechd.sock"), scratch.command("speech-dispatcher"));
    _ = std::fs::remove_file(&socket);
    daemon.args(["--run-single", "--timeout", "60", "-c", "unix_socket", "-S"]).arg(&socket);
    daemon.arg("-P").arg(scratch.path("pid")).arg("-C").arg(scratch.path("")).arg("-L").arg(scratch.path(""));
    daemon.env("ALSA_CONFIG_PATH", scratch.path("daemon-alsa.conf")).stderr(Stdio::null());
    let daemon = Running::start(daemon);
    for _ in (0..400).take_while(|_| !socket.exists()) {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    daemon
}

#[test]
fn the_chair_stops_when_the_speech_service_dies_and_speaks_again_when_it_is_back() {
    let scratch = Scratch::new();
    scratch.write("daemon-alsa.conf", loudspeaker(&scratch, "voice.raw"));
    let daemon = speech_daemon(&scratch);
    let mut chair = Running::start(scratch.sayway(&["drive", "--map", "demo", "--from", "1.8,10.1,0", "--keyboard"]));
    chair.expect("chair: Ready.");
    chair.type_line("go to the library").type_line("yes").expect("chair: Going.");
    drop(daemon);
    chair.expect("chair: My voice has failed");
    let _daemon = speech_daemon(&scratch);
    chair.expect("chair: My voice works again.");
    chair.type_line("where am I").expect("chair: We are in");
}

#[test]
fn the_doctor_reports_a_speech_service_that_has_no_sound_card() {
    let scratch = Scratch::new();
    scratch.write("daemon-alsa.conf", "");
    let _daemon = speech_daemon(&scratch);
    Running::start(scratch.sayway(&["doctor"])).expect("voice: PROBLEM");
}

#[test]
fn replies_and_chimes_reach_the_loudspeaker() {
    let scratch = Scratch::new();
    scratch.write("alsa.conf", loudspeaker(&scratch, "chimes.raw"));
    scratch.write("daemon-alsa.conf", loudspeaker(&scratch, "voice.raw"));
    let _daemon = speech_daemon(&scratch);
    let output = scratch.sayway(&["demo", "--say", "turn left", "--yes", "--fast"]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    for name in ["voice.raw", "chimes.raw"] {
        assert!(
            std::fs::read(scratch.path(name)).unwrap().iter().filter(|&&byte| byte != 0).count() > 10_000,
            "{name}"
        );
    }
}
