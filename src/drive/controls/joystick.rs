//! The head as a joystick: tilting forward drives, and tilting sideways turns.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::base::{CYCLE, Twist};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Transfer {
    #[serde(alias = "Linear", alias = "LINEAR")]
    Linear = 1,
    #[serde(alias = "Quadratic", alias = "QUADRATIC")]
    Quadratic = 2,
    #[serde(alias = "Cubic", alias = "CUBIC")]
    Cubic = 3,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct HeadSettings {
    /// The share of the rider's reach that does nothing.
    pub dead_zone: f64,
    /// The share of the rest that is added to it for sideways tilts at full speed.
    pub dynamic_dead_zone: f64,
    pub transfer: Transfer,
    /// Seconds over which the speed is averaged, as a chair that speeds up throws the head back.
    pub damping: f64,
    pub assistant: bool,
}

impl Default for HeadSettings {
    fn default() -> Self {
        Self { dead_zone: 0.25, dynamic_dead_zone: 0.35, transfer: Transfer::Quadratic, damping: 0.5, assistant: true }
    }
}

#[derive(Default)]
pub struct Joystick {
    /// Nothing moves until the head has been at rest.
    has_rested: bool,
    speeds: VecDeque<f64>,
}

impl Joystick {
    /// To be called every cycle. Both are in shares: of the rider's reach, and of the top speeds.
    pub fn stick(&mut self, [forward, left]: [f64; 2], settings: &HeadSettings) -> Twist {
        let beyond = |tilt: f64, dead_zone: f64| ((tilt.abs() - dead_zone) / (1.0 - dead_zone)).clamp(0.0, 1.0);
        let pitch = beyond(forward, settings.dead_zone);
        let roll = beyond(left, settings.dead_zone + settings.dynamic_dead_zone * pitch * (1.0 - settings.dead_zone));
        self.has_rested |= pitch + roll == 0.0;
        let count = (settings.damping / CYCLE).round().max(1.0);
        self.speeds.push_front(pitch.powi(settings.transfer as i32).copysign(forward));
        // Damping never delays a stop.
        self.speeds.truncate(if pitch == 0.0 { 0 } else { count as usize });
        let stick = Twist {
            forward: self.speeds.iter().sum::<f64>() / count,
            turn: roll.powi(settings.transfer as i32).copysign(left),
        };
        if self.has_rested { stick } else { Twist::ZERO }
    }
}
