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

pub use address::{Address, Drivers, EegKind, HeadKind, Wearables, Wiring};
#[cfg(test)]
pub use board::Board;
pub use cyton::RATE as EEG_RATE;
#[cfg(test)]
pub use driver::Role;
pub use driver::{Driver, Output, Report};
pub use hardware::{Closer, Hardware};

#[cfg(test)]
mod tests;
