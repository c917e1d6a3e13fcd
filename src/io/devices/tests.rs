//! The drivers against the makers' own example frames, and against bytes that no device should send.

use fastrand::Rng;

use super::ld06::Ld06;
use super::mcu::Mcu;
use super::rplidar::Rplidar;
use super::whill::Whill;
use super::*;
use crate::base::{Battery, ChairKind, Found, LD06_CRC, Odometry, Scan, Trouble, Twist, mcu_frame, whill_frame, xor};

const POWER_ON: &str = "AF 03 02 01 AF";
const RELEASE: &str = "AF 05 03 01 00 00 A8";
const WHILL_FAREWELL: [&str; 3] = ["AF 07 08 00 00 00 00 00 A0", RELEASE, "AF 02 01 AC"];

fn bytes(hex: &str) -> Vec<u8> {
    hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

fn frame(hex: &str) -> Option<Output> {
    Some(Output::Frame(bytes(hex)))
}

fn twist(forward: f64, turn: f64) -> Option<Twist> {
    Some(Twist { forward, turn })
}

fn cr2_data() -> Vec<u8> {
    bytes(&format!("AF 1F 01 13 01 {} 50 FF 97 06 00 FA 00 FE 3E 01 C2 01 02 00 6E 09", "00 ".repeat(12)))
}

fn ld06_frame() -> Vec<u8> {
    bytes(&format!("54 2C 10 0E 10 8B {} E0 01 D2 04 FB", "E8 03 C8 ".repeat(12)))
}

fn running_whill() -> Whill {
    let mut whill = Whill::new(ChairKind::Whill);
    whill.receive(&bytes("AF 02 52 FF"), 0.0);
    assert_eq!([0.01, 0.02].map(|now| whill.poll(None, now)), [frame(RELEASE), frame("AF 06 00 01 00 14 00 BC")]);
    whill
}

/// The model is the first byte of its description.
fn scanning_rplidar(model: u8, motor: &[&str]) -> Rplidar {
    let mut lidar = Rplidar::new(&Default::default());
    lidar.connect(0.0);
    assert_eq!([0.0, 0.05, 0.11].map(|now| lidar.poll(None, now)), [frame("A5 25"), None, frame("A5 50")]);
    lidar.receive(&[bytes("3D 41 A5 5A 14 00 00 00 04"), vec![model; 20]].concat(), 0.12);
    for &expected in motor {
        assert_eq!(lidar.poll(None, 0.13), if expected == "DTR" { Some(Output::Dtr(false)) } else { frame(expected) });
        lidar.receive(&bytes("A5 5A 04 00 00 00 FF 01 00 00 00"), 0.13);
    }
    assert_eq!(lidar.poll(None, 0.14), frame("A5 52"));
    lidar.receive(&bytes("A5 5A 03 00 00 00 06 00 00 00"), 0.15);
    assert_eq!(lidar.poll(None, 0.16), frame("A5 20"));
    lidar
}

#[test]
fn a_whill_is_told_what_the_makers_examples_say() {
    let mut whill = running_whill();
    assert_eq!(whill.poll(twist(0.5, 0.5), 0.03), frame("AF 07 08 00 01 C2 FF 21 BD"));
    assert_eq!(whill.poll(twist(-0.2, -0.5), 0.032), None, "commands keep their distance");
    assert_eq!(whill.poll(twist(-0.2, -0.5), 0.04), frame("AF 07 08 00 FF 4C 00 DF CC"));
    assert_eq!([0.06, 0.1].map(|now| whill.poll(twist(-0.2, -0.5), now).is_some()), [false, true]);
    let slowed = Output::Frame(whill_frame(&bytes("08 00 FE 0C FF CE")));
    assert_eq!(whill.poll(twist(-1.0, 0.2), 0.11), Some(slowed), "the curve is kept");
    assert_eq!(whill.farewell(), WHILL_FAREWELL.map(|hex| frame(hex).unwrap()));
}

#[test]
fn a_whill_that_never_answers_is_left_with_its_joystick() {
    let mut whill = Whill::new(ChairKind::Whill);
    let written: Vec<_> = (0..300).filter_map(|tick| whill.poll(None, f64::from(tick) * 0.006)).map(Some).collect();
    assert!(written[..20].iter().all(|output| *output == frame(POWER_ON)));
    assert!(written[20] == frame(RELEASE) && !written[20..].contains(&written[0]));
}

#[test]
fn a_whill_that_was_switched_off_is_not_switched_on_again() {
    let (mut whill, mut off) = (running_whill(), cr2_data());
    off[28] = 0;
    assert_eq!(whill.receive(&whill_frame(&off[2..32]), 0.1)[0], Report::Condition(Some(Trouble::ChairOff)));
    assert!((20..2000).all(|tick| whill.poll(None, f64::from(tick) * 0.006) != frame(POWER_ON)));
}

#[test]
fn a_whill_rests_five_seconds_before_it_is_switched_on_and_one_yes_is_one_try() {
    let mut whill = running_whill();
    whill.receive(&cr2_data(), 0.1);
    whill.switch_on();
    let times = (20..5000).map(|tick| f64::from(tick) * 0.006);
    let tries: Vec<f64> = times.filter(|&now| whill.poll(None, now) == frame(POWER_ON)).collect();
    assert!(tries.len() == 20 && tries[0] > 5.1 && tries[19] < 6.0, "{tries:?}");
}

#[test]
fn whill_odometry_has_the_makers_signs_and_wraps() {
    let with_angles = |right: i16, left: i16| {
        let mut data = cr2_data();
        data[20..24].copy_from_slice(&[right.to_be_bytes(), left.to_be_bytes()].concat());
        // Older firmware leaves the counter out.
        whill_frame(&data[2..31])
    };
    let (mut whill, battery) = (running_whill(), Report::Battery(Battery { charge: 80, cut_off: 19 }));
    let at_speed = Report::Wheels { step: Twist::ZERO, twist: Twist { forward: 0.5, turn: 0.0 } };
    assert_eq!(whill.receive(&cr2_data(), 0.1), [Report::Condition(None), at_speed, battery, Report::Switchable]);
    whill.receive(&with_angles(-3100, 3100), 1.0);
    let Report::Wheels { step, .. } = whill.receive(&with_angles(2983, -3083), 1.02)[1] else { panic!() };
    assert!((step.forward - 0.15 * 0.1325).abs() < 1e-4 && (step.turn - 0.1 * 0.1325 / 0.496).abs() < 1e-4, "{step:?}");
}

#[test]
fn each_rplidar_family_has_its_motor_started_and_stopped() {
    let pwm = scanning_rplidar(0x28, &["A5 FF 04 00 00 00 00 5E", "A5 F0 02 58 02 0D"]);
    assert_eq!(pwm.farewell().pop(), frame("A5 F0 02 00 00 57"));
    assert_eq!(scanning_rplidar(0x18, &["DTR"]).farewell().pop(), Some(Output::Dtr(true)));
    scanning_rplidar(0x61, &["A5 A8 02 58 02 55"]);
}

#[test]
fn rplidar_nodes_make_a_turn_unless_a_sector_is_missing() {
    let node = |degrees: u16| match degrees % 360 {
        0 => bytes("3D 41 00 A0 0F"),
        90 => bytes("BE 01 2D 11 27"),
        270 => bytes("02 01 87 00 00"),
        other => [&[0x3E][..], &(other << 7 | 1).to_le_bytes(), &[0x40, 0x1F]].concat(),
    };
    let stream =
        |hole: u16| (0..365).filter(|degrees| !(100..100 + hole).contains(degrees)).flat_map(node).collect::<Vec<u8>>();
    let read = |stream: &[u8]| scanning_rplidar(0x18, &["DTR"]).receive(stream, 0.2);
    let reports = read(&[bytes("A5 5A 05 00 00 40 81"), stream(0)].concat());
    let [Report::Condition(None), Report::Turn(turn)] = &reports[..] else { panic!("{reports:?}") };
    let beams = [0, 90, 270].map(|index| (turn[index].degrees, turn[index].metres));
    assert_eq!(beams, [(0.5, 1.0), (90.0, 2.50025), (270.0, 0.0)]);
    assert_eq!(read(&stream(20)), []);
}

#[test]
fn an_ld06_frame_reads_as_the_makers_example() {
    let Found::Frame(points, 47) = ld06::parse(&ld06_frame()) else { panic!() };
    assert!(points[0] == (356.0, 1.0) && (points[11].0 - 4.8).abs() < 1e-9);
}

#[test]
fn the_microcontrollers_frames_are_the_manuals() {
    let manual = include_str!("../../../docs/protocol.md");
    let example = |start: &str| bytes(manual.lines().map(str::trim).find(|line| line.starts_with(start)).unwrap());
    let mut mcu = Mcu::default();
    assert_eq!(mcu.poll(twist(0.5, -0.25), 0.0), Some(Output::Frame(example("53 57 01"))));
    let wheels = Report::Wheels { step: Twist::ZERO, twist: Twist { forward: 0.5, turn: -0.25 } };
    let (state, battery) = (example("53 57 81"), Report::Battery(Battery { charge: 80, cut_off: 0 }));
    assert_eq!(mcu.receive(&state, 0.0), [Report::Condition(None), wheels, battery]);
    assert_eq!(mcu.receive(&state, 0.02), [], "a repeated frame is dropped");
    (1..20).for_each(|tick| _ = mcu.poll(None, f64::from(tick)));
    assert_eq!(mcu.receive(&state, 20.0)[0], Report::Condition(Some(Trouble::ChairSilent)), "it does not hear");
}

#[test]
fn frames_are_found_however_they_are_split_and_whatever_lies_between() {
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let mut stream = Vec::new();
        for _ in 0..5 {
            stream.extend((0..random.usize(..20)).map(|_| random.choice([0xAF, 0x1F, 0x01, 0x52, 0xFE]).unwrap()));
            stream.extend(&cr2_data()[..random.usize(..17)]);
            stream.extend(cr2_data());
        }
        let mut whill = running_whill();
        let reports: Vec<Report> =
            stream.chunks(random.usize(1..40)).flat_map(|chunk| whill.receive(chunk, 0.1)).collect();
        assert_eq!(reports, vec![running_whill().receive(&cr2_data(), 0.1); 5].concat());
    }
}

