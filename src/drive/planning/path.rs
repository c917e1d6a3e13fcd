//! Paths as closely sampled stretches with a speed at every point.

use super::moves::Move;
use super::space::{NO_TURN_RADIANS, Space};
use crate::base::{Chair, Limits, Linear, NEGLIGIBLE, Point, Pose, Twist, distance, nearest_on_segment};

/// From one sample to the next: the metres that any part of the chair moves, by its clearance.
const SAMPLE_SPACING: Linear = Linear { base: 0.02, rate: 0.2 };
const SAME_SAMPLE_METRES: f64 = 1e-4;
/// Radians from one rate of a turn on the spot to the next.
pub(super) const SPIN_STEP: f64 = 0.05;
/// The share of the comfortable angular braking that such a turn plans with.
const SPIN_BRAKING_SHARE: f64 = 0.6;
/// A jump in curvature is driven through over about this many metres.
const BLEND: f64 = 0.15;
/// The shares of a speed that are tried until the chair could stop on its present arc, as the safety layer demands.
const STOPPING_SHARES: [f64; 6] = [1.0, 0.9, 0.8, 0.7, 0.55, 0.4];
/// Seconds by which the safety layer's view is older than the plan's, and the metres that such a stop must leave.
const STOPPING_LAG: f64 = 0.07;
const STOPPING_GAP: Linear = Linear { base: 0.025, rate: 0.06 };
/// Seconds that easing to rest and setting off again add to a stretch.
const RESTING_SECONDS: f64 = 1.0;
/// The share of the steering that may go into speeding up or slowing down in a bend.
const BEND_SHARE: f64 = 0.7;

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub pose: Pose,
    pub curvature: f64,
    /// Metres from the stretch's start.
    pub along: f64,
    pub speed: f64,
    pub clearance: f64,
}

/// What is driven from one standstill to the next.
#[derive(Clone, Debug)]
pub enum Stretch {
    Drive {
        gear: f64,
        samples: Vec<Sample>,
    },
    /// `rates` are the radians a second at each `SPIN_STEP` short of its end.
    Spin {
        to: f64,
        angle: f64,
        rates: Vec<f64>,
    },
}

impl Stretch {
    /// The gear and the samples; none for a turn on the spot.
    pub(super) fn as_drive(&self) -> Option<(f64, &[Sample])> {
        if let Self::Drive { gear, samples } = self { Some((*gear, samples)) } else { None }
    }

    /// From rest to rest.
    pub fn seconds(&self, limits: &Limits) -> f64 {
        let samples = match *self {
            Self::Spin { ref rates, .. } => {
                let most = rates.iter().copied().fold(0.0, f64::max);
                return rates.iter().map(|rate| SPIN_STEP / rate).sum::<f64>()
                    + most / limits.turning
                    + RESTING_SECONDS;
            }
            Self::Drive { ref samples, .. } => samples,
        };
        let (mut seconds, mut speed): (f64, f64) = (RESTING_SECONDS, 0.0);
        for pair in samples.windows(2) {
            let metres = pair[1].along - pair[0].along;
            let next = pair[1].speed.min((speed.powi(2) + 2.0 * limits.acceleration * metres).sqrt());
            (seconds, speed) = (seconds + 2.0 * metres / (speed + next).max(NEGLIGIBLE), next);
        }
        seconds
    }
}

pub fn stretches(space: &Space, moves: &[Move]) -> Vec<Stretch> {
    let stretch = |moves: &[Move]| {
        let gear = moves[0].gear();
        if gear != 0.0 {
            return Some(Stretch::Drive { gear, samples: with_speeds(space, gear, sampled(space, moves)) });
        }
        let angle: f64 = moves.iter().map(|step| if let Move::Spin { angle, .. } = step { *angle } else { 0.0 }).sum();
        let end = moves.last()?.at(1.0).0;
        (angle.abs() > NO_TURN_RADIANS).then(|| spin(space, end, angle))
    };
    moves.chunk_by(|a, b| a.gear() == b.gear()).filter_map(stretch).collect()
}

/// One drive through the samples of several, with its speeds worked out anew.
pub fn joined(space: &Space, gear: f64, pieces: &[&[Sample]]) -> Stretch {
    let mut samples = pieces.concat();
    samples.dedup_by(|next, last| distance(last.pose.position, next.pose.position) < SAME_SAMPLE_METRES);
    let (mut last, mut along) = (samples[0].pose.position, 0.0);
    for sample in &mut samples {
        along += distance(std::mem::replace(&mut last, sample.pose.position), last);
        sample.along = along;
    }
    Stretch::Drive { gear, samples: with_speeds(space, gear, samples) }
}

