//! Makes things of the cells that the lidar has seen through.

use super::sightings::Sightings;
use crate::base::{Grid, Point};
use crate::map::changes::{Change, ChangeKind, Patch, Status, joined, speck_at};

/// A cell this near to one that was hit may be its ragged edge. It goes only with a thing whose core is farther off.
const RAGGED_METRES: f64 = 0.1;
/// Metres: the longest that a door may be, and a piece of furniture, which is at least so deep. Longer is a wall.
const LONGEST_DOOR: f64 = 2.1;
const LONGEST_FURNITURE: f64 = 3.5;
const FURNITURE_DEPTH: f64 = 0.3;
/// Metres: returns this near are of one thing, and one that is shorter than this is not worth a carer's time.
const ONE_THING: f64 = 0.15;
const SHORTEST_NEW_THING: f64 = 0.2;

/// Something larger than a speck that the map shows and the lidar looks through. It may be glass.
pub struct Vanished {
    pub cells: Vec<usize>,
    pub outline: Patch,
    pub is_plain: bool,
    /// It is too long to be a door or furniture, or someone has said that it is there.
    pub is_wall: bool,
}

pub fn vanished(grid: &Grid, sightings: &Sightings) -> Vec<Vanished> {
    let mut through = sightings.seen_through();
    through.retain(|&cell| !grid.is_free_cell(cell));
    let around = |cell: usize, metres: f64| grid.cells_around(grid.centre(cell), metres.max(grid.resolution()));
    let is_core = |&cell: &usize| {
        sightings.was_seen_beyond(cell) && !around(cell, RAGGED_METRES).any(|near| sightings.was_hit(near))
    };
    let cores = joined(grid, through.iter().copied().filter(is_core).collect(), ONE_THING);
    let thing = |core: Vec<usize>| {
        let is_plain = 2 * core.iter().filter(|&&cell| sightings.is_plainly_gone(cell)).count() > core.len();
        let near = core.iter().flat_map(|&cell| around(cell, 2.0 * RAGGED_METRES));
        let mut cells: Vec<usize> = near.filter(|cell| through.contains(cell)).collect();
        cells.sort_unstable();
        cells.dedup();
        let outline = Patch::of(grid, cells.iter().copied());
        let depth = cells.len() as f64 * grid.resolution().powi(2) / outline.length();
        let longest = if depth < FURNITURE_DEPTH { LONGEST_DOOR } else { LONGEST_FURNITURE };
        let is_wall = outline.length() > longest || core.iter().any(|&cell| sightings.is_denied(grid.centre(cell)));
        Vanished { cells, outline, is_plain, is_wall }
    };
    cores.into_iter().filter(|core| speck_at(grid, core[0]).is_none()).map(thing).collect()
}

/// The changes that would make the map agree with all that the lidar has looked through, walls apart.
pub fn hopes(grid: &Grid, sightings: &Sightings) -> Vec<Change> {
    let through = sightings.seen_through();
    let specks = through.iter().filter_map(|&cell| speck_at(grid, cell).filter(|speck| speck[0] == cell));
    let specks = specks.filter(|speck| !speck.iter().any(|&cell| sightings.was_hit(cell)));
    let larger = vanished(grid, sightings).into_iter().filter(|thing| !thing.is_wall).map(|thing| thing.outline);
    specks.map(|speck| Patch::of(grid, speck)).chain(larger).map(Change::clearing).collect()
}

/// What is worth showing to a carer. `things` stand where the map shows free floor.
pub fn differences(grid: &Grid, sightings: &Sightings, things: &[Point]) -> Vec<Change> {
    let gone = vanished(grid, sightings).into_iter().filter(|thing| thing.is_plain && !thing.is_wall);
    let cells = things.iter().filter_map(|&thing| grid.cell_at(thing)).filter(|&cell| grid.is_free_cell(cell));
    let new = joined(grid, cells.collect(), ONE_THING).into_iter().map(|cells| Patch::of(grid, cells));
    let new = new.filter(|outline| (SHORTEST_NEW_THING..LONGEST_FURNITURE).contains(&outline.length()));
    let new = new.map(|outline| Change { kind: ChangeKind::New, status: Status::Seen, outline });
    gone.map(|thing| Change::gone(thing.outline, Status::Seen)).chain(new).collect()
}
