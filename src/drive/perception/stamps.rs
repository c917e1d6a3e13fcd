//! A time-stamp map, after MAid: only cells that are hit are written, and nothing is ever cleared.

use crate::base::Point;

const CELL: f64 = 0.1;
/// The map wraps round after this many cells, which is farther than anything is tracked.
const SIDE: i64 = 256;
/// A cell may go unseen for these seconds and still count as occupied throughout.
const FLICKER: f64 = 0.45;
/// What has occupied a cell for these seconds stands still.
const SETTLED: f64 = 0.69;

pub struct TimeStamps {
    /// When each cell's occupation began, and was last seen.
    cells: Vec<[f64; 2]>,
    now: f64,
}

impl Default for TimeStamps {
    fn default() -> Self {
        Self { cells: vec![[f64::MIN; 2]; (SIDE * SIDE) as usize], now: 0.0 }
    }
}

impl TimeStamps {
    pub fn begin_scan(&mut self, time: f64) {
        self.now = time;
    }

    /// Whether the point's cell has been occupied for long.
    pub fn stamp(&mut self, point: Point) -> bool {
        let [column, row] = [point.x, point.y].map(|metres| ((metres / CELL).floor() as i64).rem_euclid(SIDE));
        let [since, last] = &mut self.cells[(row * SIDE + column) as usize];
        if self.now - *last > FLICKER {
            *since = self.now;
        }
        *last = self.now;
        self.now - *since >= SETTLED
    }
}
