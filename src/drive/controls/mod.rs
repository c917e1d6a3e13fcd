//! The ways to steer without words: the head as a joystick or a pointer, and lights that are picked by the EEG.
//!
//! Invariant: nothing here moves the chair. It gives signals to the conversation, and a stick position to the pilot.

mod calibration;
mod gaze;
mod joystick;
mod lights;
mod signals;

pub use calibration::Calibration;
pub use joystick::HeadSettings;
pub use signals::{Mode, Posture, Signal};

use calibration::Calibrating;
use gaze::Gaze;
use joystick::Joystick;
use lights::Lights;

use crate::base::{Point, Senses, Twist};

/// Seconds for which a head must hang before it counts as slumped.
const SLUMPING: f64 = 0.25;
/// It hangs beyond these shares of the rider's reach. Facing the floor bends the head farther than steering does.
const HANGING_WHEN_STEERING: f64 = 1.35;
const HANGING_WHEN_GAZING: f64 = 2.2;
/// Seconds for which the EEG may give nothing; longer at first, as a detector's window takes a while to fill.
const EEG_PATIENCE: f64 = 1.0;
const FIRST_EEG_PATIENCE: f64 = 4.0;

#[derive(Default)]
pub struct Controls {
    pub settings: HeadSettings,
    pub mode: Mode,
    /// The sensor sits differently each time that it is put on, so this is not stored.
    pub calibration: Option<Calibration>,
    calibrating: Option<Calibrating>,
    joystick: Joystick,
    gaze: Gaze,
    lights: Lights,
    upright_at: f64,
    read_at: f64,
    /// In shares of the top speeds.
    pub stick: Twist,
}

impl Controls {
    pub fn new(settings: HeadSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// `is_anew` calibrates the head even if that has been done.
    pub fn select(&mut self, mode: Mode, is_anew: bool, now: f64) -> Option<Signal> {
        let calibration = self.calibration.filter(|_| !is_anew);
        *self = Self { settings: self.settings, mode, calibration, upright_at: now, read_at: now, ..Self::default() };
        match mode {
            Mode::Voice => None,
            Mode::Lights => Some(Signal::LookAtNoLight),
            Mode::Head if calibration.is_some() => Some(Signal::Ready(mode)),
            // Facing ahead once more takes out the drift of the sensor's yaw.
            Mode::Head | Mode::Gaze => {
                self.calibrating = Some(Calibrating::new(calibration, now));
                Some(Signal::Hold(Posture::Rest))
            }
        }
    }

    /// After a stop nothing but the rider's word may restart the chair, and no light goes on flickering.
    pub fn stand_down(&mut self, now: f64) {
        if self.mode != Mode::Head || self.calibrating.is_some() {
            self.select(Mode::Voice, false, now);
        }
    }

    pub fn is_calibrating(&self) -> bool {
        self.calibrating.is_some() || self.mode == Mode::Lights && !self.are_lights_on()
    }

    pub fn are_lights_on(&self) -> bool {
        self.lights.threshold.is_some()
    }

    /// The spot that the rider faces, in the chair's frame.
    pub fn gaze(&self) -> Option<Point> {
        self.gaze.spot.filter(|_| self.mode == Mode::Gaze)
    }

    pub fn sense(&mut self, senses: &Senses, [is_talking, is_driving]: [bool; 2], now: f64) -> Option<Signal> {
        self.stick = Twist::ZERO;
        let signal = match self.mode {
            Mode::Voice => None,
            Mode::Lights => {
                self.read_at = if senses.brain.is_some() { now } else { self.read_at };
                let patience = if self.are_lights_on() { EEG_PATIENCE } else { FIRST_EEG_PATIENCE };
                let silent = (now - self.read_at > patience).then_some(Signal::Silent(Mode::Lights));
                silent.or_else(|| self.lights.read(senses.brain.as_ref()?, is_talking))
            }
            Mode::Head | Mode::Gaze => self.sense_head(senses, [is_talking, is_driving], now),
        };
        if matches!(signal, Some(Signal::Silent(_) | Signal::Slumped | Signal::CalibrationFailed)) {
            self.select(Mode::Voice, false, now);
        }
        signal
    }

    fn sense_head(&mut self, senses: &Senses, [is_talking, is_driving]: [bool; 2], now: f64) -> Option<Signal> {
        let (Some(head), heading) = (senses.head, senses.odometry.pose.heading) else {
            return Some(Signal::Silent(self.mode));
        };
        if let Some(calibrating) = &mut self.calibrating {
            return match calibrating.sense(head, heading, is_talking, now)? {
                Err(signal) => Some(signal),
                Ok(calibration) => {
                    (self.calibration, self.calibrating) = (Some(calibration), None);
                    Some(Signal::Ready(self.mode))
                }
            };
        }
        let calibration = self.calibration?;
        let share = if self.mode == Mode::Gaze { HANGING_WHEN_GAZING } else { HANGING_WHEN_STEERING };
        let is_hanging = calibration.tilt(head).iter().any(|tilt| tilt.abs() > share);
        self.upright_at = if is_hanging && is_driving { self.upright_at } else { now };
        match self.mode {
            _ if now - self.upright_at > SLUMPING => return Some(Signal::Slumped),
            Mode::Gaze => {
                let nod = self.gaze.sense(calibration.facing(head, heading), is_talking, now);
                return nod.filter(|_| !is_driving).map(Signal::Nod);
            }
            _ if is_driving && !is_hanging => self.stick = self.joystick.stick(calibration.tilt(head), &self.settings),
            _ => self.joystick = Joystick::default(),
        }
        None
    }
}

#[cfg(test)]
mod tests;
