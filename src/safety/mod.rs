//! The only maker of a motor command. It trusts nothing above it; the map and the pose can only forbid more.
//!
//! Invariant: it starts halted; a rider's stop or a fault halts it until it is released; and a command passes only if
//! the outline, swept until the chair has braked, touches no lidar return, no mapped wall and no keep-out zone.

mod fence;
mod memory;
mod obedience;
mod shadow;
mod sweep;

pub use fence::Fences;
pub use memory::{Memory, OLD};

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use obedience::Obedience;
use shadow::{CREEPING, Shadow};
use sweep::{Obstacle, can_brake};

use crate::base::{Chair, Fix, Grid, LEAST_RETURNS, Odometry, Pose, Scan, Travel, Twist};

/// Seconds after which a scan or odometry no longer describes the present.
const STALE: f64 = 0.3;
/// Slower than this, a swing into unseen floor is only the sway of steering.
const SWAYING: f64 = 0.06;
/// Metres beyond the longest stop within which obstacles are still gathered, which covers every berth.
const SPARE_REACH: f64 = 0.2;
/// The shares of a wish that are tried.
const SHARES: [f64; 7] = [1.0, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1];

/// One check buys one send: it cannot be built, copied or kept for later elsewhere.
#[must_use]
#[derive(Debug)]
pub struct MotorCommand(Twist);

impl MotorCommand {
    pub const STOP: Self = Self(Twist::ZERO);

    pub fn twist(&self) -> Twist {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    NoScan,
    Blind,
    NoOdometry,
    BadWish,
    /// Command, wheels and lidar disagree about how the chair moves.
    Disobedient,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Slowed,
    /// It creeps, as it moves into floor that it has not seen.
    Unseen,
    Blocked,
    /// Only by what was seen long ago, and is out of sight now.
    BlockedByMemory,
    Halted,
    Faulted(Fault),
}

/// Halts the chair from any thread, past parser, dialogue and planner.
#[derive(Clone, Debug, Default)]
pub struct StopButton(Arc<AtomicU64>);

/// How often the button had been pressed at some moment.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Presses(u64);

impl StopButton {
    pub fn press(&self) {
        self.0.fetch_add(1, Ordering::SeqCst);
    }

    /// To follow another button.
    pub fn press_until(&self, presses: Presses) {
        self.0.fetch_max(presses.0, Ordering::SeqCst);
    }

    pub fn presses(&self) -> Presses {
        Presses(self.0.load(Ordering::SeqCst))
    }
}

pub struct Guard<'a> {
    chair: Chair,
    fences: Fences<'a>,
    /// It stands in for the fences' walls once the map has been changed.
    pub redrawn: Option<Arc<Grid>>,
    button: StopButton,
    /// The chair may move for as long as the button stays at this count.
    released_at: Option<Presses>,
    /// Until the next halt, the rider lets the chair creep where something stood long ago.
    may_try: bool,
    /// The latest scan's time, and whether it had enough returns.
    scanned: Option<(f64, bool)>,
    pub memory: Memory,
    shadow: Shadow,
    obedience: Obedience,
    /// Each with whether it is old.
    nearby: Vec<(Obstacle, bool)>,
}

impl<'a> Guard<'a> {
    pub fn new(chair: Chair, fences: Fences<'a>) -> Self {
        Self {
            chair,
            fences,
            redrawn: None,
            button: StopButton::default(),
            released_at: None,
            may_try: false,
            scanned: None,
            memory: Memory::default(),
            shadow: Shadow::default(),
            obedience: Obedience::default(),
            nearby: Vec::new(),
        }
    }

    pub fn stop_button(&self) -> StopButton {
        self.button.clone()
    }

    /// Only on the rider's word, with the count when it was spoken: a stop that overtook it still holds.
    pub fn release(&mut self, presses: Presses) {
        self.released_at = Some(presses);
    }

    /// Only on the rider's word that what was seen long ago may be tried.
    pub fn let_try(&mut self) {
        self.may_try = true;
    }

    pub fn halt(&mut self) {
        (self.released_at, self.may_try) = (None, false);
    }

    /// `pose` is the chair's, by odometry.
    pub fn see(&mut self, scan: &Scan, pose: Pose) {
        self.scanned = Some((scan.time, scan.points().count() as f64 > LEAST_RETURNS * scan.ranges.len() as f64));
        self.memory.see(scan);
        self.shadow.see(scan, pose);
    }

    pub fn feel(&mut self, travel: Travel) {
        self.obedience.feel(travel);
    }

