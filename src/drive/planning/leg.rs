//! What is asked of the planner: where to, and how hard to search.

use crate::base::{Budget, Point, Pose, Twist};

/// Poses that a search may try for each metre of a leg, besides its effort's own for tight places.
const POSES_PER_METRE: f64 = 20_000.0;

/// One ride, which ends at rest.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leg<'a> {
    pub goal: Pose,
    pub via: &'a [Point],
    pub reversing: bool,
    /// How the chair moves at the start.
    pub rolling: Twist,
    /// Obstacles that the map does not show.
    pub things: &'a [Point],
    /// The route graph is closed at these points.
    pub blocked: &'a [Point],
}

impl Leg<'_> {
    pub fn to(goal: Pose) -> Self {
        Self { goal, ..Self::default() }
    }
}

/// The value of each is the number of poses that may be tried in tight places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    /// Curves alone, which is fast enough while moving.
    Quick = 100_000,
    /// A little shunting too, for a search that may well fail and is soon made again.
    Brief = 600_000,
    Full = 3_000_000,
}

impl Effort {
    /// How many poses may be tried for a leg of so many metres.
    pub(super) fn budget(self, metres: f64) -> Budget {
        Budget::of((f64::from(self as u32) + POSES_PER_METRE * metres) as u64)
    }
}
