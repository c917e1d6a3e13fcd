//! What every serial protocol has in common: bytes in, reports out, and what to write next.

use tokio_serial::StopBits;

use crate::base::{Attitude, Battery, Reading, Trouble, Twist};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Chair,
    Lidar(usize),
    Switch,
    /// Its silence only stops a chair that is steered by it.
    Wearable,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Output {
    /// Written in one piece.
    Frame(Vec<u8>),
    Dtr(bool),
}

/// One beam of a lidar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub time: f64,
    /// Clockwise.
    pub degrees: f64,
    /// 0 is no measurement.
    pub metres: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    /// The device is there, and this is what it has to complain of.
    Condition(Option<Trouble>),
    /// Metres and radians since the last report.
    Wheels {
        step: Twist,
        twist: Twist,
    },
    Battery(Battery),
    /// The chair can be switched on through its port.
    Switchable,
    Turn(Vec<Sample>),
    Head(Attitude),
    Eeg {
        sample: [f64; 8],
        follows_a_gap: bool,
    },
    /// What a detector has made of those.
    Brain(Reading),
}

pub trait Driver: Send {
    /// Baud and stop bits.
    fn line(&self) -> (u32, StopBits);

    /// The port has been opened, perhaps not for the first time.
    fn connect(&mut self, _now: f64) {}

    fn receive(&mut self, bytes: &[u8], now: f64) -> Vec<Report>;

    /// `order` is the velocity for a chair; with none, its own joystick is in charge.
    fn poll(&mut self, order: Option<Twist>, now: f64) -> Option<Output>;

    /// The rider has asked for a chair that is off to be switched on.
    fn switch_on(&mut self) {}

    /// What to write before the port is closed.
    fn farewell(&self) -> Vec<Output> {
        Vec::new()
    }
}
