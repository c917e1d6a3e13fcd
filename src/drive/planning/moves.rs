//! The pieces that a path is made of: curves, arcs and turns on the spot.

use super::bezier::Bezier;
use crate::base::{Pose, Twist, angle_between, distance};

/// What a turn counts for in the distance between two poses.
const METRES_PER_RADIAN: f64 = 0.5;

/// Moves from one pose to another, and the seconds that they take.
pub type Link = (Vec<Move>, f64);

/// An arc is a line or a piece of a circle; its metres are negative in reverse.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Curve(Bezier),
    Arc { from: Pose, metres: f64, curvature: f64 },
    Spin { from: Pose, angle: f64 },
}

impl Move {
    /// The pose and the turn for each metre forward, at a share of the way.
    pub fn at(&self, share: f64) -> (Pose, f64) {
        match *self {
            Self::Curve(curve) => curve.at(share),
            Self::Arc { from, metres, curvature } => {
                (from.moved(Twist { forward: metres, turn: metres * curvature }, share), curvature)
            }
            Self::Spin { from, angle } => (from.turned(angle * share), 0.0),
        }
    }

    /// 1 forward, -1 in reverse, 0 on the spot.
    pub fn gear(&self) -> f64 {
        match *self {
            Self::Curve(curve) => curve.gear,
            Self::Arc { metres, .. } => metres.signum(),
            Self::Spin { .. } => 0.0,
        }
    }

    pub fn metres_per_share(&self, share: f64) -> f64 {
        match *self {
            Self::Curve(curve) => curve.velocity(share).norm(),
            Self::Arc { metres, .. } => metres.abs(),
            Self::Spin { .. } => 0.0,
        }
    }
}

pub fn pose_distance(a: Pose, b: Pose) -> f64 {
    distance(a.position, b.position) + METRES_PER_RADIAN * angle_between(a.heading, b.heading)
}
