//! Tracks people, and whatever else moves, in the odometry frame, also while they are hidden for a moment.

use nalgebra::Matrix2;

use super::blobs::{Blob, Blobs, RADIUS, Shape};
use crate::base::{Point, Scan, Vector, distance};

/// Metres by which a sighting is usually off: of a pair of legs, of a body, and of a glimpse of a few returns.
const LEGS_NOISE: f64 = 0.04;
const BODY_NOISE: f64 = 0.03;
const GLIMPSE_NOISE: f64 = 0.09;
const GLIMPSE_RETURNS: usize = 3;
/// Metres that one leg, seen alone, may be from where it puts its owner.
const LONE_LEG: f64 = 0.3;
/// Metres by which a pair of legs is rarely off where its owner was expected.
const MISPAIRED: f64 = 0.08;
/// Seconds for which a track is carried on unseen.
const LONGEST_HIDDEN: f64 = 1.5;
/// Seconds for which a sighting is fresh: a slow lidar may miss someone for one turn.
const FRESH: f64 = 0.45;
/// How much people change their velocity, as the spread of an acceleration.
const RESTLESSNESS: f64 = 1.3;
/// Metres a second, and metres a second squared.
const SLOWEST_MOVER: f64 = 0.2;
const STIRRING: f64 = 0.06;
const STIRRING_ACCELERATION: f64 = 0.12;
const MOST_ACCELERATION: f64 = 1.0;
/// Each sighting has this share in the acceleration, and counts as at least so many seconds after the last.
const ACCELERATION_SHARE: f64 = 0.5;
const SHORTEST_INTERVAL: f64 = 0.05;
/// After more sightings than these a track is carried on unseen, has an acceleration, and is a person if it moves.
const SIGHTINGS_TO_KEEP: u32 = 3;
const SIGHTINGS_TO_SETTLE: u32 = 5;
const SIGHTINGS_OF_A_PERSON: u32 = 8;
/// Metres: a blob within the first is a track's own. It may be within two deviations more, up to the second.
const GATE: f64 = 0.3;
const WIDEST_GATE: f64 = 0.8;
/// The variances of a new track's position and velocity.
const FIRST_COVARIANCE: Matrix2<f64> = Matrix2::new(0.004, 0.0, 0.0, 1.0);
const MOST_TRACKS: usize = 150;

#[derive(Clone, Copy, Debug, Default)]
pub struct Track {
    /// Never used twice; later tracks have higher ones.
    pub id: u64,
    /// How often it has been seen with the width and roundness of a body, or as a pair of legs.
    likenesses: u32,
    has_legs: bool,
    pub position: Point,
    pub velocity: Vector,
    acceleration: Vector,
    /// Of position and velocity along either axis.
    covariance: Matrix2<f64>,
    pub seen_at: f64,
    sightings: u32,
    is_settled: bool,
}

impl Track {
    /// A single likeness may be noise.
    pub fn has_human_shape(&self) -> bool {
        self.likenesses > 1
    }

    pub fn is_in_view(&self, now: f64) -> bool {
        now - self.seen_at < FRESH
    }

    /// If they keep their velocity.
    pub fn position_in(&self, seconds: f64) -> Point {
        self.position + self.velocity * seconds
    }

    pub fn is_moving(&self) -> bool {
        self.sightings >= 2 && !self.is_settled && self.velocity.norm() > SLOWEST_MOVER
    }

    /// Someone who stood and is just setting off, before that counts as moving.
    pub fn is_stirring(&self) -> bool {
        self.velocity.norm() > STIRRING && self.acceleration().dot(&self.velocity.normalize()) > STIRRING_ACCELERATION
    }

    /// Zero until the velocity has had time to settle.
    pub fn acceleration(&self) -> Vector {
        let is_known = self.has_human_shape() && self.sightings > SIGHTINGS_TO_SETTLE;
        if is_known { self.acceleration.cap_magnitude(MOST_ACCELERATION) } else { Vector::zeros() }
    }

    /// Rather than a post or a box.
    pub fn is_a_person(&self) -> bool {
        self.has_human_shape() || self.is_moving() && self.sightings > SIGHTINGS_OF_A_PERSON
    }

    fn predict(&mut self, seconds: f64) {
        let motion = Matrix2::new(1.0, seconds, 0.0, 1.0);
        let push = Vector::new(seconds.powi(2) / 2.0, seconds) * RESTLESSNESS;
        self.position = self.position_in(seconds);
        self.covariance = motion * self.covariance * motion.transpose() + push * push.transpose();
    }

    /// Whether the blob can be no more than a part of this person.
    fn doubts(&self, blob: &Blob) -> bool {
        self.has_legs && blob.shape == Shape::Other
    }

