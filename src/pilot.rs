//! Carries out a ride, stop by stop, behind the safety layer. One call is one control cycle.

use crate::chair::Chair;
use crate::devices::Senses;
use crate::dialogue::News;
use crate::geometry::{Pose, Twist, distance};
use crate::motion::{Leg, Tracker, plan};
use crate::resolve::Stop;
use crate::safety::{Guard, MotorCommand, Verdict};
use crate::world::World;

/// Seconds from one control cycle to the next.
pub const CYCLE: f64 = 0.05;
/// Seconds without headway before the chair says so, and before it gives up.
const BLOCKED_AFTER: f64 = 3.0;
const GIVE_UP_AFTER: f64 = 20.0;
/// Seconds spent at a named stop on the way.
const DWELL: f64 = 2.0;

struct Ride {
    stops: Vec<Stop>,
    next: usize,
    tracker: Option<Tracker>,
    waits_until: f64,
    /// When and where the chair last made headway.
    headway: (f64, Pose),
    has_complained: bool,
}

pub struct Pilot<'a> {
    world: &'a World,
    chair: Chair,
    guard: Guard,
    ride: Option<Ride>,
    sent: Twist,
}

impl<'a> Pilot<'a> {
    pub fn new(world: &'a World, chair: Chair) -> Self {
        Self { world, chair, guard: Guard::new(chair), ride: None, sent: Twist::ZERO }
    }

    pub fn set_off(&mut self, stops: Vec<Stop>) {
        self.ride = Some(Ride {
            stops,
            next: 0,
            tracker: None,
            waits_until: 0.0,
            headway: Default::default(),
            has_complained: false,
        });
        self.guard.release();
    }

    pub fn halt(&mut self) {
        self.guard.stop_button().press();
        self.ride = None;
    }

    pub fn cycle(&mut self, now: f64, senses: &Senses, pose: Option<Pose>) -> (MotorCommand, Option<News>) {
        if let Some(scan) = &senses.scan {
            self.guard.see(scan);
        }
        let (wish, mut news) = match (self.ride.is_some(), pose) {
            (false, _) => (Twist::ZERO, None),
            (true, None) => (Twist::ZERO, Some(News::Lost)),
            (true, Some(pose)) => self.steer(now, pose, senses.odometry.twist),
        };
        let (command, verdict) = self.guard.vet(wish, &senses.odometry, now);
        if let Verdict::Faulted(fault) = verdict {
            news = Some(News::Fault(fault));
        }
        self.sent = command.twist();
        (command, news)
    }

    fn steer(&mut self, now: f64, pose: Pose, measured: Twist) -> (Twist, Option<News>) {
        let Some(ride) = self.ride.as_mut().filter(|ride| ride.next < ride.stops.len()) else {
            return (Twist::ZERO, None);
        };
        let stop = &ride.stops[ride.next];
        let Some(tracker) = &mut ride.tracker else {
            if now < ride.waits_until || !measured.is_still() {
                return (Twist::ZERO, None);
            }
            let leg = Leg { goal: stop.pose, via: &stop.via, reversing: stop.reversing };
            ride.tracker = plan(self.world, &self.chair, pose, &leg).map(Tracker::new);
            ride.headway = (now, pose);
            return (Twist::ZERO, ride.tracker.is_none().then_some(News::NoPath));
        };
        let Some(wish) = tracker.wish(pose, self.sent, measured, CYCLE) else {
            ride.waits_until = now + if stop.landmark.is_some() { DWELL } else { 0.0 };
            (ride.tracker, ride.next) = (None, ride.next + 1);
            return (Twist::ZERO, Some(News::Reached(ride.next - 1)));
        };
        let nose = |pose: Pose| pose.advanced(self.chair.nose).position;
        if distance(nose(pose), nose(ride.headway.1)) > 0.05 {
            (ride.headway, ride.has_complained) = ((now, pose), false);
        }
        let news = match now - ride.headway.0 {
            GIVE_UP_AFTER.. => Some(News::GaveUp),
            BLOCKED_AFTER.. if !std::mem::replace(&mut ride.has_complained, true) => Some(News::Blocked),
            _ => None,
        };
        (wish, news)
    }
}
