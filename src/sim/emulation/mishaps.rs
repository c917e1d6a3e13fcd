//! What can be done to the emulated devices, and the words for it.

use std::str::FromStr;

use super::{Ailments, Emulator};
use crate::base::Pose;
use crate::sim::Fault;

pub const HELP: &str = "chair|lidar|lidar2|switch silent|unplugged|garbled, lidar blind, chair|lidar error N, \
    chair off|on|jammed|spinning|frozen, switch open, joystick, battery N, carry POSE, mend";

#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Part {
    Chair,
    Lidar,
    Lidar2,
    Switch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    Silent(Part),
    Unplugged(Part),
    Garbled(Part),
    Blind(Part),
    Error(Part, u8),
    Wheels(Fault),
    /// A WHILL's own power button.
    Power(bool),
    Joystick,
    Battery(u8),
    Carry(Pose),
    Mend,
}

impl FromStr for Mishap {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let line = line.to_lowercase();
        let read = || match line.split_whitespace().collect::<Vec<_>>()[..] {
            [part, "silent"] | [part @ "switch", "open"] => part.parse().ok().map(Self::Silent),
            [part, "unplugged"] => part.parse().ok().map(Self::Unplugged),
            [part, "garbled"] => part.parse().ok().map(Self::Garbled),
            [part @ ("lidar" | "lidar2"), "blind"] => part.parse().ok().map(Self::Blind),
            [part, "error", code] => Some(Self::Error(part.parse().ok()?, code.parse().ok()?)),
            ["chair", "jammed"] => Some(Self::Wheels(Fault::Stalled)),
            ["chair", "spinning"] => Some(Self::Wheels(Fault::Spinning)),
            ["chair", "frozen"] => Some(Self::Wheels(Fault::Frozen)),
            ["chair", power @ ("off" | "on")] => Some(Self::Power(power == "on")),
            ["joystick"] => Some(Self::Joystick),
            ["battery", charge] => charge.parse().ok().filter(|&charge| charge <= 100).map(Self::Battery),
            ["carry", pose] => pose.parse().ok().map(Self::Carry),
            ["mend"] => Some(Self::Mend),
            _ => None,
        };
        read().ok_or_else(|| format!("it should be one of: {HELP}"))
    }
}

impl Emulator<'_> {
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
