//! The serial devices: chairs, lidars, switches, and what the rider wears.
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

pub use address::{Address, Drivers, EegKind, Wearables, Wiring};
pub use cyton::RATE as EEG_RATE;
pub use driver::{Driver, Output, Report};
pub use hardware::{Closer, Hardware};
pub use imu::HeadKind;
#[cfg(test)]
pub use {board::Board, driver::Role};

#[cfg(test)]
mod tests;
