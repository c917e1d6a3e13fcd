//! Parts of the floor that a lidar cannot tell from the rest: stairs to keep out of, ramps to take slowly.

use super::distance_field::DistanceField;
use super::geometry::{Point, distance, is_inside, nearest_on_segment};
use super::grid::Grid;

#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// At least three.
    pub corners: Vec<Point>,
    /// In metres a second; 0 keeps the chair out.
    pub top_speed: f64,
}

impl Zone {
    pub fn is_keep_out(&self) -> bool {
        self.top_speed == 0.0
    }

    pub fn edges(&self) -> impl Iterator<Item = (Point, Point)> {
        self.corners.iter().copied().zip(self.corners.iter().copied().cycle().skip(1))
    }

    /// 0 inside.
    pub fn distance_to(&self, point: Point) -> f64 {
        let to_edges = self.edges().map(|(from, to)| distance(point, nearest_on_segment(point, from, to)));
        if is_inside(point, &self.corners) { 0.0 } else { to_edges.fold(f64::MAX, f64::min) }
    }
}

/// The field with the keep-out zones blocked, and if there are any, the one without.
pub fn fenced(mut grid: Grid, zones: &[Zone]) -> (DistanceField, Option<DistanceField>) {
    let unfenced = zones.iter().any(Zone::is_keep_out).then(|| DistanceField::new(grid.clone()));
    for zone in zones.iter().filter(|zone| zone.is_keep_out()) {
        let radius = zone.corners.iter().map(|&corner| distance(corner, zone.corners[0])).fold(0.0, f64::max);
        for cell in grid.cells_around(zone.corners[0], radius + grid.resolution()) {
            if grid.is_free_cell(cell) && zone.distance_to(grid.centre(cell)) <= grid.resolution() / 2.0 {
                grid.block(cell);
            }
        }
    }
    (DistanceField::new(grid), unfenced)
}
