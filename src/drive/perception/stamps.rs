//! A time-stamp map, after MAid: only cells that are hit are written, and nothing is ever cleared.

use crate::base::Point;

const CELL_METRES: f64 = 0.1;
/// The map wraps round after this many cells, which is farther than anything is tracked.
const SIDE: i64 = 256;
/// A cell may go unseen for these seconds and still count as occupied throughout.
const FLICKER: f64 = 0.45;
/// What has occupied a cell for these seconds stands still.
const SETTLED: f64 = 0.69;

pub struct TimeStamps {
    /// When each cell's occupation began, and was last seen.
    cells: Vec<[f64; 2]>,
}

impl Default for TimeStamps {
    fn default() -> Self {
        Self { cells: vec![[f64::MIN; 2]; (SIDE * SIDE) as usize] }
    }
}

impl TimeStamps {
    /// Whether the point's cell has been occupied for long.
    pub fn stamp(&mut self, point: Point, now: f64) -> bool {
        let [column, row] = [point.x, point.y].map(|metres| ((metres / CELL_METRES).floor() as i64).rem_euclid(SIDE));
        let [since, last] = &mut self.cells[(row * SIDE + column) as usize];
        if now - *last > FLICKER {
            *since = now;
        }
        *last = now;
        now - *since >= SETTLED
    }
}
