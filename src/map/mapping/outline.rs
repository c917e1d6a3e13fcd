//! A frame made ready for matching: evenly spaced bits of surface, and how far the view was clear.

use std::f64::consts::TAU;

use nalgebra::{Isometry2, Matrix2};

use super::frame::{Frame, Link, Return};
use crate::base::{Point, Pose, Vector, bearing, distance, leftward, unit};

/// Metres between facets, so that a near wall counts for no more than a far one.
pub const SPACING: f64 = 0.08;
const LEAST_SPACING: f64 = 0.8 * SPACING;
pub const FEWEST_FACETS: usize = 12;
/// A facet's direction is fitted to the surface within so many metres.
const FITTED_REACH: f64 = 0.17;
const SECTORS: usize = 180;
/// A view must go on this far past a point to prove that nothing is there.
const CLEARLY_PAST_METRES: f64 = 0.3;

/// A bit of surface. The normal points to the side from which it was seen.
#[derive(Clone, Copy)]
pub struct Facet {
    pub point: Point,
    pub normal: Vector,
}

impl Facet {
    pub fn moved(self, by: &Isometry2<f64>) -> Self {
        Self { point: by * self.point, normal: by * self.normal }
    }
}

pub struct Outline {
    pub reckoned: Pose,
    pub facets: Vec<Facet>,
    eye: Point,
    /// The nearest return in each sector.
    nearest: Vec<Option<f32>>,
}

impl Outline {
    pub fn of(frame: &Frame) -> Self {
        let (returns, mut nearest) = (frame.returns(), vec![None::<f32>; SECTORS]);
        for found in &returns {
            let (least, range) = (&mut nearest[sector(frame.eye, found.end)], distance(frame.eye, found.end) as f32);
            *least = Some(least.map_or(range, |least| least.min(range)));
        }
        // A guide keeps pace with the chair, which would seem to stand still if matched against them.
        let surfaces = returns.split_inclusive(|found| found.link != Link::Surface).filter(|run| !run[0].is_figure);
        let facets = surfaces.flat_map(|surface| facets_of(surface, frame.eye)).collect();
        Self { reckoned: frame.reckoned, facets, eye: frame.eye, nearest }
    }

    pub fn is_usable(&self) -> bool {
        self.facets.len() >= FEWEST_FACETS
    }

    fn sees_past(&self, point: Point) -> bool {
        let (middle, needed) = (sector(self.eye, point), (distance(self.eye, point) + CLEARLY_PAST_METRES) as f32);
        let is_clear = |side: usize| self.nearest[(middle + side) % SECTORS].is_some_and(|range| range > needed);
        [SECTORS - 1, 0, 1].into_iter().all(is_clear)
    }
}

/// The share of the facets that so many outlines saw through. Each comes with the facets' pose in its frame.
pub fn refuted<'a>(facets: &[Facet], views: impl Iterator<Item = (&'a Outline, Pose)>, witnesses: usize) -> f64 {
    let views: Vec<_> = views.map(|(outline, pose)| (outline, pose.frame())).collect();
    let is_refuted = |facet: &&Facet| {
        views.iter().filter(|(outline, frame)| outline.sees_past(frame * facet.point)).nth(witnesses - 1).is_some()
    };
    facets.iter().filter(is_refuted).count() as f64 / facets.len().max(1) as f64
}

fn sector(eye: Point, point: Point) -> usize {
    (bearing(eye, point).rem_euclid(TAU) / TAU * SECTORS as f64) as usize % SECTORS
}

fn facets_of(surface: &[Return], eye: Point) -> Vec<Facet> {
    let mut points = Vec::new();
    for found in surface {
        let span = if found.link == Link::Surface { found.next - found.end } else { Vector::zeros() };
        let parts = (span.norm() / SPACING) as usize + 1;
        points.extend((0..parts).map(|part| found.end + span * (part as f64 / parts as f64)));
    }
    let (mut facets, mut last) = (Vec::new(), None);
    for (at, &point) in points.iter().enumerate() {
        if last.is_some_and(|last| distance(last, point) < LEAST_SPACING) {
            continue;
        }
        last = Some(point);
        let is_near = |other: &&Point| distance(**other, point) < FITTED_REACH;
        let (before, after) = (points[..at].iter().rev().take_while(is_near), points[at..].iter().take_while(is_near));
        facets.extend(fitted(&points[at - before.count()..at + after.count()], point, eye));
    }
    facets
}

/// The facet at `point` of the line that fits best.
fn fitted(points: &[Point], point: Point, eye: Point) -> Option<Facet> {
    if points.len() < 2 {
        return None;
    }
    let mean = points.iter().map(|point| point.coords).sum::<Vector>() / points.len() as f64;
    let scatter: Matrix2<f64> = points.iter().map(|point| point.coords - mean).map(|off| off * off.transpose()).sum();
    let normal = leftward(main_axis(scatter));
    Some(Facet { point, normal: normal * normal.dot(&(eye - point)).signum() })
}

/// The direction in which a symmetric matrix is largest.
pub fn main_axis(matrix: Matrix2<f64>) -> Vector {
    unit((2.0 * matrix.m12).atan2(matrix.m11 - matrix.m22) / 2.0)
}
