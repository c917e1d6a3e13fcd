//! From odometry and scans to where the chair is on the map.
//!
//! Invariant: a pose is given only when it is sure, and never jumps: between two places there is always a `None`.

mod corridors;
mod estimate;
mod generalising;
mod hypotheses;
mod matching;
mod reckoning;
mod routeloc;
mod search;
mod surfaces;

pub use estimate::Start;
pub use reckoning::Reckoner;

use corridors::AlongCorridors;
use estimate::Estimate;
use hypotheses::MonteCarlo;
use matching::Returns;

use super::world::World;
use crate::base::{Point, Pose, Scan};

/// Seconds in which a halted chair comes to rest, whatever its wheels count.
const COASTING: f64 = 1.0;

enum Method<'a> {
    Grid(MonteCarlo<'a>),
    Graph(AlongCorridors<'a>),
}

pub struct Locator<'a> {
    method: Method<'a>,
    returns: Returns,
    /// The odometry at the last scan, and the pose then.
    reckoned: Option<Pose>,
    pose: Option<Pose>,
    wheels_failed_at: Option<f64>,
}

impl<'a> Locator<'a> {
    pub fn new(map: &'a World, start: Start) -> Self {
        let method = match &map.skeleton {
            Some(skeleton) => Method::Graph(AlongCorridors::new(map.walls(), skeleton, start)),
            None => Method::Grid(MonteCarlo::new(map.walls(), start)),
        };
        let pose = if let Start::Known(pose) = start { Some(pose) } else { None };
        Self { method, returns: Returns::default(), reckoned: None, pose, wheels_failed_at: None }
    }

    /// `reckoned` is the pose by odometry. None when it is not sure.
    pub fn locate(&mut self, reckoned: Pose, scan: Option<&Scan>) -> Option<Pose> {
        if !reckoned.is_finite() {
            return None;
        }
        let step = self.reckoned.get_or_insert(reckoned).step_to(reckoned);
        let Some(scan) = scan else { return self.pose.map(|pose| pose.then(step)) };
        self.returns.refill(scan, reckoned);
        if self.wheels_failed_at.is_some_and(|time| scan.time - time < COASTING) {
            match &mut self.method {
                Method::Grid(grid) => grid.estimates().for_each(Estimate::allow_for_miscount),
                Method::Graph(graph) => graph.estimate.iter_mut().for_each(Estimate::allow_for_miscount),
            }
        }
        self.pose = match &mut self.method {
            Method::Grid(grid) => grid.update(step, &self.returns),
            Method::Graph(graph) => graph.update(step, &self.returns),
        };
        self.reckoned = Some(reckoned);
        self.pose
    }

    /// They have miscounted, so until the chair stands the pose is sought farther afield.
    pub fn distrust_the_wheels(&mut self, now: f64) {
        self.wheels_failed_at = Some(now);
    }

    /// Metres by which the nose may be off: twice the spread.
    pub fn doubt(&self) -> f64 {
        let estimate = match &self.method {
            Method::Grid(grid) => grid.estimate(),
            Method::Graph(graph) => graph.estimate,
        };
        estimate.map(|estimate| estimate.spread()).map_or(0.0, |spread| 2.0 * (spread.metres + spread.radians))
    }

    /// The rider says that the chair is where this holds.
    pub fn narrow(&mut self, is_there: impl Fn(Point) -> bool) {
        match &mut self.method {
            Method::Grid(grid) => grid.narrow(is_there),
            Method::Graph(graph) => graph.narrow(is_there),
        }
        self.pose = None;
    }
}

#[cfg(any(test, feature = "internals"))]
pub mod campus;
#[cfg(test)]
mod tests;
