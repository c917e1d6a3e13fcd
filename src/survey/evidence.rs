//! An evidence grid that moves with the chair, and remembers what has gone out of sight.

use std::f64::consts::TAU;

use crate::geometry::{Point, Pose, Vector};
use crate::lidar::Scan;
use crate::world::{Grid, Occupancy};

const CELL: f64 = 0.05;
const SIDE: i64 = 260;
const HIT: i8 = 3;
const SURE: i8 = 6;
/// A gap of this angle between returns is a far wall. A wider one could be a failing lidar, and stays unknown.
const WIDEST_GAP: f64 = 0.6;

pub struct Evidence {
    /// The column and row, counted from the odometry's origin, of the first cell.
    corner: [i64; 2],
    /// Positive is occupied, negative free, zero unknown.
    cells: Vec<i8>,
}

impl Default for Evidence {
    fn default() -> Self {
        Self { corner: [0; 2], cells: vec![0; (SIDE * SIDE) as usize] }
    }
}

impl Evidence {
    fn index(&self, [column, row]: [i64; 2]) -> Option<usize> {
        let (column, row) = (column - self.corner[0], row - self.corner[1]);
        ((0..SIDE).contains(&column) && (0..SIDE).contains(&row)).then_some((row * SIDE + column) as usize)
    }

    fn cell_of(point: Point) -> [i64; 2] {
        [point.x, point.y].map(|metres| (metres / CELL).floor() as i64)
    }

    pub fn is_free(&self, point: Point) -> bool {
        self.index(Self::cell_of(point)).is_some_and(|index| self.cells[index] < 0)
    }

    pub fn add(&mut self, scan: &Scan) {
        let corner = Self::cell_of(scan.origin.position).map(|middle| middle - SIDE / 2);
        let reach = free_ranges(scan);
        let mut cells = Vec::with_capacity(self.cells.len());
        for (column, row) in (0..SIDE * SIDE).map(|index| (corner[0] + index % SIDE, corner[1] + index / SIDE)) {
            let before = self.index([column, row]).map_or(0, |index| self.cells[index]);
            let offset = Vector::new(column as f64 + 0.5, row as f64 + 0.5) * CELL - scan.origin.position.coords;
            let beam = ((offset.y.atan2(offset.x) - scan.origin.heading).rem_euclid(TAU) / scan.angle_step) as usize;
            let is_seen_free = reach
                .get(beam)
                .is_some_and(|&range| offset.norm() < range.min(reach[(beam + 1) % reach.len()]) - 0.7 * CELL);
            cells.push(if is_seen_free { nudged(before, -2) } else { before });
        }
        *self = Self { corner, cells };
        for point in scan.points() {
            // A return lies on a surface; the cell that it belongs to is the one behind.
            let behind = point + (point - scan.origin.position).normalize() * 0.015;
            if let Some(index) = self.index(Self::cell_of(behind)) {
                self.cells[index] = nudged(self.cells[index].max(0), HIT);
            }
        }
    }

    /// If `is_hopeful`, what was not seen counts as free: a door then shows before the room behind it does.
    pub fn grid(&self, is_hopeful: bool) -> Grid {
        let origin = Pose::new(Point::new(self.corner[0] as f64, self.corner[1] as f64) * CELL, 0.0);
        Grid::new((SIDE as usize, SIDE as usize), CELL, origin, |column, row| {
            match self.cells[row * SIDE as usize + column] {
                1.. => Occupancy::Occupied,
                0 if !is_hopeful => Occupancy::Unknown,
                _ => Occupancy::Free,
            }
        })
    }
}

/// Never back to unknown.
fn nudged(evidence: i8, by: i8) -> i8 {
    Some((evidence + by).clamp(-SURE, SURE)).filter(|&sum| sum != 0).unwrap_or(by.signum())
}

/// How far each beam shows free space. One without a return reaches as far as the returns beside it.
fn free_ranges(scan: &Scan) -> Vec<f64> {
    let count = scan.ranges.len();
    let widest = ((WIDEST_GAP / scan.angle_step) as usize).min(count);
    let bridged = |beam: usize| {
        let nearest =
            |step: usize| (1..widest).find_map(|away| Some((away, scan.ranges[(beam + away * step) % count]?)));
        let ((after, first), (before, second)) = (nearest(1)?, nearest(count - 1)?);
        (after + before <= widest).then_some(first.min(second))
    };
    (0..count).map(|beam| scan.ranges[beam].or_else(|| bridged(beam)).unwrap_or(0.0)).collect()
}