    /// Once a cycle.
    pub fn vet(&mut self, wish: Twist, odometry: &Odometry, fix: Option<Fix>, now: f64) -> (MotorCommand, Verdict) {
        if self.released_at != Some(self.button.presses()) {
            self.obedience.restart(odometry.twist);
            return (MotorCommand::STOP, Verdict::Halted);
        } else if let Some(fault) = self.fault(wish, odometry, now) {
            self.halt();
            return (MotorCommand::STOP, Verdict::Faulted(fault));
        }
        // The chair has moved on since the wheels last reported.
        let late = (now - odometry.time).max(0.0);
        let wish = self.within_limits(wish, self.fences.top_speed(&self.chair, fix, late));
        let intrusion = self.shadow.intrusion(&self.chair, odometry.pose, wish);
        let wish = wish.scaled((CREEPING / intrusion).min(1.0));
        self.look_round(wish, odometry, fix, now);
        let creep =
            wish.scaled((CREEPING / (wish.forward.abs() + wish.turn.abs() * self.chair.spin_radius())).min(1.0));
        let (command, verdict) = match self.clear_share(wish, odometry.twist, late, true) {
            Some(share) if intrusion > SWAYING => (wish.scaled(share), Verdict::Unseen),
            Some(1.0) => (wish, Verdict::Passed),
            Some(share) => (wish.scaled(share), Verdict::Slowed),
            None => match self.clear_share(creep, odometry.twist, late, false) {
                Some(share) if self.may_try => (creep.scaled(share), Verdict::Slowed),
                Some(_) if odometry.twist.is_still() => (Twist::ZERO, Verdict::BlockedByMemory),
                _ => (Twist::ZERO, Verdict::Blocked),
            },
        };
        self.obedience.command(command, &self.chair);
        (MotorCommand(command), verdict)
    }

    fn fault(&self, wish: Twist, odometry: &Odometry, now: f64) -> Option<Fault> {
        let is_fresh = |time: f64| (now - time).abs() <= STALE;
        let Odometry { pose, twist, .. } = odometry;
        let is_sound = pose.is_finite() && twist.is_finite();
        match self.scanned {
            Some((time, false)) if is_fresh(time) => Some(Fault::Blind),
            scanned if !scanned.is_some_and(|(time, _)| is_fresh(time)) => Some(Fault::NoScan),
            _ if !is_fresh(odometry.time) || !is_sound => Some(Fault::NoOdometry),
            _ if self.obedience.has_failed() => Some(Fault::Disobedient),
            _ => (!wish.is_finite()).then_some(Fault::BadWish),
        }
    }

    /// Scales both parts alike, which keeps the curve.
    fn within_limits(&self, wish: Twist, top_speed: f64) -> Twist {
        let excess = (wish.forward.abs() / top_speed).max(wish.turn.abs() / self.chair.top_turn()).max(1.0);
        if top_speed == 0.0 || wish.forward < 0.0 && !self.chair.can_reverse {
            Twist::ZERO
        } else {
            wish.scaled(1.0 / excess)
        }
    }

    /// Gathers all that the chair could meet before it stands.
    fn look_round(&mut self, wish: Twist, odometry: &Odometry, fix: Option<Fix>, now: f64) {
        let (chair, speed) = (&self.chair, wish.forward.abs().max(odometry.twist.forward.abs()));
        let reach =
            chair.spin_radius() + SPARE_REACH + speed * (chair.reaction + STALE + speed.max(1.0) / chair.braking);
        let to_chair = odometry.pose.frame().inverse();
        let seen = self.memory.returns(now).map(|(at, is_old)| (Obstacle { at: to_chair * at, berth: 0.0 }, is_old));
        let fences = Fences { walls: self.redrawn.as_deref().or(self.fences.walls), ..self.fences };
        let mapped =
            fix.into_iter().flat_map(|fix| fences.round_zones(fix, reach).chain(fences.along_walls(chair, fix, reach)));
        self.nearby.clear();
        self.nearby.extend(seen.filter(|(obstacle, _)| obstacle.at.coords.norm() < reach));
        self.nearby.extend(mapped.map(|obstacle| (obstacle, false)));
    }

    /// Speed and turn are each somewhere between what the wheels do and what they are told, so all four are swept.
    fn clear_share(&self, wish: Twist, measured: Twist, late: f64, minds_the_old: bool) -> Option<f64> {
        let obstacles =
            || self.nearby.iter().filter(|(_, is_old)| minds_the_old || !is_old).map(|(obstacle, _)| *obstacle);
        let is_clear = |twist: Twist| can_brake(&self.chair, twist, late, obstacles());
        let may_be = |twist: Twist| twist.is_still() || is_clear(twist);
        let is_safe = |told: Twist| {
            is_clear(told)
                && may_be(Twist { turn: measured.turn, ..told })
                && may_be(Twist { turn: told.turn, ..measured })
        };
        may_be(measured).then(|| SHARES.into_iter().find(|&share| is_safe(wish.scaled(share))))?
    }
}

#[cfg(test)]
mod tests;