#[test]
fn no_bytes_make_a_driver_panic_and_noise_is_never_a_sign_of_life() {
    let mut random = Rng::with_seed(2);
    let mut drivers: [Box<dyn Driver>; 8] = [
        Box::new(running_whill()),
        Box::new(Mcu::default()),
        Box::new(scanning_rplidar(0x18, &["DTR"])),
        Box::new(Ld06::new(&Default::default())),
        Box::<cyton::Cyton>::default(),
        Box::new(imu::Imu::new(HeadKind::Witmotion, None)),
        Box::new(imu::Imu::new(HeadKind::Bno085, None)),
        Box::new(stop_switch::StopSwitch::default()),
    ];
    let noise: Vec<u8> = (0..20_000).map(|_| random.u8(..)).collect();
    assert!(drivers[..5].iter_mut().all(|driver| driver.receive(&noise, 0.2).is_empty()));
    let seeds =
        [cr2_data(), ld06_frame(), mcu_frame(0x81, 1, &[9; 16]), bytes("A5 5A 03 00 00 00 06 02 01 00 3D 41 00 A0 0F")];
    for now in (0..20_000).map(|tick| f64::from(tick) * 0.006) {
        let mut mutant = random.choice(&seeds).unwrap().clone();
        let (index, length) = (random.usize(..mutant.len()), mutant.len());
        mutant[index] = random.u8(..);
        mutant[length - 1] =
            if random.bool() { xor(&mutant[..length - 1]) } else { LD06_CRC.checksum(&mutant[..length - 1]) };
        for driver in &mut drivers {
            driver.poll(None, now);
            for report in driver.receive(&mutant, now) {
                assert!(!matches!(report, Report::Wheels { step, .. } if step.forward.abs() > 0.6), "{report:?}");
            }
        }
    }
}

