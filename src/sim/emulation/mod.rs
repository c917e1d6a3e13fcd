//! The simulator behind the bytes of real devices, with the ways in which they fail. It does no I/O.

mod chairs;
mod lidars;
mod mishaps;

pub use mishaps::{HELP, Mishap};

use chairs::{Controller, Whill};
use lidars::{Ld06, Rplidar};

use super::Simulator;
use crate::base::{ChairKind, LidarKind};

/// What is wrong with one device.
#[derive(Clone, Copy, Default)]
struct Ailments {
    is_silent: bool,
    is_unplugged: bool,
    is_blind: bool,
    is_garbled: bool,
    error: u8,
}

/// What a device's firmware knows.
struct Context<'a, 'b> {
    simulator: &'a mut Simulator<'b>,
    now: f64,
    ailments: Ailments,
    battery: u8,
    is_stick_used: bool,
}

trait Firmware {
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
struct Wire;

impl Firmware for Wire {
    fn exchange(&mut self, heard: &[u8], _: Context) -> Vec<u8> {
        heard.to_vec()
    }
}

pub struct Emulator<'a> {
    pub simulator: Simulator<'a>,
    /// The chair, each lidar, and the stop switch.
    devices: Vec<(Box<dyn Firmware>, Ailments)>,
    battery: u8,
    is_stick_used: bool,
    random: fastrand::Rng,
}

impl<'a> Emulator<'a> {
    /// With one kind for each of the simulator's lidars.
    pub fn new(simulator: Simulator<'a>, chair: ChairKind, lidars: &[LidarKind]) -> Self {
        let chair: Box<dyn Firmware> = match chair {
            ChairKind::Mcu => Box::new(Controller::default()),
            kind => Box::new(Whill::new(kind == ChairKind::WhillCr)),
        };
        let lidar = |(index, &kind): (usize, &LidarKind)| -> Box<dyn Firmware> {
            if kind == LidarKind::Rplidar { Box::new(Rplidar::new(index)) } else { Box::new(Ld06::new(index)) }
        };
        let all = [chair]
            .into_iter()
            .chain(lidars.iter().enumerate().map(lidar))
            .chain([Box::new(Wire) as Box<dyn Firmware>]);
        let devices = all.map(|firmware| (firmware, Ailments::default())).collect();
        Self { simulator, devices, battery: 80, is_stick_used: false, random: fastrand::Rng::with_seed(5) }
    }

    pub fn is_unplugged(&self, device: usize) -> bool {
        self.devices[device].1.is_unplugged
    }

    pub fn is_host_in_charge(&self) -> bool {
        self.devices[0].0.is_host_in_charge()
    }

    /// To be called for every device every few milliseconds.
    pub fn exchange(&mut self, device: usize, heard: &[u8], now: f64) -> Vec<u8> {
        self.simulator.advance(now);
        let (firmware, ailments) = &mut self.devices[device];
        let context = Context {
            simulator: &mut self.simulator,
            now,
            ailments: *ailments,
            battery: self.battery,
            is_stick_used: self.is_stick_used,
        };
        let mut said = firmware.exchange(heard, context);
        if ailments.is_garbled && !said.is_empty() && self.random.u8(..8) == 0 {
            said.truncate(self.random.usize(..said.len()));
            said.extend((0..self.random.usize(..12)).map(|_| self.random.u8(..)));
        }
        if ailments.is_silent || ailments.is_unplugged { Vec::new() } else { said }
    }
}
