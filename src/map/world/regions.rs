//! Splits free space at the doors into regions, and tells rooms from corridors.

use std::collections::BTreeMap;

use super::doors::Door;
use crate::base::{DistanceField, Point, Ranked, Vector};

const NO_REGION: u32 = u32::MAX;
/// Along the line that closes a door.
const PROBES_A_CELL: f64 = 4.0;
/// The metres of clearance that a region's middle gives up to be a metre nearer to the centroid.
const OFF_CENTRE_COST: f64 = 0.1;
const LEAST_SPREAD_SQUARE_METRES: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegionId(pub usize);

#[derive(Clone, Debug)]
pub struct Region {
    pub is_room: bool,
    pub doors: usize,
    /// The most open spot.
    pub middle: Point,
    compactness: f64,
}

/// Area over the squared radius of gyration, which furniture hardly changes: 6 for a square, 3.6 for a rectangle of
/// 3 to 1, under 2 for a network of corridors. Each point stands for `patch` square metres.
pub fn compactness(points: impl ExactSizeIterator<Item = Point> + Clone, patch: f64) -> f64 {
    let count = points.len() as f64;
    let centroid = points.clone().map(|point| point.coords).sum::<Vector>() / count;
    let spread = points.map(|point| (point.coords - centroid).norm_squared()).sum::<f64>() / count;
    count * patch / spread.max(LEAST_SPREAD_SQUARE_METRES)
}

impl Region {
    /// The more doors a space has, the less stretched it need be to count as a corridor.
    pub fn classify(&mut self, doors: usize, partings: usize, is_named_room: bool) {
        self.doors = doors;
        // In an open plan a room has partings all round.
        let least_compactness = match (if is_named_room { doors } else { doors + partings }, is_named_room) {
            (0..=2, true) => 1.8,
            (0..=1, false) => 2.6,
            (2, false) | (3, true) => 3.3,
            _ => 4.3,
        };
        self.is_room = self.compactness >= least_compactness;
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
        let mut unfilled: Vec<bool> = (0..grid.cells().len()).map(|cell| grid.is_free_cell(cell)).collect();
        for (door, jamb) in doors.iter().flat_map(|door| door.jambs().map(|jamb| (door, jamb))) {
            // Right up to the wall's own cell, or the regions would leak round a thin one.
            let wall = grid.cell_at(jamb).map_or(jamb, |cell| field.obstacle_of(cell));
            let steps = (door.width / grid.resolution() * PROBES_A_CELL).ceil();
            let line = (0..=steps as u32)
                .map(|step| door.centre.position + (wall - door.centre.position) * (f64::from(step) / steps));
            for cell in line.filter_map(|point| grid.cell_at(point)) {
                unfilled[cell] = false;
            }
        }
        Self::filled(field, unfilled, Vec::new())
    }

    /// The same floor, split further where the claims differ.
    pub fn parted(&self, field: &DistanceField, claims: Vec<Claim>) -> Self {
        Self::filled(field, self.labels.iter().map(|&label| label != NO_REGION).collect(), claims)
    }

    fn filled(field: &DistanceField, mut unfilled: Vec<bool>, claims: Vec<Claim>) -> Self {
        let mut regions = Self { all: Vec::new(), labels: vec![NO_REGION; unfilled.len()], claims };
        for seed in 0..unfilled.len() {
            if unfilled[seed] {
                regions.fill(field, seed, &mut unfilled);
            }
        }
        regions
    }

    fn fill(&mut self, field: &DistanceField, seed: usize, unfilled: &mut [bool]) {
        let grid = field.grid();
        let mut cells = vec![seed];
        unfilled[seed] = false;
        let (mut next, claim) = (0, self.claim_of(seed).parted());
        while let Some(&cell) = cells.get(next) {
            self.labels[cell] = self.all.len() as u32;
            let sides = grid.neighbours(cell).into_iter().step_by(2);
            let sides = sides.filter(|&other| self.claim_of(other).parted() == claim);
            cells.extend(sides.filter(|&other| std::mem::take(&mut unfilled[other])));
            next += 1;
        }
        let count = cells.len() as f64;
        let centroid = cells.iter().map(|&cell| grid.centre(cell).coords).sum::<Vector>() / count;
        let off_centre = |cell: usize| (grid.centre(cell).coords - centroid).norm_squared();
        let openness = |cell: usize| field.cell_clearance(cell) - OFF_CENTRE_COST * off_centre(cell).sqrt();
        let middle = cells.iter().copied().most_by(openness).unwrap_or(seed);
        let compactness = compactness(cells.iter().map(|&cell| grid.centre(cell)), grid.resolution().powi(2));
        self.all.push(Region { is_room: true, doors: 0, middle: grid.centre(middle), compactness });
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
