//! Whether the chair moves as it is told: the commands, the wheels and the lidar must agree.
//!
//! A jammed chair, one whose wheels spin and one whose counts have frozen all fall short by one of the two.

use std::collections::VecDeque;

use crate::base::{CYCLE, Chair, Travel, Twist};

/// Any chair gains speed at least this fast, in metres a second squared, and reaches this share of what it is told.
const LEAST_ACCELERATION: f64 = 0.6;
const LEAST_SHARE: f64 = 0.5;
/// Metres a second: a shortfall that counts in full, and a difference that is more than noise.
const FULL_SHORTFALL: f64 = 0.03;
const NOISE: f64 = 0.15;
/// The share of what the wheels count that slipping explains.
const SLIP: f64 = 0.3;
/// Seconds of disagreement, less those of agreement, that are a fault.
const PATIENCE: f64 = 0.5;
/// What the lidar's word counts against wheels that obey. One scan that a crowd has misled is then no fault.
const LIDAR_ALONE: f64 = 0.6;
const CYCLES_KEPT: usize = 40;

/// The least and the most that the chair can be doing.
#[derive(Clone, Copy)]
struct Band {
    low: f64,
    high: f64,
}

#[derive(Default)]
pub struct Obedience {
    /// For each cycle, the latest last: going forward, and turning.
    bands: VecDeque<[Band; 2]>,
    /// The last report, if it has not been weighed for longer than it describes, and for how long it has been.
    travel: Option<(Travel, f64)>,
    doubt: f64,
}

impl Obedience {
    /// While the chair is halted, it may do anything: its own joystick works.
    pub fn restart(&mut self, measured: Twist) {
        self.bands.clear();
        self.bands
            .resize(CYCLES_KEPT, measured.as_speeds().map(|speed| Band { low: speed.min(0.0), high: speed.max(0.0) }));
        (self.travel, self.doubt) = (None, 0.0);
    }

    pub fn feel(&mut self, travel: Travel) {
        self.travel = Some((travel, 0.0));
    }

    /// Once a cycle, with what the motors are told.
    pub fn command(&mut self, command: Twist, chair: &Chair) {
        // The least that the chair does in the direction of the command, or the most in the other.
        let lagging = |edge: f64, told: f64| {
            let rate = if edge < 0.0 { chair.braking } else { LEAST_ACCELERATION };
            told.min(edge + rate.min((told - edge) / chair.reaction).max(0.0) * CYCLE)
        };
        let last = self.bands.back().copied().unwrap_or([Band { low: 0.0, high: 0.0 }; 2]);
        let next = |axis: usize| {
            let (Band { low, high }, told) = (last[axis], command.as_speeds()[axis]);
            Band { low: lagging(low, told), high: -lagging(-high, -told) }
        };
        self.bands.drain(..self.bands.len().saturating_sub(CYCLES_KEPT - 1));
        self.bands.push_back([0, 1].map(next));
        let Some((travel, age)) = self.travel.filter(|(travel, age)| *age < travel.seconds) else { return };
        self.travel = Some((travel, age + CYCLE));
        let disagreement = self.disagreement(travel, age, chair);
        self.doubt = (self.doubt + CYCLE * if disagreement > 0.0 { disagreement } else { -1.0 }).max(0.0);
    }

    pub fn has_failed(&self) -> bool {
        self.doubt > PATIENCE
    }

    /// From 0 to 1, for a report that came `age` seconds ago.
    fn disagreement(&self, Travel { seconds, counted, seen }: Travel, age: f64, chair: &Chair) -> f64 {
        let cycles = |seconds: f64| (seconds / CYCLE).round() as usize;
        let during = || self.bands.iter().rev().skip(cycles(age)).take(cycles(seconds));
        let mean = |edge: &dyn Fn(&[Band; 2]) -> f64| during().map(edge).sum::<f64>() / during().len().max(1) as f64;
        let bands = [0, 1].map(|axis| Band { low: mean(&|both| both[axis].low), high: mean(&|both| both[axis].high) });
        let (counted, seen, slack) = (counted.as_speeds(), seen.as_speeds(), NOISE + chair.braking * chair.reaction);
        let is_astray =
            (0..2).any(|axis| !(bands[axis].low - slack..bands[axis].high + slack).contains(&counted[axis]));
        let slides = (0..2).any(|axis| (counted[axis] - seen[axis]).abs() > NOISE + SLIP * counted[axis].abs());
        // A chair that is steered against a slope turns less than it is told, so only the larger part must be met.
        let owed = bands.map(|Band { low, high }| 0.0_f64.max(low).min(high));
        let axis = usize::from(owed[1].abs() > owed[0].abs());
        let least = (counted[axis] * owed[axis].signum()).min(seen[axis] * owed[axis].signum()).max(0.0);
        let shortfall = ((LEAST_SHARE * owed[axis].abs() - least) / FULL_SHORTFALL).min(1.0);
        shortfall.max(f64::from(is_astray)).max(LIDAR_ALONE * f64::from(slides))
    }
}
