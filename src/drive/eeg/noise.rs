//! Estimates background power at any frequency, from an autoregressive model too smooth to follow a single peak.

use nalgebra::DVectorView;

/// How far back the model looks.
pub const MEMORY_SECONDS: f64 = 0.06;

pub struct Background {
    rate: f64,
    /// The filter that would turn the background into white noise; it starts with 1.
    whitening: Vec<f64>,
    white_power: f64,
}

impl Background {
    /// Solves the Yule-Walker equations by Levinson's recursion. `floor` is white power added to keep them solvable.
    pub fn fit(signal: DVectorView<f64>, rate: f64, floor: f64) -> Self {
        let length = signal.len();
        let correlation: Vec<f64> = (0..=(MEMORY_SECONDS * rate).round() as usize)
            .map(|lag| signal.rows(0, length - lag).dot(&signal.rows(lag, length - lag)) / length as f64)
            .collect();
        let mut whitening = vec![1.0];
        let mut white_power = correlation[0] + floor;
        for order in 1..correlation.len() {
            let unexplained: f64 = whitening.iter().enumerate().map(|(lag, tap)| tap * correlation[order - lag]).sum();
            let reflection = -unexplained / white_power;
            whitening.push(0.0);
            whitening =
                whitening.iter().zip(whitening.iter().rev()).map(|(tap, back)| tap + reflection * back).collect();
            white_power *= 1.0 - reflection * reflection;
        }
        Self { rate, whitening, white_power }
    }

    /// The mean square that the background alone gives along a unit-length sinusoid.
    pub fn power_at(&self, hertz: f64) -> f64 {
        let step = std::f64::consts::TAU * hertz / self.rate;
        let gain_along = |wave: fn(f64) -> f64| -> f64 {
            self.whitening.iter().enumerate().map(|(lag, tap)| tap * wave(step * lag as f64)).sum()
        };
        self.white_power / (gain_along(f64::sin).powi(2) + gain_along(f64::cos).powi(2))
    }
}
