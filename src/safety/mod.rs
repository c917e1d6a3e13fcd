//! The only maker of a motor command. It trusts nothing above it; the map and the pose can only forbid more.
//!
//! Invariant: it starts halted; a rider's stop or a fault halts it until it is released; and a
//! command passes only if the outline, swept until the chair has braked, touches no lidar return
//! and no keep-out zone.

mod fence;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::chair::{Chair, Odometry};
use crate::geometry::{Point, Pose, Twist, distance};
use crate::lidar::{LEAST_RETURNS, Scan};
use crate::world::Zone;

/// Seconds after which a scan or odometry no longer describes the present.
const STALE: f64 = 0.3;
/// Seconds from one check until the braking ordered by the next takes hold.
const REACTION: f64 = 0.25;
const BRAKING: f64 = 1.0;
const TURN_BRAKING: f64 = 2.0;
/// Returns in the blind zone are remembered up to this many metres from the lidar.
const REMEMBERED: f64 = 2.5;
const MARGIN: f64 = 0.015;
/// Added to the margin for each metre a second.
const MARGIN_FOR_SPEED: f64 = 0.06;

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
    Blocked,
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

pub struct Guard {
    chair: Chair,
    zones: Vec<Zone>,
    button: StopButton,
    /// The chair may move for as long as the button stays at this count.
    released_at: Option<Presses>,
    /// The latest scan's time, and whether it had enough returns.
    scanned: Option<(f64, bool)>,
    /// In the odometry frame; those in the blind zone are remembered from earlier scans.
    pub returns: Vec<Point>,
    nearby: Vec<Point>,
}

impl Guard {
    pub fn new(chair: Chair, zones: Vec<Zone>) -> Self {
        Self {
            chair,
            zones,
            button: StopButton::default(),
            released_at: None,
            scanned: None,
            returns: Vec::new(),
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

    pub fn halt(&mut self) {
        self.released_at = None;
    }

    pub fn see(&mut self, scan: &Scan) {
        self.returns.retain(|&point| scan.is_blind_at(point) && distance(point, scan.origin.position) < REMEMBERED);
        let remembered = self.returns.len();
        self.returns.extend(scan.points());
        self.scanned =
            Some((scan.time, (self.returns.len() - remembered) as f64 > LEAST_RETURNS * scan.ranges.len() as f64));
        self.returns.extend(&scan.hidden);
    }

    /// Unknown is not free: until the lidar has looked behind a chair that starts at `pose`, a wall stands there.
    pub fn wall_off_behind(&mut self, pose: Pose) {
        let (behind, side) = (self.chair.tail.hypot(self.chair.half_width) + 0.1, self.chair.half_width + 0.1);
        self.returns.extend((-10..=10).map(|post| pose.to_world(Point::new(-behind, side * f64::from(post) / 10.0))));
    }

    pub fn vet(&mut self, wish: Twist, odometry: &Odometry, on_map: Option<Pose>, now: f64) -> (MotorCommand, Verdict) {
        if self.released_at != Some(self.button.presses()) {
            return (MotorCommand::STOP, Verdict::Halted);
        } else if let Some(fault) = self.fault(wish, odometry, now) {
            self.halt();
            return (MotorCommand::STOP, Verdict::Faulted(fault));
        }
        let reach = self.chair.spin_radius() + 0.2 + 2.0 * self.chair.top_speed.max(odometry.twist.forward.abs());
        let to_chair = odometry.pose.frame().inverse();
        self.nearby.clear();
        self.nearby
            .extend(self.returns.iter().map(|&point| to_chair * point).filter(|point| point.coords.norm() < reach));
        self.nearby.extend(on_map.into_iter().flat_map(|pose| fence::posts(&self.zones, pose, reach)));
        // The chair has moved on since the wheels last reported.
        let age = (now - odometry.time).max(0.0);
        let wish = self.within_limits(wish, fence::top_speed(&self.zones, &self.chair, on_map, REACTION + age));
        match [1.0, 0.7, 0.45, 0.25, 0.1]
            .into_iter()
            .find(|&share| self.is_clear(odometry.twist, wish.scaled(share), age))
        {
            Some(1.0) => (MotorCommand(wish), Verdict::Passed),
            Some(share) => (MotorCommand(wish.scaled(share)), Verdict::Slowed),
            None => (MotorCommand::STOP, Verdict::Blocked),
        }
    }

    fn fault(&self, wish: Twist, odometry: &Odometry, now: f64) -> Option<Fault> {
        let is_fresh = |time: f64| (now - time).abs() <= STALE;
        let Odometry { pose, twist, .. } = odometry;
        let is_sound = pose.is_finite() && (twist.forward + twist.turn).is_finite();
        match self.scanned {
            Some((time, false)) if is_fresh(time) => Some(Fault::Blind),
            scanned if !scanned.is_some_and(|(time, _)| is_fresh(time)) => Some(Fault::NoScan),
            _ if !is_fresh(odometry.time) || !is_sound => Some(Fault::NoOdometry),
            _ => (!(wish.forward + wish.turn).is_finite()).then_some(Fault::BadWish),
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

    /// The wheels are somewhere between what they do and what they are told, so both are swept.
    fn is_clear(&self, measured: Twist, command: Twist, age: f64) -> bool {
        self.can_brake_from(command, age) && (measured.is_still() || self.can_brake_from(measured, age))
    }

    fn can_brake_from(&self, twist: Twist, age: f64) -> bool {
        let seconds = REACTION + age + (twist.forward.abs() / BRAKING).max(twist.turn.abs() / TURN_BRAKING) / 2.0;
        let margin = MARGIN + MARGIN_FOR_SPEED * twist.forward.abs();
        let sweep = seconds * (twist.forward.abs() + twist.turn.abs() * self.chair.spin_radius());
        let steps = (sweep / 0.02).ceil().clamp(1.0, 200.0);
        let in_reach = || {
            self.nearby.iter().map(|&point| (point, self.chair.gap(point))).filter(|(_, gap)| *gap <= margin + sweep)
        };
        let is_clear_at = |step: u32| {
            let to_chair = Pose::default().moved(twist, seconds * f64::from(step) / steps).frame().inverse();
            // What is already inside the margin only forbids coming nearer, so the chair can back away.
            in_reach()
                .all(|(point, gap)| gap == 0.0 || self.chair.gap(to_chair * point) >= margin.min(gap - 0.001).max(1e-6))
        };
        let is_left =
            |point: Point| self.chair.gap(Pose::default().moved(twist, 0.05 / sweep * seconds).to_local(point)) > 0.0;
        in_reach().next().is_none()
            || in_reach().all(|(point, gap)| gap > 0.0 || is_left(point)) && (1..=steps as u32).all(is_clear_at)
    }
}

#[cfg(test)]
mod tests;
