//! The signed distance to the edge of the map's free space, which is where beams end.

use crate::base::{DistanceField, Grid, Occupancy, Point, Vector};

/// A beam may end this far behind a mapped surface without having passed through it.
const SKIN_METRES: f64 = 0.3;
/// A beam is followed from this far out, in steps of at least this size.
const BEAM_START_METRES: f64 = 0.15;
const LEAST_STEP_CELLS: f64 = 0.7;

/// What a beam has passed through on its way.
#[derive(Clone, Copy, PartialEq)]
pub enum Passage {
    Free,
    Unknown,
    Wall,
}

pub struct Surfaces<'a> {
    pub grid: &'a Grid,
    /// From each cell's centre; negative where it is not free.
    millimetres: Vec<i16>,
}

impl<'a> Surfaces<'a> {
    pub fn new(field: &'a DistanceField) -> Self {
        let grid = field.grid();
        let depths = depths(grid);
        let signed = |cell: usize| {
            if grid.is_free_cell(cell) { (field.cell_clearance(cell) * 1000.0) as i16 } else { -depths[cell] }
        };
        Self { grid, millimetres: (0..depths.len()).map(signed).collect() }
    }

    pub fn of_cell(&self, cell: usize) -> f64 {
        f64::from(self.millimetres[cell]) * 0.001
    }

    /// At a position in cells, without interpolation. Off the map is deep inside.
    pub fn rough_distance(&self, cells: Point) -> f64 {
        let (column, row) = (cells.x as usize, cells.y as usize);
        let is_on_the_map = cells.x >= 0.0 && cells.y >= 0.0 && column < self.grid.width() && row < self.grid.height();
        if is_on_the_map { self.of_cell(row * self.grid.width() + column) } else { -1.0 }
    }

    /// The distance at a point and the direction in which it grows.
    pub fn at(&self, point: Point) -> Option<(f64, Vector)> {
        let (cells, width) = (self.grid.to_cells(point) - Vector::repeat(0.5), self.grid.width());
        if !(0.0..(width - 1) as f64).contains(&cells.x) || !(0.0..(self.grid.height() - 1) as f64).contains(&cells.y) {
            return None;
        }
        let (column, row) = (cells.x as usize, cells.y as usize);
        let (across, up, first) = (cells.x - column as f64, cells.y - row as f64, row * width + column);
        let [a, b, c, d] = [first, first + 1, first + width, first + width + 1].map(|cell| self.of_cell(cell));
        let (low, high) = (a + (b - a) * across, c + (d - c) * across);
        let slope = Vector::new((b - a) * (1.0 - up) + (d - c) * up, high - low);
        Some((low + (high - low) * up, self.grid.turned_to_world(slope) / self.grid.resolution()))
    }

    pub fn passage(&self, eye: Point, end: Point) -> Passage {
        let (length, least_step) = ((end - eye).norm(), LEAST_STEP_CELLS * self.grid.resolution());
        let (mut run, mut unknown) = (BEAM_START_METRES, 0.0);
        while run < length - SKIN_METRES.max(2.0 * self.grid.resolution()) {
            let Some(cell) = self.grid.cell_at(eye + (end - eye) * (run / length)) else { return Passage::Unknown };
            let step = self.of_cell(cell).abs().max(least_step);
            match self.grid.cells()[cell] {
                Occupancy::Occupied => return Passage::Wall,
                Occupancy::Unknown => unknown += step,
                Occupancy::Free => {}
            }
            run += step;
        }
        if unknown > SKIN_METRES { Passage::Unknown } else { Passage::Free }
    }
}

/// Millimetres from each cell to free space, by a chamfer pass in each direction.
fn depths(grid: &Grid) -> Vec<i16> {
    let (width, side) = (grid.width(), (grid.resolution() * 1000.0) as i16);
    let diagonal = (f64::from(side) * std::f64::consts::SQRT_2) as i16;
    let mut depths: Vec<i16> =
        (0..grid.cells().len()).map(|cell| if grid.is_free_cell(cell) { -side / 2 } else { i16::MAX }).collect();
    for _ in 0..2 {
        for cell in 0..depths.len() {
            for (back, step) in [(1, side), (width - 1, diagonal), (width, side), (width + 1, diagonal)] {
                if let Some(earlier) = cell.checked_sub(back) {
                    depths[cell] = depths[cell].min(depths[earlier].saturating_add(step));
                }
            }
        }
        depths.reverse();
    }
    depths
}
