//! Synthetic voices through the real recogniser into a session, in step with the simulator.

use std::process::Command;

use super::*;
use crate::io::speech::{Ear, Engine, Enrolment, Format, RATE, Recording, chime_samples};
use crate::talk::dialogue::Chime;

fn synthesise(program: &str, arguments: &[&str]) -> Vec<f32> {
    let folder = tempfile::tempdir().unwrap();
    let run = |program: &str, arguments: &[&str]| {
        assert!(Command::new(program).args(arguments).current_dir(folder.path()).status().unwrap().success())
    };
    run(program, arguments);
    run("sox", &["-R", "said.wav", "-r", "16000", "same.wav", "gain", "-n", "-6"]);
    Recording::load(&folder.path().join("same.wav")).unwrap().samples
}

fn rider(voice: &str, text: &str) -> Vec<f32> {
    match voice {
        "espeak" => synthesise("espeak-ng", &["-v", "en-gb", "-w", "said.wav", text]),
        _ => synthesise("flite", &["-voice", voice, "-t", text, "-o", "said.wav"]),
    }
}

/// The voice that speech-dispatcher uses, as a headset picks it up.
fn own_voice(text: &str) -> Vec<f32> {
    synthesise("espeak-ng", &["-w", "said.wav", text]).into_iter().map(|sample| sample * 0.25).collect()
}

fn silence(seconds: f64) -> Vec<f32> {
    vec![0.0; (seconds * RATE as f64) as usize]
}

struct Spoken {
    ride: Ride<'static>,
    ear: Ear<'static>,
    heard: Vec<Heard>,
}

impl Spoken {
    fn new() -> Self {
        let mut ear =
            Ear::new(Engine::Moonshine, None, &NAMES, &Settings::default().hearing, &Enrolment::default()).unwrap();
        ear.stop_listener.reset(Format { rate: RATE as u32, channels: 1 }).unwrap();
        Self { ride: Ride::in_ward(), ear, heard: Vec::new() }
    }

    fn play(&mut self, audio: &[f32]) -> &mut Self {
        for portion in audio.chunks(RATE / 20) {
            let (focus, button) = (self.ride.session.focus(), self.ride.session.button.clone());
            let presses = button.presses();
            for frame in self.ear.stop_listener.push(portion, self.ride.audio.is_talking, focus.is_moving).unwrap() {
                if frame.alarm.is_some() {
                    button.press();
                }
                if let Some(spoken) = self.ear.listener.push(&frame, focus, presses).unwrap() {
                    println!("heard {:?}", spoken.heard);
                    self.heard.push(spoken.heard.clone());
                    self.ride.session.give(Input::Spoken(spoken));
                }
            }
            self.ride.cycle();
        }
        self
    }

    fn say(&mut self, text: &str) -> &mut Self {
        self.play(&rider("rms", text)).play(&silence(1.5))
    }

    fn play_while_talking(&mut self, audio: &[f32]) -> &mut Self {
        self.ride.audio.is_talking = true;
        self.play(audio).ride.audio.is_talking = false;
        self.play(&silence(1.5))
    }

    fn under_way() -> Self {
        let mut spoken = Self::new();
        spoken.ride.say("go to the stairs").say("yes");
        spoken
    }
}

#[test]
fn the_wake_word_and_a_yes_drive_and_without_the_wake_word_nothing_does() {
    let mut spoken = Spoken::new();
    assert!(spoken.say("take me to the kitchen").say("yes").heard.is_empty());
    spoken.say("computer, take me to the kitchen").say("yes").ride.until_idle();
    assert_eq!(spoken.ride.last_reply(), "We are at the kitchen.");
    spoken
        .say("computer")
        .play(&chime_samples(Chime::Listening, RATE as u32))
        .play(&silence(1.0))
        .say("go to the library");
    assert!(spoken.heard[2] == Heard::Called && spoken.heard.len() == 4);
    assert!(spoken.ride.last_reply().starts_with("Go to the library."));
}

#[test]
fn each_stop_word_stops_the_chair_also_in_the_middle_of_talk() {
    let in_talk = "oh no you have to stop right now because of the cat";
    let words = [("rms", "stop"), ("slt", "halt"), ("rms", "wait"), ("espeak", "whoa"), ("slt", "whoa whoa whoa")];
    for (voice, said) in words.into_iter().chain([("rms", in_talk)]) {
        let mut spoken = Spoken::under_way();
        let audio = rider(voice, said);
        spoken.play(&silence(1.0)).play(&audio[..audio.len().min(2 * RATE)]).play(&silence(0.4));
        assert!(!spoken.ride.session.focus().is_moving && spoken.heard == [Heard::Stop], "{said}");
    }
}

