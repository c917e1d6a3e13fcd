//! Turns what masks mark on a map's floor into keep-out zones of few corners.
//!
//! Invariant: an edge is only ever straightened outward, so the zones cover all that is to be fenced.

use std::ops::Range;

use anyhow::{Context, Result, ensure};

use crate::base::{Grid, NEGLIGIBLE, Occupancy, Point, Ranked, Zone, distance, nearest_on_segment};

/// The planner and the safety layer pay for each edge.
const MOST_CORNERS: usize = 1000;
/// A mask is often painted on a copy of the map. So far from a wall, at most, black may be that wall's own.
const WALL_COPY_METRES: f64 = 0.1;
/// A zone runs on through a wall or furniture of up to this width.
const BRIDGED_METRES: f64 = 1.0;
/// How many cells a straightened edge may stand off.
const SLACK_CELLS: f64 = 1.5;
/// Marks are grown by these numbers of cells in turn, until their corners are few enough.
const GROWTHS: [usize; 3] = [0, 1, 3];

pub fn zones(map: &Grid, masks: &[Grid]) -> Result<Vec<Zone>> {
    let fenced = fenced_cells(map, masks);
    let is_left = (0..fenced.len()).any(|cell| map.is_free_cell(cell) && !fenced[cell]);
    ensure!(is_left, "the keep-out mask covers all the floor; check its `negate` and `mode`");
    let traced = |growth: usize| {
        let pieces = pieces(map, &grown(fenced.clone(), map.width(), growth))?;
        let zones: Vec<Zone> = pieces.iter().map(|piece| piece.zone(map)).collect();
        (zones.iter().map(|zone| zone.corners.len()).sum::<usize>() <= MOST_CORNERS).then_some(zones)
    };
    GROWTHS.into_iter().find_map(traced).with_context(|| {
        format!("the keep-out mask needs more than the limit of {MOST_CORNERS} corners; erase specks, and check its `origin`")
    })
}

fn fenced_cells(map: &Grid, masks: &[Grid]) -> Vec<bool> {
    let is_black = |grid: &Grid, cell: usize| grid.cells()[cell] == Occupancy::Occupied;
    let walls: Vec<bool> = (0..map.cells().len()).map(|cell| is_black(map, cell)).collect();
    let mut fenced = vec![false; walls.len()];
    for mask in masks {
        let is_marked = |cell| mask.cell_at(map.centre(cell)).is_some_and(|cell| is_black(mask, cell));
        let mut marked: Vec<bool> = (0..walls.len()).map(is_marked).collect();
        // A line of a finer mask may pass between the centres of the map's cells.
        let black = (0..mask.cells().len()).filter(|&cell| is_black(mask, cell));
        black.filter_map(|cell| map.cell_at(mask.centre(cell))).for_each(|cell| marked[cell] = true);
        let metres = mask.resolution().max(map.resolution()).min(WALL_COPY_METRES);
        let reach = (metres / map.resolution()).round() as usize;
        let by_a_wall = grown(walls.clone(), map.width(), reach);
        let painted = marked.iter().zip(by_a_wall).map(|(&is_marked, is_by_a_wall)| is_marked && !is_by_a_wall);
        let by_paint = grown(painted.collect(), map.width(), reach);
        (0..walls.len()).filter(|&cell| marked[cell] && by_paint[cell]).for_each(|cell| fenced[cell] = true);
    }
    fenced
}

/// With every cell set that is within `reach` columns and rows of one that was.
fn grown(mut cells: Vec<bool>, width: usize, reach: usize) -> Vec<bool> {
    let count = cells.len();
    for _ in 0..reach {
        for row in cells.chunks_mut(width) {
            (1..width).for_each(|at| row[at - 1] |= row[at]);
            (1..width).rev().for_each(|at| row[at] |= row[at - 1]);
        }
        (width..count).for_each(|at| cells[at - width] |= cells[at]);
        (width..count).rev().for_each(|at| cells[at] |= cells[at - width]);
    }
    cells
}

/// One run of columns in each of some rows. It has no holes, which a zone could not have.
struct Piece {
    first_row: usize,
    runs: Vec<Range<usize>>,
}

fn runs(map: &Grid, fenced: &[bool], row: usize) -> Vec<Range<usize>> {
    let (first, mut runs) = (row * map.width(), Vec::<Range<usize>>::new());
    let is_bridged = |mut gap: Range<usize>| {
        gap.len() as f64 * map.resolution() <= BRIDGED_METRES && gap.all(|column| !map.is_free_cell(first + column))
    };
    for column in (0..map.width()).filter(|column| fenced[first + column]) {
        match runs.last_mut().filter(|run| is_bridged(run.end..column)) {
            Some(run) => run.end = column + 1,
            None => runs.push(column..column + 1),
        }
    }
    runs
}

/// None if there are too many.
fn pieces(map: &Grid, fenced: &[bool]) -> Option<Vec<Piece>> {
    let (mut pieces, mut open) = (Vec::<Piece>::new(), Vec::<usize>::new());
    for row in 0..map.height() {
        let mut below = std::mem::take(&mut open);
        for run in runs(map, fenced, row) {
            let meets = |last: &Range<usize>| last.start < run.end && run.start < last.end;
            let found = below.iter().position(|&piece| pieces[piece].runs.last().is_some_and(meets));
            let piece = found.map_or(pieces.len(), |found| below.remove(found));
            pieces.extend(found.is_none().then(|| Piece { first_row: row, runs: Vec::new() }));
            pieces[piece].runs.push(run);
            open.push(piece);
            if pieces.len() > MOST_CORNERS {
                return None;
            }
        }
    }
    Some(pieces)
}

impl Piece {
    fn zone(&self, map: &Grid) -> Zone {
        let side = |column: fn(&Range<usize>) -> usize| {
            let rows = self.runs.iter().zip(self.first_row..);
            Vec::from_iter(
                rows.flat_map(|(run, row)| [row, row + 1].map(|row| Point::new(column(run) as f64, row as f64))),
            )
        };
        let (right, mut left) = (side(|run| run.end), side(|run| run.start));
        left.reverse();
        let corners = straightened(&right).into_iter().chain(straightened(&left));
        Zone { corners: corners.map(|corner| map.to_world(corner.x, corner.y)).collect(), top_speed: 0.0 }
    }
}

/// Douglas and Peucker's method, but a point is dropped only on the left of the line, where the zone lies.
fn straightened(line: &[Point]) -> Vec<Point> {
    let (mut kept, mut from, mut ends) = (vec![line[0]], 0, vec![line.len() - 1]);
    while let Some(&to) = ends.last() {
        let outward = |at: usize| (line[at] - line[from]).perp(&(line[to] - line[from]));
        let off = |at: usize| distance(line[at], nearest_on_segment(line[at], line[from], line[to]));
        let outside = (from + 1..to).most_by(outward).filter(|&at| outward(at) > NEGLIGIBLE);
        match outside.or_else(|| (from + 1..to).most_by(off).filter(|&at| off(at) > SLACK_CELLS)) {
            Some(between) => ends.push(between),
            None => {
                kept.push(line[to]);
                ends.pop();
                from = to;
            }
        }
    }
    kept
}
