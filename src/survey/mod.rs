//! What the lidar alone shows of the chair's surroundings, the people there, and the ways that lead on.
//!
//! Invariant: ways and people are in the odometry frame and need no map. A way keeps its label for as
//! long as it lasts.

mod blobs;
mod cover;
mod evidence;
mod labels;
mod legs;
mod people;
mod stamps;
mod things;
mod ways;

pub use cover::Cover;
pub use labels::Offer;
pub use people::{People, Track};
pub use things::Things;
pub use ways::Way;

use evidence::Evidence;
use labels::Labels;

use crate::chair::Chair;
use crate::geometry::Pose;
use crate::lidar::Scan;
use crate::world::{DistanceField, World};

/// Seconds between scans that are added to the evidence.
const SCAN_INTERVAL: f64 = 0.19;

#[derive(Default)]
pub struct Survey {
    evidence: Evidence,
    labels: Labels,
    scanned_at: Option<f64>,
}

impl Survey {
    pub fn see(&mut self, scan: &Scan) {
        if self.scanned_at.is_none_or(|time| scan.time - time > SCAN_INTERVAL) {
            self.evidence.add(scan);
            self.scanned_at = Some(scan.time);
        }
    }

    /// Where the chair may drive: only what was seen to be free.
    pub fn field(&self) -> DistanceField {
        DistanceField::new(self.evidence.grid(false))
    }

    pub fn world(&self) -> World {
        World::new(self.evidence.grid(false), Vec::new())
    }

    /// Finds the ways from `pose`, and carries the labels over to them.
    pub fn refresh(&mut self, chair: &Chair, pose: Pose, now: f64) {
        self.labels.update(ways::find(&self.evidence, chair, pose), now);
    }

    /// The next refresh begins again with the first label.
    pub fn forget_labels(&mut self) {
        self.labels.clear();
    }

    /// By label. A way that was out of sight for a moment is still among them.
    pub fn offers(&self) -> &[Offer] {
        &self.labels.offers
    }
}

#[cfg(test)]
mod tests;