/// As fast as the clearance allows, and no faster than the chair can slow down from for what follows.
fn spin(space: &Space, end: Pose, angle: f64) -> Stretch {
    let (braking, mut later) = (SPIN_BRAKING_SHARE * space.chair.limits().turning, f64::INFINITY);
    let rate = |step: u32| {
        let clearance = space.clearance(end.turned(-(f64::from(step) * SPIN_STEP).copysign(angle)));
        later = space.pace.spin_rate(clearance).min((later * later + 2.0 * braking * SPIN_STEP).sqrt());
        later
    };
    Stretch::Spin { to: end.heading, angle, rates: (0..=(angle.abs() / SPIN_STEP) as u32).map(rate).collect() }
}

fn drives(path: &[Stretch]) -> impl Iterator<Item = (f64, &[Sample])> {
    path.iter().filter_map(Stretch::as_drive)
}

pub fn length_of(path: &[Stretch]) -> f64 {
    drives(path).map(|(_, samples)| samples[samples.len() - 1].along).sum()
}

pub fn seconds_of(path: &[Stretch], chair: &Chair) -> f64 {
    path.iter().map(|stretch| stretch.seconds(&chair.limits())).sum()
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

fn sampled(space: &Space, moves: &[Move]) -> Vec<Sample> {
    let mut samples: Vec<Sample> = Vec::new();
    for step in moves {
        let mut stride = step.strides(space.chair.nose);
        // Each move begins where the last has ended.
        if !samples.is_empty() {
            stride(0.0);
        }
        while let Some((pose, curvature)) =
            stride(SAMPLE_SPACING.at(samples.last().map_or(0.0, |last| last.clearance.max(0.0))))
        {
            let along = samples.last().map_or(0.0, |last| last.along + distance(last.pose.position, pose.position));
            // A curve's bend can spike over no length at all, which is nothing to steer by.
            let curvature = curvature.clamp(-space.sharpest(), space.sharpest());
            samples.push(Sample { pose, curvature, along, speed: 0.0, clearance: space.clearance(pose) });
        }
    }
    samples
}

/// The fastest speeds that clearance and curvature allow, and that the chair can get to and from in time.
fn with_speeds(space: &Space, gear: f64, mut samples: Vec<Sample>) -> Vec<Sample> {
    let (limits, pace, end) = (space.chair.limits(), &space.pace, samples[samples.len() - 1].along);
    for index in 0..samples.len() {
        let sample = samples[index];
        let near = |metres: f64| samples.partition_point(|other| other.along < sample.along + metres);
        let (before, after) =
            (samples[near(-BLEND / 2.0).min(index.max(1) - 1)], samples[near(BLEND / 2.0).min(samples.len() - 1)]);
        let tightening = (after.curvature - before.curvature).abs() / (after.along - before.along).max(BLEND);
        let to_the_end = (2.0 * limits.braking() * (end - sample.along)).sqrt();
        let limit = pace.speed(sample.clearance, sample.curvature, gear).min((pace.steering / tightening).sqrt());
        let limit = limit.min(space.zone_speed(sample.pose)).min(to_the_end);
        let mut speeds = STOPPING_SHARES.into_iter().map(|share| share * limit);
        let speed = speeds.clone().find(|&speed| could_stop(space, &sample, gear * speed)).or(speeds.next_back());
        samples[index].speed = speed.unwrap_or(limit);
    }
    let count = samples.len();
    let mut within_reach = |from: usize, to: usize, most: f64| {
        let change = most.min(BEND_SHARE * pace.steering / samples[to].curvature.abs());
        let metres = (samples[to].along - samples[from].along).abs();
        samples[to].speed = samples[to].speed.min((samples[from].speed.powi(2) + 2.0 * change * metres).sqrt());
    };
    (1..count).for_each(|index| within_reach(index - 1, index, limits.acceleration));
    (1..count).rev().for_each(|index| within_reach(index, index - 1, limits.braking()));
    samples
}

fn could_stop(space: &Space, sample: &Sample, forward: f64) -> bool {
    let twist = Twist { forward, turn: forward * sample.curvature };
    let seconds = space.chair.stopping_seconds(twist) + STOPPING_LAG;
    let needed = STOPPING_GAP.at(forward.abs()).min(sample.clearance / 2.0);
    let sweep = seconds * (forward.abs() + twist.turn.abs() * space.chair.spin_radius());
    let is_clear = |share: f64| {
        space.field.outline_clearance(space.chair, sample.pose.moved(twist, share * seconds), needed) >= needed
    };
    [1.0, 0.5].into_iter().all(|share| sample.clearance - share * sweep > needed || is_clear(share))
}
