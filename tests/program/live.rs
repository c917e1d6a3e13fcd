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

impl Live {
    fn start(options: &[&str]) -> Self {
        let scratch = Scratch::new();
        succeeded(scratch.command("mkfifo").arg("microphone").output().unwrap());
        scratch.microphone("microphone", "format S16_LE rate 16000 channels 1");
        let mut pipe = File::options().read(true).write(true).open(scratch.path("microphone")).unwrap();
        let arguments =
            [&["drive", "--map", "demo", "--from", "3.5,13.4,-90", "--mute", "--trace", "trace.jsonl"], options]
                .concat();
        let (chair, (voice, sounds)) = (Running::start(scratch.sayway(&arguments)), channel::<Vec<u8>>());
        let mut live = Self { scratch, chair, voice: Some(voice) };
        live.expect("chair: Ready.");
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
        live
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
