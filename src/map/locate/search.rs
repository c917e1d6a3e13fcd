//! Strews particles over the whole map, a part with each scan, to find a chair that could be anywhere.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::estimate::Estimate;
use super::matching::{FIT_RETURNS, Fit, Returns, refined};
use super::surfaces::Surfaces;
use crate::base::{Point, Pose, Vector};
use crate::map::steps::Leeway;

/// Metres between the positions that are tried, and the headings tried at each.
const SPACING: f64 = 0.25;
const HEADINGS: u32 = 72;
const BATCH: usize = 400;
/// Of a batch, so many get a closer look, and so many are refined.
const SHORTLIST: usize = 150;
const FINALISTS: usize = 16;
const SHORTLIST_RETURNS: usize = 24;
const SHORTLIST_SLACK_METRES: f64 = 0.2;
const FINALIST_SLACK_METRES: f64 = 0.3;
const FINALIST_SPREAD: Leeway = Leeway { metres: 0.4, radians: 0.15 };
const EYE_CLEARANCE_METRES: f64 = 0.05;
/// At the first look a beam costs as much as it misses by, up to a limit, and more if its middle is blocked.
const ROUGH_RETURNS: usize = 20;
const WORST_MISS_METRES: f64 = 0.5;
const MIDDLE_SHARE: f64 = 0.55;
const BLOCKED_METRES: f64 = 0.3;

pub struct Search {
    /// The cells where the lidar could be, in random order. Made when first needed.
    cells: Vec<usize>,
    next: usize,
    /// How many of them have been tried since the search began.
    tried: usize,
}

impl Search {
    pub const EVERYWHERE: Self = Self { cells: Vec::new(), next: 0, tried: 0 };

    pub fn within(surfaces: &Surfaces, random: &mut Rng, is_there: impl Fn(Point) -> bool) -> Self {
        let (grid, stride) = (surfaces.grid, (SPACING / surfaces.grid.resolution()).round().max(1.0) as usize);
        let row = |row: usize| (0..grid.width()).step_by(stride).map(move |column| row * grid.width() + column);
        let lattice = (0..grid.height()).step_by(stride).flat_map(row);
        let mut cells: Vec<usize> = lattice
            .filter(|&cell| surfaces.of_cell(cell) > EYE_CLEARANCE_METRES && is_there(grid.centre(cell)))
            .collect();
        random.shuffle(&mut cells);
        Self { cells, next: 0, tried: 0 }
    }

    pub fn restart(&mut self) {
        self.tried = 0;
    }

    /// Chance can pass over a place once, so each is tried twice.
    pub fn is_complete(&self) -> bool {
        self.tried > 0 && self.tried >= 2 * self.cells.len()
    }

    /// The poses of the next batch that fit best.
    pub fn batch(&mut self, surfaces: &Surfaces, returns: &Returns, random: &mut Rng) -> Vec<(Estimate, Fit)> {
        if self.cells.is_empty() {
            *self = Self::within(surfaces, random, |_| true);
        }
        let (count, grid) = (BATCH.min(self.cells.len()), surfaces.grid);
        let mut jitter = || Vector::new(random.f64() - 0.5, random.f64() - 0.5) * SPACING;
        let eyes: Vec<Point> =
            self.cells.iter().cycle().skip(self.next).take(count).map(|&cell| grid.centre(cell) + jitter()).collect();
        (self.next, self.tried) = ((self.next + count) % self.cells.len().max(1), self.tried + count.max(1));
        let (mut particles, first): (Vec<(f64, Pose)>, f64) = (Vec::new(), random.f64());
        for heading in (0..HEADINGS).map(|index| (f64::from(index) + first) * TAU / f64::from(HEADINGS)) {
            let turned = Pose::new(Point::origin(), heading).frame();
            let in_cells = |point: Point| grid.turned_to_cells(turned * (point - returns.eye)) / grid.resolution();
            let beams: Vec<Vector> = returns.sample(ROUGH_RETURNS).map(in_cells).collect();
            let pose = |eye: Point| Pose::new(eye - turned * returns.eye.coords, heading);
            particles.extend(eyes.iter().map(|&eye| (rough_fit(surfaces, grid.to_cells(eye), &beams), pose(eye))));
        }
        keep_best(&mut particles, SHORTLIST);
        for (weight, pose) in &mut particles {
            *weight = Fit::of(surfaces, returns, *pose, SHORTLIST_RETURNS, SHORTLIST_SLACK_METRES).log_likelihood;
        }
        keep_best(&mut particles, FINALISTS);
        let settled = |(_, pose): (f64, Pose)| {
            let estimate =
                refined(surfaces, returns, &Estimate::about(pose, FINALIST_SPREAD), pose, FINALIST_SLACK_METRES);
            (estimate, Fit::of(surfaces, returns, estimate.pose, FIT_RETURNS, 0.0))
        };
        particles.into_iter().map(settled).collect()
    }
}

/// In clutter every beam ends near something, so its middle has to be free too.
fn rough_fit(surfaces: &Surfaces, eye: Point, beams: &[Vector]) -> f64 {
    let weight = |&beam: &Vector| {
        let is_blocked = surfaces.rough_distance(eye + beam * MIDDLE_SHARE) < 0.0;
        -surfaces.rough_distance(eye + beam).abs().min(WORST_MISS_METRES)
            - if is_blocked { BLOCKED_METRES } else { 0.0 }
    };
    beams.iter().map(weight).sum()
}

fn keep_best(particles: &mut Vec<(f64, Pose)>, count: usize) {
    if particles.len() > count {
        particles.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        particles.truncate(count);
    }
}
