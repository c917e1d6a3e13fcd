//! A local evidence grid of the things that stand where the map shows none.
//!
//! It lies in the map's frame, so that drifting odometry cannot turn a mapped wall into a thing. A cell is
//! cleared only by a beam that passes through it: what is hidden or in a blind zone is remembered, until it
//! is old. From then on only the safety layer minds it.

use crate::base::{Point, distance};
use crate::safety::OLD;

const CELL_METRES: f64 = 0.05;
const RANGE_METRES: f64 = 7.0;
/// The grid wraps round after this many cells, which is more than twice the range.
const SIDE: i64 = 300;
/// The evidence that a return adds, that a beam through the cell takes away, and the most that it holds.
const HIT: u8 = 3;
const MISS: u8 = 2;
const SURE: u8 = 6;

pub struct Things {
    /// With when the cell was last hit.
    evidence: Vec<(u8, f64)>,
    /// The centre of each cell that has any.
    pub points: Vec<Point>,
}

impl Default for Things {
    fn default() -> Self {
        Self { evidence: vec![(0, 0.0); (SIDE * SIDE) as usize], points: Vec::new() }
    }
}

fn index(point: Point) -> usize {
    let [column, row] = [point.x, point.y].map(|metres| ((metres / CELL_METRES).floor() as i64).rem_euclid(SIDE));
    (row * SIDE + column) as usize
}

impl Things {
    pub fn forget(&mut self) {
        self.points.drain(..).for_each(|point| self.evidence[index(point)].0 = 0);
    }

    pub fn see(&mut self, now: f64, eye: Point, hits: impl Iterator<Item = Point>, is_free: impl Fn(Point) -> bool) {
        self.points.retain(|&point| {
            let (evidence, hit_at) = &mut self.evidence[index(point)];
            let is_gone = distance(point, eye) > RANGE_METRES || now - *hit_at > OLD;
            *evidence = if is_gone { 0 } else { evidence.saturating_sub(MISS * u8::from(is_free(point))) };
            *evidence > 0
        });
        for point in hits.filter(|&point| distance(point, eye) < RANGE_METRES - CELL_METRES) {
            let (evidence, hit_at) = &mut self.evidence[index(point)];
            let centre = point.map(|metres| ((metres / CELL_METRES).floor() + 0.5) * CELL_METRES);
            self.points.extend((*evidence == 0).then_some(centre));
            (*evidence, *hit_at) = (SURE.min(*evidence + HIT), now);
        }
    }
}
