//! A simulated differential-drive chair with lag, noisy odometry and a ray-cast lidar.
//!
//! It is seeded and takes time as an argument, so a ride can be repeated exactly.

mod crowd;
mod walkers;

pub use crowd::{Crowd, PERSON_RADIUS, position_on};
pub use walkers::{Stroller, random_place, walk};

use std::f64::consts::TAU;

use crate::chair::Odometry;
use crate::devices::{Rig, Senses};
use crate::geometry::{Point, Pose, Twist, unit};
use crate::lidar::{Beam, Lidar, Scan};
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
    pub strollers: Vec<Stroller>,
    pub lidars: Vec<Lidar>,
    /// The middles and radii of their bodies or legs now.
    people: Vec<(Point, f64)>,
    random: fastrand::Rng,
    time: f64,
    pose: Pose,
    twist: Twist,
    command: (f64, Twist),
    reckoned: Pose,
    counted: Twist,
    scanned_at: f64,
}

impl<'a> Simulator<'a> {
    pub fn new(field: &'a DistanceField, pose: Pose) -> Self {
        Self {
            field,
            crowd: Crowd::default(),
            strollers: Vec::new(),
            lidars: vec![Lidar::default()],
            people: Vec::new(),
            random: fastrand::Rng::with_seed(7),
            time: 0.0,
            pose,
            twist: Twist::ZERO,
            command: (0.0, Twist::ZERO),
            reckoned: Pose::default(),
            counted: Twist::ZERO,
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

    /// The metres and radians that the wheels have counted in all.
    pub fn counted(&self) -> Twist {
        self.counted
    }

    /// The wheels do not notice.
    pub fn carry_to(&mut self, pose: Pose) {
        self.pose = pose;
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
        self.counted.forward += counted.forward * seconds;
        self.counted.turn += counted.turn * seconds;
        self.time += seconds;
    }

    pub fn advance(&mut self, now: f64) {
        let seconds = now - self.time;
        while now - self.time > 1e-9 {
            self.roll(PHYSICS_STEP.min(now - self.time));
        }
        self.people.clear();
        let middle = self.pose.advanced(0.25).position;
        let strollers = self.strollers.iter_mut().filter_map(|stroller| stroller.step(seconds, middle));
        self.people.extend(self.crowd.discs(now).chain(strollers.map(|body| (body, PERSON_RADIUS))));
    }

    /// For emulated firmware, which is past the safety layer.
    pub fn drive(&mut self, twist: Twist) {
        self.command = (self.time, twist);
    }

    /// What one of the lidars measures, so many radians from straight ahead.
    pub fn range(&mut self, lidar: usize, direction: f64, reach: f64) -> Option<f64> {
        let ray = self.lidars[lidar].eye(self.pose).turned(direction);
        let along = unit(ray.heading);
        let to_person =
            self.people.iter().filter_map(|&person| crowd::range_to(person, ray.position, along)).fold(reach, f64::min);
        let range = self.field.free_run(ray.position, ray.heading, to_person).min(to_person);
        (range < reach).then(|| range + self.noise(RANGE_NOISE))
    }

    fn scan(&mut self) -> Scan {
        let count = self.lidars.len();
        let turn = |lidar: usize| -> Vec<Beam> {
            let beam = |direction: f64| Beam {
                chair: self.reckoned,
                direction,
                range: self.range(lidar, direction, LIDAR_RANGE),
            };
            (0..BEAMS).map(|index| index as f64 * TAU / BEAMS as f64).map(beam).collect()
        };
        let beams: Vec<Vec<Beam>> = (0..count).map(turn).collect();
        let turns: Vec<(&Lidar, &[Beam])> = self.lidars.iter().zip(beams.iter().map(Vec::as_slice)).collect();
        Scan::of_turns(self.time, self.reckoned, &turns)
    }
}

impl Rig for Simulator<'_> {
    fn sense(&mut self, now: f64) -> Senses {
        self.advance(now);
        let is_due = now - self.scanned_at > SCAN_PERIOD - 1e-6;
        if is_due {
            self.scanned_at = now;
        }
        Senses {
            odometry: Odometry { time: now, pose: self.reckoned, twist: self.twist },
            scan: is_due.then(|| self.scan()),
            ..Senses::default()
        }
    }

    fn send(&mut self, command: MotorCommand) {
        self.drive(command.twist());
    }
}
