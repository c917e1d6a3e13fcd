//! Holds a scan against the map: how well it fits at a pose, and the pose nearby where it fits best.
//!
//! A beam that ends early has met a person or a thing, and says little. One that passes through a wall says much.

use fastrand::Rng;
use nalgebra::Vector3;

use super::estimate::Estimate;
use super::surfaces::{Passage, Surfaces};
use crate::base::{Point, Pose, Scan, distance};
use crate::map::steps::{offset, shifted};

const FARTHEST: f64 = 30.0;
const FEWEST_RETURNS: usize = 10;
const MOST_RETURNS: usize = 360;
/// Neighbouring beams err alike, so a scan counts as this many.
const INDEPENDENT_BEAMS: f64 = 25.0;
/// How far a return may lie from its surface, in metres.
const NOISE: f64 = 0.05;

/// A scan in the chair's frame.
#[derive(Default)]
pub struct Sight {
    pub eye: Point,
    returns: Vec<Point>,
}

impl Sight {
    pub fn take(&mut self, scan: &Scan, reckoned: Pose) {
        let to_chair = reckoned.frame().inverse();
        self.eye = to_chair * scan.origin.position;
        self.returns.clear();
        let is_usable = |point: &Point| (0.05..FARTHEST).contains(&distance(*point, scan.origin.position));
        self.returns.extend(scan.points().filter(is_usable).map(|point| to_chair * point));
    }

    pub fn is_empty(&self) -> bool {
        self.returns.len() < FEWEST_RETURNS
    }

    /// Up to so many returns, evenly spread.
    pub fn some(&self, most: usize) -> impl ExactSizeIterator<Item = Point> {
        let count = most.min(self.returns.len());
        (0..count).map(move |index| self.returns[(2 * index + 1) * self.returns.len() / (2 * count)])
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
    pub fn of(surfaces: &Surfaces, sight: &Sight, pose: Pose, beams: usize, slack: f64) -> Self {
        let (frame, mut fit) = (pose.frame(), Self::default());
        let (eye, share) = (frame * sight.eye, 1.0 / sight.some(beams).len() as f64);
        for end in sight.some(beams).map(|point| frame * point) {
            let tolerance = slack + NOISE + surfaces.grid.resolution() + 0.01 * distance(eye, end);
            let off = surfaces.at(end).map_or_else(|| surfaces.roughly(surfaces.grid.to_cells(end)), |(off, _)| off);
            let hit = (-0.5 * (off / tolerance).powi(2)).exp();
            let (hits, through) = match surfaces.passage(eye, end + (eye - end).normalize() * slack) {
                Passage::Free => (hit, 0.0),
                Passage::Unknown => (0.6 * hit, 0.4 * (1.0 - hit)),
                Passage::Wall => (0.4 * hit, 1.0 - 0.7 * hit),
            };
            (fit.hits, fit.through) = (fit.hits + share * hits, fit.through + share * through);
        }
        Self { log_likelihood: INDEPENDENT_BEAMS * (1.3 * (fit.hits - 1.0) - 1.2 * fit.through), ..fit }
    }

    /// Good enough to believe a pose that nothing else speaks for.
    pub fn is_convincing(&self) -> bool {
        self.hits > 0.6 && self.through < 0.2
    }

    pub fn is_contradicted(&self) -> bool {
        self.through > 0.3 && self.through > 0.7 * self.hits
    }
}

/// Gauss-Newton from `start`, weighed against what was expected. What lies far from any surface pulls less and less.
pub fn refined(surfaces: &Surfaces, sight: &Sight, expected: &Estimate, start: Pose, mut slack: f64) -> Estimate {
    let (prior, finest) = (expected.information(), NOISE.max(surfaces.grid.resolution()));
    let mut estimate = Estimate { pose: start, ..*expected };
    for _ in 0..12 {
        let (pose, reach) = (estimate.pose, slack.max(finest));
        let (frame, mut information, mut pull) = (pose.frame(), prior, -prior * offset(expected.pose, pose));
        let eye = frame * sight.eye;
        for end in sight.some(if slack > finest { 90 } else { MOST_RETURNS }).map(|point| frame * point) {
            // A surface that faces away is the far side of a wall.
            let Some((off, outward)) = surfaces.at(end).filter(|(_, outward)| outward.dot(&(end - eye)) < 0.0) else {
                continue;
            };
            let slope = Vector3::new(outward.x, outward.y, (end - pose.position).perp(&outward));
            let noise = finest + 0.004 * distance(end, eye);
            let weight = (noise * (1.0 + (off / (reach + noise - finest)).powi(2))).powi(-2);
            information += slope * slope.transpose() * weight;
            pull -= slope * off * weight;
        }
        let Some(covariance) = information.try_inverse() else { break };
        let correction = covariance * pull;
        estimate = Estimate { pose: shifted(pose, correction), covariance };
        if slack <= finest && correction.amax() < 3e-4 {
            break;
        }
        slack *= 0.65;
    }
    estimate
}

/// The best of the particles that are drawn round an expected pose, with its fit and how surprising it is.
pub fn tracked(surfaces: &Surfaces, sight: &Sight, expected: &Estimate, random: &mut Rng) -> (Estimate, Fit, f64) {
    let [metres, radians] = expected.spread();
    let slack = (metres + 3.0 * radians).min(0.25);
    let settled = |start: Pose| {
        let estimate = refined(surfaces, sight, expected, start, slack);
        (estimate, Fit::of(surfaces, sight, estimate.pose, 60, 0.0), expected.surprise(estimate.pose))
    };
    let nearness = |pose: Pose| {
        let frame = pose.frame();
        let near = |point: Point| {
            1.0 - (surfaces.roughly(surfaces.grid.to_cells(frame * point)).abs() / (NOISE + slack)).min(1.0)
        };
        sight.some(30).map(near).sum::<f64>() - 0.5 * expected.surprise(pose)
    };
    // The best of each batch is refined, so the wider the spread and the worse the fit, the more peaks are climbed.
    let batches = (1.0 + 400.0 * metres * radians).min(8.0) as usize;
    let (mut particles, mut best) = (expected.particles(random), settled(expected.pose));
    for batch in 0..batches * batches {
        if batch >= batches && best.1.hits > 0.8 {
            break;
        }
        let weighed = particles.by_ref().take(20 * batches).map(|pose| (nearness(pose), pose));
        let Some((_, fittest)) = weighed.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        // A particle this near climbs the same peak.
        if offset(best.0.pose, fittest).component_mul(&Vector3::new(1.0, 1.0, 3.0)).amax() > 0.08 {
            let rival = settled(fittest);
            best = if rival.1.log_likelihood - rival.2 > best.1.log_likelihood - best.2 + 0.5 { rival } else { best };
        }
    }
    best
}
