//! Holds a scan against the map: how well it fits at a pose, and the pose nearby where it fits best.
//!
//! A beam that ends early has met a person or a thing, and says little. One that passes through a wall says much.

use fastrand::Rng;
use nalgebra::Vector3;

use super::estimate::Estimate;
use super::surfaces::{Passage, Surfaces};
use crate::base::{Point, Pose, Scan, bell, distance};
use crate::map::steps::{Leeway, largest_shift, offset, shifted};

const FEWEST_RETURNS: usize = 10;
/// How many returns weigh a particle, judge a fit, and refine a pose at first and at last.
const PARTICLE_RETURNS: usize = 30;
pub const FIT_RETURNS: usize = 60;
const COARSE_RETURNS: usize = 90;
const MOST_RETURNS: usize = 360;
/// Metres that a return may lie from its surface; with each metre of range, more in refining and more in judging.
const NOISE: f64 = 0.05;
const NOISE_A_METRE: f64 = 0.004;
const TOLERANCE_A_METRE: f64 = 0.01;

/// The share of a beam that counts as a hit, or as having gone through, by what it has passed and how it ends.
const HIT_PAST_UNKNOWN: f64 = 0.6;
const MISS_PAST_UNKNOWN: f64 = 0.4;
const HIT_PAST_WALL: f64 = 0.4;
const WALL_EXCUSED_BY_HIT: f64 = 0.7;
/// Neighbouring beams err alike, so a scan counts as this many, each with these costs in log likelihood.
const INDEPENDENT_BEAMS: f64 = 25.0;
const MISS_COST: f64 = 1.3;
const THROUGH_COST: f64 = 1.2;
/// Shares of the beams. With ample hits no further peaks are climbed.
const CONVINCING_HITS: f64 = 0.6;
const CONVINCING_THROUGH: f64 = 0.2;
const CONTRADICTING_THROUGH: f64 = 0.3;
const CONTRADICTING_THROUGH_A_HIT: f64 = 0.7;
const AMPLE_HITS: f64 = 0.8;

/// Each round of refining keeps a share of the slack, until a correction is below so many metres or radians.
const MOST_ROUNDS: usize = 12;
const MOST_SLACK_METRES: f64 = 0.25;
const SLACK_KEPT: f64 = 0.65;
const CONVERGED: f64 = 3e-4;
/// How far a turn is taken to move the returns.
const METRES_A_RADIAN: f64 = 3.0;
/// The number of batches grows with the spread, and each holds this many particles for every batch that there is.
const BATCHES_A_METRE_RADIAN: f64 = 400.0;
const MOST_BATCHES: f64 = 8.0;
const PARTICLES_A_BATCH: usize = 20;
/// What a unit of surprise costs a particle.
const SURPRISE_IN_RETURNS: f64 = 0.5;
/// A particle this near climbs the same peak. Another peak needs this lead in log probability.
const SAME_PEAK_METRES: f64 = 0.08;
const RIVAL_LEAD: f64 = 0.5;

/// A scan in the chair's frame.
#[derive(Default)]
pub struct Returns {
    pub eye: Point,
    ends: Vec<Point>,
}

impl Returns {
    pub fn refill(&mut self, scan: &Scan, reckoned: Pose) {
        let to_chair = reckoned.frame().inverse();
        self.eye = to_chair * scan.origin.position;
        self.ends.clear();
        self.ends.extend(scan.usable_points().map(|point| to_chair * point));
    }

    pub fn is_empty(&self) -> bool {
        self.ends.len() < FEWEST_RETURNS
    }

