//! Splits free space at the doors into regions, and tells rooms from corridors.

use std::collections::{BTreeMap, BTreeSet};

use super::doors::Door;
use super::shape::Shape;
use crate::base::{DistanceField, Grid, Point, Ranked, distance};

const NO_REGION: u32 = u32::MAX;
/// Along the line that closes a door.
const PROBES_A_CELL: f64 = 4.0;
/// A hole in a ragged wall with less clearance joins no two regions.
const LEAST_CLEARANCE_METRES: f64 = 0.16;
/// Less floor behind such a hole or behind furniture is part of the region round it.
const LARGEST_NOOK_SQUARE_METRES: f64 = 3.0;
/// The metres of clearance that a region's middle gives up to be a metre nearer to the centroid.
const OFF_CENTRE_COST: f64 = 0.1;
/// So compact a room has no hall or other room hanging on it.
const PLAIN_COMPACTNESS: f64 = 5.2;
/// A floor this broad, with few doors and with many, and this well filled, is a room however long it is.
const BROAD_METRES: [f64; 2] = [3.5, 4.5];
const WELL_FILLED: f64 = 0.72;
/// A floor that a name has been parted off for is a room if it has this much clearance, and is not very stretched.
const ROOMY_METRES: f64 = 1.0;
const PARTED_COMPACTNESS: f64 = 2.4;
/// With less clearance and three ways out it is a hall, however short.
const HALL_METRES: f64 = 0.9;
/// A nook lies off a floor that is at least this compact. Off a corridor it is a cupboard or a toilet.
const NOOK_HOST_COMPACTNESS: f64 = 3.0;
/// From a door's middle to the region on each side. A cell is added.
const BESIDE_DOOR_METRES: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegionId(pub usize);

#[derive(Clone, Debug)]
pub struct Region {
    pub is_room: bool,
    /// The middle of each.
    pub doors: Vec<Point>,
    /// The most open spot.
    pub middle: Point,
    /// At the middle.
    clearance: f64,
    shape: Shape,
    /// Whether it is a named room's own floor.
    is_claimed: bool,
}

impl Region {
    pub fn is_plainly_one_room(&self) -> bool {
        self.is_room && self.shape.compactness >= PLAIN_COMPACTNESS
    }

    /// The more doors a space has, the less stretched it need be to count as a corridor.
    pub fn classify(&mut self, partings: usize, is_named_room: bool) {
        // In an open plan a room has partings all round.
        let doors = self.doors.len() + if is_named_room { 0 } else { partings };
        let least_compactness = match (doors, is_named_room) {
            (0..=1, true) => 1.8,
            _ if self.is_claimed && self.clearance >= ROOMY_METRES => PARTED_COMPACTNESS,
            (0..=1, false) | (2, true) => 2.6,
            (2, false) | (3, true) => 3.3,
            _ => 4.3,
        };
        let is_broad = self.shape.breadth >= BROAD_METRES[usize::from(doors > 2)] && self.shape.fill >= WELL_FILLED;
        let is_a_small_hall = doors > 2 && self.clearance < HALL_METRES;
        self.is_room = is_broad || self.shape.compactness >= least_compactness && !is_a_small_hall;
    }
}

/// The named room that a cell belongs to, and whether that is a region of its own or an area of a corridor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim(u32);

impl Claim {
    /// Not shared out, and shared out to no room.
    pub const NONE: Self = Self(0);
    pub const NOBODY: Self = Self(2);

    /// For the room whose first landmark has this index.
    pub fn of(landmark: usize, is_parted: bool) -> Self {
        Self((landmark as u32 + 2) << 1 | u32::from(is_parted))
    }

    pub fn parted(self) -> Option<Self> {
        (self.0 & 1 == 1).then_some(self)
    }
}

#[derive(Clone, Debug)]
pub struct Regions {
    pub all: Vec<Region>,
    labels: Vec<u32>,
    /// Of each cell; empty where no room is named.
    claims: Vec<Claim>,
}

