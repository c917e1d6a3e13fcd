//! The pieces that a path is made of: curves, arcs and turns on the spot.

use super::bezier::Bezier;
use crate::base::{Pose, Twist, wrap};

#[derive(Clone, Copy, Debug)]
pub enum Move {
    Curve(Bezier),
    /// Along a line or circle; negative metres reverse.
    Arc {
        from: Pose,
        metres: f64,
        curvature: f64,
    },
    Spin {
        from: Pose,
        angle: f64,
    },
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

    /// Metres for a whole unit of share, at that share.
    pub fn pace(&self, share: f64) -> f64 {
        match *self {
            Self::Curve(curve) => curve.velocity(share).norm(),
            Self::Arc { metres, .. } => metres.abs(),
            Self::Spin { .. } => 0.0,
        }
    }
}

/// The turn on the spot from a pose to a heading, the short way or the long way round.
pub fn spins(from: Pose, heading: f64) -> [Move; 2] {
    let angle = wrap(heading - from.heading);
    [angle, angle - std::f64::consts::TAU.copysign(angle)].map(|angle| Move::Spin { from, angle })
}
