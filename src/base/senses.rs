//! What the chair's devices report in one cycle.

use serde::{Deserialize, Serialize};

use super::chair::Odometry;
use super::lidar::Scan;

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

/// One statistic for each light, for the window that ends `time` seconds into the stream.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub time: f64,
    /// The mean signal-to-noise ratio, in standard deviations above that of noise alone.
    pub scores: Vec<f64>,
}
