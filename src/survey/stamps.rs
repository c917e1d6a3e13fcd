//! A time-stamp map, after MAid: only cells that are hit are written, and nothing is ever cleared.

use crate::geometry::Point;

const CELL: f64 = 0.1;
/// The map wraps round after this many cells, which is farther than anything is tracked.
const SIDE: i64 = 256;
/// A cell may go unseen for this many scans and still count as occupied throughout.
const FLICKER: u32 = 3;
/// What has occupied a cell for this many scans stands still.
const SETTLED: u32 = 7;

pub struct TimeStamps {
    /// The scans in which each cell's occupation began, and was last seen.
    cells: Vec<[u32; 2]>,
    scan: u32,
}

impl Default for TimeStamps {
    fn default() -> Self {
        Self { cells: vec![[0; 2]; (SIDE * SIDE) as usize], scan: FLICKER }
    }
}

impl TimeStamps {
    pub fn begin_scan(&mut self) {
        self.scan += 1;
    }

    /// Whether the point's cell has been occupied for long.
    pub fn stamp(&mut self, point: Point) -> bool {
        let [column, row] = [point.x, point.y].map(|metres| ((metres / CELL).floor() as i64).rem_euclid(SIDE));
        let [since, last] = &mut self.cells[(row * SIDE + column) as usize];
        if self.scan - *last > FLICKER {
            *since = self.scan;
        }
        *last = self.scan;
        self.scan - *since >= SETTLED
    }
}
