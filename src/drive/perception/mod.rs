//! What the lidar shows of the chair's surroundings, the people there, and the ways that lead on.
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
mod traffic;
mod ways;

pub use labels::Offer;
pub use people::Track;
pub use traffic::Traffic;
pub use ways::{GOOD_FIT, Way};

use evidence::Evidence;
use labels::Labels;

use crate::base::{Chair, DistanceField, Grid, Occupancy, Point, Pose, Scan};

/// Seconds: the least between scans that are added to the evidence, and a gap after which that begins anew.
const SCAN_INTERVAL: f64 = 0.14;
const LONGEST_GAP: f64 = 5.0;
/// Metres of the rider's shadow that are taken for free floor: to turn in, and to back into when the rider says so.
const TO_TURN: f64 = 0.25;
const TO_BACK: f64 = 3.5;

pub struct Survey {
    chair: Chair,
    evidence: Evidence,
    labels: Labels,
    scanned_at: f64,
}

impl Survey {
    pub fn new(chair: Chair) -> Self {
        Self { chair, evidence: Evidence::default(), labels: Labels::default(), scanned_at: f64::MIN }
    }

    /// Seconds since a scan was added.
    pub fn age(&self, now: f64) -> f64 {
        now - self.scanned_at
    }

    /// `pose` is the chair's, and `mapped` tells what a map shows at a point; both in the odometry frame.
    pub fn see(&mut self, scan: &Scan, pose: Pose, mapped: impl Fn(Point) -> Occupancy) {
        if self.age(scan.time) > LONGEST_GAP {
            self.evidence = Evidence::default();
        }
        if self.age(scan.time) > SCAN_INTERVAL {
            self.evidence.add(scan, &self.chair, pose, mapped);
            self.scanned_at = scan.time;
        }
    }

    /// Where the chair may drive of its own accord.
    pub fn grid(&self) -> Grid {
        self.evidence.grid(self.chair.spin_radius() + TO_TURN)
    }

    pub fn field(&self) -> DistanceField {
        DistanceField::new(self.grid())
    }

    /// Where it may make the moves that the rider measures out.
    pub fn grid_for_moves(&self) -> Grid {
        self.evidence.long_grid(TO_BACK)
    }

    /// Finds the ways from `pose`, and carries the labels over to them.
    pub fn refresh(&mut self, pose: Pose, now: f64) {
        self.labels.update(ways::find(&self.evidence, &self.chair, pose), pose, now);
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
