//! Finds what moves in the scans, and tracks it in the odometry frame, also while it is hidden for a moment.

use nalgebra::Matrix2;

use super::stamps::TimeStamps;
use crate::geometry::{Point, Vector, distance};
use crate::lidar::Scan;

const RADIUS: f64 = 0.25;
const RANGE: f64 = 10.0;
/// A wider run of returns is several people, or no person.
const WIDEST: f64 = 0.56;
/// Seconds for which a track is carried on unseen.
const LONGEST_HIDDEN: f64 = 1.5;
/// How much people change their velocity, as the spread of an acceleration.
const RESTLESSNESS: f64 = 1.3;
const SLOWEST_MOVER: f64 = 0.2;
const MOST_TRACKS: usize = 150;

#[derive(Clone, Copy, Debug)]
pub struct Track {
    /// Never used twice; later tracks have higher ones.
    pub id: u64,
    /// It has been seen with a person's width and roundness.
    pub is_round: bool,
    pub position: Point,
    pub velocity: Vector,
    /// Of position and velocity along either axis.
    covariance: Matrix2<f64>,
    pub seen_at: f64,
    sightings: u32,
    is_settled: bool,
}

impl Track {
    pub fn is_moving(&self) -> bool {
        self.sightings >= 2 && !self.is_settled && self.velocity.norm() > SLOWEST_MOVER
    }

    /// Rather than a post or a box.
    pub fn is_a_person(&self) -> bool {
        self.is_round || self.is_moving() && self.sightings > 8
    }

    fn predict(&mut self, seconds: f64) {
        let (motion, push) =
            (Matrix2::new(1.0, seconds, 0.0, 1.0), Vector::new(seconds.powi(2) / 2.0, seconds) * RESTLESSNESS);
        self.position += self.velocity * seconds;
        self.covariance = motion * self.covariance * motion.transpose() + push * push.transpose();
    }

    fn correct(&mut self, blob: &Blob, now: f64) {
        let noise: f64 = if blob.beams[1] - blob.beams[0] > 3 { 0.03 } else { 0.09 };
        let (gain, surprise) =
            (self.covariance.column(0) / (self.covariance.m11 + noise.powi(2)), blob.centre - self.position);
        (self.position, self.velocity) = (self.position + surprise * gain.x, self.velocity + surprise * gain.y);
        self.covariance -= gain * self.covariance.row(0);
        self.is_round |= blob.is_round;
        (self.seen_at, self.sightings, self.is_settled) = (now, self.sightings + 1, blob.is_settled);
    }
}

/// A run of returns of about a person's width.
#[derive(Clone, Copy)]
struct Blob {
    /// Into the scan's returns: the first, and one past the last.
    beams: [usize; 2],
    centre: Point,
    is_settled: bool,
    is_round: bool,
    track: Option<usize>,
}

/// Its buffers are kept from scan to scan, so that a scan allocates nothing.
#[derive(Default)]
pub struct People {
    pub tracks: Vec<Track>,
    stamps: TimeStamps,
    /// The latest scan's returns that the map does not explain.
    returns: Vec<Point>,
    blobs: Vec<Blob>,
    pairs: Vec<(f64, usize, usize)>,
    time: f64,
    issued: u64,
}

impl People {
    /// `is_mapped` tells the returns that a map explains; with no map, only what stands free can be a person.
    pub fn see(&mut self, scan: &Scan, is_mapped: Option<impl Fn(Point) -> bool>) {
        let (eye, seconds) = (scan.origin.position, scan.time - std::mem::replace(&mut self.time, scan.time));
        self.returns.clear();
        self.returns.extend(scan.points().filter(|&point| {
            distance(point, eye) < RANGE && !is_mapped.as_ref().is_some_and(|is_mapped| is_mapped(point))
        }));
        self.find_blobs(eye, is_mapped.is_some());
        self.tracks.retain(|track| scan.time - track.seen_at < if track.sightings > 3 { LONGEST_HIDDEN } else { 0.25 });
        self.tracks.iter_mut().for_each(|track| track.predict(seconds));
        self.associate(scan.time);
        // A track that should show and does not has gone astray.
        self.tracks.retain(|track| track.seen_at > scan.time - 0.25 || !scan.sees_past(track.position, RADIUS));
    }

    /// The unmapped returns that belong to nothing that moves, or has only just come into view.
    pub fn standing_returns(&self) -> impl Iterator<Item = Point> {
        let is_on_a_mover = |index: usize| {
            let blob = self
                .blobs
                .get(self.blobs.partition_point(|blob| blob.beams[1] <= index))
                .filter(|blob| blob.beams[0] <= index);
            blob.is_some_and(|blob| {
                !blob.is_settled
                    && self.tracks.iter().any(|track| {
                        (track.is_moving() || track.sightings < 2) && distance(track.position, blob.centre) < 0.3
                    })
            })
        };
        self.returns.iter().enumerate().filter(move |(index, _)| !is_on_a_mover(*index)).map(|(_, &point)| point)
    }

