//! What every emulated device has in common.

use crate::sim::Simulator;

/// What is wrong with one device.
#[derive(Clone, Copy, Default)]
pub struct Ailments {
    pub is_silent: bool,
    pub is_unplugged: bool,
    pub is_blind: bool,
    pub is_garbled: bool,
    pub error: u8,
}

/// What a device's firmware knows.
pub struct Context<'a, 'b> {
    pub simulator: &'a mut Simulator<'b>,
    /// The chair is device 0, and the lidars follow.
    pub device: usize,
    pub now: f64,
    pub ailments: Ailments,
    pub battery: u8,
    pub is_stick_used: bool,
}

pub trait Firmware {
    /// Takes what the host has written, and gives what it is to read.
    fn exchange(&mut self, heard: &[u8], context: Context) -> Vec<u8>;

    /// The device's own power button.
    fn set_power(&mut self, _is_on: bool) {}

    /// Whether the host has taken the joystick away.
    fn is_host_in_charge(&self) -> bool {
        false
    }
}

/// The stop switch is only a wire.
pub struct Wire;

impl Firmware for Wire {
    fn exchange(&mut self, heard: &[u8], _: Context) -> Vec<u8> {
        heard.to_vec()
    }
}
