//! Paths as closely sampled stretches with a speed at every point.

use super::moves::Move;
use super::space::{NO_TURN_RADIANS, Space};
use crate::base::{Point, Pose, distance, nearest_on_segment};

/// From one sample to the next: metres, and the most as a share of the move.
const SAMPLE_SPACING: f64 = 0.02;
const LONGEST_SHARE: f64 = 0.05;
/// The clearance of a turn on the spot is taken in so many steps.
const SPIN_STEPS: u32 = 20;
/// A jump in curvature is driven through over about this many metres.
const BLEND: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub pose: Pose,
    pub curvature: f64,
    /// Metres from the stretch's start.
    pub along: f64,
    pub speed: f64,
}

/// What is driven from one standstill to the next.
#[derive(Clone, Debug)]
pub enum Stretch {
    Drive { gear: f64, samples: Vec<Sample> },
    Spin { to: f64, angle: f64, top_rate: f64 },
}

impl Stretch {
    /// The gear and the samples; none for a turn on the spot.
    pub(super) fn as_drive(&self) -> Option<(f64, &[Sample])> {
        if let Self::Drive { gear, samples } = self { Some((*gear, samples)) } else { None }
    }
}

pub fn stretches(space: &Space, moves: &[Move]) -> Vec<Stretch> {
    let stretch = |moves: &[Move]| {
        let gear = moves[0].gear();
        if gear != 0.0 {
            return Some(Stretch::Drive { gear, samples: with_speeds(space, gear, sampled(moves)) });
        }
        let angle: f64 = moves.iter().map(|step| if let Move::Spin { angle, .. } = step { *angle } else { 0.0 }).sum();
        let shares = (0..=SPIN_STEPS).map(|part| f64::from(part) / f64::from(SPIN_STEPS));
        let poses = moves.iter().flat_map(|step| shares.clone().map(|share| step.at(share).0));
        let top_rate = poses.map(|pose| space.spin_rate(space.clearance(pose))).fold(f64::MAX, f64::min);
        let to = moves.last()?.at(1.0).0.heading;
        (angle.abs() > NO_TURN_RADIANS).then_some(Stretch::Spin { to, angle, top_rate })
    };
    moves.chunk_by(|a, b| a.gear() == b.gear()).filter_map(stretch).collect()
}

fn drives(path: &[Stretch]) -> impl Iterator<Item = (f64, &[Sample])> {
    path.iter().filter_map(Stretch::as_drive)
}

pub fn length_of(path: &[Stretch]) -> f64 {
    drives(path).map(|(_, samples)| samples[samples.len() - 1].along).sum()
}

/// The metres of it that are driven backwards.
pub fn reversed_in(path: &[Stretch]) -> f64 {
    drives(path).filter(|(gear, _)| *gear < 0.0).map(|(_, samples)| samples[samples.len() - 1].along).sum()
}

/// How far it gets from the line between two points.
pub fn straying_of(path: &[Stretch], from: Point, to: Point) -> f64 {
    let points = drives(path).flat_map(|(_, samples)| samples).map(|sample| sample.pose.position);
    points.map(|point| distance(point, nearest_on_segment(point, from, to))).fold(0.0, f64::max)
}

fn sampled(moves: &[Move]) -> Vec<Sample> {
    let (pose, curvature) = moves[0].at(0.0);
    let mut samples = vec![Sample { pose, curvature, along: 0.0, speed: 0.0 }];
    for step in moves {
        let mut share = 0.0;
        while share < 1.0 {
            share = (share + (SAMPLE_SPACING / step.metres_per_share(share).max(1e-3)).min(LONGEST_SHARE)).min(1.0);
            let ((pose, curvature), last) = (step.at(share), samples[samples.len() - 1]);
            let along = last.along + distance(last.pose.position, pose.position);
            samples.push(Sample { pose, curvature, along, speed: 0.0 });
        }
    }
    samples
}

/// The fastest speeds that clearance and curvature allow and from which the chair can slow in time.
fn with_speeds(space: &Space, gear: f64, mut samples: Vec<Sample>) -> Vec<Sample> {
    let limits = space.chair.limits();
    for index in 0..samples.len() {
        let sample = samples[index];
        let later = samples[index..].iter().find(|later| later.along >= sample.along + BLEND).unwrap_or(&sample);
        let tightening = (later.curvature - sample.curvature).abs() / BLEND;
        let limit = space.speed_limit(space.clearance(sample.pose), sample.curvature, gear);
        let by_tightening = (limits.turning / tightening.max(1e-6)).sqrt();
        samples[index].speed = limit.min(space.zone_speed(sample.pose)).min(by_tightening);
    }
    let mut next: Option<Sample> = None;
    for sample in samples.iter_mut().rev() {
        let can_brake =
            next.map_or(0.0, |next| (next.speed.powi(2) + 2.0 * limits.braking() * (next.along - sample.along)).sqrt());
        sample.speed = sample.speed.min(can_brake);
        next = Some(*sample);
    }
    samples
}