    fn find_blobs(&mut self, eye: Point, has_map: bool) {
        self.stamps.begin_scan();
        self.blobs.clear();
        let is_joined = |a: &Point, b: &Point| distance(*a, *b) < 0.12 + 0.025 * distance(*a, eye);
        // A person straight ahead lies at both ends of the scan.
        let wrapped = self.returns.chunk_by(is_joined).next().map_or(0, <[Point]>::len);
        if self.returns.last().zip(self.returns.first()).is_some_and(|(last, first)| is_joined(last, first)) {
            self.returns.rotate_left(wrapped);
        }
        let mut first = 0;
        for run in self.returns.chunk_by(is_joined) {
            let width = distance(run[0], run[run.len() - 1]);
            let hides = |beside: Option<&Point>, edge: Point| {
                beside.is_none_or(|&beside| {
                    distance(beside, eye) > distance(edge, eye) + 0.3
                        || distance(beside, edge) > 1.0 && distance(beside, eye) > distance(edge, eye)
                })
            };
            let stands_free = width <= WIDEST
                && run.len() > 2
                && hides(self.returns.get(first.max(1) - 1), run[0])
                && hides(self.returns.get(first + run.len()), run[run.len() - 1]);
            // In a doorway nobody stands free, but their shape gives them away.
            let stands_free = stands_free || width <= WIDEST && is_round(run, eye);
            let parts = if has_map { (width / WIDEST).ceil().max(1.0) as usize } else { usize::from(stands_free) };
            for part in (0..parts.min(run.len())).filter(|_| width < 3.0) {
                let [start, end] = [part, part + 1].map(|part| part * run.len() / parts.min(run.len()));
                let settled = run[start..end].iter().filter(|&&point| self.stamps.stamp(point)).count();
                let centre = centre_of(&run[start..end], eye);
                self.blobs.push(Blob {
                    beams: [first + start, first + end],
                    centre,
                    is_settled: 2 * settled > end - start,
                    is_round: is_round(&run[start..end], eye),
                    track: None,
                });
            }
            first += run.len();
        }
    }

    /// The nearest pairs of blob and track first.
    fn associate(&mut self, now: f64) {
        self.pairs.clear();
        for (number, track) in self.tracks.iter().enumerate() {
            let gate = (0.3 + 2.0 * track.covariance.m11.sqrt()).min(0.8);
            let gaps = self
                .blobs
                .iter()
                .enumerate()
                .map(|(blob, found)| (distance(found.centre, track.position), blob, number));
            self.pairs.extend(gaps.filter(|pair| pair.0 < gate));
        }
        self.pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, blob, track) in &self.pairs {
            if self.blobs[blob].track.is_none() && self.tracks[track].seen_at < now {
                self.blobs[blob].track = Some(track);
                self.tracks[track].correct(&self.blobs[blob], now);
            }
        }
        for blob in self.blobs.iter().filter(|blob| blob.track.is_none()).take(MOST_TRACKS - self.tracks.len()) {
            let covariance = Matrix2::new(0.004, 0.0, 0.0, 1.0);
            self.issued += 1;
            self.tracks.push(Track {
                id: self.issued,
                is_round: blob.is_round,
                position: blob.centre,
                velocity: Vector::zeros(),
                covariance,
                seen_at: now,
                sightings: 1,
                is_settled: blob.is_settled,
            });
        }
    }
}

fn is_round(returns: &[Point], eye: Point) -> bool {
    let is_wide = returns.len() > 4 && distance(returns[0], returns[returns.len() - 1]) > 1.3 * RADIUS;
    is_wide && {
        let centre = centre_of(returns, eye);
        returns.iter().map(|&point| (distance(point, centre) - RADIUS).abs()).sum::<f64>()
            < 0.012 * returns.len() as f64
    }
}

/// Of the disc that fits the returns, which holds still when a part of it gets hidden.
fn centre_of(returns: &[Point], eye: Point) -> Point {
    let mean = |vectors: &mut dyn Iterator<Item = Vector>| vectors.sum::<Vector>() / returns.len() as f64;
    let middle = Point::from(mean(&mut returns.iter().map(|point| point.coords)));
    let mut centre = middle + (middle - eye).try_normalize(1e-6).unwrap_or_default() * 0.8 * RADIUS;
    for _ in 0..8 {
        let pull = |point: &Point| (point - centre) - (point - centre).try_normalize(1e-6).unwrap_or_default() * RADIUS;
        centre += 1.5 * mean(&mut returns.iter().map(pull));
    }
    centre
}
