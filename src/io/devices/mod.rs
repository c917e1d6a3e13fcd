//! What the control loop needs of a chair and its lidars, and the serial devices that give it.
//!
//! Drivers and the board take time as an argument and do no I/O; only `link` and `hardware` touch a port or a clock.

mod address;
mod board;
mod cyton;
mod driver;
mod hardware;
mod imu;
mod ld06;
mod link;
mod mcu;
mod rplidar;
mod stop_switch;
mod turns;
mod whill;

pub use address::{Address, ChairKind, EegKind, HeadKind, LidarKind, Wearables, Wiring};
#[cfg(test)]
pub use board::Board;
pub use cyton::RATE as EEG_RATE;
pub use driver::{Driver, Output, Role};
pub use driver::{Found, Inbox};
pub use hardware::{Closer, Hardware};
pub use ld06::CRC as LD06_CRC;
pub use mcu::{frame as mcu_frame, parse as parse_mcu};
pub use whill::{TREAD, WHEEL_RADIUS, frame as whill_frame, xor};

use serde::{Deserialize, Serialize};

use crate::base::{Odometry, Scan};
use crate::drive::eeg::Reading;
use crate::safety::MotorCommand;

#[derive(Clone, Debug, Default)]
pub struct Senses {
    /// The latest, however old.
    pub odometry: Odometry,
    /// Only when there is a new one.
    pub scan: Option<Scan>,
    /// Also one that came and went since the last call.
    pub trouble: Option<Trouble>,
    pub battery: Option<Battery>,
    /// None while the sensor is silent.
    pub head: Option<Attitude>,
    /// Only when there is a new one.
    pub brain: Option<Reading>,
}

/// A head sensor's own angles, in radians.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attitude {
    pub yaw: f64,
    pub pitch: f64,
    pub roll: f64,
}

/// Why the devices have stopped the chair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub enum Trouble {
    #[error("the lidar is silent")]
    LidarSilent,
    #[error("the lidar sees nothing")]
    LidarBlind,
    #[error("the lidar is unplugged")]
    LidarUnplugged,
    #[error("the lidar reports error {0}")]
    LidarError(u16),
    #[error("the chair is silent")]
    ChairSilent,
    #[error("the chair is unplugged")]
    ChairUnplugged,
    #[error("the chair reports error {0}")]
    ChairError(u8),
    #[error("the chair is switched off")]
    ChairOff,
    #[error("the stop switch is open")]
    SwitchOpen,
    #[error("the stop switch is unplugged")]
    SwitchUnplugged,
    #[error("the joystick is in use")]
    Joystick,
    #[error("the control loop fell behind")]
    Stalled,
}

/// In percent.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Battery {
    pub charge: u8,
    /// The charge at which the chair no longer takes commands.
    pub cut_off: u8,
}

pub trait Rig {
    /// What the sensors say at `now`, in seconds.
    fn sense(&mut self, now: f64) -> Senses;

    /// Nothing else reaches the motors.
    fn send(&mut self, command: MotorCommand);

    /// Between rides the chair's own joystick works.
    fn set_in_charge(&mut self, _is_in_charge: bool) {}

    /// Only on the rider's yes.
    fn switch_on(&mut self) {}
}

#[cfg(test)]
mod tests;
