//! Scores one light in one window by minimum-energy combination (Friman, Volosyak and Gräser, 2007).
//!
//! The published filter keeps only the quietest tenth of the background's energy. With few electrodes that can
//! discard the one over the visual cortex, so here every component counts, each against its own noise level.

use nalgebra::DMatrix;

use super::channel::WINDOW_SECONDS;
use super::lights::Harmonic;
use super::noise::{Background, MEMORY_SECONDS};

/// A smaller share of the window's energy is rounding error, such as the difference of duplicate channels.
const NEGLIGIBLE_SHARE: f64 = 1e-12;
/// Rounding error again, left where the filters have removed everything else.
const NEGLIGIBLE_MICROVOLTS: f64 = 1e-8;
const MOST_EIGEN_STEPS: usize = 10_000;

/// The response that one light evokes.
pub struct Template {
    rate: f64,
    harmonics: Vec<Harmonic>,
    /// Orthonormal columns: a sine and a cosine for each harmonic.
    waves: DMatrix<f64>,
}

impl Template {
    pub fn new(harmonics: Vec<Harmonic>, rate: f64, length: usize) -> Self {
        let waves = DMatrix::from_fn(length, 2 * harmonics.len(), |sample, wave| {
            let phase = std::f64::consts::TAU * harmonics[wave / 2].hertz * sample as f64 / rate;
            if wave % 2 == 0 { phase.sin() } else { phase.cos() }
        });
        Self { rate, harmonics, waves: waves.qr().q() }
    }

    /// The window has a column for each channel. None if it holds no signal.
    pub fn score(&self, window: &DMatrix<f64>) -> Option<f64> {
        if window.is_empty() {
            return None;
        }
        let length = window.nrows() as f64;
        let negligible = NEGLIGIBLE_SHARE * window.norm_squared() + length * NEGLIGIBLE_MICROVOLTS.powi(2);
        let response = self.waves.tr_mul(window);
        let background = window - &self.waves * &response;
        let spatial_filter = background.tr_mul(&background).try_symmetric_eigen(f64::EPSILON, MOST_EIGEN_STEPS)?;
        let response = response * &spatial_filter.eigenvectors;
        let background = background * &spatial_filter.eigenvectors;

        let (mut ratios, mut weights, mut squared_weights) = (0.0, 0.0, 0.0);
        for (response, background) in response.column_iter().zip(background.column_iter()) {
            if response.norm_squared() + background.norm_squared() <= negligible {
                continue;
            }
            let noise = Background::fit(background, self.rate, negligible / length);
            for (index, harmonic) in self.harmonics.iter().enumerate() {
                let power = response.rows(2 * index, 2).norm_squared() / 2.0;
                ratios += harmonic.weight * power / noise.power_at(harmonic.hertz);
                weights += harmonic.weight;
                squared_weights += harmonic.weight.powi(2);
            }
        }
        // Taking out the waves dents the background's spectrum, and fitting each channel quietens it further.
        let unfitted_share = 1.0 - 2.0 * MEMORY_SECONDS / WINDOW_SECONDS - window.ncols() as f64 / length;
        let score = deviations_above_noise(unfitted_share * ratios / weights, weights.powi(2) / squared_weights);
        score.is_finite().then_some(score)
    }
}

/// Puts a mean of so many signal-to-noise ratios on one scale (Wilson and Hilferty's cube root), so that one
/// threshold serves any number of channels and harmonics.
fn deviations_above_noise(mean_ratio: f64, terms: f64) -> f64 {
    let variance = 1.0 / (9.0 * terms);
    (mean_ratio.cbrt() - 1.0 + variance) / variance.sqrt()
}
