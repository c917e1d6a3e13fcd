//! One live reading of the beam search.

use crate::map::world::SpotId;
use crate::talk::resolve::reading::Slip;
use crate::talk::resolve::state::{Stance, State};

/// A reading of the actions so far.
#[derive(Clone, Copy)]
pub struct Lead {
    pub state: State,
    pub score: f64,
    pub slip: Option<Slip>,
    /// Its place in the beam of the action before.
    pub parent: usize,
}

impl Lead {
    pub fn then(self, state: State, fit: f64, slip: Option<Slip>) -> Self {
        Self { state, score: self.score * fit, slip: self.slip.or(slip), ..self }
    }

    /// Of leads with one key only the best is followed. Headings count by the eighth of a turn.
    pub fn key(&self) -> (SpotId, i32, Stance) {
        let eighths = (self.state.pose.heading * 4.0 / std::f64::consts::PI).round() as i32;
        (self.state.spot, eighths.rem_euclid(8), self.state.stance)
    }
}
