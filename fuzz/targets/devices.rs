//! The bytes of serial devices.
//!
//! An input is a row of reads, each a byte of flags, a length and so many bytes. The flags say how much time passes
//! (bits 0 to 3), that the port is opened anew first (bit 6), and that the read ends in a right checksum (bit 7), which
//! chance would seldom give it.

use std::sync::LazyLock;

use sayway::internals::base::{ChairKind, LD06_CRC, Lidar, LidarKind, Pose, Twist, mcu_frame, xor};
use sayway::internals::drive::eeg::Detector;
use sayway::internals::io::devices::{Address, Driver, EEG_RATE, EegKind, HeadKind, Wearables, Wiring};
use sayway::internals::io::storage::load_world;
use sayway::internals::map::world::World;
use sayway::internals::runtime::eeg::Detecting;
use sayway::internals::sim::Simulator;
use sayway::internals::sim::emulation::Emulator;

/// Gives the bytes with their checksum.
type Seal = fn(&[u8]) -> Vec<u8>;

struct Read {
    now: f64,
    is_reopened: bool,
    bytes: Vec<u8>,
}

fn reads(mut input: &[u8], seal: Seal) -> Vec<Read> {
    let (mut reads, mut now) = (Vec::new(), 0.0);
    while let [flags, length, rest @ ..] = input {
        let bytes;
        (bytes, input) = rest.split_at(rest.len().min(usize::from(*length)));
        now += 0.001 * f64::from(flags & 15).powi(2);
        let bytes = if flags & 128 == 0 { bytes.to_vec() } else { seal(bytes) };
        reads.push(Read { now, is_reopened: flags & 64 != 0, bytes });
    }
    reads
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum.wrapping_add(*byte))
}

fn seal_of(chair: ChairKind) -> Seal {
    match chair {
        ChairKind::Whill | ChairKind::WhillCr => |bytes| [bytes, &[xor(bytes)]].concat(),
        _ => |bytes| match bytes {
            [_, _, kind, sequence, payload @ ..] => mcu_frame(*kind, *sequence, payload),
            _ => bytes.to_vec(),
        },
    }
}

fn address<Kind>(kind: Kind) -> Address<Kind> {
    Address { kind, port: String::new() }
}

enum Devices {
    Wired(ChairKind, Option<LidarKind>),
    Switch,
    Worn(Box<Wearables>),
}

/// The last of the devices gets the input. No port is opened.
fn feed(devices: Devices, input: &[u8], seal: Seal) {
    let mut drivers = match devices {
        Devices::Worn(wearables) => wearables.drivers(),
        Devices::Switch => {
            Wiring { chair: address(ChairKind::Mcu), lidars: Vec::new(), stop_switch: Some(String::new()) }.drivers()
        }
        Devices::Wired(chair, lidar) => {
            let lidars = lidar.map(|kind| (address(kind), Lidar::default())).into_iter().collect();
            Wiring { chair: address(chair), lidars, stop_switch: None }.drivers()
        }
    };
    let (.., headset) = drivers.pop().unwrap();
    let mut driver = Detecting { headset, detector: Detector::new(EEG_RATE, &[20.0, 30.0]).unwrap() };
    driver.connect(0.0);
    for Read { now, is_reopened, bytes } in reads(input, seal) {
        if is_reopened {
            driver.connect(now);
        }
        driver.poll(Some(Twist::ZERO), now);
        let reports = format!("{:?}", driver.receive(&bytes, now));
        assert!(!reports.contains("NaN") && !reports.contains("inf"), "{reports}");
    }
}

pub fn chair(kind: ChairKind, input: &[u8]) {
    feed(Devices::Wired(kind, None), input, seal_of(kind));
}

pub fn lidar(kind: LidarKind, input: &[u8]) {
    feed(Devices::Wired(ChairKind::Mcu, Some(kind)), input, |bytes| [bytes, &[LD06_CRC.checksum(bytes)]].concat());
}

pub fn stop_switch(input: &[u8]) {
    feed(Devices::Switch, input, <[u8]>::to_vec);
}

pub fn head(kind: HeadKind, input: &[u8]) {
    let seal: Seal = match kind {
        HeadKind::Witmotion => |bytes| [bytes, &[sum(bytes)]].concat(),
        HeadKind::Bno085 => |bytes| [bytes, &[sum(bytes.get(2..).unwrap_or_default())]].concat(),
    };
    feed(Devices::Worn(Box::new(Wearables { head: Some((address(kind), None)), eeg: None })), input, seal);
}

/// It has no checksum. A reading takes seconds of samples, so a sealed read is repeated with its counter running on.
pub fn cyton(input: &[u8]) {
    let eeg = Some(address(EegKind::Cyton));
    let repeat: Seal = |bytes| match bytes {
        [start, _, rest @ ..] => (0..=255).flat_map(|counter| [&[*start, counter], rest].concat()).collect(),
        _ => bytes.to_vec(),
    };
    feed(Devices::Worn(Box::new(Wearables { head: None, eeg })), &input[..input.len().min(400)], repeat);
}

/// What a host writes, to each device that `emulate` plays.
pub fn emulator(input: &[u8]) {
    static BUILDING: LazyLock<World> = LazyLock::new(|| load_world(&super::stored("building-1.yaml")).unwrap());
    for (chair, lidar) in [(ChairKind::Whill, LidarKind::Rplidar), (ChairKind::Mcu, LidarKind::Ld06)] {
        let simulator = Simulator::of(BUILDING.walls(), Pose::from_degrees(1.0, 0.8, 0.0), &Default::default());
        let mut emulator = Emulator::new(simulator, chair, &[lidar]);
        for Read { now, bytes, .. } in reads(input, seal_of(chair)).into_iter().take_while(|read| read.now < 2.0) {
            (0..2).for_each(|device| _ = emulator.exchange(device, &bytes, now));
        }
        assert!(<[f64; 3]>::from(emulator.simulator.true_pose()).iter().all(|number| number.is_finite()));
    }
}
