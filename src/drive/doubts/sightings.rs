//! The evidence for and against each cell that the map shows as occupied or unknown.
//!
//! Invariant: only beams that came back from beyond a cell speak against it, and only while the pose is sure.

use std::collections::{BTreeSet, HashMap};

use crate::base::{Chair, DistanceField, Fix, Point, Pose, Scan, distance, leftward};
use crate::map::changes::{Patch, speck_at, specks_under};

/// With more metres of doubt about the pose, a scan is no evidence.
const MOST_DOUBT: f64 = 0.15;
/// Metres: how far the evidence reaches, and within which the beams lie too close together to miss a table's leg.
const RANGE: f64 = 5.0;
const CLOSE_RANGE: f64 = 1.8;
/// A return may be so many metres from the thing that it shows, besides the pose's doubt, and more for each metre.
const SLACK: f64 = 0.06;
const SLACK_A_METRE: f64 = 0.012;
/// Counted in scans: the most that a balance holds either way, and from which it is plain.
const SURE: i8 = 8;
const PLAIN: i8 = 4;
/// So many clean scans from close by clear a speck. After a return it takes so many more.
const CLEAN: i8 = 8;
const SPOILT: i8 = 10;
/// Seconds after which what is out of sight is in doubt again, and how often that is checked.
const FORGOTTEN: f64 = 120.0;
const FORGETTING: f64 = 10.0;

#[derive(Clone, Copy, Default)]
struct Tally {
    /// The scans that saw past the cell's middle, less those that only ended on it.
    balance: i8,
    /// Those of them whose beams went on by more than the pose may be off.
    beyond: i8,
    /// The scans since its last return that saw past all of it.
    clean: i8,
    seen_at: f64,
}

#[derive(Clone, Default)]
pub struct Sightings {
    tallies: HashMap<usize, Tally>,
    /// The cells that the latest scan ended on or passed through, each with whether it passed.
    met: Vec<(usize, bool)>,
    /// The cells of the specks that have been found to be gone.
    cleared: BTreeSet<usize>,
    forgot_at: f64,
    /// Where someone has said that the map is right.
    pub denied: Vec<Patch>,
}

impl Sightings {
    /// Gives the specks that are now known to be gone. `reckoned` is the chair's pose by odometry.
    pub fn see(&mut self, scan: &Scan, reckoned: Pose, walls: &DistanceField, chair: &Chair, fix: Fix) -> Vec<Patch> {
        let (grid, now) = (walls.grid(), scan.time);
        if now - self.forgot_at > FORGETTING {
            self.tallies.retain(|_, tally| now - tally.seen_at < FORGOTTEN);
            self.forgot_at = now;
        }
        let mut gone = specks_under(grid, chair, fix.pose);
        gone.retain(|speck| !speck.iter().any(|&cell| self.was_hit(cell)));
        if fix.doubt < MOST_DOUBT {
            let is_clean = |sightings: &Self, cell: &usize| sightings.tally(*cell).clean >= CLEAN;
            for cell in self.weigh(scan, reckoned, walls, fix) {
                gone.extend(speck_at(grid, cell).filter(|speck| speck.iter().all(|cell| is_clean(self, cell))));
            }
        }
        gone.retain(|speck| !self.is_denied(grid.centre(speck[0])) && self.cleared.insert(speck[0]));
        gone.into_iter().map(|speck| Patch::of(grid, speck)).collect()
    }

    /// Gives the cells that have just become clean.
    fn weigh(&mut self, scan: &Scan, reckoned: Pose, walls: &DistanceField, fix: Fix) -> Vec<usize> {
        let (grid, to_map) = (walls.grid(), fix.pose.frame() * reckoned.frame().inverse());
        let (eye, cell_size) = (scan.origin.position, grid.resolution());
        let slack = |range: f64| SLACK + fix.doubt + SLACK_A_METRE * range;
        self.met.clear();
        for end in scan.usable_points() {
            let (range, behind) = (distance(eye, end), to_map * scan.just_behind(end));
            let is_on_the_map = range < RANGE && walls.clearance(behind) < slack(range);
            let hit = grid.cell_at(behind).filter(|_| is_on_the_map);
            self.met.extend(hit.and_then(|cell| Some((grid.cell_at(walls.obstacle_of(cell))?, false))));
            let mut run = 0.0;
            while run < RANGE.min(range) {
                let (point, breadth) = (to_map * eye.lerp(&end, run / range), cell_size.max(run * scan.angle_step));
                let room = walls.clearance(point);
                if room < breadth {
                    let passed = grid.cells_around(point, breadth / 2.0).filter(|&cell| !grid.is_free_cell(cell));
                    self.met.extend(passed.map(|cell| (cell, true)));
                }
                run += breadth.max(room - breadth);
            }
        }
        self.met.sort_unstable();
        self.met.dedup_by_key(|(cell, _)| *cell);
        let mut now_clean = Vec::new();
        for &(cell, has_passed) in &self.met {
            let middle = to_map.inverse_transform_point(&grid.centre(cell));
            let (range, tally) = (distance(eye, middle), self.tallies.entry(cell).or_default());
            let aside = leftward(middle - eye) * (cell_size / 2.0 / range);
            let sees_past = |point: Point| scan.sees_past(point, slack(range) + cell_size);
            // A door's jamb ends the beams that pass beside it, so with a margin here it would seem narrower.
            let vote = if scan.sees_past(middle, 0.0) { 1 } else { -i8::from(!has_passed) };
            let is_beyond = vote > 0 && sees_past(middle);
            tally.beyond = (tally.beyond + if is_beyond { 1 } else { vote.min(0) }).clamp(0, SURE);
            (tally.balance, tally.seen_at) = ((tally.balance + vote).clamp(-SURE, SURE), scan.time);
            let can_count = tally.clean < if range < CLOSE_RANGE { CLEAN } else { 0 };
            if !has_passed {
                tally.clean = -SPOILT;
            } else if can_count && is_beyond && sees_past(middle + aside) && sees_past(middle - aside) {
                tally.clean += 1;
                now_clean.extend((tally.clean == CLEAN).then_some(cell));
            }
        }
        now_clean
    }

    fn tally(&self, cell: usize) -> Tally {
        self.tallies.get(&cell).copied().unwrap_or_default()
    }

    /// Lately, if only by one beam.
    pub(super) fn was_hit(&self, cell: usize) -> bool {
        self.tally(cell).clean < 0
    }

    pub(super) fn is_plainly_gone(&self, cell: usize) -> bool {
        self.tally(cell).beyond >= PLAIN
    }

    pub(super) fn was_seen_beyond(&self, cell: usize) -> bool {
        self.tally(cell).beyond > 0
    }

    pub(super) fn is_denied(&self, point: Point) -> bool {
        self.denied.iter().any(|patch| patch.distance_to(point) < SLACK)
    }

    /// The cells that more beams have passed than have ended on.
    pub(super) fn seen_through(&self) -> BTreeSet<usize> {
        self.tallies.iter().filter(|(_, tally)| tally.balance > 0).map(|(&cell, _)| cell).collect()
    }

    /// The reverse, in no order.
    pub(super) fn seen_solid(&self) -> impl Iterator<Item = usize> {
        self.tallies.iter().filter(|(_, tally)| tally.balance < 0).map(|(&cell, _)| cell)
    }
}
