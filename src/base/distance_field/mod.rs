//! The distance field: for every cell, the nearest cell that is not free.
//!
//! Unknown counts as blocked. The transform is the exact one of Felzenszwalb and Huttenlocher,
//! keeping the obstacle itself, so that clearances are not rounded to cells.

mod outline;

use super::geometry::{NEGLIGIBLE, Point, Vector, distance, unit};
use super::grid::Grid;

/// Close to an obstacle a ray goes from one cell's edge to just past the next. Elsewhere it leaps, short by a margin.
const CLOSE_CELLS_SQUARED: f64 = 9.0;
const PAST_EDGE_CELLS: f64 = 1e-6;
const LEAP_MARGIN_CELLS: f64 = 1.5;

/// An obstacle beside the chair.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// As (ahead, left) of the chair.
    pub at: Point,
    /// Metres from the outline to its surface. Zero or less means that they touch.
    pub gap: f64,
}

#[derive(Clone, Debug)]
pub struct DistanceField {
    grid: Grid,
    /// Column and row of each cell's nearest obstacle.
    nearest: Vec<[u16; 2]>,
}

impl DistanceField {
    /// The most cells along one side that the field can index.
    pub const LONGEST_SIDE: usize = u16::MAX as usize - 2;

    pub fn new(grid: Grid) -> Self {
        let rows = nearest_rows(&grid);
        let mut nearest = Vec::with_capacity(rows.len());
        for (row, nearest_rows) in rows.chunks(grid.width()).enumerate() {
            sweep_row(row, nearest_rows, &mut nearest);
        }
        Self { grid, nearest }
    }