#[test]
fn the_board_ramps_up_on_the_same_curve_and_never_down() {
    use crate::safety::{Guard, StopButton};
    let mut board = Board::new([].into_iter(), [].into_iter(), StopButton::default());
    let mut guard = Guard::new(Default::default(), Default::default());
    guard.see(&Scan { angle_step: 1.0, ranges: vec![Some(9.0); 6], ..Scan::default() }, Default::default());
    guard.release(guard.stop_button().presses());
    let mut order = |forward: f64, now: f64| {
        board.sense(now, now);
        board.send(guard.vet(Twist { forward, turn: forward }, &Odometry::default(), None, 0.0).0);
        board.order(now)
    };
    assert_eq!(order(0.8, 0.0), None, "it begins with a zero");
    order(0.0, 0.0);
    let ramp: Vec<Twist> = (1..=10).filter_map(|tick| order(0.8, f64::from(tick) * 0.05)).collect();
    for (twist, tick) in ramp.iter().zip(1..) {
        assert!((twist.forward - 0.05 * f64::from(tick)).abs() < 1e-9 && twist.turn == twist.forward);
    }
    assert_eq!([order(0.1, 0.51), order(0.0, 0.52), order(0.0, 1.2)], [twist(0.1, 0.1), twist(0.0, 0.0), None]);
}

