//! The pieces that a path is made of: curves, arcs and turns on the spot.

use super::bezier::Bezier;
use crate::base::{Pose, Twist, angle_between, distance};

/// What a turn counts for in the distance between two poses.
const METRES_PER_RADIAN: f64 = 0.5;
/// The shares of a move that one stride may be, and the factor by which it may turn out longer than was asked for.
const SHORTEST_STRIDE_SHARE: f64 = 0.0002;
const LONGEST_STRIDE_SHARE: f64 = 0.5;
const OVERSTRIDE: f64 = 1.3;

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

    /// The move that leads back from its end.
    pub fn undone(&self) -> Self {
        let from = self.at(1.0).0;
        match *self {
            Self::Curve(Bezier { points: [a, b, c, d], gear }) => {
                Self::Curve(Bezier { points: [d, c, b, a], gear: -gear })
            }
            Self::Arc { metres, curvature, .. } => Self::Arc { from, metres: -metres, curvature },
            Self::Spin { angle, .. } => Self::Spin { from, angle: -angle },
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

    /// The poses along it with their curvatures, from its start on. Each is asked for with the metres that any point
    /// within `radius` of the axle may move to get there.
    pub fn strides(&self, radius: f64) -> impl FnMut(f64) -> Option<(Pose, f64)> {
        let mut last: Option<(f64, (Pose, f64))> = None;
        move |metres| {
            let next = match last {
                None => (0.0, self.at(0.0)),
                Some((1.0.., _)) => return None,
                Some((share, at)) => self.stride(share, at, metres, radius),
            };
            Some(last.insert(next).1)
        }
    }

    fn stride(&self, share: f64, (from, curvature): (Pose, f64), metres: f64, radius: f64) -> (f64, (Pose, f64)) {
        let (sweep, longest) = match *self {
            Self::Curve(curve) => (curve.velocity(share).norm(), curve.steady_share(share)),
            Self::Arc { metres, .. } => (metres.abs(), 1.0),
            Self::Spin { angle, .. } => (angle.abs() * radius, 1.0),
        };
        let wanted = (metres / (sweep * (1.0 + curvature.abs() * radius))).min(longest).min(LONGEST_STRIDE_SHARE);
        // What is left is shared out evenly, so that no two poses fall together.
        let mut strides = ((1.0 - share) / wanted.max(SHORTEST_STRIDE_SHARE)).ceil();
        loop {
            let next = if strides > 1.0 { share + (1.0 - share) / strides } else { 1.0 };
            let (pose, curvature) = self.at(next);
            let swept = distance(from.position, pose.position) + radius * angle_between(from.heading, pose.heading);
            if swept > OVERSTRIDE * metres && next - share > SHORTEST_STRIDE_SHARE {
                strides *= 2.0;
            } else {
                return (next, (pose, curvature));
            }
        }
    }
}

pub fn pose_distance(a: Pose, b: Pose) -> f64 {
    distance(a.position, b.position) + METRES_PER_RADIAN * angle_between(a.heading, b.heading)
}
