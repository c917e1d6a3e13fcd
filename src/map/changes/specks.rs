//! Specks: what a map shows that is too small to be glass, and stands free of everything larger.

use crate::base::{Chair, Grid, Pose};

/// The most that a speck measures along either axis of the grid.
const SPECK_METRES: f64 = 0.26;
/// Cells whose middles are this near are one thing, as a laser draws glass and ragged walls in dots.
const ONE_THING_METRES: f64 = 0.15;

/// The cells of the speck that a cell is a part of, in order. None for free floor, and for anything larger.
pub fn speck_at(grid: &Grid, cell: usize) -> Option<Vec<usize>> {
    let (width, most) = (grid.width(), (SPECK_METRES / grid.resolution()) as usize);
    let is_near = |a: usize, b: usize| (a % width).abs_diff(b % width) < most && (a / width).abs_diff(b / width) < most;
    let (mut cells, mut next) = (vec![Some(cell).filter(|&cell| !grid.is_free_cell(cell))?], 0);
    while let Some(&middle) = cells.get(next) {
        for other in grid.cells_around(grid.centre(middle), ONE_THING_METRES.max(grid.resolution())) {
            if !grid.is_free_cell(other) && !cells.contains(&other) {
                cells.iter().all(|&known| is_near(known, other)).then(|| cells.push(other))?;
            }
        }
        next += 1;
    }
    cells.sort_unstable();
    Some(cells)
}

/// Every speck on the map.
pub fn specks(grid: &Grid) -> impl Iterator<Item = Vec<usize>> {
    let may_be_first = |&cell: &usize| {
        !grid.is_free_cell(cell) && grid.is_free_cell(cell - 1) && grid.is_free_cell(cell - grid.width())
    };
    let firsts = (grid.width()..grid.cells().len()).filter(may_be_first);
    firsts.filter_map(|first| speck_at(grid, first).filter(|cells| cells[0] == first))
}

/// Those that lie under the chair, at least in part.
pub fn specks_under(grid: &Grid, chair: &Chair, pose: Pose) -> Vec<Vec<usize>> {
    let is_under = |&cell: &usize| {
        !grid.is_free_cell(cell) && chair.gap(pose.to_local(grid.centre(cell))) <= grid.resolution() / 2.0
    };
    let under = grid.cells_around(pose.position, chair.spin_radius() + grid.resolution()).filter(is_under);
    let mut found: Vec<Vec<usize>> = Vec::new();
    for cell in under {
        if !found.iter().any(|speck| speck.contains(&cell)) {
            found.extend(speck_at(grid, cell));
        }
    }
    found
}