impl Regions {
    pub fn new(field: &DistanceField, doors: &[Door]) -> Self {
        let grid = field.grid();
        let mut is_floor: Vec<bool> = (0..grid.cells().len()).map(|cell| grid.is_free_cell(cell)).collect();
        for (door, jamb) in doors.iter().flat_map(|door| door.jambs().map(|jamb| (door, jamb))) {
            // Right up to the wall's own cell, or the regions would leak round a thin one.
            let wall = grid.cell_at(jamb).map_or(jamb, |cell| field.obstacle_of(cell));
            let steps = (door.width / grid.resolution() * PROBES_A_CELL).ceil();
            let line = (0..=steps as u32)
                .map(|step| door.centre.position + (wall - door.centre.position) * (f64::from(step) / steps));
            for cell in line.filter_map(|point| grid.cell_at(point)) {
                is_floor[cell] = false;
            }
        }
        let is_wide = |cell: usize| is_floor[cell] && field.cell_clearance(cell) >= LEAST_CLEARANCE_METRES;
        let (mut cores, mut seeds, mut nooks) = (vec![NO_REGION; is_floor.len()], Vec::new(), Vec::new());
        label_parts(
            grid,
            &mut cores,
            |cell| is_wide(cell).then_some(()),
            |cells| {
                let is_a_nook = (cells.len() as f64) * grid.resolution().powi(2) < LARGEST_NOOK_SQUARE_METRES;
                if is_a_nook { &mut nooks } else { &mut seeds }.extend_from_slice(cells);
            },
        );
        nooks.into_iter().for_each(|cell| cores[cell] = NO_REGION);
        spread(grid, seeds, &mut cores, |cell, &core| core == NO_REGION && is_floor[cell]);
        Self::of_parts(field, |cell| is_floor[cell].then_some(cores[cell]))
    }

    /// The same floor, split further where the claims differ.
    pub fn parted(&self, field: &DistanceField, claims: Vec<Claim>) -> Self {
        let key = |cell: usize| Some((self.of_cell(cell)?, claims[cell].parted()));
        let mut regions = Self::of_parts(field, key);
        for region in &mut regions.all {
            region.is_claimed = field.grid().cell_at(region.middle).is_some_and(|cell| claims[cell].parted().is_some());
        }
        Self { claims, ..regions }
    }

    fn of_parts<K: PartialEq>(field: &DistanceField, key: impl Fn(usize) -> Option<K>) -> Self {
        let grid = field.grid();
        let (mut all, mut labels) = (Vec::new(), vec![NO_REGION; grid.cells().len()]);
        label_parts(grid, &mut labels, key, |cells| {
            let shape = Shape::of(cells.iter().map(|&cell| grid.centre(cell)), grid.resolution().powi(2));
            let openness = |cell: usize| {
                field.cell_clearance(cell) - OFF_CENTRE_COST * distance(grid.centre(cell), shape.centroid)
            };
            let middle = grid.centre(cells.iter().copied().most_by(openness).unwrap_or(cells[0]));
            let clearance = field.clearance(middle);
            all.push(Region { is_room: true, doors: Vec::new(), middle, clearance, shape, is_claimed: false });
        });
        Self { all, labels, claims: Vec::new() }
    }

    /// Ahead of a door, and behind it.
    pub fn beside(&self, field: &DistanceField, door: &Door) -> [Option<RegionId>; 2] {
        let depth = BESIDE_DOOR_METRES + field.grid().resolution();
        [depth, -depth].map(|depth| self.at(field, door.centre.advanced(depth).position))
    }