#[test]
fn a_panic_in_the_control_loop_stops_the_chair_and_hands_the_joystick_back() {
    use serialport::{SerialPort, TTYPort};
    use std::io::Read;
    let (mut near, far) = TTYPort::pair().unwrap();
    let chair = Address { kind: ChairKind::Whill, port: far.name().unwrap() };
    let control_loop = std::thread::spawn(move || {
        let _hardware =
            Hardware::open(&Wiring { chair, lidars: Vec::new(), stop_switch: None }, Default::default()).unwrap();
        panic!("on purpose");
    });
    assert!(control_loop.join().is_err());
    let mut written = Vec::new();
    _ = near.read_to_end(&mut written);
    assert!(written.ends_with(&bytes(&WHILL_FAREWELL.join(" "))), "{written:02X?}");
}

#[test]
fn head_sensors_and_the_cyton_read_as_the_makers_examples() {
    let read = |kind: HeadKind, hex: &str| {
        let reports = imu::Imu::new(kind, None).receive(&bytes(&format!("55 AA 00 {hex} {hex}")), 0.0);
        let [Report::Head(head), Report::Head(_)] = reports[..] else { panic!("{reports:?}") };
        [head.yaw, head.pitch, head.roll].map(|angle| (angle.to_degrees() * 100.0).round() / 100.0)
    };
    assert_eq!(
        read(HeadKind::Witmotion, "55 51 00 00 00 00 00 00 00 00 A6 55 53 00 08 00 F0 00 40 00 00 E0"),
        [90.0, -22.5, 11.25]
    );
    assert_eq!(read(HeadKind::Bno085, "AA AA 07 B8 0B 24 FA FA 00 00 00 00 00 E8 03 00 00 00 CD"), [30.0, -15.0, 2.5]);
    let frame = bytes(&format!("A0 09 00 11 7A FF EE 86 {} C0 A0", "00 ".repeat(24)));
    let Found::Frame((9, microvolts), 33) = cyton::parse(&frame) else { panic!() };
    assert_eq!([microvolts[0].round(), microvolts[1].round()], [100.0, -100.0]);
}
