//! A heavy chair on two driven wheels and two casters, and what its wheels count.

use std::collections::VecDeque;

use fastrand::Rng;

use super::fault::Fault;
use crate::base::{Chair, Pose, SENSING, Twist};

/// The time constant with which the wheels follow a command, in seconds.
const LAG: f64 = 0.08;
/// As on a WHILL chair, in metres and radians a second squared.
const MOST_ACCELERATION: Twist = Twist { forward: 1.7, turn: 4.0 };
/// A command lapses unless it is repeated within so many seconds.
const WATCHDOG: f64 = 0.2;
/// Slower than this, in metres or radians a second, a wheel that is told to stand does.
const STICKING: f64 = 0.002;
/// Metres from the axle to the casters, and from each one's swivel to its wheel.
const CASTER_AHEAD: f64 = 0.58;
const CASTER_TRAIL: f64 = 0.05;
/// A caster that stands crosswise turns the chair by these radians a metre, and at most so many a second.
const KICK: f64 = 0.3;
const HARDEST_KICK: f64 = 0.07;
/// One tyre is 1 % soft, which bends a straight run by these radians a metre.
const VEERING: f64 = 0.02;
/// The shares of what the wheels do that the chair does, and how much that varies from moment to moment.
const GRIP: Twist = Twist { forward: 0.99, turn: 0.96 };
const SLIP: Twist = Twist { forward: 0.02, turn: 0.05 };
/// Times that are fewer seconds apart count as the same.
pub const INSTANT: f64 = 1e-9;

#[derive(Default)]
pub struct Body {
    pub pose: Pose,
    pub twist: Twist,
    /// By the wheels alone: the pose, the metres and radians in all, and the speed.
    pub reckoned: Pose,
    pub counted: Twist,
    pub counted_speed: Twist,
    wheels: Twist,
    /// The way that the casters roll, from straight ahead.
    casters: f64,
    /// Each with the time when it was given; the first is in force once the delay is over.
    commands: VecDeque<(f64, Twist)>,
    delay: f64,
    braking: f64,
}

impl Body {
    /// It brakes harder than the chair's settings promise, by as much as a WHILL outdoes the defaults.
    pub fn new(pose: Pose, chair: &Chair) -> Self {
        let (delay, braking) = ((chair.reaction - SENSING).max(0.0), chair.braking / Chair::default().braking);
        Self { pose, delay, braking, ..Self::default() }
    }

    pub fn drive(&mut self, twist: Twist, now: f64) {
        self.commands.push_back((now, twist));
    }

    pub fn told(&self) -> Twist {
        self.commands.back().map_or(Twist::ZERO, |&(_, twist)| twist)
    }

    pub fn roll(&mut self, now: f64, seconds: f64, fault: Option<Fault>, random: &mut Rng) {
        let given_by = now - self.delay + INSTANT;
        while self.commands.get(1).is_some_and(|&(time, _)| time <= given_by) {
            self.commands.pop_front();
        }
        let command = self.commands.front().filter(|(time, _)| (0.0..WATCHDOG).contains(&(given_by - time)));
        let target = command.map_or(Twist::ZERO, |&(_, twist)| twist);
        let follow = |value: f64, target: f64, most: f64| {
            let most = if value * (target - value) < 0.0 { most * self.braking } else { most };
            let next = value + ((target - value) / LAG).clamp(-most, most) * seconds;
            if fault == Some(Fault::Stalled) || target == 0.0 && next.abs() < STICKING { 0.0 } else { next }
        };
        self.wheels = Twist {
            forward: follow(self.wheels.forward, target.forward, MOST_ACCELERATION.forward),
            turn: follow(self.wheels.turn, target.turn, MOST_ACCELERATION.turn),
        };
        self.twist = if fault == Some(Fault::Spinning) { Twist::ZERO } else { self.over_the_floor(seconds) };
        self.pose = self.pose.moved(self.twist, seconds);
        let mut slipping = |speed: f64, slip: f64| speed * (1.0 + slip * (2.0 * random.f64() - 1.0));
        let counted =
            Twist { forward: slipping(self.wheels.forward, SLIP.forward), turn: slipping(self.wheels.turn, SLIP.turn) };
        let is_counting = f64::from(fault != Some(Fault::Frozen));
        self.counted_speed = self.wheels.scaled(is_counting);
        self.reckoned = self.reckoned.moved(counted, seconds * is_counting);
        self.counted.forward += counted.forward * seconds * is_counting;
        self.counted.turn += counted.turn * seconds * is_counting;
    }

    /// Swivels the casters, and gives what the chair really does.
    fn over_the_floor(&mut self, seconds: f64) -> Twist {
        let Twist { forward, turn } = self.wheels;
        let (course, speed) = ((turn * CASTER_AHEAD).atan2(forward), forward.hypot(turn * CASTER_AHEAD));
        let crosswise = (course - self.casters).sin() * speed;
        self.casters += crosswise / CASTER_TRAIL * seconds;
        let kick = (-KICK * crosswise).clamp(-HARDEST_KICK, HARDEST_KICK);
        Twist { forward: GRIP.forward * forward, turn: GRIP.turn * turn + kick - VEERING * forward }
    }
}
