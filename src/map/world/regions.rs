//! Splits free space at the doors into regions, and tells rooms from corridors.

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
    /// The most open spot.
    pub middle: Point,
    /// Area over the squared radius of gyration, which furniture hardly changes: 6 for a square,
    /// 3.6 for a rectangle of 3 to 1, under 2 for a network of corridors.
    compactness: f64,
}

impl Region {
    /// The more doors a space has, the less stretched it need be to count as a corridor.
    pub fn classify(&mut self, doors: usize, is_named_room: bool) {
        let least_compactness = match (doors, is_named_room) {
            (0..=2, true) => 1.8,
            (0..=1, false) => 2.6,
            (2, false) | (3, true) => 3.3,
            _ => 4.3,
        };
        self.is_room = self.compactness >= least_compactness;
    }
}

#[derive(Clone, Debug)]
pub struct Regions {
    pub all: Vec<Region>,
    labels: Vec<u32>,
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
        let mut regions = Self { all: Vec::new(), labels: vec![NO_REGION; unfilled.len()] };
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
        let mut next = 0;
        while let Some(&cell) = cells.get(next) {
            self.labels[cell] = self.all.len() as u32;
            let sides = grid.neighbours(cell).into_iter().step_by(2);
            cells.extend(sides.filter(|&other| std::mem::take(&mut unfilled[other])));
            next += 1;
        }
        let count = cells.len() as f64;
        let centroid = cells.iter().map(|&cell| grid.centre(cell).coords).sum::<Vector>() / count;
        let off_centre = |cell: usize| (grid.centre(cell).coords - centroid).norm_squared();
        let spread = cells.iter().map(|&cell| off_centre(cell)).sum::<f64>() / count;
        let openness = |cell: usize| field.cell_clearance(cell) - OFF_CENTRE_COST * off_centre(cell).sqrt();
        let middle = cells.iter().copied().most_by(openness).unwrap_or(seed);
        let compactness = count * grid.resolution().powi(2) / spread.max(LEAST_SPREAD_SQUARE_METRES);
        self.all.push(Region { is_room: true, middle: grid.centre(middle), compactness });
    }

    pub fn is_room(&self, region: RegionId) -> bool {
        self.all[region.0].is_room
    }

    pub fn of_cell(&self, cell: usize) -> Option<RegionId> {
        (self.labels[cell] != NO_REGION).then(|| RegionId(self.labels[cell] as usize))
    }

    /// The region at a point; for a point on a threshold or a wall's face, one beside it.
    pub fn at(&self, field: &DistanceField, point: Point) -> Option<RegionId> {
        let grid = field.grid();
        let cell = grid.cell_at(point).filter(|&cell| !grid.is_on_ring(cell))?;
        self.of_cell(cell).or_else(|| grid.neighbours(cell).into_iter().find_map(|other| self.of_cell(other)))
    }
}
