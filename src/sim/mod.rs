//! A simulated chair with the faults of a real one: late and slipping wheels, casters, and a cheap lidar in the
//! rider's shadow.
//!
//! It is seeded and takes time as an argument, so a ride can be repeated exactly.

mod body;
mod crowd;
pub mod emulation;
mod fault;
mod optics;
mod walkers;

pub use crowd::{Crowd, PERSON_RADIUS, position_on};
pub use fault::Fault;
pub use walkers::{Stroller, random_place, walk};

use body::{Body, INSTANT};
use optics::{ASKEW, Optics, RIDER};

use crate::base::{Beam, Chair, DistanceField, Lidar, Odometry, Point, Pose, Scan, Senses, Twist, unit};
use crate::safety::MotorCommand;
use crate::session::Rig;

/// In seconds. The wheels' reports come two steps late.
const PHYSICS_STEP: f64 = 0.01;
/// As on an RPLIDAR A1, so that the angles differ from turn to turn.
const TURNS_A_SECOND: f64 = 5.5;
const BEAMS_A_SECOND: f64 = 2000.0;
const LIDAR_REACH_METRES: f64 = 30.0;
/// Strollers keep their distance from the point so many metres ahead of the axle.
const MIDDLE_AHEAD: f64 = 0.25;
const SEED: u64 = 7;

/// Something round that the map does not show.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub middle: Point,
    pub radius: f64,
    /// It stops beams, and returns none.
    pub is_dark: bool,
}

/// One lidar's turn so far, its last whole one, and the true distance along its last beam.
#[derive(Clone, Default)]
struct Sweep {
    beams: Vec<Beam>,
    turn: Vec<Beam>,
    last_distance: f64,
}

pub struct Simulator<'a> {
    /// What the lidar sees, which need not be what the map shows.
    pub field: &'a DistanceField,
    pub crowd: Crowd,
    pub strollers: Vec<Stroller>,
    pub things: Vec<Disc>,
    pub lidars: Vec<Lidar>,
    pub optics: Optics,
    pub fault: Option<Fault>,
    body: Body,
    /// The things, and people's bodies or legs, now.
    discs: Vec<Disc>,
    sweeps: [Sweep; 2],
    beams_cast: u64,
    /// What the wheels have said in the last three steps, the oldest first, and the last that got through.
    reports: [Odometry; 3],
    reported: Odometry,
    random: fastrand::Rng,
    time: f64,
}

impl<'a> Simulator<'a> {
    #[cfg(test)]
    pub fn new(field: &'a DistanceField, pose: Pose) -> Self {
        Self::of(field, pose, &Chair::default())
    }

    /// With the braking and the delay of another chair.
    pub fn of(field: &'a DistanceField, pose: Pose, chair: &Chair) -> Self {
        Self {
            field,
            crowd: Crowd::default(),
            strollers: Vec::new(),
            things: Vec::new(),
            lidars: vec![Lidar::before_the_rider()],
            optics: Optics::default(),
            fault: None,
            body: Body::new(pose, chair),
            discs: Vec::new(),
            sweeps: Default::default(),
            beams_cast: 0,
            reports: Default::default(),
            reported: Odometry::default(),
            random: fastrand::Rng::with_seed(SEED),
            time: 0.0,
        }
    }

    /// For the trace and for tests.
    pub fn true_twist(&self) -> Twist {
        self.body.twist
    }

    pub fn true_pose(&self) -> Pose {
        self.body.pose
    }

    /// The last command.
    pub fn told(&self) -> Twist {
        self.body.told()
    }

    /// The metres and radians that the wheels have counted in all, and their speed.
    pub fn counted(&self) -> (Twist, Twist) {
        (self.body.counted, self.body.counted_speed)
    }

    /// The wheels do not notice.
    pub fn carry_to(&mut self, pose: Pose) {
        self.body.pose = pose;
    }

