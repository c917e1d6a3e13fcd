//! A WHILL's firmware, and a microcontroller's that speaks Sayway's own protocol.

use super::firmware::{Context, Firmware};
use crate::base::{ChairKind, Found, Inbox, TREAD, Twist, WHEEL_RADIUS, mcu_frame, parse_mcu, whill_frame, wrap, xor};

/// The charge at which a CR2 goes into standby, and is silent.
const STANDBY: u8 = 19;
/// A WHILL's counts for a metre a second, for a radian a second, and for a stick that is pushed.
const SPEED_COUNTS: f64 = 900.0;
const TURN_COUNTS: f64 = 446.4;
const STICK_COUNTS: u8 = 60;
/// The microcontroller's seconds without a command until it disarms, and between its reports.
const WATCHDOG: f64 = 0.2;
const REPORT_GAP: f64 = 0.02;

#[derive(Default)]
pub struct Whill {
    is_cr: bool,
    inbox: Inbox,
    is_on: bool,
    is_host_in_charge: bool,
    period: Option<f64>,
    sent_at: f64,
}

impl Whill {
    pub fn new(kind: ChairKind) -> Self {
        Self { is_cr: kind == ChairKind::WhillCr, ..Self::default() }
    }

    fn data(&self, context: &Context) -> Vec<u8> {
        let rims = |twist: Twist| [-twist.forward - twist.turn * TREAD / 2.0, twist.forward - twist.turn * TREAD / 2.0];
        let (counted, speed) = context.simulator.counted();
        let angles = rims(counted).map(|metres| wrap(metres / WHEEL_RADIUS) * 1000.0);
        let speeds = rims(speed).map(|speed| speed * SPEED_COUNTS);
        let mut data = vec![0; 14];
        if self.is_cr {
            // Gravity, and the stick.
            (data[4], data[12]) = (0x20, STICK_COUNTS * u8::from(context.is_stick_used));
        } else {
            (data[0], data[1]) = (STANDBY, 1);
        }
        data.push(context.battery);
        data.extend([-100.0].iter().chain(&angles).chain(&speeds).flat_map(|word| (word.round() as i16).to_be_bytes()));
        let counter = if self.is_cr { context.now * 1000.0 % 201.0 } else { context.now * 100.0 % 256.0 };
        whill_frame(&[&[0x01], &data[..], &[1, 2, context.ailments.error, counter as u8]].concat())
    }
}

fn command(bytes: &[u8]) -> Found<Vec<u8>> {
    let length = match bytes {
        [0xAF] => return Found::Partial,
        [0xAF, length @ 2..=12, ..] => usize::from(*length) + 2,
        _ => return Found::Garbage,
    };
    bytes.get(..length).map_or(Found::Partial, |frame| {
        if xor(frame) == 0 { Found::Frame(frame[2..length - 1].to_vec(), length) } else { Found::Garbage }
    })
}

impl Firmware for Whill {
    fn exchange(&mut self, heard: &[u8], context: Context) -> Vec<u8> {
        let mut said = Vec::new();
        if !self.is_cr && context.battery <= STANDBY {
            return said;
        }
        for command in self.inbox.frames(heard, command) {
            match command[..] {
                [0x02, 1] => {
                    (self.is_on, self.is_host_in_charge) = (true, true);
                    said.extend(whill_frame(&[0x52]));
                }
                [0x02, 0] => self.is_on = false,
                [0x00, 1, high, low, _] => self.period = Some(f64::from(u16::from_be_bytes([high, low])) / 1000.0),
                [0x01] => self.period = None,
                [0x08, 0, a, b, c, d] if self.is_on => {
                    let [front, side] = [[a, b], [c, d]].map(|word| f64::from(i16::from_be_bytes(word)));
                    context.simulator.drive(Twist { forward: front / SPEED_COUNTS, turn: -side / TURN_COUNTS });
                    self.is_host_in_charge = true;
                }
                [0x03 | 0x08, 1, ..] => {
                    context.simulator.drive(Twist::ZERO);
                    self.is_host_in_charge = false;
                }
                _ => {}
            }
        }
        if self.is_on && self.period.is_some_and(|period| context.now - self.sent_at >= period) {
            self.sent_at = context.now;
            said.extend(self.data(&context));
        }
        said
    }

    fn set_power(&mut self, is_on: bool) {
        (self.is_on, self.is_host_in_charge, self.period) = (is_on, false, None);
    }

    fn is_host_in_charge(&self) -> bool {
        self.is_host_in_charge
    }
}

/// The reference for firmware that follows docs/protocol.md.
#[derive(Default)]
pub struct Controller {
    inbox: Inbox,
    /// The last accepted command's time and sequence number.
    accepted: Option<(f64, u8)>,
    is_armed: bool,
    is_host_in_charge: bool,
    sequence: u8,
    sent_at: f64,
}

impl Firmware for Controller {
    fn exchange(&mut self, heard: &[u8], context: Context) -> Vec<u8> {
        let Context { simulator, now, ailments, battery, is_stick_used, .. } = context;
        if self.accepted.take_if(|(time, _)| now - *time > WATCHDOG).is_some() {
            (self.is_armed, self.is_host_in_charge) = (false, false);
        }
        for (sequence, [flags, a, b, c, d]) in self.inbox.frames(heard, |bytes| parse_mcu(0x01, bytes)) {
            if self.accepted.is_none_or(|(_, last)| sequence.wrapping_sub(last) as i8 > 0) {
                let [forward, turn] = [[a, b], [c, d]].map(|word| f64::from(i16::from_le_bytes(word)) / 1000.0);
                self.is_armed |= [a, b, c, d] == [0; 4];
                (self.accepted, self.is_host_in_charge) = (Some((now, sequence)), flags & 1 == 1);
                let is_obeyed = self.is_armed && self.is_host_in_charge;
                simulator.drive(if is_obeyed { Twist { forward, turn } } else { Twist::ZERO });
            }
        }
        if now - self.sent_at < REPORT_GAP {
            return Vec::new();
        }
        (self.sent_at, self.sequence) = (now, self.sequence.wrapping_add(1));
        let (counted, twist) = simulator.counted();
        let mut state = vec![self.accepted.map_or(0, |(_, sequence)| sequence)];
        state.extend([counted.forward, counted.turn].map(|count| ((count * 1e4) as i64 as i32).to_le_bytes()).concat());
        state.extend([twist.forward, twist.turn].map(|speed| ((speed * 1e3).round() as i16).to_le_bytes()).concat());
        state.extend([battery, u8::from(!self.is_armed) | u8::from(is_stick_used) << 2, ailments.error]);
        mcu_frame(0x81, self.sequence, &state)
    }

    fn is_host_in_charge(&self) -> bool {
        self.is_host_in_charge
    }
}
