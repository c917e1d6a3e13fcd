//! Tells the building from what stands in it.

use crate::base::{DistanceField, Grid, Occupancy, Point, Ranked, distance};

/// What stands free and is no longer than this is furniture, unless it is as long and as thin as a piece of wall.
const LONGEST_METRES: f64 = 2.6;
const SHORTEST_WALL_METRES: f64 = 1.0;
const THICKEST_WALL_METRES: f64 = 0.3;
const WIDEST_CRACK_METRES: f64 = 0.14;

/// The floor as it would be with the free-standing furniture carried out, and the cracks in its walls filled.
pub fn unfurnished(grid: &Grid) -> DistanceField {
    let mut bare = grid.clone();
    let mut seen: Vec<bool> = (0..grid.cells().len()).map(|cell| grid.is_free_cell(cell)).collect();
    for seed in 0..seen.len() {
        if let Some(island) = island_at(grid, seed, &mut seen).filter(|island| is_furniture(grid, island)) {
            island.into_iter().for_each(|cell| bare.paint(cell, Occupancy::Free));
        }
    }
    // Between the two lines of a doubled wall.
    let reach = (WIDEST_CRACK_METRES / grid.resolution()).round() as usize;
    let cracks: Vec<usize> = (0..seen.len()).filter(|&cell| is_in_a_crack(&bare, cell, reach)).collect();
    cracks.into_iter().for_each(|cell| bare.block(cell));
    DistanceField::new(bare)
}

/// Whether a cell is in a row or a column of no more than `widest` free cells.
fn is_in_a_crack(grid: &Grid, cell: usize, widest: usize) -> bool {
    let is_narrow = |stride: usize| {
        let onward = (1..=widest).take_while(|steps| grid.is_free_cell(cell + steps * stride)).count();
        onward < widest
            && onward + (1..=widest).take_while(|steps| grid.is_free_cell(cell - steps * stride)).count() < widest
    };
    grid.is_free_cell(cell) && (is_narrow(1) || is_narrow(grid.width()))
}

/// The blocked cells that hang together with one, unless they reach the edge of the map or have been seen.
fn island_at(grid: &Grid, seed: usize, seen: &mut [bool]) -> Option<Vec<usize>> {
    if std::mem::replace(&mut seen[seed], true) {
        return None;
    }
    let (mut cells, mut next, mut is_an_island) = (vec![seed], 0, true);
    while let Some(&cell) = cells.get(next) {
        if grid.is_on_ring(cell) {
            is_an_island = false;
        } else {
            for other in grid.neighbours(cell) {
                is_an_island &= !grid.is_on_ring(other);
                cells.extend((!std::mem::replace(&mut seen[other], true)).then_some(other));
            }
        }
        next += 1;
    }
    is_an_island.then_some(cells)
}

fn is_furniture(grid: &Grid, island: &[usize]) -> bool {
    let farthest = |from: Point| island.iter().map(|&cell| grid.centre(cell)).most_by(|at| distance(at, from));
    let Some(end) = farthest(grid.centre(island[0])) else { return false };
    let length = farthest(end).map_or(0.0, |other| distance(end, other)) + grid.resolution();
    let thickness = island.len() as f64 * grid.resolution().powi(2) / length;
    length < SHORTEST_WALL_METRES || length < LONGEST_METRES && thickness > THICKEST_WALL_METRES
}
