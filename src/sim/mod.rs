//! A simulated differential-drive chair with lag, noisy odometry and a ray-cast lidar.
//!
//! It is seeded and takes time as an argument, so a ride can be repeated exactly.

mod crowd;
mod walkers;

pub use crowd::{Crowd, PERSON_RADIUS, position_on};
pub use walkers::{random_place, walk};

use std::f64::consts::{PI, TAU};

use crate::chair::{Chair, Odometry, Scan};
use crate::devices::{Rig, Senses};
use crate::geometry::{Point, Pose, Twist, angle_between, unit};
use crate::locate::Locator;
use crate::safety::MotorCommand;
use crate::world::DistanceField;

const PHYSICS_STEP: f64 = 0.01;
/// The time constant with which the wheels follow a command.
const LAG: f64 = 0.12;
/// As on a WHILL chair, in metres and radians a second squared.
const MOST_ACCELERATION: Twist = Twist { forward: 1.7, turn: 4.0 };
/// A command lapses unless it is repeated.
const WATCHDOG: f64 = 0.2;
const SCAN_PERIOD: f64 = 0.1;
const BEAMS: usize = 360;
const LIDAR_RANGE: f64 = 30.0;
const RANGE_NOISE: f64 = 0.005;

pub struct Simulator<'a> {
    pub field: &'a DistanceField,
    pub crowd: Crowd,
    chair: Chair,
    random: fastrand::Rng,
    time: f64,
    pose: Pose,
    twist: Twist,
    command: (f64, Twist),
    reckoned: Pose,
    scanned_at: f64,
}

impl<'a> Simulator<'a> {
    pub fn new(field: &'a DistanceField, chair: Chair, pose: Pose) -> Self {
        Self {
            field,
            crowd: Crowd::default(),
            chair,
            random: fastrand::Rng::with_seed(7),
            time: 0.0,
            pose,
            twist: Twist::ZERO,
            command: (0.0, Twist::ZERO),
            reckoned: Pose::default(),
            scanned_at: f64::MIN,
        }
    }

    pub fn true_twist(&self) -> Twist {
        self.twist
    }

    /// For the trace.
    pub fn true_pose(&self) -> Pose {
        self.pose
    }

    fn noise(&mut self, size: f64) -> f64 {
        (self.random.f64() * 2.0 - 1.0) * size
    }

    fn roll(&mut self, seconds: f64) {
        let target = if self.time - self.command.0 < WATCHDOG { self.command.1 } else { Twist::ZERO };
        let follow = |value: f64, target: f64, most: f64| {
            let next = value + ((target - value) / LAG).clamp(-most, most) * seconds;
            if target == 0.0 && next.abs() < 0.002 { 0.0 } else { next }
        };
        self.twist = Twist {
            forward: follow(self.twist.forward, target.forward, MOST_ACCELERATION.forward),
            turn: follow(self.twist.turn, target.turn, MOST_ACCELERATION.turn),
        };
        self.pose = self.pose.moved(self.twist, seconds);
        // One tyre is half a percent larger than the other, and both slip a little.
        let counted = Twist {
            forward: self.twist.forward * (1.0025 + self.noise(0.03)),
            turn: self.twist.turn * (1.0 + self.noise(0.05)) + 0.01 * self.twist.forward,
        };
        self.reckoned = self.reckoned.moved(counted, seconds);
        self.time += seconds;
    }

    fn scan(&mut self) -> Scan {
        let mount = self.chair.lidar_mount();
        let mounted = |pose: Pose| Pose::new(pose.to_world(mount.position), pose.heading + mount.heading);
        let (eye, origin, angle_step) = (mounted(self.pose), mounted(self.reckoned), TAU / BEAMS as f64);
        let (people, blind): (Vec<Point>, _) =
            (self.crowd.at(self.time).collect(), [PI - mount.heading, self.chair.lidar_blind.to_radians()]);
        let mut beam = |index: usize| {
            let angle = index as f64 * angle_step;
            let direction = unit(eye.heading + angle);
            let to_person = people
                .iter()
                .filter_map(|&person| crowd::range_to(person, eye.position, direction))
                .fold(LIDAR_RANGE, f64::min);
            let range = self.field.free_run(eye.position, eye.heading + angle, to_person).min(to_person);
            let is_blind = angle_between(angle, blind[0]) < blind[1] / 2.0;
            (range < LIDAR_RANGE && !is_blind).then(|| range + self.noise(RANGE_NOISE))
        };
        let ranges = (0..BEAMS).map(&mut beam).collect();
        Scan { time: self.time, origin, angle_step, ranges, blind }
    }
}

impl Rig for Simulator<'_> {
    fn sense(&mut self, now: f64) -> Senses {
        while now - self.time > 1e-9 {
            self.roll(PHYSICS_STEP.min(now - self.time));
        }
        let is_due = now - self.scanned_at > SCAN_PERIOD - 1e-6;
        if is_due {
            self.scanned_at = now;
        }
        Senses {
            odometry: Odometry { time: now, pose: self.reckoned, twist: self.twist },
            scan: is_due.then(|| self.scan()),
        }
    }

    fn send(&mut self, command: MotorCommand) {
        self.command = (self.time, command.twist());
    }
}

/// The simulated chair is told where it is.
impl Locator for Simulator<'_> {
    fn locate(&mut self, _: &Senses) -> Option<Pose> {
        Some(self.pose)
    }
}
