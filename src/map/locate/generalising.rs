//! Route generalisation: the track by odometry as straight legs that meet in corners.

use crate::base::{Point, Pose, Ranked, bearing, distance, nearest_on_segment, wrap};

/// Metres between the points of the track.
const SPACING: f64 = 0.2;
/// A track that strays this far from its leg has turned a corner.
const STRAYING_METRES: f64 = 1.0;
/// Odometry bends any longer leg, so it is cut three quarters along.
const LONGEST_METRES: f64 = 25.0;

/// A corner and the straight run from it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Leg {
    pub turn: f64,
    pub length: f64,
}

pub struct Generaliser {
    /// From the last corner on.
    track: Vec<Point>,
    /// The direction of the leg before, or the heading at the start.
    direction: f64,
}

impl Generaliser {
    pub fn new(start: Pose) -> Self {
        Self { track: vec![start.position], direction: start.heading }
    }

    pub fn is_due(&self, position: Point) -> bool {
        self.track.last().is_none_or(|&last| distance(last, position) >= SPACING)
    }

    /// The leg that has ended, if a corner shows now. It lies some way back.
    pub fn add(&mut self, position: Point) -> Option<Leg> {
        self.track.push(position);
        let off =
            |index: usize| distance(self.track[index], nearest_on_segment(self.track[index], self.track[0], position));
        let farthest = (0..self.track.len()).most_by(off)?;
        let is_too_long = self.track.len() as f64 * SPACING > LONGEST_METRES;
        let corner =
            (off(farthest) > STRAYING_METRES).then_some(farthest).or(is_too_long.then_some(self.track.len() * 3 / 4))?;
        let leg = self.leg_to(self.track[corner]);
        self.track.drain(..corner);
        self.direction += leg.turn;
        Some(leg)
    }

    /// The leg under way, and the chair's heading counted from it.
    pub fn open_leg(&self, pose: Pose) -> (Leg, f64) {
        let leg = self.leg_to(pose.position);
        (leg, wrap(pose.heading - self.direction - leg.turn))
    }

    fn leg_to(&self, end: Point) -> Leg {
        let length = distance(self.track[0], end);
        let turn = if length < SPACING / 2.0 { 0.0 } else { wrap(bearing(self.track[0], end) - self.direction) };
        Leg { turn, length }
    }
}
