//! An evidence grid that moves with the chair, and remembers for a while what has gone out of sight.
//!
//! Where there is a map, it fills in the rider's shadow, and adds the walls that a lidar looks through.

use crate::base::{Chair, Grid, Occupancy, Point, Pose, Scan, distance};

/// A cell's side in metres, and the grid's in cells.
const CELL: f64 = 0.05;
const SIDE: i64 = 260;
/// A beam clears a cell if it goes on this far beyond its centre.
const SEEN_PAST_METRES: f64 = 0.7 * CELL;
/// The evidence of a return, of a beam through the cell, and the most either way.
const HIT: i8 = 3;
const MISS: i8 = -2;
const SURE: i8 = 6;
/// A gap of this angle between returns is a far wall. A wider one could be a failing lidar, and stays unknown.
const WIDEST_GAP: f64 = 0.6;
/// So many beams may be lost at the very edge of the view.
const FRAYED: usize = 4;
/// Seconds after which what lies in the rider's shadow is unknown again.
const FORGOTTEN: f32 = 60.0;
/// A mapped wall within so many cells of a seen one is that wall, and no glass beside it.
const SAME_WALL: i64 = 2;
/// Metres: how far the view ahead is carried on beyond the grid, and how wide to each side.
const VIEW_AHEAD_LENGTH: u32 = 21;
const VIEW_AHEAD_HALF_WIDTH: f64 = 1.0;

#[derive(Clone, Copy)]
struct Cell {
    /// Positive is occupied, negative free, zero unknown.
    evidence: i8,
    /// What the map adds to that.
    mapped: Occupancy,
    /// When it was last outside the rider's shadow.
    lit_at: f32,
}

const UNKNOWN: Cell = Cell { evidence: 0, mapped: Occupancy::Unknown, lit_at: 0.0 };

impl Cell {
    fn occupancy(self) -> Occupancy {
        match (self.evidence, self.mapped) {
            (1.., _) | (_, Occupancy::Occupied) => Occupancy::Occupied,
            (0, mapped) => mapped,
            _ => Occupancy::Free,
        }
    }
}

pub struct Evidence {
    /// The column and row, counted from the odometry's origin, of the first cell.
    corner: [i64; 2],
    cells: Vec<Cell>,
    /// The last scan, with its gaps bridged, and the chair's pose then.
    view: (Scan, Pose),
}

impl Default for Evidence {
    fn default() -> Self {
        Self { corner: [0; 2], cells: vec![UNKNOWN; (SIDE * SIDE) as usize], view: Default::default() }
    }
}

fn cell_of(point: Point) -> [i64; 2] {
    // The narrow type holds a wild range within what can be counted with.
    [point.x, point.y].map(|metres| i64::from((metres / CELL).floor() as i32))
}

fn centre_of([column, row]: [i64; 2]) -> Point {
    Point::new(column as f64 + 0.5, row as f64 + 0.5) * CELL
}

fn square(corner: [i64; 2], side: i64) -> impl Iterator<Item = [i64; 2]> {
    (0..side * side).map(move |index| [corner[0] + index % side, corner[1] + index / side])
}

impl Evidence {
    fn index(&self, [column, row]: [i64; 2]) -> Option<usize> {
        let (column, row) = (column - self.corner[0], row - self.corner[1]);
        ((0..SIDE).contains(&column) && (0..SIDE).contains(&row)).then_some((row * SIDE + column) as usize)
    }

    fn cell(&self, place: [i64; 2]) -> Cell {
        self.index(place).map_or(UNKNOWN, |index| self.cells[index])
    }

    pub fn is_free(&self, point: Point) -> bool {
        self.cell(cell_of(point)).occupancy() == Occupancy::Free
    }

