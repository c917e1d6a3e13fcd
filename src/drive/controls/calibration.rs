//! Learns how a head sensor is worn and how far its rider can move, from postures that the chair asks for in turn.

use nalgebra::Matrix2;
use serde::{Deserialize, Serialize};

use super::signals::{Posture, Signal};
use crate::base::{Attitude, Vector, wrap};

/// Seconds after each request: to get into the posture, and then to hold it.
const MOVING: f64 = 1.5;
const HOLDING: f64 = 1.0;
/// Radians: the least that each posture is from rest, and the most that a head sways in one.
const LEAST_MOVE: f64 = 0.1;
const MOST_SWAY: f64 = 0.12;
/// The sine of the least angle between tilting forward and tilting sideways.
const LEAST_AXES_SINE: f64 = 0.6;

const POSTURES: [Posture; 6] =
    [Posture::Rest, Posture::Forward, Posture::Back, Posture::Left, Posture::Right, Posture::LookLeft];

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Calibration {
    rest: Attitude,
    /// From the sensor's pitch and roll to radians forward and to the left.
    axes: Matrix2<f64>,
    /// The radians that the rider reached: forward and back, left and right.
    reach: [[f64; 2]; 2],
    /// 1 if the sensor's yaw grows to the left.
    yaw_sign: f64,
    /// The chair's heading when the rider faced ahead.
    heading: f64,
}

fn offset(from: Attitude, to: Attitude) -> Vector {
    Vector::new(wrap(to.pitch - from.pitch), wrap(to.roll - from.roll))
}

impl Calibration {
    fn of(held: &[Attitude], heading: f64) -> Option<Self> {
        let &[rest, forward, back, left, right, looking] = held else { return None };
        let axis = |from: Attitude, to: Attitude| offset(from, to).try_normalize(1e-6);
        let axes = Matrix2::from_columns(&[axis(back, forward)?, axis(right, left)?]);
        let axes = axes.try_inverse().filter(|_| axes.determinant().abs() > LEAST_AXES_SINE)?;
        let [forward, back, left, right] = [forward, back, left, right].map(|posture| axes * offset(rest, posture));
        let (reach, turned) = ([[forward.x, -back.x], [left.y, -right.y]], wrap(looking.yaw - rest.yaw));
        let is_clear = reach.as_flattened().iter().chain(&[turned.abs()]).all(|&radians| radians > LEAST_MOVE);
        is_clear.then_some(Self { rest, axes, reach, yaw_sign: turned.signum(), heading })
    }

    /// Forward and to the left, in shares of what the rider reached.
    pub fn tilt(&self, head: Attitude) -> [f64; 2] {
        let radians = self.axes * offset(self.rest, head);
        [0, 1].map(|axis| radians[axis] / self.reach[axis][usize::from(radians[axis] < 0.0)])
    }

    /// Radians down, and to the left of the chair: the sensor turns with the chair too, and that is taken out.
    pub fn facing(&self, head: Attitude, heading: f64) -> [f64; 2] {
        let left = wrap(self.yaw_sign * (head.yaw - self.rest.yaw) - (heading - self.heading));
        [(self.axes * offset(self.rest, head)).x, left]
    }
}

/// The calibration, or else what to tell the rider.
type Outcome = Result<Calibration, Signal>;

pub struct Calibrating {
    /// With one, only the rest posture is taken anew.
    earlier: Option<Calibration>,
    held: Vec<Attitude>,
    samples: Vec<Attitude>,
    asked_at: f64,
}

impl Calibrating {
    pub fn new(earlier: Option<Calibration>, now: f64) -> Self {
        Self { earlier, held: Vec::new(), samples: Vec::new(), asked_at: now }
    }

    pub fn sense(&mut self, head: Attitude, heading: f64, is_talking: bool, now: f64) -> Option<Outcome> {
        self.asked_at = if is_talking { now } else { self.asked_at };
        self.samples.extend((now - self.asked_at > MOVING).then_some(head));
        if now - self.asked_at < MOVING + HOLDING {
            return None;
        }
        let samples = std::mem::take(&mut self.samples);
        let mean = samples.iter().map(|&sample| offset(head, sample)).sum::<Vector>() / samples.len() as f64;
        let is_steady = samples.iter().all(|&sample| (offset(head, sample) - mean).norm() < MOST_SWAY);
        let posture = Attitude { pitch: head.pitch + mean.x, roll: head.roll + mean.y, ..head };
        self.held.push(posture);
        self.asked_at = now;
        Some(match (self.earlier, POSTURES.get(self.held.len())) {
            _ if !is_steady => Err(Signal::CalibrationFailed),
            (Some(earlier), _) => {
                Ok(Calibration { rest: Attitude { yaw: posture.yaw, ..earlier.rest }, heading, ..earlier })
            }
            (None, Some(&next)) => Err(Signal::Hold(next)),
            (None, None) => Calibration::of(&self.held, heading).ok_or(Signal::CalibrationFailed),
        })
    }
}