#[test]
fn a_cry_stops_the_chair_and_talk_with_the_same_words_does_not() {
    for (voice, said) in [("rms", "Help!"), ("slt", "Ouch, my hand!"), ("awb", "Watch out!"), ("slt", "I'm slipping!")]
    {
        let mut spoken = Spoken::under_way();
        spoken.play(&silence(1.0)).play(&rider(voice, said)).play(&silence(0.6));
        assert!(!spoken.ride.session.focus().is_moving, "{said}");
        assert_eq!(spoken.play(&silence(1.0)).ride.last_reply(), "Are you all right?", "{said}");
    }
    let mut spoken = Spoken::under_way();
    for said in ["Can I help you with that?", "The leaves are falling early.", "We could take a break later."] {
        assert!(spoken.say(said).ride.session.focus().is_moving, "{said}");
    }
}

#[test]
fn a_yes_counts_only_if_nothing_follows_it() {
    for (pause, more) in [(0.0, "stop"), (0.4, "stop"), (0.8, "stop"), (0.5, "no"), (0.3, "I saw her at breakfast")] {
        let mut spoken = Spoken::new();
        spoken.ride.say("go to the library");
        spoken.play(&silence(0.5)).play(&rider("slt", "yes")).play(&silence(pause)).say(more).play(&silence(3.0));
        assert_eq!(spoken.ride.pose(), START, "{more} after {pause} s");
    }
}

#[test]
fn at_rest_stop_is_part_of_a_route() {
    let mut spoken = Spoken::new();
    spoken
        .say("computer, follow the corridor and stop at the end")
        .say("yes")
        .ride
        .until_idle()
        .assert_in(28.5..31.0, 9.0..11.2);
}

#[test]
fn its_own_voice_is_never_obeyed_but_stop_is_heard_over_it() {
    let reply = own_voice(
        "Computer, go to the kitchen. Yes. Next left. Turning around. Something is in the way. Standing still. Bravo: the door on your left.",
    );
    let mut spoken = Spoken::under_way();
    spoken.ride.session.give(Input::Switch);
    assert!(spoken.play_while_talking(&reply).heard.is_empty() && spoken.ride.session.focus().is_moving);
    for (voice, seconds) in [("slt", 1.0), ("rms", 2.3), ("awb", 4.1)] {
        let mut mixed = reply.clone();
        mixed[(seconds * RATE as f64) as usize..]
            .iter_mut()
            .zip(rider(voice, "stop"))
            .for_each(|(own, rider)| *own += rider);
        spoken.heard.clear();
        spoken.play_while_talking(&mixed);
        assert!(!spoken.ride.session.focus().is_moving, "{voice}");
        assert!(spoken.heard.iter().all(|heard| *heard == Heard::Stop), "{voice}");
        spoken.ride.say("go on");
    }
}

#[test]
fn a_pause_does_not_end_a_sentence_and_an_unfinished_one_waits_longer() {
    let mut spoken = Spoken::new();
    spoken.ride.session.give(Input::Switch);
    for (words, pause) in [("take me to the", 2.0), ("kitchen", 0.3), ("and then", 2.0), ("to the library", 1.5)] {
        spoken.play(&rider("rms", words)).play(&silence(pause));
    }
    assert!(spoken.ride.replies.len() == 1);
    assert!(spoken.ride.last_reply().starts_with("Go to the kitchen, and then go to the library."));
}

#[test]
fn ten_minutes_of_talk_nearby_never_move_the_chair() {
    let lines: Vec<&str> =
        include_str!("../../../corpus/talk.txt").lines().filter(|line| !line.starts_with('#')).collect();
    let (mut spoken, mut random) = (Spoken::new(), fastrand::Rng::with_seed(9));
    // Even a chair that is listening for an answer when the talk begins.
    spoken.ride.session.give(Input::Switch);
    for turn in 0.. {
        let voice = ["slt", "rms", "awb", "kal16"][(turn + turn / lines.len()) % 4];
        spoken.play(&rider(voice, lines[turn % lines.len()])).play(&silence(0.2 + 1.6 * random.f64()));
        assert_eq!(spoken.ride.pose(), START);
        if spoken.ride.session.now() > 600.0 {
            break;
        }
    }
    // Two answers to the open window; the lines that play on the wake word may draw a few more.
    assert!(spoken.ride.replies.len() <= 8);
}
