//! The WHILL Model CR and CR2.

use std::collections::VecDeque;

use tokio_serial::StopBits;

use super::board::OFF_AFTER;
use super::driver::{Driver, Output, Report};
use crate::base::{Battery, ChairKind, Found, Inbox, TREAD, Trouble, Twist, WHEEL_RADIUS, whill_frame, wrap, xor};

const BAUD: u32 = 38_400;
/// Counts of speed for a metre a second, and the most that the chair takes in each direction.
const COUNTS: f64 = 900.0;
const MOST_FORWARD: f64 = 1500.0;
const MOST_BACKWARD: f64 = 500.0;
const MOST_SIDEWAYS: f64 = 750.0;
/// The most that a data frame can plausibly give for a wheel's angle, and for the standby level.
const MOST_MILLIRADIANS: f64 = 3200.0;
const MOST_STANDBY_PERCENT: u8 = 90;
/// Seconds between any two commands, between tries to power on, and between repeats of a velocity or a release.
const GAP: f64 = 0.005;
const POWER_GAP: f64 = 0.015;
const VELOCITY_GAP: f64 = 0.05;
const RELEASE_GAP: f64 = 1.0;
/// Powering on locks the joystick, so after so many tries it is released whether or not the chair has answered.
const POWER_TRIES: u32 = 20;
/// Seconds of silence after which the handshake begins again.
const RETRY: f64 = 3.0;
/// In a gap of more seconds a wheel may have turned more than half round, and its angle says nothing.
const ALIASING: f64 = 0.4;
/// Of 100. A stick at rest is a little off its centre.
const STICK_AT_REST: u8 = 10;

const POWER_ON: [u8; 2] = [0x02, 1];
/// Data set 1, every 20 ms.
const START_DATA: [u8; 5] = [0x00, 1, 0, 20, 0];
const STOP_DATA: [u8; 1] = [0x01];
const RELEASE: [u8; 4] = [0x03, 1, 0, 0];

/// Scaled as a whole to the chair's limits, which keeps the curve. A positive side turns right.
fn velocity(twist: Twist) -> Vec<u8> {
    let (front, side) = (twist.forward * COUNTS, -twist.turn * COUNTS * TREAD);
    let excess = (front / MOST_FORWARD).max(-front / MOST_BACKWARD).max(side.abs() / MOST_SIDEWAYS).max(1.0);
    let [front, side] = [front, side].map(|counts| ((counts / excess).round() as i16).to_be_bytes());
    whill_frame(&[[0x08, 0], front, side].concat())
}

enum Message {
    PoweredOn,
    /// The whole frame, so that the offsets are the maker's.
    Data(Vec<u8>),
}

fn word(data: &[u8], offset: usize) -> f64 {
    f64::from(i16::from_be_bytes([data[offset], data[offset + 1]]))
}

fn parse(bytes: &[u8]) -> Found<Message> {
    let length = match bytes {
        [0xAF] | [0xAF, _] => return Found::Partial,
        [0xAF, length @ 0x02, 0x52, ..] | [0xAF, length @ (0x1E | 0x1F), 0x01, ..] => usize::from(*length) + 2,
        _ => return Found::Garbage,
    };
    // One cut frame in 256 passes the checksum with the beginning of the next.
    let is_plausible = |data: &[u8]| {
        let holds_another = data[1..].windows(3).any(|start| start == &data[..3]);
        let widest_angle = word(data, 20).abs().max(word(data, 22).abs());
        !holds_another && data[17] <= 100 && data[28] <= 1 && widest_angle < MOST_MILLIRADIANS
    };
    match bytes.get(..length) {
        None => Found::Partial,
        Some(frame) if xor(frame) != 0 => Found::Garbage,
        Some([_, _, _, _]) => Found::Frame(Message::PoweredOn, length),
        Some(data) if is_plausible(data) => Found::Frame(Message::Data(data.to_vec()), length),
        Some(_) => Found::Garbage,
    }
}

#[derive(Default)]
pub struct Whill {
    is_cr: bool,
    inbox: Inbox,
    /// How often it has been told to power on, while the answer is awaited.
    waking: Option<u32>,
    queue: VecDeque<Vec<u8>>,
    wrote_at: f64,
    ordered: Option<Twist>,
    /// When data last came, or the handshake began.
    heard_at: f64,
    /// Only until it first answers, and once for each yes of the rider's: it may have been switched off on purpose.
    may_power_on: bool,
    /// When it last said that it is on; none if it has never answered.
    on_at: Option<f64>,
    is_asked_for: bool,
    /// The time, and the right and the left wheel's angle.
    wheels: Option<(f64, [f64; 2])>,
}

