//! A head sensor and an EEG on pseudo-terminals, from their bytes to the wheels, in real time.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serialport::{SerialPort, TTYPort};

use crate::support::*;

struct Worn {
    scratch: Scratch,
    chair: Running,
    /// What the rider does; with none, the device falls silent.
    doing: Arc<Mutex<Option<[f64; 3]>>>,
}

impl Worn {
    /// `frame` gets its number, and is sent `rate` times a second.
    fn new(
        option: &str,
        kind: &str,
        rate: f64,
        mut frame: impl FnMut(u32, [f64; 3]) -> Vec<u8> + Send + 'static,
    ) -> Self {
        let (scratch, (mut near, far), doing) =
            (Scratch::new(), TTYPort::pair().unwrap(), Arc::new(Mutex::new(Some([0.0; 3]))));
        let address = format!("{kind}:{}", far.name().unwrap());
        let arguments = [
            "drive",
            "--map",
            "demo",
            "--from",
            "1.8,10.1,0",
            "--keyboard",
            "--mute",
            "--trace",
            "trace.jsonl",
            option,
            &address,
        ];
        let (mut chair, shared) = (Running::start(scratch.sayway(&arguments)), doing.clone());
        chair.expect("chair: Ready.");
        std::thread::spawn(move || {
            let (_far, began) = (far, Instant::now());
            for number in (0..).take_while(|_| Arc::strong_count(&shared) > 1) {
                let doing = *shared.lock().unwrap();
                _ = doing.map(|doing| near.write_all(&frame(number, doing)));
                std::thread::sleep(Duration::from_secs_f64(f64::from(number) / rate).saturating_sub(began.elapsed()));
            }
        });
        std::thread::sleep(Duration::from_millis(500));
        Self { scratch, chair, doing }
    }

    fn does(&mut self, doing: Option<[f64; 3]>) -> &mut Running {
        *self.doing.lock().unwrap() = doing;
        &mut self.chair
    }

    fn assert_drives_ahead(&self) {
        let began = Instant::now();
        loop {
            let text = self.scratch.read("trace.jsonl");
            if json_lines(&text[..text.rfind('\n').unwrap()]).last().is_some_and(|row| pose(&row["pose"])[0] > 2.5) {
                return;
            }
            assert!(began.elapsed() < PATIENCE);
            std::thread::sleep(Duration::from_millis(200));
        }
    }
}

#[test]
fn a_witmotion_is_calibrated_by_voice_and_drives() {
    let mut worn = Worn::new("--head", "witmotion", 50.0, |_, degrees| {
        let mut frame = vec![0x55, 0x53];
        frame.extend(
            degrees.iter().chain(&[0.0]).flat_map(|degrees| ((degrees * 32768.0 / 180.0) as i16).to_le_bytes()),
        );
        frame.push(frame.iter().fold(0, |sum: u8, byte| sum.wrapping_add(*byte)));
        frame
    });
    worn.chair.type_line("use my head");
    for (request, posture) in [
        ("chair: Tilt your head forward", [0.0, 20.0, 0.0]),
        ("chair: Now tilt it back", [0.0, -20.0, 0.0]),
        ("chair: Now toward your left", [-20.0, 0.0, 0.0]),
        ("chair: Now toward your right", [20.0, 0.0, 0.0]),
        ("chair: Now hold it upright", [0.0, 0.0, 40.0]),
        ("chair: Tilt your head to drive", [0.0; 3]),
    ] {
        worn.chair.expect(request);
        worn.does(Some(posture));
    }
    worn.chair.type_line("yes").expect("chair: Going.");
    std::thread::sleep(Duration::from_secs(1));
    worn.does(Some([0.0, 18.0, 0.0]));
    worn.assert_drives_ahead();
    worn.does(None).expect("chair: I get nothing from a head sensor");
}

#[test]
fn a_cyton_is_calibrated_and_a_light_that_is_looked_at_twice_drives() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut worn = Worn::new("--eeg", "cyton", 250.0, move |number, [response, ..]| {
        let (wave, shared) = ((std::f64::consts::TAU * 13.0 * f64::from(number) / 250.0).sin(), 30.0 * random.f64());
        let mut channel = |index: u32| 9000.0 + shared + 8.0 * random.f64() + response * wave * f64::from(index % 3);
        let samples = (0..8).flat_map(|index| ((channel(index) / 0.0223517) as i32).to_be_bytes().into_iter().skip(1));
        [0xA0, number as u8].into_iter().chain(samples).chain([0, 0, 0, 0, 0, 0, 0xC0]).collect()
    });
    worn.chair.type_line("use the lights").type_line("yes").expect("chair: The lights are on.");
    worn.does(Some([3.0, 0.0, 0.0])).expect("chair: Straight on. To go");
    worn.does(Some([0.0; 3]));
    std::thread::sleep(Duration::from_secs(6));
    worn.does(Some([3.0, 0.0, 0.0])).expect("chair: Going.");
    worn.assert_drives_ahead();
    worn.does(None).expect("chair: I get nothing from an EEG headset");
}