    /// For each door, whether it stands within a room, and shuts off at most a corner with none of `points` in it.
    pub fn shut_off_nooks(&self, field: &DistanceField, doors: &[Door], points: &[Point]) -> Vec<bool> {
        let named: BTreeSet<RegionId> = points.iter().filter_map(|&point| self.at(field, point)).collect();
        let is_small =
            |region: RegionId| self.all[region.0].shape.area < LARGEST_NOOK_SQUARE_METRES && !named.contains(&region);
        let sides: Vec<[Option<RegionId>; 2]> = doors.iter().map(|door| self.beside(field, door)).collect();
        let mut hosts: BTreeMap<RegionId, BTreeSet<RegionId>> = BTreeMap::new();
        for [nook, host] in sides.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            if let (Some(nook), Some(host)) = (nook.filter(|&nook| is_small(nook)), host) {
                hosts.entry(nook).or_default().extend((!is_small(host)).then_some(host));
            }
        }
        let is_compact = |host: &RegionId| self.all[host.0].shape.compactness >= NOOK_HOST_COMPACTNESS;
        let is_a_nook = |hosts: &BTreeSet<RegionId>| hosts.len() <= 1 && hosts.iter().all(is_compact);
        let shuts_off_little = |&[ahead, behind]: &[Option<RegionId>; 2]| {
            ahead == behind && ahead.iter().all(is_compact)
                || [ahead, behind].iter().flatten().any(|side| hosts.get(side).is_some_and(is_a_nook))
        };
        sides.iter().map(shuts_off_little).collect()
    }

    pub fn is_room(&self, region: RegionId) -> bool {
        self.all[region.0].is_room
    }

    pub fn of_cell(&self, cell: usize) -> Option<RegionId> {
        (self.labels[cell] != NO_REGION).then(|| RegionId(self.labels[cell] as usize))
    }

    fn claim_of(&self, cell: usize) -> Claim {
        self.claims.get(cell).copied().unwrap_or(Claim::NONE)
    }

    /// The cells of some regions.
    pub fn cells_of(&self, regions: impl Iterator<Item = RegionId>) -> BTreeMap<RegionId, Vec<usize>> {
        let mut floors: BTreeMap<RegionId, Vec<usize>> = regions.map(|region| (region, Vec::new())).collect();
        let mut start = 0;
        for run in self.labels.chunk_by(|a, b| a == b) {
            if let Some(cells) = floors.get_mut(&RegionId(run[0] as usize)) {
                cells.extend(start..start + run.len());
            }
            start += run.len();
        }
        floors
    }

    /// The region at a point; for a point on a threshold or a wall's face, one beside it.
    pub fn at(&self, field: &DistanceField, point: Point) -> Option<RegionId> {
        self.of_cell(self.floor_at(field, point)?)
    }

    pub fn claim_at(&self, field: &DistanceField, point: Point) -> Claim {
        self.floor_at(field, point).map_or(Claim::NONE, |cell| self.claim_of(cell))
    }

    fn floor_at(&self, field: &DistanceField, point: Point) -> Option<usize> {
        let grid = field.grid();
        let cell = grid.cell_at(point).filter(|&cell| !grid.is_on_ring(cell))?;
        [cell].into_iter().chain(grid.neighbours(cell)).find(|&cell| self.labels[cell] != NO_REGION)
    }
}

/// Numbers the patches of cells that share a side and a key, and shows each to `found`.
fn label_parts<K: PartialEq>(
    grid: &Grid,
    labels: &mut [u32],
    key: impl Fn(usize) -> Option<K>,
    mut found: impl FnMut(&[usize]),
) {
    let mut count = 0;
    for seed in 0..labels.len() {
        let Some(own) = (labels[seed] == NO_REGION).then(|| key(seed)).flatten() else { continue };
        labels[seed] = count;
        found(&spread(grid, vec![seed], labels, |cell, &label| label == NO_REGION && key(cell).as_ref() == Some(&own)));
        count += 1;
    }
}

/// Gives each cell that `is_open` the value of the nearest seed. Returns the seeds and those cells.
pub fn spread<T: Copy>(
    grid: &Grid,
    mut cells: Vec<usize>,
    values: &mut [T],
    is_open: impl Fn(usize, &T) -> bool,
) -> Vec<usize> {
    let mut next = 0;
    while let Some(&cell) = cells.get(next) {
        for other in grid.neighbours(cell).into_iter().step_by(2) {
            if is_open(other, &values[other]) {
                values[other] = values[cell];
                cells.push(other);
            }
        }
        next += 1;
    }
    cells
}
