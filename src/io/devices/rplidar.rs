//! Slamtec's RPLIDAR family, in the standard scan mode.

use std::collections::VecDeque;

use tokio_serial::StopBits;

use super::driver::{Driver, Output, Report};
use super::turns::{Turns, WIDEST_HOLE, advance};
use crate::base::{Found, Inbox, Lidar, Trouble, Twist};

const BAUD: u32 = 115_200;
const STOP: [u8; 2] = [0xA5, 0x25];
const RESET: [u8; 2] = [0xA5, 0x40];
const SCAN: [u8; 2] = [0xA5, 0x20];
const PWM: u8 = 0xF0;
const RPM: u8 = 0xA8;
const MOTOR_SPEED: u16 = 600;
/// Seconds to wait after a stop, after a reset, for a reply, for the first turn and for each later one.
const SETTLING: f64 = 0.1;
const RESETTING: f64 = 1.0;
const REPLYING: f64 = 0.5;
const SPINNING_UP: f64 = 4.0;
const TURNING: f64 = 1.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Settling,
    Info,
    Motor,
    Health,
    Scanning,
}

impl Stage {
    /// The request, and the length and type of its reply.
    fn question(self) -> Option<(&'static [u8], u8, u8)> {
        match self {
            Self::Info => Some((&[0xA5, 0x50], 20, 0x04)),
            Self::Motor => Some((&[0xA5, 0xFF, 4, 0, 0, 0, 0, 0x5E], 4, 0xFF)),
            Self::Health => Some((&[0xA5, 0x52], 3, 0x06)),
            Self::Settling | Self::Scanning => None,
        }
    }
}

fn reply(bytes: &[u8], length: u8, kind: u8) -> Found<Vec<u8>> {
    let (descriptor, end) = ([0xA5, 0x5A, length, 0, 0, 0, kind], 7 + usize::from(length));
    if bytes.iter().zip(descriptor).any(|(&byte, expected)| byte != expected) {
        return Found::Garbage;
    }
    bytes.get(7..end).map_or(Found::Partial, |payload| Found::Frame(payload.to_vec(), end))
}

/// Degrees and metres. Nodes have no checksum, so one counts only if the next two follow on from it.
fn node(bytes: &[u8]) -> Found<(f64, f64)> {
    let read = |&[flags, angle_low, angle_high, low, high]: &[u8; 5]| {
        let degrees = f64::from(u16::from_le_bytes([angle_low, angle_high]) >> 1) / 64.0;
        let is_sound = matches!(flags & 3, 1 | 2) && angle_low & 1 == 1 && degrees < 360.0;
        is_sound.then(|| (degrees, f64::from(u16::from_le_bytes([low, high])) / 4000.0))
    };
    let Some(nodes) = bytes.as_chunks().0.first_chunk::<3>() else { return Found::Partial };
    let follows = |a: (f64, f64), b: (f64, f64)| a.0 != b.0 && advance(a.0, b.0).abs() < WIDEST_HOLE;
    match nodes.each_ref().map(read) {
        [Some(first), Some(second), Some(third)] if follows(first, second) && follows(second, third) => {
            Found::Frame(first, 5)
        }
        _ => Found::Garbage,
    }
}

/// Without a command for it, the motor runs while DTR is cleared.
fn motor(command: Option<u8>, speed: u16) -> Output {
    command.map_or(Output::Dtr(speed == 0), |command| {
        let mut frame = [[0xA5, command, 2].as_slice(), &speed.to_le_bytes()].concat();
        frame.push(crate::base::xor(&frame));
        Output::Frame(frame)
    })
}

#[derive(Default)]
pub struct Rplidar {
    baud: u32,
    inbox: Inbox,
    turns: Turns,
    stage: Stage,
    deadline: f64,
    queue: VecDeque<Output>,
    motor_command: Option<u8>,
}

impl Rplidar {
    pub fn new(lidar: &Lidar) -> Self {
        Self { baud: lidar.baud.unwrap_or(BAUD), turns: Turns::cut_at(lidar.seam()), ..Self::default() }
    }

    fn enter(&mut self, stage: Stage, until: f64) {
        (self.stage, self.deadline, self.inbox) = (stage, until, Inbox::default());
        let request = stage.question().map(|(request, ..)| request).or((stage == Stage::Scanning).then_some(&SCAN[..]));
        self.queue.extend(request.map(|request| Output::Frame(request.to_vec())));
    }

    fn start_motor(&mut self, command: Option<u8>, now: f64) {
        self.motor_command = command;
        self.queue.push_back(motor(command, MOTOR_SPEED));
        self.enter(Stage::Health, now + REPLYING);
    }

    fn take_reply(&mut self, reply: &[u8], now: f64) -> Option<Report> {
        match (self.stage, reply) {
            (Stage::Info, [0..0x20, ..]) => self.start_motor(None, now),
            (Stage::Info, [0..0x60, ..]) => self.enter(Stage::Motor, now + REPLYING),
            (Stage::Info, _) => self.start_motor(Some(RPM), now),
            (Stage::Motor, [abilities, ..]) => self.start_motor((abilities & 1 == 1).then_some(PWM), now),
            // In its protection stop it scans only after a reset.
            (_, &[2, low, high]) => {
                self.queue.push_back(Output::Frame(RESET.to_vec()));
                self.enter(Stage::Settling, now + RESETTING);
                return Some(Report::Condition(Some(Trouble::LidarError(u16::from_le_bytes([low, high])))));
            }
            _ => self.enter(Stage::Scanning, now + SPINNING_UP),
        }
        None
    }
}

impl Driver for Rplidar {
    fn line(&self) -> (u32, StopBits) {
        (self.baud, StopBits::One)
    }

    fn connect(&mut self, now: f64) {
        self.queue = [Output::Frame(STOP.to_vec())].into();
        self.enter(Stage::Settling, now + SETTLING);
    }

    fn receive(&mut self, bytes: &[u8], now: f64) -> Vec<Report> {
        if let Some((_, length, kind)) = self.stage.question() {
            let replies = self.inbox.frames(bytes, |bytes| reply(bytes, length, kind));
            return replies.first().and_then(|reply| self.take_reply(reply, now)).into_iter().collect();
        }
        // The scan's descriptor is passed over like any other bytes that are no node.
        let nodes = if self.stage == Stage::Scanning { self.inbox.frames(bytes, node) } else { Vec::new() };
        let reports = self.turns.push_all(nodes, now);
        self.deadline = if reports.is_empty() { self.deadline } else { now + TURNING };
        reports
    }

    fn poll(&mut self, _: Option<Twist>, now: f64) -> Option<Output> {
        match self.stage {
            _ if now < self.deadline => {}
            Stage::Settling => self.enter(Stage::Info, now + REPLYING),
            Stage::Motor => self.start_motor(None, now),
            _ => self.connect(now),
        }
        self.queue.pop_front()
    }

    fn farewell(&self) -> Vec<Output> {
        vec![Output::Frame(STOP.to_vec()), motor(self.motor_command, 0)]
    }
}
