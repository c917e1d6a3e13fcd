//! The program in real time, on an ALSA test microphone that is fed through a pipe.

use std::fs::File;
use std::io::Write;
use std::sync::mpsc::{Sender, TryRecvError, channel};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use crate::support::*;

struct Live {
    scratch: Scratch,
    chair: Running,
    voice: Option<Sender<Vec<u8>>>,
}

/// Gives the end of the microphone that is spoken into.
fn plug_in(scratch: &Scratch) -> File {
    succeeded(scratch.command("mkfifo").arg("microphone").output().unwrap());
    let pipe = File::options().read(true).write(true).open(scratch.path("microphone")).unwrap();
    scratch.microphone("microphone", "format S16_LE rate 16000 channels 1");
    pipe
}

impl Live {
    fn start(options: &[&str]) -> Self {
        let scratch = Scratch::new();
        let pipe = plug_in(&scratch);
        let mut live = Self::without_sound(scratch, options);
        live.expect("chair: Ready.").feed(pipe);
        live
    }

    fn without_sound(scratch: Scratch, options: &[&str]) -> Self {
        let arguments =
            [&["drive", "--map", "demo", "--from", "3.5,13.4,-90", "--mute", "--trace", "trace.jsonl"], options]
                .concat();
        Self { chair: Running::start(scratch.sayway(&arguments)), scratch, voice: None }
    }

    fn feed(&mut self, mut pipe: File) {
        let (voice, sounds) = channel::<Vec<u8>>();
        self.voice = Some(voice);
        std::thread::spawn(move || {
            let (began, mut waiting, mut random) = (Instant::now(), Vec::new(), fastrand::Rng::with_seed(1));
            for portion in 0.. {
                match sounds.try_recv() {
                    Ok(sound) => waiting.extend(sound),
                    // The device stays, and delivers nothing more.
                    Err(TryRecvError::Disconnected) => return std::thread::sleep(PATIENCE),
                    Err(TryRecvError::Empty) => {}
                }
                let hiss = (0..320).flat_map(|_| random.i16(-3..=3).to_le_bytes());
                let bytes: Vec<u8> = waiting.drain(..waiting.len().min(640)).chain(hiss).take(640).collect();
                pipe.write_all(&bytes).unwrap();
                std::thread::sleep((Duration::from_millis(20) * portion).saturating_sub(began.elapsed()));
            }
        });
    }

    fn say(&mut self, text: &str) -> &mut Self {
        self.scratch.speak("said.wav", "rms", text);
        self.scratch.sox("said.wav -r 16000 -b 16 -t raw said.raw pad 0.5");
        self.voice.as_ref().unwrap().send(std::fs::read(self.scratch.path("said.raw")).unwrap()).unwrap();
        self
    }

    #[track_caller]
    fn expect(&mut self, start: &str) -> &mut Self {
        self.chair.expect(start);
        self
    }

    fn assert_rests_short_of_the_library(&self) {
        std::thread::sleep(Duration::from_secs(2));
        let text = self.scratch.read("trace.jsonl");
        let trace = json_lines(&text[..text.rfind('\n').unwrap()]);
        let [first, before, last] = [0, trace.len() - 5, trace.len() - 1].map(|at| pose(&trace[at]["pose"]));
        assert!(last == before && last != first && last[0] < 25.0, "{last:?}");
    }
}

#[test]
fn spoken_stop_a_talk_switch_and_a_dead_microphone() {
    let (mut button, port) = serialport::TTYPort::pair().unwrap();
    let name = port.name().unwrap();
    drop(port);
    let mut live = Live::start(&["--switch", &name]);
    live.say("computer, take me to the library").expect("chair: Go to the library.").say("yes").expect("chair: Going.");
    live.say("stop").expect("chair: Standing still.").assert_rests_short_of_the_library();
    button.write_all(b"x").unwrap();
    live.say("carry on").expect("chair: Going on.");
    live.voice = None;
    live.expect("chair: The microphone has failed").assert_rests_short_of_the_library();
}

#[test]
fn the_enter_key_is_a_talk_switch_and_sound_is_recorded_only_when_asked() {
    for options in [&["--record", "."][..], &["--record", ".", "--record-audio"]] {
        let mut live = Live::start(options);
        live.chair.type_line("");
        live.say("take me to the library").expect("chair: Go to the library.");
        let recording = std::fs::read(live.scratch.path("ride-000001.mcap")).unwrap();
        assert_eq!(String::from_utf8_lossy(&recording).contains("pcm-s16"), options.len() == 3);
    }
}

#[test]
fn a_microphone_that_comes_late_is_taken_up_and_muting_it_stops_the_chair() {
    let scratch = Scratch::new();
    scratch.write("alsa.conf", "");
    let mut live = Live::without_sound(scratch, &[]);
    live.expect("chair: The microphone has failed, or is muted or missing");
    let pipe = plug_in(&live.scratch);
    live.feed(pipe);
    live.expect("chair: The microphone works now.");
    live.say("computer, take me to the library").expect("chair: Go to the library.").say("yes").expect("chair: Going.");
    // Three seconds of a quiet room, and then ten of nothing.
    let muted = [[1, 0, 0, 0].repeat(24_000), vec![0; 320_000]];
    live.voice.as_ref().unwrap().send(muted.concat()).unwrap();
    live.expect("chair: The microphone has failed, or is muted").assert_rests_short_of_the_library();
}

#[test]
fn a_talk_switch_is_found_whenever_it_is_plugged_in() {
    let mut live = Live::start(&["--switch", "./switch"]);
    for _ in 0..2 {
        live.expect("chair: The talk switch is not connected.");
        let (mut button, port) = serialport::TTYPort::pair().unwrap();
        let name = port.name().unwrap();
        drop(port);
        std::os::unix::fs::symlink(name, live.scratch.path("switch")).unwrap();
        live.expect("chair: The talk switch works now.");
        button.write_all(b"x").unwrap();
        live.say("take me to the library").expect("chair: Go to the library.");
        std::fs::remove_file(live.scratch.path("switch")).unwrap();
    }
}
