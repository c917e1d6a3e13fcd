//! Sayway's own protocol, for a microcontroller on any other chair. docs/protocol.md defines it.

use tokio_serial::StopBits;

use super::driver::{Driver, Output, Report};
use crate::base::{Battery, Inbox, Trouble, Twist, mcu_frame, parse_mcu};

const BAUD: u32 = 115_200;
const DRIVE: u8 = 0x01;
const STATE: u8 = 0x81;
const STATE_BYTES: usize = 16;
const REPEAT_SECONDS: f64 = 0.05;
/// A controller whose answer lags by more commands than this does not hear.
const MOST_LAG: u8 = 8;
/// After a longer gap in seconds, or a longer step in metres or radians, the controller may have been reset.
const LONGEST_GAP: f64 = 0.3;
const LONGEST_STEP: f64 = 0.6;

#[derive(Default)]
pub struct Mcu {
    inbox: Inbox,
    sequence: u8,
    written: Option<(f64, Option<Twist>)>,
    /// The last state's time, sequence number and counters.
    state: Option<(f64, u8, [i32; 2])>,
}

impl Mcu {
    fn drive(&self, ahead: u8, order: Option<Twist>) -> Output {
        let twist = order.unwrap_or(Twist::ZERO);
        let [forward, turn] = [twist.forward, twist.turn].map(|speed| ((speed * 1000.0).round() as i16).to_le_bytes());
        let payload = [&[u8::from(order.is_some())][..], &forward, &turn].concat();
        Output::Frame(mcu_frame(DRIVE, self.sequence.wrapping_add(ahead), &payload))
    }

    fn read(&mut self, sequence: u8, state: [u8; STATE_BYTES], now: f64) -> Vec<Report> {
        let counters = [1, 5].map(|at| i32::from_le_bytes(std::array::from_fn(|index| state[at + index])));
        let before = self.state.filter(|(time, ..)| now - time < LONGEST_GAP);
        if before.is_some_and(|(_, last, _)| sequence.wrapping_sub(last) as i8 <= 0) {
            return Vec::new();
        }
        self.state = Some((now, sequence, counters));
        let last = before.map_or(counters, |(.., last)| last);
        let steps = [0, 1].map(|index| f64::from(counters[index].wrapping_sub(last[index])) * 1e-4);
        let [forward, turn] = if steps.iter().all(|step| step.abs() < LONGEST_STEP) { steps } else { [0.0; 2] };
        let speed = |at: usize| f64::from(i16::from_le_bytes([state[at], state[at + 1]])) / 1000.0;
        let [acknowledged, .., charge, flags, error] = state;
        let trouble = match () {
            () if error != 0 => Some(Trouble::ChairError(error)),
            () if flags & 2 != 0 => Some(Trouble::SwitchOpen),
            () if flags & 4 != 0 => Some(Trouble::Joystick),
            () if flags & 1 != 0 || self.sequence.wrapping_sub(acknowledged) > MOST_LAG => Some(Trouble::ChairSilent),
            () => None,
        };
        let wheels =
            Report::Wheels { step: Twist { forward, turn }, twist: Twist { forward: speed(9), turn: speed(11) } };
        let battery = (charge <= 100).then_some(Report::Battery(Battery { charge, cut_off: 0 }));
        [Report::Condition(trouble), wheels].into_iter().chain(battery).collect()
    }
}

impl Driver for Mcu {
    fn line(&self) -> (u32, StopBits) {
        (BAUD, StopBits::One)
    }

    fn connect(&mut self, _: f64) {
        *self = Self { sequence: self.sequence, ..Self::default() };
    }

    fn receive(&mut self, bytes: &[u8], now: f64) -> Vec<Report> {
        let states = self.inbox.frames(bytes, |bytes| parse_mcu(STATE, bytes));
        states.into_iter().flat_map(|(sequence, state)| self.read(sequence, state, now)).collect()
    }

    fn poll(&mut self, order: Option<Twist>, now: f64) -> Option<Output> {
        self.written.is_none_or(|(time, last)| last != order || now - time >= REPEAT_SECONDS).then(|| {
            (self.written, self.sequence) = (Some((now, order)), self.sequence.wrapping_add(1));
            self.drive(0, order)
        })
    }

    fn farewell(&self) -> Vec<Output> {
        vec![self.drive(1, Some(Twist::ZERO)), self.drive(2, None)]
    }
}
