//! What is asked of the planner: where to, and how hard to search.

use crate::base::{Budget, Point, Pose};

/// One ride from rest to rest.
#[derive(Clone, Copy, Debug)]
pub struct Leg<'a> {
    pub goal: Pose,
    pub via: &'a [Point],
    pub reversing: bool,
    /// Obstacles that the map does not show.
    pub things: &'a [Point],
    /// The route graph is closed at these points.
    pub blocked: &'a [Point],
}

impl Leg<'_> {
    pub fn to(goal: Pose) -> Self {
        Self { goal, via: &[], reversing: false, things: &[], blocked: &[] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    /// Curves alone, which is fast enough while moving.
    Quick,
    /// A little shunting too, for a search that may well fail and is soon made again.
    Brief,
    Full,
}

impl Effort {
    /// How many poses may be tried for a leg of so many metres.
    pub(super) fn budget(self, metres: f64) -> Budget {
        let for_tight_places = match self {
            Self::Quick => 100_000.0,
            Self::Brief => 600_000.0,
            Self::Full => 3_000_000.0,
        };
        Budget::of((for_tight_places + 20_000.0 * metres) as u64)
    }
}
