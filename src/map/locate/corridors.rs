//! Locates the chair in a building that is only a route graph.
//!
//! RouteLoc tells the corridor and the place along it, to a few metres and in jumps. The pose follows the odometry, and
//! is trimmed by the lidar where the walls stand as the graph has them, and drawn toward RouteLoc's elsewhere.

use fastrand::Rng;

use super::estimate::{Estimate, Start};
use super::matching::{Returns, tracked};
use super::routeloc::RouteLoc;
use super::surfaces::Surfaces;
use crate::base::{DistanceField, Point, Pose, distance};
use crate::map::steps::{Leeway, length, offset, shifted};
use crate::map::world::Skeleton;

/// The share of the way to RouteLoc's pose that is made up with each metre.
const PULL: f64 = 0.12;
/// Farther off than so many metres, RouteLoc has changed its mind.
const ELSEWHERE: f64 = 10.0;
/// Metres that the chair drives on with neither the walls nor RouteLoc to go by.
const UNGUIDED: f64 = 6.0;
const BY_ROUTELOC: Leeway = Leeway { metres: 1.5, radians: 0.15 };
/// The shares of the beams, in a fit, that show the walls to stand as the graph has them.
const LEAST_HITS: f64 = 0.4;
const MOST_THROUGH: f64 = 0.15;

pub struct AlongCorridors<'a> {
    surfaces: Surfaces<'a>,
    random: Rng,
    routeloc: RouteLoc,
    reckoned: Pose,
    pub estimate: Option<Estimate>,
    unguided: f64,
}

impl<'a> AlongCorridors<'a> {
    pub fn new(walls: &'a DistanceField, skeleton: &Skeleton, start: Start) -> Self {
        let (mut routeloc, estimate) = (RouteLoc::new(skeleton), start.estimate());
        // A track cannot tell whether the chair was moved while it was off, so a remembered pose is taken as known.
        estimate.iter().for_each(|estimate| routeloc.place(estimate.pose));
        let (surfaces, random) = (Surfaces::new(walls), Rng::with_seed(1));
        Self { surfaces, random, routeloc, reckoned: Pose::default(), estimate, unguided: 0.0 }
    }

    pub fn narrow(&mut self, is_there: impl Fn(Point) -> bool) {
        self.routeloc.narrow(self.reckoned, is_there);
        self.estimate = None;
    }

    pub fn update(&mut self, step: Pose, returns: &Returns) -> Option<Pose> {
        self.reckoned = self.reckoned.then(step);
        let (on_graph, metres) = (self.routeloc.update(self.reckoned), length(step));
        let Some(expected) = self.estimate.map(|estimate| estimate.moved(step)) else {
            (self.estimate, self.unguided) = (on_graph.map(|pose| Estimate::about(pose, BY_ROUTELOC)), 0.0);
            return None;
        };
        let matched = (!returns.is_empty()).then(|| tracked(&self.surfaces, returns, &expected, &mut self.random));
        let by_walls = matched.filter(|found| found.fit.hits > LEAST_HITS && found.fit.through < MOST_THROUGH);
        self.unguided = if by_walls.is_some() || on_graph.is_some() { 0.0 } else { self.unguided + metres };
        self.estimate = match (by_walls, on_graph) {
            (Some(found), _) => Some(found.estimate),
            (None, Some(pose)) if distance(pose.position, expected.pose.position) > ELSEWHERE => None,
            (None, Some(pose)) => {
                let share = (PULL * metres).min(1.0);
                let pose = shifted(expected.pose, offset(expected.pose, pose) * share);
                Some(Estimate { pose, covariance: expected.covariance * (1.0 - share) })
            }
            (None, None) => Some(expected).filter(|_| self.unguided < UNGUIDED),
        };
        self.estimate.map(|estimate| estimate.pose)
    }
}
