//! What the lidar has met near the chair, in the odometry frame.
//!
//! Invariant: a return is forgotten only when beams have come back from beyond it, a new return has taken its place,
//! the chair has left it behind, or it was too fleeting to be a thing that stands. No beam that is lost clears it.

use crate::base::{Point, Scan, distance};

/// Metres from the lidar within which returns are kept.
const REMEMBERED: f64 = 3.0;
/// Metres within which two returns are the same thing.
const SAME: f64 = 0.03;
/// Seconds for which a return is kept after one, two and three sightings. After more, it stays.
const FLEETING: [f64; 3] = [0.6, 2.0, 6.0];
/// Seconds after which what is out of sight may well have gone.
pub const OLD: f64 = 20.0;

#[derive(Clone, Copy)]
struct Return {
    at: Point,
    seen_at: f64,
    /// How many scans before that one had shown it.
    earlier: usize,
}

#[derive(Default)]
pub struct Memory {
    returns: Vec<Return>,
    /// For each beam, how many scans have shown what it now ends on.
    sightings: Vec<usize>,
}

impl Memory {
    pub fn see(&mut self, scan: &Scan) {
        let (eye, count) = (scan.origin.position, scan.ranges.len());
        self.sightings.clear();
        self.sightings.resize(count, 0);
        self.returns.retain(|known| {
            let (range, nearest) =
                (distance(eye, known.at), scan.beam_toward(known.at).round().min(count as f64) as usize + count);
            let beams = (nearest.max(1) - 1..=nearest + 1).filter_map(|beam| beam.checked_rem(count));
            let same = beams.filter(|&beam| scan.ranges[beam].is_some_and(|new| (new - range).abs() < SAME));
            let renewals = same.map(|beam| self.sightings[beam] = self.sightings[beam].max(known.earlier + 1)).count();
            let has_faded = FLEETING.get(known.earlier).is_some_and(|&seconds| scan.time - known.seen_at > seconds);
            renewals == 0 && !has_faded && range < REMEMBERED && !scan.sees_past(known.at, SAME)
        });
        let fresh = scan.beams().map(|(beam, at)| (at, self.sightings[beam]));
        let all = fresh.chain(scan.hidden.iter().map(|&at| (at, 0)));
        self.returns.extend(all.map(|(at, earlier)| Return { at, seen_at: scan.time, earlier }));
    }

    /// Each with whether it is old.
    pub fn returns(&self, now: f64) -> impl Iterator<Item = (Point, bool)> {
        self.returns.iter().map(move |known| (known.at, now - known.seen_at > OLD))
    }

    pub fn lasting(&self) -> Vec<Point> {
        self.returns.iter().filter(|known| known.earlier >= FLEETING.len()).map(|known| known.at).collect()
    }

    pub fn recall(&mut self, lasting: Vec<Point>, now: f64) {
        self.returns = lasting.into_iter().map(|at| Return { at, seen_at: now, earlier: FLEETING.len() }).collect();
    }
}