    pub fn advance(&mut self, now: f64) {
        let seconds = now - self.time;
        while now - self.time > INSTANT {
            let step = PHYSICS_STEP.min(now - self.time);
            self.body.roll(self.time, step, self.fault, &mut self.random);
            self.time += step;
            self.reports.rotate_left(1);
            self.reports[2] = Odometry { time: self.time, pose: self.body.reckoned, twist: self.body.counted_speed };
        }
        let middle = self.body.pose.advanced(MIDDLE_AHEAD).position;
        let strollers = self.strollers.iter_mut().filter_map(|stroller| stroller.step(seconds, middle));
        let people = self.crowd.discs(now).chain(strollers.map(|body| (body, PERSON_RADIUS)));
        self.discs.clone_from(&self.things);
        self.discs.extend(people.map(|(middle, radius)| Disc { middle, radius, is_dark: false }));
    }

    /// For emulated firmware, which is past the safety layer.
    pub fn drive(&mut self, twist: Twist) {
        self.body.drive(twist, self.time);
    }

    /// What one of the lidars measures, so many radians from straight ahead.
    pub fn range(&mut self, lidar: usize, direction: f64, reach: f64) -> Option<f64> {
        if self.lidars[lidar].is_masked(direction) {
            return Some(RIDER);
        }
        let ray = self.lidars[lidar].eye(self.body.pose).turned(direction + ASKEW);
        let along = unit(ray.heading);
        let met = |disc: &Disc| Some((crowd::range_to((disc.middle, disc.radius), ray.position, along)?, disc.is_dark));
        let (to_disc, is_dark) =
            self.discs.iter().filter_map(met).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((reach, false));
        let metres = self.field.free_run(ray.position, ray.heading, to_disc.min(reach));
        let before = std::mem::replace(&mut self.sweeps[lidar].last_distance, metres);
        let returns = metres < reach && !(is_dark && metres >= to_disc) && self.fault != Some(Fault::LidarBlind);
        self.optics.measure(metres, before, &mut self.random).filter(|_| returns)
    }

    /// Casts the beams that are due, and gives the scan that they complete. The lidars have made a turn before the start.
    fn sweep(&mut self) -> Option<Scan> {
        let turns_after = |beams: u64| beams as f64 / BEAMS_A_SECOND * TURNS_A_SECOND;
        let mut is_complete = false;
        while turns_after(self.beams_cast) <= 1.0 + self.time * TURNS_A_SECOND {
            let turns = turns_after(self.beams_cast);
            self.beams_cast += 1;
            let ends_a_turn = turns_after(self.beams_cast).floor() > turns.floor();
            for index in 0..self.lidars.len() {
                let direction = self.lidars[index].direction(self.lidars[index].seam() + 360.0 * turns.fract());
                let beam = Beam {
                    chair: self.body.reckoned,
                    direction,
                    range: self.range(index, direction, LIDAR_REACH_METRES),
                };
                let sweep = &mut self.sweeps[index];
                sweep.beams.push(beam);
                if ends_a_turn {
                    std::mem::swap(&mut sweep.beams, &mut sweep.turn);
                    sweep.beams.clear();
                }
            }
            is_complete |= ends_a_turn;
        }
        is_complete.then(|| {
            let turns: Vec<(&Lidar, &[Beam])> =
                self.lidars.iter().zip(&self.sweeps).map(|(lidar, sweep)| (lidar, &sweep.turn[..])).collect();
            Scan::of_turns(self.time, self.body.reckoned, &turns)
        })
    }
}

impl Rig for Simulator<'_> {
    fn sense(&mut self, now: f64) -> Senses {
        let mut scan = None;
        loop {
            self.advance(now.min(self.time + PHYSICS_STEP));
            scan = self.sweep().or(scan);
            if now - self.time < INSTANT {
                break;
            }
        }
        self.reported = if self.fault == Some(Fault::ChairSilent) { self.reported } else { self.reports[0] };
        let scan = scan.filter(|_| self.fault != Some(Fault::LidarSilent));
        Senses { odometry: self.reported, scan, ..Senses::default() }
    }

    fn send(&mut self, command: MotorCommand) {
        self.drive(command.twist());
    }
}
