//! Picks out of one scan what could be a person.

use super::legs::Legs;
use super::stamps::TimeStamps;
use crate::base::{Point, Scan, Vector, distance};

/// Of a body, in metres as is all that follows unless it says otherwise.
pub const RADIUS: f64 = 0.25;
const RANGE: f64 = 10.0;
/// A wider run of returns than the first is several people, or no person; from the second on it is left out.
const WIDEST: f64 = 0.56;
const WIDEST_RUN: f64 = 3.0;
const ON_A_LEG: f64 = 0.12;
/// Neighbouring returns are of one run within this, and more for each metre of range.
const JOINED: f64 = 0.12;
const JOINED_PER_METRE: f64 = 0.025;
/// A run stands free if what shows beside it is this much farther off, or is farther at all and this far away.
const STANDS_OUT: f64 = 0.3;
const FAR_BESIDE: f64 = 1.0;
/// A round run has so many returns and is this wide, and on average they lie this near a body's outline.
const ROUND_RETURNS: usize = 5;
const ROUND_WIDTH: f64 = 1.3 * RADIUS;
const ROUND_WITHIN: f64 = 0.012;
/// A disc is fitted from this many radii behind the returns' middle, in steps that overshoot by a factor.
const FIT_START: f64 = 0.8;
const FIT_STEPS: u32 = 8;
const FIT_GAIN: f64 = 1.5;

/// A run of returns of up to a person's width, or the person who stands on two such runs.
#[derive(Clone, Copy)]
pub struct Blob {
    /// Into the scan's returns: the first, and one past the last.
    pub beams: [usize; 2],
    pub centre: Point,
    pub is_settled: bool,
    pub shape: Shape,
    pub is_tracked: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Round,
    Legs,
    OneOfTwoLegs,
    Other,
}

/// Its buffers are kept from scan to scan, so that a scan allocates nothing.
#[derive(Default)]
pub struct Blobs {
    /// The latest scan's returns that the map does not explain.
    pub returns: Vec<Point>,
    /// In the order of their beams.
    pub found: Vec<Blob>,
    stamps: TimeStamps,
    legs: Legs,
}

impl Blobs {
    /// `on_legs` tells where those who are known by their legs should be now.
    pub fn see(
        &mut self,
        scan: &Scan,
        is_mapped: Option<impl Fn(Point) -> bool>,
        on_legs: impl Iterator<Item = Point> + Clone,
    ) {
        let eye = scan.origin.position;
        self.returns.clear();
        let in_range = scan.points().filter(|&point| distance(point, eye) < RANGE);
        self.returns.extend(in_range.filter(|&point| !is_mapped.as_ref().is_some_and(|is_mapped| is_mapped(point))));
        self.find_runs(eye, scan.time, is_mapped.is_some());
        self.legs.see(scan, on_legs);
        self.join_legs();
    }

    /// The blob that one of the returns is a part of.
    pub fn at_beam(&self, beam: usize) -> Option<&Blob> {
        self.found.get(self.found.partition_point(|blob| blob.beams[1] <= beam)).filter(|blob| blob.beams[0] <= beam)
    }

    fn find_runs(&mut self, eye: Point, now: f64, has_map: bool) {
        self.found.clear();
        let is_joined = |a: &Point, b: &Point| distance(*a, *b) < JOINED + JOINED_PER_METRE * distance(*a, eye);
        // A person straight ahead lies at both ends of the scan.
        let wrapped = self.returns.chunk_by(is_joined).next().map_or(0, <[Point]>::len);
        if self.returns.last().zip(self.returns.first()).is_some_and(|(last, first)| is_joined(last, first)) {
            self.returns.rotate_left(wrapped);
        }
        let mut first = 0;
        for run in self.returns.chunk_by(is_joined) {
            let width = distance(run[0], run[run.len() - 1]);
            let hides = |beside: Option<&Point>, edge: Point| {
                beside.is_none_or(|&beside| {
                    let (behind, own) = (distance(beside, eye), distance(edge, eye));
                    behind > own + STANDS_OUT || distance(beside, edge) > FAR_BESIDE && behind > own
                })
            };
            let stands_free = run.len() > 2
                && hides(self.returns.get(first.max(1) - 1), run[0])
                && hides(self.returns.get(first + run.len()), run[run.len() - 1]);
            // In a doorway nobody stands free, but their shape gives them away.
            let stands_free = width <= WIDEST && (stands_free || is_round(run, eye));
            let parts = if has_map { (width / WIDEST).ceil().max(1.0) as usize } else { usize::from(stands_free) };
            for part in (0..parts.min(run.len())).filter(|_| width < WIDEST_RUN) {
                let [start, end] = [part, part + 1].map(|part| part * run.len() / parts.min(run.len()));
                let settled = run[start..end].iter().filter(|&&point| self.stamps.stamp(point, now)).count();
                self.found.push(Blob {
                    beams: [first + start, first + end],
                    centre: centre_of(&run[start..end], eye),
                    is_settled: 2 * settled > end - start,
                    shape: if is_round(&run[start..end], eye) { Shape::Round } else { Shape::Other },
                    is_tracked: false,
                });
            }
            first += run.len();
        }
    }

    /// Adds a blob for each pair of legs, in place of the legs' own.
    fn join_legs(&mut self) {
        for legs in &self.legs.people {
            let is_on_a_leg = |point: &Point| legs.iter().any(|&leg| distance(*point, leg) < ON_A_LEG);
            // The legs of what a map shows are furniture.
            if !self.returns.iter().any(is_on_a_leg) {
                continue;
            }
            let (centre, mut is_settled) = (nalgebra::center(&legs[0], &legs[1]), None);
            for blob in self.found.iter_mut().filter(|blob| blob.shape != Shape::Legs) {
                if self.returns[blob.beams[0]..blob.beams[1]].iter().any(is_on_a_leg) {
                    (blob.centre, blob.shape) = (centre, Shape::OneOfTwoLegs);
                    is_settled = Some(is_settled != Some(false) && blob.is_settled);
                }
            }
            let (beams, is_settled) = ([self.returns.len(); 2], is_settled == Some(true));
            self.found.push(Blob { beams, centre, is_settled, shape: Shape::Legs, is_tracked: false });
        }
    }
}

fn is_round(returns: &[Point], eye: Point) -> bool {
    if returns.len() < ROUND_RETURNS || distance(returns[0], returns[returns.len() - 1]) <= ROUND_WIDTH {
        return false;
    }
    let centre = centre_of(returns, eye);
    let misfit: f64 = returns.iter().map(|&point| (distance(point, centre) - RADIUS).abs()).sum();
    misfit < ROUND_WITHIN * returns.len() as f64
}

/// Of the disc that fits the returns, which holds still when a part of it gets hidden.
fn centre_of(returns: &[Point], eye: Point) -> Point {
    let mean = |vectors: &mut dyn Iterator<Item = Vector>| vectors.sum::<Vector>() / returns.len() as f64;
    let middle = Point::from(mean(&mut returns.iter().map(|point| point.coords)));
    let mut centre = middle + (middle - eye).try_normalize(1e-6).unwrap_or_default() * FIT_START * RADIUS;
    for _ in 0..FIT_STEPS {
        let pull = |point: &Point| (point - centre) - (point - centre).try_normalize(1e-6).unwrap_or_default() * RADIUS;
        centre += FIT_GAIN * mean(&mut returns.iter().map(pull));
    }
    centre
}
