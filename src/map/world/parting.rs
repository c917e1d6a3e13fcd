//! Makes the regions follow the names: parts each among the rooms named in it, and finds the ways between the parts.

use std::collections::BTreeMap;

use super::claims::{Claimant, Owner, share_out};
use super::doors::Door;
use super::landmarks::Landmark;
use super::lattice::Lattice;
use super::openings::narrowest_span;
use super::regions::{Claim, RegionId, Regions, spread};
use crate::base::{Budget, DistanceField, Point, Pose, Ranked, Vector, distance};

/// Two names this near to each other are names of one room.
const ONE_ROOM_METRES: f64 = 0.9;
/// A corridor with less named floor, or more doors, stays whole: a named place that it leads through is an area of it.
const LEAST_NAMED_SHARE: f64 = 0.35;
const MOST_DOORS_A_NAME: usize = 2;
/// A named floor that is less compact is a stretch of its corridor, and no narrow room.
const CORRIDOR_COMPACTNESS: f64 = 2.0;
/// A gap with less clearance is no way from one room to the next.
const LEAST_CLEARANCE_METRES: f64 = 0.24;
/// The way through a parting is square to so much of it.
const SQUARED_METRES: f64 = 0.8;

/// A room's landmark, and the open floor that it stands on.
pub struct Named<'a> {
    pub index: usize,
    pub landmark: &'a Landmark,
    pub floor: Point,
    pub region: RegionId,
}

/// Where one region opens on another with no door between.
#[derive(Clone, Debug)]
pub struct Parting {
    pub opening: Door,
    /// Ahead of the opening, and behind it.
    pub sides: [RegionId; 2],
}

/// Each cell's claim. `bare` is the field without the furniture, which bounds no room.
pub fn claims([field, bare]: [&DistanceField; 2], regions: &Regions, named: &[Named], budget: &Budget) -> Vec<Claim> {
    let mut claims = vec![Claim::NONE; field.grid().cells().len()];
    let floors = regions.cells_of(named.iter().map(|named| named.region));
    for (&region, cells) in &floors {
        let (firsts, rooms) = claimants(named.iter().filter(|named| named.region == region));
        let doors = &regions.all[region.0].doors;
        if matches!(&rooms[..], [only] if only.outlines.is_empty()) && regions.all[region.0].is_plainly_one_room() {
            cells.iter().for_each(|&cell| claims[cell] = Claim::of(firsts[0], true));
            continue;
        }
        let lattice = Lattice::new([field, bare], regions, region, cells);
        let owners = share_out(bare, &lattice, &rooms, doors, budget);
        let is_corridor = !regions.is_room(region);
        let named_share =
            owners.iter().filter(|&&owner| owner != Some(Owner::Nobody)).count() as f64 / owners.len() as f64;
        let is_a_network = named_share < LEAST_NAMED_SHARE || doors.len() > MOST_DOORS_A_NAME * rooms.len();
        let claim = |room: usize| {
            let own: Vec<usize> = (0..owners.len()).filter(|&knot| owners[knot] == Some(Owner::Room(room))).collect();
            let is_an_area = is_corridor
                && rooms[room].outlines.is_empty()
                && (rooms.len() == 1 && named_share == 1.0
                    || lattice.compactness(&own) < CORRIDOR_COMPACTNESS
                    || is_a_network && !is_a_side_room(&lattice, &owners, &own));
            Claim::of(firsts[room], !is_an_area)
        };
        let of_rooms: Vec<Claim> = (0..rooms.len()).map(claim).collect();
        let owned = lattice.cells.iter().zip(&owners).filter_map(|(&cell, owner)| Some((cell, (*owner)?)));
        for (cell, owner) in owned.clone() {
            claims[cell] = if let Owner::Room(room) = owner { of_rooms[room] } else { Claim::NOBODY };
        }
        let is_open = |cell: usize, claim: &Claim| *claim == Claim::NONE && regions.of_cell(cell) == Some(region);
        spread(field.grid(), owned.map(|(cell, _)| cell).collect(), &mut claims, is_open);
    }
    claims
}

/// The rooms that some landmarks make, each with the index of its first.
fn claimants<'a>(named: impl Iterator<Item = &'a Named<'a>>) -> (Vec<usize>, Vec<Claimant<'a>>) {
    let mut firsts: Vec<&Named> = Vec::new();
    let mut rooms: Vec<Claimant> = Vec::new();
    for one in named {
        let is_outlined = |named: &Named| !named.landmark.outline.is_empty();
        let is_the_same = |first: &&Named| {
            let is_on_it =
                distance(first.floor, one.floor) < ONE_ROOM_METRES && !(is_outlined(first) && is_outlined(one));
            is_on_it || first.landmark.is_namesake_of(one.landmark)
        };
        let room = firsts.iter().position(is_the_same).unwrap_or(firsts.len());
        if room == firsts.len() {
            firsts.push(one);
            rooms.push(Claimant::default());
        }
        rooms[room].points.push(one.floor);
        rooms[room].outlines.extend(is_outlined(one).then_some(one.landmark.outline.as_slice()));
    }
    (firsts.iter().map(|first| first.index).collect(), rooms)
}

/// Whether a room's floor is shaped like one, and opens on unnamed floor in one place at most.
fn is_a_side_room(lattice: &Lattice, owners: &[Option<Owner>], own: &[usize]) -> bool {
    let is_own = |knot: usize| own.binary_search(&knot).is_ok();
    let is_on_edge =
        |knot: usize| owners[knot] == Some(Owner::Nobody) && lattice.beside(knot).any(|(other, _)| is_own(other));
    let mut seen = vec![false; owners.len()];
    let outside = own.iter().flat_map(|&knot| lattice.beside(knot)).filter(|(other, _)| !is_own(*other));
    lattice.is_shaped_like_a_room(own)
        && outside.filter(|&(knot, _)| lattice.flood(&[knot], is_on_edge, &mut seen).len() > 1).count() <= 1
}

/// The roomiest way between each two regions that touch.
pub fn partings(field: &DistanceField, regions: &Regions) -> Vec<Parting> {
    let grid = field.grid();
    // Each cell on an edge, with the step from it to the later region.
    let mut edges: BTreeMap<[RegionId; 2], Vec<(usize, Vector)>> = BTreeMap::new();
    for (cell, region) in (0..grid.cells().len()).filter_map(|cell| Some((cell, regions.of_cell(cell)?))) {
        for other in grid.neighbours(cell).into_iter().step_by(2) {
            if let Some(beyond) = regions.of_cell(other).filter(|&beyond| beyond > region) {
                edges.entry([beyond, region]).or_default().push((cell, grid.centre(other) - grid.centre(cell)));
            }
        }
    }
    let parting = |(sides, edge): ([RegionId; 2], Vec<(usize, Vector)>)| {
        let widest = edge.iter().map(|&(cell, _)| cell).most_by(|cell| field.cell_clearance(cell))?;
        let middle = grid.centre(widest);
        let near = edge.iter().filter(|(cell, _)| distance(grid.centre(*cell), middle) < SQUARED_METRES);
        let through: Vector = near.map(|(_, step)| step).sum();
        let width = narrowest_span(field, middle).width;
        let opening = Door { centre: Pose::new(middle, through.y.atan2(through.x)), width };
        (field.cell_clearance(widest) >= LEAST_CLEARANCE_METRES).then_some(Parting { opening, sides })
    };
    edges.into_iter().filter_map(parting).collect()
}
