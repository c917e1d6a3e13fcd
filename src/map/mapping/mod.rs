//! Builds an occupancy grid from a run, by scan matching with loop closure.
//!
//! Reads no clock, file or device, so equal runs give equal maps.

mod frame;
mod graph;
mod loops;
mod outline;
mod painting;
mod patch;
mod path;
mod search;
#[cfg(test)]
mod tests;

use anyhow::{Result, ensure};

use super::steps::length;
use crate::base::{Grid, Pose, Scan, Vector, unit};
use frame::Frame;
use outline::Outline;

/// About 3 km of driving.
const MOST_FRAMES: usize = 10_000;
/// A frame is kept after so many metres or radians.
const FRAME_STEP: f64 = 0.3;
const FRAME_TURN: f64 = 0.25;
/// The walls' usual direction is averaged again over those that agree with it, ever more closely.
const WALL_COSINES: [f64; 3] = [0.5, 0.9, 0.98];

/// Collects the scans of a run.
#[derive(Default)]
pub struct Mapper {
    frames: Vec<Frame>,
}

/// A moment of the run, which `Built::pose_of` places on the map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    frame: usize,
    offset: Pose,
}

/// A map whose origin is where the run began, turned by at most 45 degrees to lay the walls along the axes.
pub struct Built {
    pub grid: Grid,
    poses: Vec<Pose>,
}

impl Mapper {
    /// Keeps the scan if the chair has moved enough. Both arguments are in the odometry frame.
    /// False once `MOST_FRAMES` are kept.
    pub fn add(&mut self, reckoned: Pose, scan: &Scan) -> bool {
        if self.frames.len() >= MOST_FRAMES {
            return false;
        }
        let is_far = |Mark { offset, .. }| length(offset) >= FRAME_STEP || offset.heading.abs() >= FRAME_TURN;
        if reckoned.is_finite() && self.mark(reckoned).is_none_or(is_far) {
            self.frames.push(Frame::new(reckoned, scan));
        }
        true
    }

    /// Where the chair is now. None before the first frame.
    pub fn mark(&self, reckoned: Pose) -> Option<Mark> {
        let last = self.frames.last()?;
        Some(Mark { frame: self.frames.len() - 1, offset: last.reckoned.step_to(reckoned) })
    }

    pub fn build(&self) -> Result<Built> {
        let outlines: Vec<Outline> = self.frames.iter().map(Outline::of).collect();
        ensure!(
            outlines.iter().filter(|outline| outline.is_usable()).count() >= 2,
            "too little to map: it takes scans that show walls, from two places or more"
        );
        let poses = squared(&outlines, path::estimated(&outlines));
        Ok(Built { grid: painting::painted(&self.frames, &poses)?, poses })
    }
}

impl Built {
    /// A mark made after the map was built is placed from the map's last frame, so only roughly.
    pub fn pose_of(&self, mark: Mark) -> Pose {
        self.poses[mark.frame.min(self.poses.len() - 1)].then(mark.offset)
    }
}

/// Turns the path about its start so that most walls lie along the axes.
fn squared(outlines: &[Outline], poses: Vec<Pose>) -> Vec<Pose> {
    // Times four, the directions of walls at right angles coincide.
    let directions: Vec<Vector> = (outlines.iter().zip(&poses))
        .flat_map(|(outline, pose)| {
            outline.facets.iter().map(|facet| unit(4.0 * (pose.heading + facet.normal.y.atan2(facet.normal.x))))
        })
        .collect();
    let mut usual: Vector = directions.iter().sum();
    for least_cosine in WALL_COSINES {
        usual = directions.iter().filter(|direction| direction.dot(&usual) >= least_cosine * usual.norm()).sum();
    }
    let turn = Pose::default().turned(-usual.y.atan2(usual.x) / 4.0);
    poses.into_iter().map(|pose| turn.then(pose)).collect()
}
