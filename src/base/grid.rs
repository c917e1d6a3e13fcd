//! The occupancy grid and its place in the map's frame.

use super::geometry::{Point, Pose, Vector, leftward, unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupancy {
    Free,
    Occupied,
    Unknown,
}

/// Cells in rows from the bottom up.
///
/// Invariant: the outermost ring is never free, so every free cell has eight neighbours.
#[derive(Clone, Debug)]
pub struct Grid {
    width: usize,
    height: usize,
    resolution: f64,
    corner: Point,
    x_axis: Vector,
    cells: Vec<Occupancy>,
}

impl Grid {
    /// `origin` is the bottom-left corner of `cell_at(0, 0)`. A ring of unknown cells is added.
    pub fn new(
        (width, height): (usize, usize),
        resolution: f64,
        origin: Pose,
        cell_at: impl Fn(usize, usize) -> Occupancy,
    ) -> Self {
        let mut cells = vec![Occupancy::Unknown; (width + 2) * (height + 2)];
        for row in 0..height {
            for column in 0..width {
                cells[(row + 1) * (width + 2) + column + 1] = cell_at(column, row);
            }
        }
        Self {
            width: width + 2,
            height: height + 2,
            resolution,
            corner: origin.to_world(Point::new(-resolution, -resolution)),
            x_axis: unit(origin.heading),
            cells,
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    pub fn cells(&self) -> &[Occupancy] {
        &self.cells
    }

    /// A position counted in cells from the bottom-left corner, in the map's frame.
    pub fn to_world(&self, column: f64, row: f64) -> Point {
        self.corner + self.turned_to_world(Vector::new(column, row)) * self.resolution
    }

    /// A vector along the grid's axes, in the map's frame.
    pub fn turned_to_world(&self, vector: Vector) -> Vector {
        self.x_axis * vector.x + leftward(self.x_axis) * vector.y
    }

    pub fn turned_to_cells(&self, vector: Vector) -> Vector {
        Vector::new(self.x_axis.dot(&vector), self.x_axis.perp(&vector))
    }

    pub fn centre(&self, cell: usize) -> Point {
        self.to_world((cell % self.width) as f64 + 0.5, (cell / self.width) as f64 + 0.5)
    }

    /// The reverse of `to_world`.
    pub fn to_cells(&self, point: Point) -> Point {
        self.turned_to_cells((point - self.corner) / self.resolution).into()
    }

    pub fn cell_at(&self, point: Point) -> Option<usize> {
        let [column, row] = self.to_cells(point).into();
        let inside = (0.0..self.width as f64).contains(&column) && (0.0..self.height as f64).contains(&row);
        inside.then(|| row as usize * self.width + column as usize)
    }

    /// The cells of a square round a point that holds a circle, as far as they are on the grid.
    pub fn cells_around(&self, point: Point, radius: f64) -> impl Iterator<Item = usize> + use<> {
        let (offset, reach, width) = (self.to_cells(point), radius / self.resolution, self.width);
        let span = |middle: f64, count: usize| (middle - reach) as usize..((middle + reach + 1.0) as usize).min(count);
        let columns = span(offset.x, self.width);
        span(offset.y, self.height).flat_map(move |row| columns.clone().map(move |column| row * width + column))
    }

    pub fn block(&mut self, cell: usize) {
        self.cells[cell] = Occupancy::Occupied;
    }

    /// The ring stays as it is.
    pub fn paint(&mut self, cell: usize, occupancy: Occupancy) {
        if !self.is_on_ring(cell) {
            self.cells[cell] = occupancy;
        }
    }

    /// As it was given to `new`.
    pub fn origin(&self) -> Pose {
        Pose::new(self.to_world(1.0, 1.0), self.x_axis.y.atan2(self.x_axis.x))
    }

    pub fn is_free_cell(&self, cell: usize) -> bool {
        self.cells[cell] == Occupancy::Free
    }

    pub fn is_free(&self, point: Point) -> bool {
        self.cell_at(point).is_some_and(|cell| self.is_free_cell(cell))
    }

    pub fn is_on_ring(&self, cell: usize) -> bool {
        let (column, row) = (cell % self.width, cell / self.width);
        column == 0 || row == 0 || column + 1 == self.width || row + 1 == self.height
    }

    /// The neighbours of a cell inside the ring, counter-clockwise from the east.
    /// Those at even positions share a side with it.
    pub fn neighbours(&self, cell: usize) -> [usize; 8] {
        let (up, down) = (cell + self.width, cell - self.width);
        [cell + 1, up + 1, up, up - 1, cell - 1, down - 1, down, down + 1]
    }
}
