//! Changes speed and turn rate no more abruptly than the rider's comfort allows.

use crate::base::{Limits, Twist};

/// To avoid someone, in metres a second cubed.
const URGENT_JERK: f64 = 6.0;
/// The acceleration for each metre a second that the speed is off, near the wanted speed.
const GAIN: f64 = 6.0;

pub struct Throttle {
    seconds: f64,
    sent: Twist,
    acceleration: f64,
}

impl Throttle {
    /// For a loop that runs every so many seconds.
    pub fn new(seconds: f64) -> Self {
        Self { seconds, sent: Twist::ZERO, acceleration: 0.0 }
    }

    /// What the motors were really told, which may be less than was wished.
    pub fn note(&mut self, wished: Twist, sent: Twist) {
        if wished != sent || sent.forward == 0.0 {
            self.acceleration = 0.0;
        }
        self.sent = sent;
    }

    /// Without its sign.
    pub fn speed_toward(&mut self, wanted: f64, limits: &Limits, is_urgent: bool) -> f64 {
        let speed = self.sent.forward.abs();
        let is_urgent = is_urgent || self.acceleration < -limits.acceleration - 1e-9;
        let (braking, jerk) = if is_urgent { (limits.urgent, URGENT_JERK) } else { (limits.acceleration, limits.jerk) };
        // No more than can be eased off again by the time that the wanted speed is reached.
        let off = wanted - speed;
        let fitting =
            (1.2 * jerk * off.abs()).sqrt().min(GAIN * off.abs()).copysign(off).clamp(-braking, limits.acceleration);
        self.acceleration += (fitting - self.acceleration).clamp(-jerk * self.seconds, jerk * self.seconds);
        Some(speed + self.acceleration * self.seconds)
            .filter(|&next| next > 0.0 && (wanted > 0.0 || next > 0.001))
            .unwrap_or(0.0)
    }

    /// For steering that has no path. A change of gear goes through rest.
    pub fn toward(&mut self, wanted: Twist, limits: &Limits, is_urgent: bool) -> Twist {
        let gear = if self.sent.forward == 0.0 { wanted.forward.signum() } else { self.sent.forward.signum() };
        let speed = self.speed_toward((gear * wanted.forward).max(0.0), limits, is_urgent);
        let most = limits.sideways / speed.max(0.01);
        Twist {
            forward: gear * speed + 0.0,
            turn: self.turn_toward(wanted.turn.clamp(-most, most), 2.0 * limits.turning),
        }
    }

    pub fn turn_toward(&self, wanted: f64, acceleration: f64) -> f64 {
        wanted.clamp(self.sent.turn - acceleration * self.seconds, self.sent.turn + acceleration * self.seconds)
    }
}