impl Whill {
    pub fn new(kind: ChairKind) -> Self {
        let is_cr = kind == ChairKind::WhillCr;
        Self { is_cr, waking: Some(0), wrote_at: f64::MIN, may_power_on: true, ..Self::default() }
    }

    fn start_data(&mut self) {
        (self.waking, self.queue) = (None, [whill_frame(&RELEASE), whill_frame(&START_DATA)].into());
        self.may_power_on = self.on_at.is_none();
    }

    fn read(&mut self, data: &[u8], now: f64) -> [Report; 4] {
        // Driving forward, the right wheel counts down.
        let drive = |[right, left]: [f64; 2]| Twist { forward: (left - right) / 2.0, turn: (-right - left) / TREAD };
        let angles = [20, 22].map(|offset| word(data, offset) / 1000.0);
        let last = self.wheels.replace((now, angles)).filter(|(time, _)| now - time < ALIASING);
        let before = last.map_or(angles, |(_, angles)| angles);
        let step = drive([0, 1].map(|wheel| wrap(angles[wheel] - before[wheel]) * WHEEL_RADIUS));
        let is_on = data[28] == 1;
        (self.heard_at, self.may_power_on) = (now, false);
        self.on_at = self.on_at.filter(|_| !is_on).or(Some(now));
        self.is_asked_for &= !is_on;
        // The angles may begin anew with the power.
        self.wheels.take_if(|_| !is_on);
        let is_stick_used = data[15..17].iter().any(|&axis| (axis as i8).unsigned_abs() > STICK_AT_REST);
        let trouble = match data[30] {
            _ if !is_on => Some(Trouble::ChairOff),
            0 => is_stick_used.then_some(Trouble::Joystick),
            code => Some(Trouble::ChairError(code)),
        };
        // Where a CR2 has its standby level and then zeros, a CR has accelerations.
        let cut_off = if self.is_cr || data[5..15] != [0; 10] { 0 } else { data[3].min(MOST_STANDBY_PERCENT) };
        [
            Report::Condition(trouble),
            Report::Wheels { step, twist: drive([24, 26].map(|offset| word(data, offset) / COUNTS)) },
            Report::Battery(Battery { charge: data[17], cut_off }),
            Report::Switchable,
        ]
    }

    fn next_frame(&mut self, order: Option<Twist>, now: f64) -> Option<Vec<u8>> {
        if order.is_none() && now - self.heard_at > RETRY {
            let is_asked_for = self.is_asked_for;
            self.connect(now);
            self.is_asked_for = is_asked_for;
        }
        if self.is_asked_for && self.on_at.is_none_or(|time| now - time > OFF_AFTER) {
            (self.is_asked_for, self.may_power_on, self.waking, self.heard_at) = (false, true, Some(0), now);
        }
        match self.waking {
            Some(_) if now - self.wrote_at < POWER_GAP => return None,
            Some(tries) if tries < POWER_TRIES && self.may_power_on => {
                self.waking = Some(tries + 1);
                return Some(whill_frame(&POWER_ON));
            }
            Some(_) => self.start_data(),
            None => {}
        }
        self.queue.pop_front().or_else(|| {
            let is_new = std::mem::replace(&mut self.ordered, order) != order;
            (is_new || now - self.wrote_at >= if order.is_some() { VELOCITY_GAP } else { RELEASE_GAP })
                .then(|| order.map_or_else(|| whill_frame(&RELEASE), velocity))
        })
    }
}

impl Driver for Whill {
    fn line(&self) -> (u32, StopBits) {
        (BAUD, StopBits::Two)
    }

    fn connect(&mut self, now: f64) {
        let Self { is_cr, wrote_at, on_at, .. } = *self;
        let may_power_on = on_at.is_none();
        *self = Self { is_cr, waking: Some(0), wrote_at, heard_at: now, may_power_on, on_at, ..Self::default() };
    }

    fn switch_on(&mut self) {
        self.is_asked_for = true;
    }

    fn receive(&mut self, bytes: &[u8], now: f64) -> Vec<Report> {
        let mut reports = Vec::new();
        for message in self.inbox.frames(bytes, parse) {
            match message {
                Message::PoweredOn if self.waking.is_some() => self.start_data(),
                Message::Data(data) if self.waking.is_none() => reports.extend(self.read(&data, now)),
                _ => {}
            }
        }
        reports
    }

    fn poll(&mut self, order: Option<Twist>, now: f64) -> Option<Output> {
        let frame = (now - self.wrote_at >= GAP).then(|| self.next_frame(order, now))??;
        self.wrote_at = now;
        Some(Output::Frame(frame))
    }

    fn farewell(&self) -> Vec<Output> {
        [velocity(Twist::ZERO), whill_frame(&RELEASE), whill_frame(&STOP_DATA)].map(Output::Frame).into()
    }
}