    /// Up to so many returns, evenly spread.
    pub fn sample(&self, most: usize) -> impl ExactSizeIterator<Item = Point> {
        let count = most.min(self.ends.len());
        (0..count).map(move |index| self.ends[(2 * index + 1) * self.ends.len() / (2 * count)])
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Fit {
    /// The shares of the beams that end on a mapped surface, and that go on where the map allows none.
    pub hits: f64,
    pub through: f64,
    pub log_likelihood: f64,
}

impl Fit {
    /// With `beams` of the scan, for a pose that may be `slack` metres off.
    pub fn of(surfaces: &Surfaces, returns: &Returns, pose: Pose, beams: usize, slack: f64) -> Self {
        let (frame, mut fit) = (pose.frame(), Self::default());
        let (eye, share) = (frame * returns.eye, 1.0 / returns.sample(beams).len() as f64);
        for end in returns.sample(beams).map(|point| frame * point) {
            let tolerance = slack + NOISE + surfaces.grid.resolution() + TOLERANCE_A_METRE * distance(eye, end);
            let off =
                surfaces.at(end).map_or_else(|| surfaces.rough_distance(surfaces.grid.to_cells(end)), |(off, _)| off);
            let hit = bell(off, tolerance);
            let (hits, through) = match surfaces.passage(eye, end + (eye - end).normalize() * slack) {
                Passage::Free => (hit, 0.0),
                Passage::Unknown => (HIT_PAST_UNKNOWN * hit, MISS_PAST_UNKNOWN * (1.0 - hit)),
                Passage::Wall => (HIT_PAST_WALL * hit, 1.0 - WALL_EXCUSED_BY_HIT * hit),
            };
            (fit.hits, fit.through) = (fit.hits + share * hits, fit.through + share * through);
        }
        Self { log_likelihood: INDEPENDENT_BEAMS * (MISS_COST * (fit.hits - 1.0) - THROUGH_COST * fit.through), ..fit }
    }

    /// Good enough to believe a pose that nothing else speaks for.
    pub fn is_convincing(&self) -> bool {
        self.hits > CONVINCING_HITS && self.through < CONVINCING_THROUGH
    }

    pub fn is_borne_out(&self, least_hits: f64) -> bool {
        self.hits > least_hits && !self.is_contradicted()
    }

    pub fn is_contradicted(&self) -> bool {
        self.through > CONTRADICTING_THROUGH && self.through > CONTRADICTING_THROUGH_A_HIT * self.hits
    }
}

/// Gauss-Newton from `start`, weighed against what was expected. What lies far from any surface pulls less and less.
pub fn refined(surfaces: &Surfaces, returns: &Returns, expected: &Estimate, start: Pose, mut slack: f64) -> Estimate {
    let (prior, finest) = (expected.information(), NOISE.max(surfaces.grid.resolution()));
    let mut estimate = Estimate { pose: start, ..*expected };
    for _ in 0..MOST_ROUNDS {
        let (pose, reach) = (estimate.pose, slack.max(finest));
        let (frame, mut information, mut pull) = (pose.frame(), prior, -prior * offset(expected.pose, pose));
        let (eye, count) = (frame * returns.eye, if slack > finest { COARSE_RETURNS } else { MOST_RETURNS });
        for end in returns.sample(count).map(|point| frame * point) {
            // A surface that faces away is the far side of a wall.
            let Some((off, outward)) = surfaces.at(end).filter(|(_, outward)| outward.dot(&(end - eye)) < 0.0) else {
                continue;
            };
            let slope = Vector3::new(outward.x, outward.y, (end - pose.position).perp(&outward));
            let noise = finest + NOISE_A_METRE * distance(end, eye);
            let weight = (noise * (1.0 + (off / (reach + noise - finest)).powi(2))).powi(-2);
            information += slope * slope.transpose() * weight;
            pull -= slope * off * weight;
        }
        let Some(covariance) = information.try_inverse() else { break };
        let correction = covariance * pull;
        estimate = Estimate { pose: shifted(pose, correction), covariance };
        if slack <= finest && correction.amax() < CONVERGED {
            break;
        }
        slack *= SLACK_KEPT;
    }
    estimate
}

pub struct Tracked {
    pub estimate: Estimate,
    pub fit: Fit,
    pub surprise: f64,
}

/// The best of the particles that are drawn round an expected pose.
pub fn tracked(surfaces: &Surfaces, returns: &Returns, expected: &Estimate, random: &mut Rng) -> Tracked {
    let Leeway { metres, radians } = expected.spread();
    let slack = (metres + METRES_A_RADIAN * radians).min(MOST_SLACK_METRES);
    let settled = |start: Pose| {
        let estimate = refined(surfaces, returns, expected, start, slack);
        let fit = Fit::of(surfaces, returns, estimate.pose, FIT_RETURNS, 0.0);
        Tracked { estimate, fit, surprise: expected.surprise(estimate.pose) }
    };
    let nearness = |pose: Pose| {
        let frame = pose.frame();
        let near = |point: Point| {
            1.0 - (surfaces.rough_distance(surfaces.grid.to_cells(frame * point)).abs() / (NOISE + slack)).min(1.0)
        };
        returns.sample(PARTICLE_RETURNS).map(near).sum::<f64>() - SURPRISE_IN_RETURNS * expected.surprise(pose)
    };
    // The best of each batch is refined, so the wider the spread and the worse the fit, the more peaks are climbed.
    let batches = (1.0 + BATCHES_A_METRE_RADIAN * metres * radians).min(MOST_BATCHES) as usize;
    let (mut particles, mut best) = (expected.particles(random), settled(expected.pose));
    for batch in 0..batches * batches {
        if batch >= batches && best.fit.hits > AMPLE_HITS {
            break;
        }
        let weighed = particles.by_ref().take(PARTICLES_A_BATCH * batches).map(|pose| (nearness(pose), pose));
        let Some((_, fittest)) = weighed.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        if largest_shift(offset(best.estimate.pose, fittest), METRES_A_RADIAN) > SAME_PEAK_METRES {
            let rival = settled(fittest);
            if rival.fit.log_likelihood - rival.surprise > best.fit.log_likelihood - best.surprise + RIVAL_LEAD {
                best = rival;
            }
        }
    }
    best
}
