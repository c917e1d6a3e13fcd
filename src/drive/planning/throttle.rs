//! Changes speed and turn rate no more abruptly than the rider's comfort allows.

use crate::base::{CYCLE, Limits, Twist};

/// To avoid someone, in metres a second cubed.
const URGENT_JERK: f64 = 6.0;
/// The acceleration for each metre a second that the speed is off, near the wanted speed.
const GAIN: f64 = 6.0;
/// At 2, easing off at full jerk would end just at the wanted speed; less keeps something in hand.
const EASING_FACTOR: f64 = 1.2;
/// A chair that is to stop has stopped below the speed that its jerk builds up in so many seconds squared.
const STOPPED_SECONDS_SQUARED: f64 = 0.0045;
/// Metres a second. A lower speed bounds no turn any further.
const SLOWEST_BEND_SPEED: f64 = 0.01;

/// The fastest turn that keeps the sideways pull within the limit.
pub fn most_turn(speed: f64, limits: &Limits) -> f64 {
    limits.sideways / speed.max(SLOWEST_BEND_SPEED)
}

/// To be asked once a cycle.
#[derive(Clone, Default)]
pub struct Throttle {
    sent: Twist,
    acceleration: f64,
}

impl Throttle {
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
        let fitting = (EASING_FACTOR * jerk * off.abs()).sqrt().min(GAIN * off.abs()).copysign(off);
        let change = fitting.clamp(-braking, limits.acceleration) - self.acceleration;
        self.acceleration += change.clamp(-jerk * CYCLE, jerk * CYCLE);
        let next = speed + self.acceleration * CYCLE;
        if next > 0.0 && (wanted > 0.0 || next > STOPPED_SECONDS_SQUARED * limits.jerk) { next } else { 0.0 }
    }

    /// The metres that it would take to stop gently, after one more cycle toward `wanted`.
    pub fn stopping_metres(&self, wanted: f64, limits: &Limits) -> f64 {
        let (mut trial, limits) = (self.clone(), Limits { acceleration: limits.braking(), ..*limits });
        trial.acceleration = trial.acceleration.max(-limits.acceleration);
        let cycle = |wanted: f64| {
            trial.sent.forward = trial.speed_toward(wanted, &limits, false);
            trial.sent.forward * CYCLE
        };
        std::iter::once(wanted).chain(std::iter::repeat(0.0)).map(cycle).take_while(|&metres| metres > 0.0).sum()
    }

    /// For steering that has no path. A change of gear goes through rest.
    pub fn toward(&mut self, wanted: Twist, limits: &Limits, is_urgent: bool) -> Twist {
        let gear = if self.sent.forward == 0.0 { wanted.forward.signum() } else { self.sent.forward.signum() };
        let speed = self.speed_toward((gear * wanted.forward).max(0.0), limits, is_urgent);
        Twist { forward: gear * speed + 0.0, turn: self.turn_at(speed, wanted.turn, limits) }
    }

    /// While rolling, the turn rate may change twice as fast as on the spot.
    pub fn turn_at(&self, speed: f64, wanted: f64, limits: &Limits) -> f64 {
        let most = most_turn(speed, limits);
        self.turn_toward(wanted.clamp(-most, most), 2.0 * limits.turning)
    }

    pub fn turn_toward(&self, wanted: f64, acceleration: f64) -> f64 {
        wanted.clamp(self.sent.turn - acceleration * CYCLE, self.sent.turn + acceleration * CYCLE)
    }
}