    /// `mapped` tells what a map shows at a point of the odometry frame.
    pub fn add(&mut self, scan: &Scan, chair: &Chair, pose: Pose, mapped: impl Fn(Point) -> Occupancy) {
        let (eye, now, to_chair) = (scan.origin.position, scan.time as f32, pose.frame().inverse());
        let (corner, bridged) = (cell_of(eye).map(|middle| middle - SIDE / 2), bridged(scan));
        let renewed = |place: [i64; 2]| {
            let (Cell { evidence, lit_at, .. }, centre) = (self.cell(place), centre_of(place));
            let is_blind = scan.is_blind_at(centre);
            // A beam that was lost may show new floor, but clears nothing that was seen.
            let is_clear = || (if evidence > 0 { scan } else { &bridged }).reaches_past(centre, SEEN_PAST_METRES);
            let evidence = match () {
                () if chair.gap(to_chair * centre) < CELL / 2.0 && evidence <= 0 => -SURE,
                () if is_blind && now - lit_at > FORGOTTEN => 0,
                () if !is_blind && is_clear() => nudged(evidence, MISS),
                () => evidence,
            };
            let mapped = Some(mapped(centre)).filter(|&mapped| is_blind || mapped == Occupancy::Occupied);
            Cell { evidence, mapped: mapped.unwrap_or(Occupancy::Unknown), lit_at: if is_blind { lit_at } else { now } }
        };
        *self = Self { corner, cells: square(corner, SIDE).map(renewed).collect(), view: (bridged, pose) };
        for point in scan.points() {
            let place = cell_of(scan.just_behind(point));
            if let Some(index) = self.index(place) {
                self.cells[index].evidence = nudged(self.cells[index].evidence.max(0), HIT);
            }
        }
        for (index, place) in square(corner, SIDE).enumerate() {
            let Cell { evidence, mapped, .. } = self.cells[index];
            let mut around = square(place.map(|middle| middle - SAME_WALL), 2 * SAME_WALL + 1);
            if evidence < 0 && mapped == Occupancy::Occupied && around.any(|near| self.cell(near).evidence > 0) {
                self.cells[index].mapped = Occupancy::Unknown;
            }
        }
    }

    /// What was not seen counts as free: a door then shows before the room behind it does.
    pub fn hopeful_grid(&self) -> Grid {
        self.grid_to(self.view.1.position, |_| true)
    }

    /// What the rider hides within so many metres of the axle counts as free, or the chair could never turn or back.
    pub fn grid(&self, presumed: f64) -> Grid {
        self.grid_to(self.view.1.position, |point| self.is_presumed(point, presumed))
    }

    /// The same, and the floor straight ahead for as far as the last scan showed it.
    pub fn long_grid(&self, presumed: f64) -> Grid {
        let ((scan, pose), to_chair) = (&self.view, self.view.1.frame().inverse());
        let ahead = (1..=VIEW_AHEAD_LENGTH).map(|metres| pose.advanced(f64::from(metres)).position);
        let end = ahead.take_while(|&point| scan.reaches_past(point, -1.0)).last().unwrap_or(pose.position);
        self.grid_to(end, |point| {
            let is_in_view = || (to_chair * point).y.abs() < VIEW_AHEAD_HALF_WIDTH && scan.reaches_past(point, CELL);
            self.is_presumed(point, presumed) || self.index(cell_of(point)).is_none() && is_in_view()
        })
    }

    fn is_presumed(&self, point: Point, metres: f64) -> bool {
        distance(point, self.view.1.position) < metres && self.view.0.is_blind_at(point)
    }

    /// Large enough to hold the floor round `end`. `is_free` decides on what is unknown.
    fn grid_to(&self, end: Point, is_free: impl Fn(Point) -> bool) -> Grid {
        let (end, margin) = (cell_of(end), (VIEW_AHEAD_HALF_WIDTH / CELL) as i64);
        let low = [0, 1].map(|axis| self.corner[axis].min(end[axis] - margin));
        let [width, height] = [0, 1].map(|axis| (self.corner[axis] + SIDE).max(end[axis] + margin) - low[axis]);
        let origin = Pose::new(Point::new(low[0] as f64, low[1] as f64) * CELL, 0.0);
        Grid::new((width as usize, height as usize), CELL, origin, |column, row| {
            let place = [low[0] + column as i64, low[1] + row as i64];
            match self.cell(place).occupancy() {
                Occupancy::Unknown if is_free(centre_of(place)) => Occupancy::Free,
                known => known,
            }
        })
    }
}

/// Never back to unknown.
fn nudged(evidence: i8, by: i8) -> i8 {
    Some((evidence + by).clamp(-SURE, SURE)).filter(|&sum| sum != 0).unwrap_or(by.signum())
}

/// A beam without a return reaches as far as the returns beside it.
fn bridged(scan: &Scan) -> Scan {
    let count = scan.ranges.len();
    let widest = ((WIDEST_GAP / scan.angle_step) as usize).min(count);
    let across = |beam: usize| {
        let nearest =
            |step: usize| (1..widest).find_map(|away| Some((away, scan.ranges[(beam + away * step) % count]?)));
        match (nearest(1), nearest(count - 1)) {
            (Some((after, first)), Some((before, second))) => (after + before <= widest).then_some(first.min(second)),
            (one, other) => one.or(other).filter(|&(away, _)| away <= FRAYED).map(|(_, range)| range),
        }
    };
    Scan { ranges: (0..count).map(|beam| scan.ranges[beam].or_else(|| across(beam))).collect(), ..scan.clone() }
}
