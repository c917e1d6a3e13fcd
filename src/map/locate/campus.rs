//! A long simulated ride on a route graph, with odometry that drifts badly, for RouteLoc's test and benchmark.

use fastrand::Rng;

use super::{Locator, Start};
use crate::base::{Point, Pose, Scan, Twist, bearing, distance, wrap};
use crate::map::world::{Skeleton, World};

const STEP: f64 = 0.1;
/// Radians of false turn for each metre: a full circle in about 1.5 km.
const DRIFT: f64 = 0.004;

/// The true pose and the odometry, every 10 cm. The rider weaves, cuts corners, and now and then turns round.
pub fn ride(skeleton: &Skeleton, metres: f64, seed: u64) -> Vec<(Pose, Pose)> {
    let mut random = Rng::with_seed(seed);
    let mut ends = skeleton.stretches[random.usize(..skeleton.stretches.len())].ends;
    let (line, length) = (|ends| skeleton.start(ends), |ends| skeleton.length(ends));
    let (mut pose, mut reckoned, mut aside) = (line(ends).advanced(length(ends) * 0.4), Pose::default(), 0.0);
    let mut roll = || {
        let along = line(ends).to_local(pose.position).x;
        if along > length(ends) - 1.2 {
            let from_there = skeleton.both_ways().map(|(ends, _)| ends);
            let onward: Vec<[usize; 2]> = from_there.filter(|next| next[0] == ends[1] && next[1] != ends[0]).collect();
            ends = random.choice(onward).unwrap_or([ends[1], ends[0]]);
        } else if along > 5.0 && random.f64() < STEP / 500.0 {
            ends.reverse();
        }
        aside = if random.f64() < STEP / 12.0 { 1.6 * random.f64() - 0.8 } else { aside };
        let target = line(ends).to_world(Point::new(line(ends).to_local(pose.position).x + 2.0, aside));
        let turn = (1.5 * wrap(bearing(pose.position, target) - pose.heading)).clamp(-2.0, 2.0);
        pose = pose.moved(Twist { forward: 1.0, turn }, STEP);
        reckoned =
            reckoned.moved(Twist { forward: 1.02, turn: 1.04 * turn + DRIFT + 0.1 * (random.f64() - 0.5) }, STEP);
        (pose, reckoned)
    };
    (0..(metres / STEP) as usize).map(|_| roll()).collect()
}

/// What became of a ride with no lidar, from a start that was not given.
#[derive(Debug)]
pub struct Outcome {
    pub metres_until_sure: f64,
    /// From then on.
    pub share_sure: f64,
    /// Sorted.
    pub errors: Vec<f64>,
    pub odometry_error: f64,
}

pub fn locate(world: &World, ride: &[(Pose, Pose)]) -> Outcome {
    let (mut locator, nothing) = (Locator::new(world, Start::Unknown), Scan::default());
    let error = |&(truth, reckoned): &(Pose, Pose)| {
        Some(distance(locator.locate(reckoned, Some(&nothing))?.position, truth.position))
    };
    let found: Vec<Option<f64>> = ride.iter().map(error).skip_while(Option::is_none).collect();
    let mut errors: Vec<f64> = found.iter().flatten().copied().collect();
    errors.sort_by(f64::total_cmp);
    let (first, last) = (ride[0], ride[ride.len() - 1]);
    Outcome {
        metres_until_sure: (ride.len() - found.len()) as f64 * STEP,
        share_sure: errors.len() as f64 / found.len() as f64,
        errors,
        odometry_error: distance(first.0.then(first.1.step_to(last.1)).position, last.0.position),
    }
}
