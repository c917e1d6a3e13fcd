//! The surfaces that a few frames saw, and the pose nearby at which other facets lie best on them.

use nalgebra::{Matrix2, Matrix3, Vector3};

use super::graph::Measurement;
use super::outline::{Facet, Outline, SPACING, main_axis};
use crate::base::{NEGLIGIBLE, Point, Pose, leftward};
use crate::map::steps::{largest_shift, offset, shifted};

/// A patch reaches this far from its origin along each axis: metres.
pub const EXTENT: f64 = 24.0;
/// Also the farthest that a facet looks for its partner.
const BUCKET: f64 = 0.3;
const SIDE: usize = (2.0 * EXTENT / BUCKET) as usize + 3;
/// Facets whose normals agree less are different surfaces, such as the two sides of a wall.
const LEAST_COSINE: f64 = 0.7;
/// How far a facet may lie from its surface, in metres.
const NOISE: f64 = 0.04;
/// Neighbouring facets err alike, so a match counts as at most this many.
const INDEPENDENT_FACETS: f64 = 40.0;
/// A direction with a smaller share of the information has only noise, as along a bare corridor.
const LEAST_GRIP: f64 = 0.004;
const SAME_FACET_METRES: f64 = 0.7 * SPACING;
/// Each round of aligning keeps a share of the slack, until a correction hardly moves the facets.
const MOST_ROUNDS: usize = 12;
const FIRST_SLACK: f64 = 2.5 * NOISE;
const SLACK_KEPT: f64 = 0.6;
const CONVERGED_METRES: f64 = 1e-3;
const METRES_A_RADIAN: f64 = 4.0;

pub struct Patch {
    pub facets: Vec<Facet>,
    /// Each bucket's newest facet, and each facet's predecessor in its bucket.
    newest: Vec<Option<u32>>,
    earlier: Vec<Option<u32>>,
}

#[derive(Clone, Copy)]
pub struct Match {
    /// The information is that of the facets alone.
    pub measure: Measurement,
    /// The share of the facets that lie on a surface.
    pub overlap: f64,
    /// The share of the information that holds the position in its weakest direction, 0 to 0.5.
    pub grip: f64,
}

impl Patch {
    /// Each outline comes with its pose in the patch's frame. Where they overlap, the earlier one counts.
    pub fn of<'a>(outlines: impl IntoIterator<Item = (&'a Outline, Pose)>) -> Self {
        let mut patch = Self { facets: Vec::new(), newest: vec![None; SIDE * SIDE], earlier: Vec::new() };
        for (outline, pose) in outlines {
            let frame = pose.frame();
            for facet in outline.facets.iter().map(|facet| facet.moved(&frame)) {
                let Some(bucket) = bucket_of(facet.point) else { continue };
                let is_same = |other: &Facet| {
                    (other.point - facet.point).norm_squared() < SAME_FACET_METRES.powi(2)
                        && other.normal.dot(&facet.normal) > LEAST_COSINE
                };
                if !patch.in_bucket(bucket).any(is_same) {
                    patch.earlier.push(patch.newest[bucket].replace(patch.facets.len() as u32));
                    patch.facets.push(facet);
                }
            }
        }
        patch
    }

    fn in_bucket(&self, bucket: usize) -> impl Iterator<Item = &Facet> {
        std::iter::successors(self.newest[bucket], |&index| self.earlier[index as usize])
            .map(|index| &self.facets[index as usize])
    }

    fn partner(&self, facet: Facet) -> Option<&Facet> {
        let (middle, mut best, mut least) = (bucket_of(facet.point)?, None, BUCKET * BUCKET);
        for bucket in [middle - SIDE, middle, middle + SIDE].into_iter().flat_map(|row| row - 1..row + 2) {
            for other in self.in_bucket(bucket) {
                let squared = (other.point - facet.point).norm_squared();
                if squared < least && other.normal.dot(&facet.normal) > LEAST_COSINE {
                    (best, least) = (Some(other), squared);
                }
            }
        }
        best
    }

    /// Gauss-Newton from `start`, weighed against what was expected. What lies far from a surface pulls less and less.
    pub fn aligned(&self, facets: &[Facet], start: Pose, expected: &Measurement) -> Match {
        let (mut pose, mut slack) = (start, FIRST_SLACK);
        let (mut found, mut pull) = self.fit_at(facets, pose, slack);
        for _ in 0..MOST_ROUNDS {
            let Some(covariance) = (found.measure.information + expected.information).try_inverse() else { break };
            let correction = covariance * (pull - expected.information * offset(expected.pose, pose));
            if slack <= NOISE && largest_shift(correction, METRES_A_RADIAN) < CONVERGED_METRES {
                break;
            }
            (pose, slack) = (shifted(pose, correction), (SLACK_KEPT * slack).max(NOISE));
            (found, pull) = self.fit_at(facets, pose, slack);
        }
        found
    }

    /// How the facets fit at a pose, and which way they pull it.
    fn fit_at(&self, facets: &[Facet], pose: Pose, slack: f64) -> (Match, Vector3<f64>) {
        let (frame, mut information, mut pull, mut hits) = (pose.frame(), Matrix3::zeros(), Vector3::zeros(), 0.0);
        // Products of two views' normals, in which the noise of each cancels.
        let mut facing = Matrix2::zeros();
        for facet in facets.iter().map(|facet| facet.moved(&frame)) {
            let Some(partner) = self.partner(facet) else { continue };
            let normal = (partner.normal + facet.normal).normalize();
            let off = normal.dot(&(facet.point - partner.point));
            let slope = Vector3::new(normal.x, normal.y, (facet.point - pose.position).perp(&normal));
            let weight = (1.0 + (off / slack).powi(2) / 2.0).powi(-2);
            information += slope * slope.transpose() * weight;
            pull -= slope * off * weight;
            facing += partner.normal * facet.normal.transpose() * weight;
            hits += weight;
        }
        let weak = leftward(main_axis(facing + facing.transpose()));
        let grip = weak.dot(&(facing * weak)) / facing.trace().max(NEGLIGIBLE);
        if grip < LEAST_GRIP {
            let without = Matrix3::identity() - weak.push(0.0) * weak.push(0.0).transpose();
            (information, pull) = (without * information * without, without * pull);
        }
        let scale = (INDEPENDENT_FACETS / f64::max(hits, INDEPENDENT_FACETS)) / (NOISE * NOISE);
        let measure = Measurement { pose, information: information * scale };
        (Match { measure, overlap: hits / facets.len().max(1) as f64, grip }, pull * scale)
    }
}

fn bucket_of(point: Point) -> Option<usize> {
    let index = |metres: f64| (metres.abs() < EXTENT).then(|| ((metres + EXTENT) / BUCKET) as usize + 1);
    Some(index(point.y)? * SIDE + index(point.x)?)
}

/// Up to so many facets, evenly spread.
pub fn thinned(facets: &[Facet], most: usize) -> Vec<Facet> {
    let count = most.min(facets.len());
    (0..count).map(|index| facets[index * facets.len() / count]).collect()
}
