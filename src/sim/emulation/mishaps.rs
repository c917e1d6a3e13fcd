//! What can be done to the emulated devices, and the words for it.

use std::str::FromStr;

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
