//! The simulator behind the bytes of real devices, with the ways in which they fail. It does no I/O.

mod chairs;
mod firmware;
mod lidars;
mod mishaps;

pub use mishaps::{HELP, Mishap};

use chairs::{Controller, Whill};
use firmware::{Ailments, Context, Firmware, Wire};
use lidars::{Ld06, Rplidar};
use mishaps::Part;

use super::Simulator;
use crate::base::{ChairKind, LidarKind};

const BATTERY_PERCENT: u8 = 80;
const SEED: u64 = 5;
/// A garbled device cuts one answer in so many short, and adds fewer than so many stray bytes.
const GARBLED_ONE_IN: u8 = 8;
const STRAY_BYTES: usize = 12;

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
        let mut all: Vec<Box<dyn Firmware>> = Vec::new();
        all.push(if chair == ChairKind::Mcu { Box::<Controller>::default() } else { Box::new(Whill::new(chair)) });
        for &kind in lidars {
            all.push(if kind == LidarKind::Rplidar { Box::<Rplidar>::default() } else { Box::<Ld06>::default() });
        }
        all.push(Box::new(Wire));
        let devices = all.into_iter().map(|firmware| (firmware, Ailments::default())).collect();
        let random = fastrand::Rng::with_seed(SEED);
        Self { simulator, devices, battery: BATTERY_PERCENT, is_stick_used: false, random }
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
        let Self { ref mut simulator, battery, is_stick_used, .. } = *self;
        let (ref mut firmware, ailments) = self.devices[device];
        let mut said = firmware.exchange(heard, Context { simulator, device, now, ailments, battery, is_stick_used });
        if ailments.is_garbled && !said.is_empty() && self.random.u8(..GARBLED_ONE_IN) == 0 {
            said.truncate(self.random.usize(..said.len()));
            said.extend((0..self.random.usize(..STRAY_BYTES)).map(|_| self.random.u8(..)));
        }
        if ailments.is_silent || ailments.is_unplugged { Vec::new() } else { said }
    }

    pub fn inflict(&mut self, mishap: Mishap) {
        match mishap {
            Mishap::Silent(part) => self.ailments(part).is_silent = true,
            Mishap::Unplugged(part) => self.ailments(part).is_unplugged = true,
            Mishap::Garbled(part) => self.ailments(part).is_garbled = true,
            Mishap::Blind(part) => self.ailments(part).is_blind = true,
            Mishap::Error(part, code) => self.ailments(part).error = code,
            Mishap::Wheels(fault) => self.simulator.fault = Some(fault),
            Mishap::Power(is_on) => self.devices[0].0.set_power(is_on),
            Mishap::Joystick => self.is_stick_used = true,
            Mishap::Battery(charge) => self.battery = charge,
            Mishap::Carry(pose) => self.simulator.carry_to(pose),
            Mishap::Mend => {
                self.devices.iter_mut().for_each(|(_, ailments)| *ailments = Ailments::default());
                (self.is_stick_used, self.simulator.fault) = (false, None);
            }
        }
    }

    fn ailments(&mut self, part: Part) -> &mut Ailments {
        let last = self.devices.len() - 1;
        let index = match part {
            Part::Chair => 0,
            Part::Lidar => 1,
            Part::Lidar2 => last - 1,
            Part::Switch => last,
        };
        &mut self.devices[index].1
    }
}