    /// With more obstacles, which only the cells within `reach` of each know of.
    pub fn with_obstacles(&self, points: impl Iterator<Item = Point>, reach: f64) -> Self {
        let (mut field, width) = (self.clone(), self.grid.width());
        let place = |cell: usize| [(cell % width) as u16, (cell / width) as u16];
        let squared =
            |a: [u16; 2], b: [u16; 2]| u64::from(a[0].abs_diff(b[0])).pow(2) + u64::from(a[1].abs_diff(b[1])).pow(2);
        for (point, blocked) in points.filter_map(|point| Some((point, self.grid.cell_at(point)?))) {
            field.grid.block(blocked);
            for cell in self.grid.cells_around(point, reach) {
                let (here, nearest) = (place(cell), &mut field.nearest[cell]);
                if squared(here, place(blocked)) < squared(here, *nearest) {
                    *nearest = place(blocked);
                }
            }
        }
        field
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The centre of the blocked cell nearest to a cell.
    pub fn obstacle_of(&self, cell: usize) -> Point {
        let [column, row] = self.nearest[cell];
        self.grid.to_world(f64::from(column) + 0.5, f64::from(row) + 0.5)
    }

    /// From a cell to its nearest obstacle, in cells.
    pub fn offset_to_obstacle(&self, cell: usize) -> Vector {
        let [column, row] = self.nearest[cell];
        let width = self.grid.width();
        Vector::new(f64::from(column) - (cell % width) as f64, f64::from(row) - (cell / width) as f64)
    }

    pub fn cell_clearance(&self, cell: usize) -> f64 {
        ((self.offset_to_obstacle(cell).norm() - 0.5) * self.grid.resolution()).max(0.0)
    }

    /// Metres from a point to the nearest obstacle's surface; 0 inside one or off the map.
    pub fn clearance(&self, point: Point) -> f64 {
        match self.grid.cell_at(point) {
            Some(cell) if self.grid.is_free_cell(cell) => {
                (distance(point, self.obstacle_of(cell)) - self.grid.resolution() / 2.0).max(0.0)
            }
            _ => 0.0,
        }
    }

    /// Metres of free space along a ray, up to `limit`.
    pub fn free_run(&self, from: Point, heading: f64, limit: f64) -> f64 {
        let (start, cell_size, width) = (self.grid.to_cells(from), self.grid.resolution(), self.grid.width());
        let direction = self.grid.to_cells(from + unit(heading) * cell_size) - start;
        if !self.grid.is_free(from) {
            return 0.0;
        }
        // Counted in cells. The ring round the grid ends every ray.
        let (mut run, most, pace) = (0.0, limit / cell_size, direction.map(|part| 1.0 / part.abs()));
        for _ in 0..self.most_strides() {
            if run >= most {
                return limit;
            }
            let point = start + direction * run;
            let (column, row) = (point.x as usize, point.y as usize);
            let [to_column, to_row] = self.nearest[row * width + column];
            let squared = (f64::from(to_column) - column as f64).powi(2) + (f64::from(to_row) - row as f64).powi(2);
            let to_edge = |at: f64, cell: usize, toward: f64| {
                if toward < 0.0 { at - cell as f64 } else { cell as f64 + 1.0 - at }
            };
            run += match squared {
                0.0 => return run * cell_size,
                ..CLOSE_CELLS_SQUARED => {
                    (to_edge(point.x, column, direction.x) * pace.x).min(to_edge(point.y, row, direction.y) * pace.y)
                        + PAST_EDGE_CELLS
                }
                _ => squared.sqrt() - LEAP_MARGIN_CELLS,
            };
        }
        limit.min(run * cell_size)
    }

    /// A walk along a line takes at most two strides in a cell, and crosses each row and column once.
    fn most_strides(&self) -> usize {
        2 * (self.grid.width() + self.grid.height())
    }

    /// Whether a disc of `radius` can slide from `a` to `b`.
    pub fn is_clear_between(&self, a: Point, b: Point, radius: f64) -> bool {
        let length = distance(a, b);
        let mut run: f64 = 0.0;
        for _ in 0..self.most_strides() {
            let spare = self.clearance(a + (b - a) * (run / length.max(NEGLIGIBLE))) - radius;
            if spare <= 0.0 {
                return false;
            } else if run >= length {
                return true;
            }
            run = length.min(run + spare.max(self.grid.resolution() / 2.0));
        }
        false
    }
}

/// For each cell, the row of the nearest blocked cell in its column. The ring guarantees one.
fn nearest_rows(grid: &Grid) -> Vec<u16> {
    let width = grid.width();
    let mut rows = vec![0_u16; grid.cells().len()];
    for cell in 0..rows.len() {
        rows[cell] = if grid.is_free_cell(cell) { rows[cell - width] } else { (cell / width) as u16 };
    }
    for cell in (0..rows.len() - width).rev() {
        let (row, above) = ((cell / width) as u16, rows[cell + width]);
        if above.abs_diff(row) < rows[cell].abs_diff(row) {
            rows[cell] = above;
        }
    }
    rows
}

/// Appends one row's nearest obstacles, from the lower envelope of its columns' parabolas.
fn sweep_row(row: usize, nearest_rows: &[u16], nearest: &mut Vec<[u16; 2]>) {
    let lifted = |column: usize| (f64::from(nearest_rows[column]) - row as f64).powi(2) + (column * column) as f64;
    let mut envelope: Vec<(usize, f64)> = Vec::new();
    for column in 0..nearest_rows.len() {
        let mut wins_from = f64::NEG_INFINITY;
        while let Some(&(rival, rival_wins_from)) = envelope.last() {
            wins_from = (lifted(column) - lifted(rival)) / (2 * (column - rival)) as f64;
            if wins_from > rival_wins_from {
                break;
            }
            envelope.pop();
        }
        envelope.push((column, wins_from));
    }
    let mut current = 0;
    for column in 0..nearest_rows.len() {
        while envelope.get(current + 1).is_some_and(|&(_, wins_from)| wins_from < column as f64) {
            current += 1;
        }
        let winner = envelope[current].0;
        nearest.push([winner as u16, nearest_rows[winner]]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Chair, Occupancy, Pose};

    fn scattered(seed: u64) -> DistanceField {
        let mut random = fastrand::Rng::with_seed(seed);
        let posts: Vec<_> = (0..14).map(|_| (random.usize(..80), random.usize(..60))).collect();
        let cell_at = |column, row| if posts.contains(&(column, row)) { Occupancy::Occupied } else { Occupancy::Free };
        DistanceField::new(Grid::new((80, 60), 0.05, Pose::from_degrees(1.0, -2.0, 30.0), cell_at))
    }

    fn obstacles(grid: &Grid) -> Vec<Point> {
        (0..grid.cells().len()).filter(|&cell| !grid.is_free_cell(cell)).map(|cell| grid.centre(cell)).collect()
    }

    #[test]
    fn every_cell_knows_its_true_nearest_obstacle() {
        let field = scattered(1);
        let obstacles = obstacles(field.grid());
        for cell in 0..field.grid().cells().len() {
            let centre = field.grid().centre(cell);
            let truth = obstacles.iter().map(|&point| distance(centre, point)).fold(f64::MAX, f64::min);
            assert!((distance(centre, field.obstacle_of(cell)) - truth).abs() < 1e-9);
        }
    }

    #[test]
    fn outline_clearance_agrees_with_checking_every_obstacle() {
        let (chair, mut random) = (Chair::default(), fastrand::Rng::with_seed(2));
        for seed in 0..20 {
            let field = scattered(seed);
            let obstacles = obstacles(field.grid());
            for _ in 0..200 {
                let pose =
                    Pose::new(field.grid().to_world(random.f64() * 80.0, random.f64() * 60.0), random.f64() * 7.0);
                let gap = obstacles.iter().map(|&point| chair.gap(pose.to_local(point))).fold(f64::MAX, f64::min);
                let (truth, found) = ((gap - 0.025).clamp(0.0, 0.5), field.outline_clearance(&chair, pose, 0.5));
                assert!((found.max(0.0) - truth).abs() < 0.015 + truth * 0.05, "{found} for {truth} at {pose}");
            }
        }
    }
}