    fn correct(&mut self, blob: &Blob, now: f64) {
        let noise: f64 = match blob.shape {
            _ if self.doubts(blob) => LONE_LEG,
            // One of the two may well be someone else's.
            Shape::Legs if distance(blob.centre, self.position) > MISPAIRED + self.covariance.m11.sqrt() => LONE_LEG,
            Shape::Legs => LEGS_NOISE,
            _ if blob.beams[1] - blob.beams[0] > GLIMPSE_RETURNS => BODY_NOISE,
            _ => GLIMPSE_NOISE,
        };
        let gain = self.covariance.column(0) / (self.covariance.m11 + noise.powi(2));
        let surprise = blob.centre - self.position;
        (self.position, self.velocity) = (self.position + surprise * gain.x, self.velocity + surprise * gain.y);
        let change = surprise * gain.y / (now - self.seen_at).max(SHORTEST_INTERVAL);
        self.acceleration = self.acceleration.lerp(&change, ACCELERATION_SHARE);
        self.covariance -= gain * self.covariance.row(0);
        self.likenesses += u32::from(blob.shape != Shape::Other);
        self.has_legs = blob.shape == Shape::Legs || self.has_legs && blob.shape != Shape::Round;
        (self.seen_at, self.sightings, self.is_settled) = (now, self.sightings + 1, blob.is_settled);
    }
}

/// Its buffers are kept from scan to scan, so that a scan allocates nothing.
#[derive(Default)]
pub struct People {
    pub tracks: Vec<Track>,
    blobs: Blobs,
    pairs: Vec<(f64, usize, usize)>,
    time: f64,
    issued: u64,
}

impl People {
    /// `is_mapped` tells the returns that a map explains; with no map, only what stands free can be a person.
    pub fn see(&mut self, scan: &Scan, is_mapped: Option<impl Fn(Point) -> bool>) {
        let seconds = scan.time - std::mem::replace(&mut self.time, scan.time);
        let patience = |track: &Track| if track.sightings > SIGHTINGS_TO_KEEP { LONGEST_HIDDEN } else { FRESH };
        self.tracks.retain(|track| scan.time - track.seen_at < patience(track));
        self.tracks.iter_mut().for_each(|track| track.predict(seconds));
        self.blobs.see(scan, is_mapped, self.tracks.iter().filter(|track| track.has_legs).map(|track| track.position));
        self.associate(scan.time);
        // A track that should show and does not has gone astray.
        self.tracks.retain(|track| track.is_in_view(scan.time) || !scan.sees_past(track.position, RADIUS));
    }

    /// The unmapped returns that belong to nothing that moves, or has only just come into view.
    pub fn standing_returns(&self) -> impl Iterator<Item = Point> {
        let is_on_a_mover = |index: usize| {
            let mut movers = self.tracks.iter().filter(|track| track.is_moving() || track.sightings < 2);
            let blob = self.blobs.at_beam(index).filter(|blob| !blob.is_settled);
            blob.is_some_and(|blob| movers.any(|track| distance(track.position, blob.centre) < GATE))
        };
        self.blobs.returns.iter().enumerate().filter(move |(index, _)| !is_on_a_mover(*index)).map(|(_, &point)| point)
    }

    /// The nearest pairs of blob and track first.
    fn associate(&mut self, now: f64) {
        self.pairs.clear();
        for (number, track) in self.tracks.iter().enumerate() {
            let gate = (GATE + 2.0 * track.covariance.m11.sqrt()).min(WIDEST_GATE);
            for (index, blob) in self.blobs.found.iter().enumerate() {
                let gap = distance(blob.centre, track.position);
                // Legs go to those who are known by their legs, and before anything else does.
                let rank = f64::from(track.has_legs != (blob.shape == Shape::Legs));
                if blob.shape != Shape::OneOfTwoLegs && gap < gate {
                    self.pairs.push((gap + rank, index, number));
                }
            }
        }
        self.pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, blob, track) in &self.pairs {
            if !self.blobs.found[blob].is_tracked && self.tracks[track].seen_at < now {
                self.blobs.found[blob].is_tracked = true;
                self.tracks[track].correct(&self.blobs.found[blob], now);
            }
        }
        for blob in self.blobs.found.iter().filter(|blob| blob.shape != Shape::OneOfTwoLegs && !blob.is_tracked) {
            let is_owner = |track: &Track| track.doubts(blob) && distance(track.position, blob.centre) < 2.0 * LONE_LEG;
            if self.tracks.len() == MOST_TRACKS || self.tracks.iter().any(is_owner) {
                continue;
            }
            self.issued += 1;
            self.tracks.push(Track {
                id: self.issued,
                likenesses: u32::from(blob.shape != Shape::Other),
                has_legs: blob.shape == Shape::Legs,
                position: blob.centre,
                covariance: FIRST_COVARIANCE,
                seen_at: now,
                sightings: 1,
                is_settled: blob.is_settled,
                ..Track::default()
            });
        }
    }
}
