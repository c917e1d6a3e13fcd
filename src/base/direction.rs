//! Directions as people give them, and how well an angle fits one.

use std::f64::consts::{PI, TAU};

use super::geometry::{angle_between, wrap};

/// How many ways can be on offer at once.
pub const LABELS: usize = 8;
/// Beyond what is tolerated the fit falls as a bell of this width, down to the least that counts.
const FALL_OFF_DEGREES: f64 = 15.0;
const LEAST_FIT: f64 = 0.02;

/// A direction, and how finely the speaker divided the circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction {
    /// Radians, counter-clockwise from ahead.
    pub angle: f64,
    /// 2 for left or right, 4, 8, 12 for the clock, 360 for degrees.
    pub grain: u32,
}

impl Direction {
    pub const LEFT: Self = Self { angle: PI / 2.0, grain: 2 };
    pub const RIGHT: Self = Self { angle: -PI / 2.0, grain: 2 };
    pub const FRONT: Self = Self { angle: 0.0, grain: 4 };
    pub const BACK: Self = Self { angle: PI, grain: 4 };

    pub fn clock(hour: u32) -> Self {
        Self { angle: wrap(-f64::from(hour) * TAU / 12.0), grain: 12 }
    }

    /// Left for right.
    pub fn mirrored(self) -> Self {
        Self { angle: -self.angle, ..self }
    }

    pub fn hour(self) -> u32 {
        ((-self.angle / TAU * 12.0).round() as i32 - 1).rem_euclid(12) as u32 + 1
    }
}

pub fn bell(off: f64, width: f64) -> f64 {
    (-0.5 * (off / width).powi(2)).exp()
}

/// How well an angle, measured from ahead, fits a direction. A coarser grain is more tolerant.
pub fn direction_fit(direction: Direction, angle: f64) -> f64 {
    let tolerated_degrees: f64 = match direction.grain {
        0..=2 => 30.0,
        3..=4 => 25.0,
        5..=8 => 15.0,
        _ => 10.0,
    };
    let fit = bell((angle_between(direction.angle, angle).to_degrees() - tolerated_degrees).max(0.0), FALL_OFF_DEGREES);
    if fit < LEAST_FIT { 0.0 } else { fit }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finer_grain_is_stricter() {
        let fit = |direction| direction_fit(direction, 60_f64.to_radians());
        assert!(fit(Direction::LEFT) > 0.99 && fit(Direction::clock(9)) < 0.5 && fit(Direction::RIGHT) == 0.0);
    }
}
