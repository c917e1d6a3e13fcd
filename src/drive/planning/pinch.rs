//! Where a way is too narrow, and by how much.

use std::collections::BinaryHeap;

use super::planner::LEAST_SPARE;
use crate::base::{Chair, DistanceField, Point, Pose, Ranked};
use crate::map::world::{World, narrowest_span};

/// Metres of clearance. A narrower gap is a crack in a ragged wall, which nobody would take for a way.
const CRACK: f64 = 0.15;

/// The tightest place on the roomiest way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pinch {
    pub at: Point,
    pub width: f64,
    /// The metres that this chair lacks. With 0, what it lacks is room to turn into the gap.
    pub short_by: f64,
}

/// None where there is no gap at all.
pub fn pinch(world: &World, chair: &Chair, from: Pose, goal: Pose) -> Option<Pinch> {
    let field = &world.field;
    let [from, goal] = [from, goal].map(|pose| summit(field, pose.position));
    let span = narrowest_span(field, field.grid().centre(saddle(field, from?, goal?)?));
    let short_by = (2.0 * (chair.half_width + LEAST_SPARE) - span.width).max(0.0);
    Some(Pinch { at: span.centre.position, width: span.width, short_by })
}

/// The open floor next to a point, so that standing by a wall does not count as a narrow place.
fn summit(field: &DistanceField, point: Point) -> Option<usize> {
    let grid = field.grid();
    let uphill = |&cell: &usize| {
        let highest = grid.neighbours(cell).into_iter().most_by(|other| field.cell_clearance(other));
        highest.filter(|&other| field.cell_clearance(other) > field.cell_clearance(cell))
    };
    std::iter::successors(grid.cell_at(point).filter(|&cell| !grid.is_on_ring(cell)), uphill).last()
}

/// Floods the floor, always into the roomiest cell. The tightest that it has to take is the saddle.
fn saddle(field: &DistanceField, from: usize, goal: usize) -> Option<usize> {
    let grid = field.grid();
    let ranked = |cell: usize| (field.cell_clearance(cell).to_bits(), cell);
    let (mut open, mut tightest) = (BinaryHeap::from([ranked(from)]), ranked(from));
    let mut is_new = vec![true; grid.cells().len()];
    while let Some((room, cell)) = open.pop() {
        tightest = tightest.min((room, cell));
        if cell == goal {
            return Some(tightest.1);
        }
        let around = grid.neighbours(cell).into_iter().filter(|&other| field.cell_clearance(other) >= CRACK);
        open.extend(around.filter(|&other| std::mem::take(&mut is_new[other])).map(ranked));
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Grid, Occupancy, distance};

    #[test]
    fn it_is_the_wider_of_two_gaps_and_never_the_wall_that_the_chair_stands_by() {
        let origin = Pose::from_degrees(3.0, -1.0, 25.0);
        let measured = |wider: usize| {
            let is_gap = |row: usize| (10..10 + wider.min(8)).contains(&row) || (50..50 + wider).contains(&row);
            let cell_at =
                |column, row| if column == 60 && !is_gap(row) { Occupancy::Occupied } else { Occupancy::Free };
            let world = World::new(Grid::new((120, 80), 0.05, origin, cell_at), Vec::new());
            let [from, goal] = [(1.0, 0.33), (5.0, 2.0)].map(|(x, y)| origin.then(Pose::from_degrees(x, y, 0.0)));
            pinch(&world, &Chair::default(), from, goal)
        };
        let found = measured(12).unwrap();
        assert!(distance(found.at, origin.to_world(Point::new(3.025, 2.8))) < 0.05, "{found:?}");
        assert!((found.width - 0.6).abs() < 0.01 && (found.short_by - 0.06).abs() < 0.01, "{found:?}");
        assert_eq!(measured(18).unwrap().short_by, 0.0);
        assert_eq!(measured(3), None);
    }
}
