//! A convex piece of floor. It is given in metres, so it outlasts the grid that it was found on.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::base::{Grid, Point, Ranked, Vector, distance, is_inside, nearest_on_segment};

/// The outline runs so many cells outside the middles of the cells that it holds, and so misses their neighbours'.
const RIM_CELLS: f64 = 0.25;
const MILLIMETRES: f64 = 1000.0;

/// At least three corners.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<Point>")]
pub struct Patch(Vec<Point>);

impl TryFrom<Vec<Point>> for Patch {
    type Error = &'static str;

    fn try_from(corners: Vec<Point>) -> Result<Self, Self::Error> {
        (corners.len() >= 3).then_some(Self(corners)).ok_or("an outline needs at least three corners")
    }
}

impl Patch {
    /// Round some cells, of which there is at least one.
    pub fn of(grid: &Grid, cells: impl IntoIterator<Item = usize>) -> Self {
        let corners = |cell: usize| {
            let middle = Point::new((cell % grid.width()) as f64 + 0.5, (cell / grid.width()) as f64 + 0.5);
            [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].map(|out| middle + Vector::from(out) * RIM_CELLS)
        };
        let placed = |at: Point| grid.to_world(at.x, at.y).map(|metres| (metres * MILLIMETRES).round() / MILLIMETRES);
        Self(hull(cells.into_iter().flat_map(corners).collect()).into_iter().map(placed).collect())
    }

    pub fn corners(&self) -> &[Point] {
        &self.0
    }

    pub fn middle(&self) -> Point {
        let (low, high) = self.0.iter().fold((self.0[0], self.0[0]), |(low, high), at| (low.inf(at), high.sup(at)));
        nalgebra::center(&low, &high)
    }

    /// Between its farthest corners.
    pub fn length(&self) -> f64 {
        self.0.iter().flat_map(|&a| self.0.iter().map(move |&b| distance(a, b))).fold(0.0, f64::max)
    }

    /// 0 inside.
    pub fn distance_to(&self, point: Point) -> f64 {
        let edges = self.0.iter().zip(self.0.iter().cycle().skip(1));
        let nearest = edges.map(|(&a, &b)| distance(point, nearest_on_segment(point, a, b))).least_by(|metres| metres);
        nearest.filter(|_| !is_inside(point, &self.0)).unwrap_or(0.0)
    }

    pub fn cells(&self, grid: &Grid) -> impl Iterator<Item = usize> {
        grid.cells_around(self.middle(), self.length() / 2.0).filter(|&cell| is_inside(grid.centre(cell), &self.0))
    }
}

/// By Andrew's monotone chain.
fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut corners: Vec<Point> = Vec::new();
    for _ in 0..2 {
        let start = corners.len();
        for &point in &points {
            while matches!(corners[start..], [.., a, b] if (b - a).perp(&(point - a)) <= 0.0) {
                corners.pop();
            }
            corners.push(point);
        }
        corners.pop();
        points.reverse();
    }
    corners
}

/// The cells in groups. Those within so many metres along each axis are of one group.
pub fn joined(grid: &Grid, mut cells: BTreeSet<usize>, metres: f64) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    while let Some(first) = cells.pop_first() {
        let (mut group, mut next) = (vec![first], 0);
        while let Some(&cell) = group.get(next) {
            let around = grid.cells_around(grid.centre(cell), metres.max(grid.resolution()));
            group.extend(around.filter(|other| cells.remove(other)));
            next += 1;
        }
        groups.push(group);
    }
    groups
}
