//! What a cheap lidar makes of the true distance along a beam.

use fastrand::Rng;

/// Metres at which the lidar sees the chair and its rider, throughout its masked sectors.
pub const RIDER: f64 = 0.25;
/// Radians by which the lidar is mounted askew, unknown to the settings.
pub const ASKEW: f64 = 0.005;
/// The most that a range is off: metres, and more for each metre.
const NOISE: f64 = 0.003;
const NOISE_A_METRE: f64 = 0.007;
/// From one beam to the next, a step of so many metres may give a point in between.
const GHOSTLY_STEP: std::ops::Range<f64> = 0.25..1.5;

#[derive(Clone, Copy, Debug)]
pub struct Optics {
    /// The least range, in metres.
    pub nearest: f64,
    /// The shares of the beams that return nothing, and of the edges that give a false point.
    pub lost: f64,
    pub ghosts: f64,
}

impl Default for Optics {
    fn default() -> Self {
        Self { nearest: 0.18, lost: 0.1, ghosts: 0.15 }
    }
}

impl Optics {
    /// `before` is the true distance along the last beam.
    pub fn measure(&self, metres: f64, before: f64, random: &mut Rng) -> Option<f64> {
        let is_ghost = GHOSTLY_STEP.contains(&(metres - before).abs()) && random.f64() < self.ghosts;
        let blurred = if is_ghost { metres + (before - metres) * random.f64() } else { metres };
        let noise = (NOISE + NOISE_A_METRE * metres) * (random.f64() - random.f64());
        (metres >= self.nearest && random.f64() >= self.lost).then_some(blurred + noise)
    }
}
