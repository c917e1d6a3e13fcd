//! The program against `sayway emulate`, over pseudo-terminals and in real time.

use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::*;

const START: &str = "17.9,10.1,90";

struct Workshop {
    emulator: Running,
    /// What the emulator says to give.
    options: String,
    scratch: Scratch,
}

impl Workshop {
    fn new(kinds: &[&str]) -> Self {
        let scratch = Scratch::new();
        let arguments =
            [&["emulate", "--map", "demo", "--from", START, "--ports", ".", "--trace", "trace.jsonl"], kinds].concat();
        let mut emulator = Running::start(scratch.sayway(&arguments));
        Self { options: emulator.expect("--chair"), emulator, scratch }
    }

    fn start(&self, arguments: &[&str]) -> Running {
        let mut command = self.scratch.sayway(&[arguments, &self.options.split(' ').collect::<Vec<_>>()].concat());
        command.env("XDG_DATA_HOME", self.scratch.path("data"));
        Running::start(command)
    }

    fn drive(&self, options: &[&str]) -> Running {
        let mut chair = self.start(&[&["drive", "--map", "demo", "--keyboard", "--mute"], options].concat());
        chair.expect("chair: Ready.");
        chair
    }

    /// Until the emulator's last two lines are so.
    #[track_caller]
    fn wait_until(&self, holds: impl Fn(&Value, &Value) -> bool) {
        let began = Instant::now();
        loop {
            let text = self.scratch.read("trace.jsonl");
            if matches!(&json_lines(&text[..text.rfind('\n').unwrap_or(0)])[..], [.., before, last] if holds(before, last))
            {
                return;
            }
            assert!(began.elapsed() < PATIENCE);
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    fn set_off(&self, chair: &mut Running) {
        chair.type_line("forward three metres").type_line("yes").expect("chair: Going.");
        self.wait_until(|before, last| {
            pose(&last["pose"])[1] > pose(&before["pose"])[1] + 0.01 && last["joystick"] == false
        });
    }

    fn assert_rests_with_its_joystick(&self) {
        self.wait_until(|before, last| before["pose"] == last["pose"] && last["joystick"] == true);
    }
}

#[test]
fn a_pulled_cable_a_signal_a_restart_and_the_replay() {
    let mut workshop = Workshop::new(&[]);
    let mut chair = workshop.drive(&["--from", START]);
    workshop.set_off(&mut chair);
    workshop.emulator.type_line("lidar unplugged");
    chair.expect("chair: The lidar is unplugged");
    workshop.assert_rests_with_its_joystick();
    workshop.emulator.type_line("mend");
    chair.expect("chair: Everything works again.");
    workshop.set_off(&mut chair);
    chair.signal("TERM").expect("chair: I am shutting down.");
    assert!(chair.child.wait().unwrap().success());
    workshop.assert_rests_with_its_joystick();

    let replay = workshop.scratch.run(&["replay", "data/sayway/recordings"]);
    assert!(replay.contains("The lidar is unplugged") && replay.contains("commands are as recorded"), "{replay}");
    let kept: Value = serde_json::from_str(&workshop.scratch.read("data/sayway/last-pose.json")).unwrap();
    workshop.wait_until(|_, last| (pose(&last["pose"])[1] - pose(&kept["pose"])[1]).abs() < 0.3);
    let mut chair = workshop.start(&["drive", "--map", "demo", "--mute", "--say", "where am I"]);
    chair.expect("chair: We are in a corridor.");
}

#[test]
fn ports_that_are_missing_at_the_start_are_taken_up_and_the_chair_is_switched_on_when_asked() {
    let mut workshop = Workshop::new(&[]);
    let scratch = &workshop.scratch;
    let ports: Vec<_> = workshop.options.split(' ').filter_map(|part| Some(part.split_once(':')?.1)).collect();
    let names = |port: &str| [scratch.path(port), scratch.path(&format!("{port}.away"))];
    ports.iter().map(|port| names(port)).for_each(|[here, away]| std::fs::rename(here, away).unwrap());
    let mut chair = workshop.start(&["drive", "--map", "demo", "--keyboard", "--mute", "--from", START]);
    chair.expect("chair: The cable to the chair is unplugged");
    ports.iter().map(|port| names(port)).for_each(|[here, away]| std::fs::rename(away, here).unwrap());
    chair.expect("chair: Everything works again.");
    workshop.emulator.type_line("chair off");
    chair.expect("chair: Shall I switch it on?");
    chair.type_line("yes").expect("chair: Everything works again.");
    workshop.set_off(&mut chair);
}

#[test]
fn a_microcontroller_an_ld06_and_the_stop_switch() {
    let mut workshop = Workshop::new(&["--chair", "mcu", "--lidar", "ld06"]);
    let mut chair = workshop.drive(&["--from", START]);
    workshop.set_off(&mut chair);
    workshop.emulator.type_line("switch open");
    chair.expect("chair: The safety switch is pressed");
    workshop.assert_rests_with_its_joystick();
    chair.signal("INT").expect("chair: I am shutting down.");
}

#[test]
fn the_doctor_checks_the_devices_and_the_wheels_and_misses_the_stop_switch() {
    let mut workshop = Workshop::new(&[]);
    workshop.options.truncate(workshop.options.find(" --stop-switch").unwrap());
    let mut doctor = workshop.start(&["doctor", "--wheels"]);
    doctor.type_line("yes");
    for line in ["devices: ok, battery 80 %", "wheels: ok", "stop switch: PROBLEM"] {
        doctor.expect(line);
    }
    doctor.child.wait().unwrap();
    workshop.start(&["drive", "--keyboard", "--mute"]).expect("chair: Take care. This chair has no safety switch");
}

#[test]
fn mistakes_in_the_wiring_are_named() {
    let scratch = Scratch::new();
    for (options, named) in [
        ("--chair whill:nowhere --lidar rplidar:other", "nowhere: cannot open the serial port"),
        ("--chair segway:x", "whill, whill-cr, mcu"),
        ("--chair whill:x", "lidar 1 has no port"),
        ("--lidar ld06:x", "need `--chair`"),
        ("--chair whill:x --lidar ld06:y --lidar ld06:z", "[[lidar]]"),
        ("--chair whill:x --lidar ld06:y --fast", "are for the simulator"),
        ("", "needs `--from`"),
    ] {
        let error = scratch
            .error(&[vec!["drive", "--map", "demo", "--say", "help"], options.split_whitespace().collect()].concat());
        assert!(error.contains(named), "{error}");
    }
    let error = scratch.error(&["drive", "--chair", "whill:nowhere", "--lidar", "ld06:other", "--model", "none"]);
    assert!(error.contains("the speech model is missing"), "no port is opened first: {error}");
}
