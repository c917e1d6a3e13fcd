//! A pose with its uncertainty, and what driving does to both.

use fastrand::Rng;
use nalgebra::{Matrix3, Vector3};

use crate::base::Pose;
use crate::map::steps::{Leeway, length, offset, shifted};

/// The variance that odometry gains, in metres and radians squared. It is generous, as tyres slip on real floors.
const SLIP_A_METRE: f64 = 0.0025;
const SLIP_A_RADIAN: f64 = 0.002;
const DRIFT_A_METRE: f64 = 0.0036;
const DRIFT_A_RADIAN: f64 = 0.0064;
/// Gained with every scan, so that a chair that was nudged at rest is followed.
const NUDGE: f64 = 1e-5;
/// How far a chair may move from one scan to the next.
const MISCOUNT: Leeway = Leeway { metres: 0.15, radians: 0.08 };
/// The spread of a pose that was given at the start.
const GIVEN: Leeway = Leeway { metres: 0.15, radians: 0.08 };
/// The squared standard deviations beyond which surprise grows ever more slowly.
const TAIL: f64 = 4.0;
/// Particles are drawn with the spread of position and of heading scaled by each of these in turn.
const PARTICLE_SCALES: [[f64; 2]; 5] = [[1.0, 1.0], [1.0, 3.0], [2.5, 2.0], [2.0, 6.0], [4.0, 4.0]];

/// What is known before the first scan.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Start {
    Unknown,
    /// The chair may have been moved since.
    Remembered(Pose),
    Known(Pose),
}

impl Start {
    pub(super) fn estimate(self) -> Option<Estimate> {
        let (Self::Known(pose) | Self::Remembered(pose)) = self else { return None };
        Some(Estimate::about(pose, GIVEN))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub pose: Pose,
    /// Of x, y and heading.
    pub covariance: Matrix3<f64>,
}

impl Estimate {
    pub fn about(pose: Pose, spread: Leeway) -> Self {
        Self { pose, covariance: spread.diagonal(|sigma| sigma * sigma) }
    }

    pub fn moved(self, step: Pose) -> Self {
        let (pose, metres, radians) = (self.pose.then(step), length(step), step.heading.abs());
        let shift = pose.position - self.pose.position;
        let lever = Matrix3::new(1.0, 0.0, -shift.y, 0.0, 1.0, shift.x, 0.0, 0.0, 1.0);
        let slip = SLIP_A_METRE * metres + SLIP_A_RADIAN * radians + NUDGE;
        let drift = DRIFT_A_METRE * metres + DRIFT_A_RADIAN * radians + NUDGE;
        let noise = Matrix3::from_diagonal(&Vector3::new(slip, slip, drift));
        Self { pose, covariance: lever * self.covariance * lever.transpose() + noise }
    }

    /// For a step that the wheels may have counted quite wrongly.
    pub fn allow_for_miscount(&mut self) {
        self.covariance += Self::about(self.pose, MISCOUNT).covariance;
    }

    pub fn spread(&self) -> Leeway {
        Leeway { metres: (self.covariance.m11 + self.covariance.m22).sqrt(), radians: self.covariance.m33.sqrt() }
    }

    pub fn information(&self) -> Matrix3<f64> {
        self.covariance.try_inverse().unwrap_or_else(Matrix3::identity)
    }

    /// The negative log probability of a pose. Its tails are heavy: now and then a wheel slips badly.
    pub fn surprise(&self, pose: Pose) -> f64 {
        let offset = offset(self.pose, pose);
        TAIL / 2.0 * (1.0 + offset.dot(&(self.information() * offset)) / TAIL).ln()
    }

    /// Poses drawn from the same distribution.
    pub fn particles(&self, random: &mut Rng) -> impl Iterator<Item = Pose> {
        let (pose, root) = (self.pose, self.covariance.cholesky().map_or_else(Matrix3::zeros, |root| root.unpack()));
        PARTICLE_SCALES.into_iter().cycle().map(move |[slip, drift]| {
            let offset = root * Vector3::from_fn(|_, _| 2.0 * (random.f64() + random.f64() + random.f64() - 1.5));
            shifted(pose, offset.component_mul(&Vector3::new(slip, slip, drift)))
        })
    }
}
