//! From the detector's readings to choices: one light, looked at for a while, and then let go of.

use super::signals::{Mode, Signal};
use crate::base::{Direction, Reading};
use crate::drive::eeg::{FEWEST_AT_REST, calibrated};

/// In the order of the lights.
const DIRECTIONS: [Direction; 4] = [Direction::FRONT, Direction::LEFT, Direction::RIGHT, Direction::BACK];
/// Readings come about four times a second. So many in a row make a choice.
const IN_A_ROW: usize = 4;

#[derive(Default)]
pub struct Lights {
    /// None until it is calibrated.
    pub threshold: Option<f64>,
    at_rest: Vec<Reading>,
    /// The light being looked at, and for how many readings.
    run: (Option<usize>, usize),
    /// One long look is one choice.
    spent: Option<usize>,
}

impl Lights {
    pub fn read(&mut self, reading: &Reading, is_talking: bool) -> Option<Signal> {
        let Some(threshold) = self.threshold else {
            self.at_rest.extend((!is_talking).then(|| reading.clone()));
            return (self.at_rest.len() >= FEWEST_AT_REST).then(|| {
                self.threshold = calibrated(&std::mem::take(&mut self.at_rest));
                self.threshold.map_or(Signal::CalibrationFailed, |_| Signal::Ready(Mode::Lights))
            });
        };
        let chosen = reading.chosen(threshold);
        self.run = (chosen, if chosen == self.run.0 { self.run.1 + 1 } else { 1 });
        let is_new = self.run.1 == IN_A_ROW && std::mem::replace(&mut self.spent, chosen) != chosen;
        DIRECTIONS.get(chosen.filter(|_| is_new)?).copied().map(Signal::Light)
    }
}
