//! Turns scores into a choice, and finds the threshold for one rider.

use crate::base::Reading;

pub const USUAL_THRESHOLD: f64 = 3.0;
/// Every light's score while no channel works.
pub(super) const NO_SIGNAL: f64 = 0.0;
/// The best light must beat every other by this much.
const LEAD: f64 = 1.0;
/// Readings: twenty seconds' worth.
pub const FEWEST_AT_REST: usize = 80;
const REST_QUANTILE: f64 = 0.99;
/// A short rest does not show the rarest peaks.
const REST_MARGIN: f64 = 1.0;

impl Reading {
    /// The light's index; None is "nothing chosen".
    pub fn chosen(&self, threshold: f64) -> Option<usize> {
        let (light, best) = self.best()?;
        let leads = self.scores.iter().enumerate().all(|(other, score)| other == light || best - score >= LEAD);
        (best > threshold && leads).then_some(light)
    }

    fn best(&self) -> Option<(usize, f64)> {
        let has_signal = self.scores.iter().any(|&score| score != NO_SIGNAL);
        let is_sound = has_signal && self.scores.iter().all(|score| score.is_finite());
        self.scores.iter().copied().enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| is_sound)
    }
}

/// The threshold for one rider, from readings taken while they looked at no light. None if there are too few.
/// It is never below the usual one.
pub fn calibrated(at_rest: &[Reading]) -> Option<f64> {
    let mut peaks: Vec<f64> = at_rest.iter().filter_map(Reading::best).map(|(_, score)| score).collect();
    if peaks.len() < FEWEST_AT_REST {
        return None;
    }
    peaks.sort_by(f64::total_cmp);
    let high = peaks[(REST_QUANTILE * peaks.len() as f64) as usize];
    Some(USUAL_THRESHOLD.max(high + REST_MARGIN))
}
