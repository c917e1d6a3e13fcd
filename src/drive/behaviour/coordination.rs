//! The competition between behaviours. Each weight is drawn to 1 while its behaviour applies, and to 0 while it does not
//! or is suppressed, so that decisions are bifurcations and nothing switches with a jerk.

use strum::{EnumCount, EnumIter, IntoEnumIterator};

use super::forces::Obstacle;
use crate::base::CYCLE;

/// The density of obstacles from which they count, and that of those in the way from which they suppress the rest.
const RELEVANT_DENSITY: f64 = 0.02;
const CRITICAL_DENSITY: f64 = 0.3;
/// Suppression sets in over this much density, and a behaviour that it acts on feels this share of it.
const CRITICAL_SPREAD: f64 = 0.05;
const SUPPRESSION_SHARE: f64 = 0.6;
/// What draws a weight up while its behaviour applies, and down while it does not.
const ADVANTAGE: f64 = 0.5;
/// Avoiding comes on at once; the others come back slowly, so that the chair does not turn back too soon.
const QUICK_SECONDS: f64 = 0.05;
const SLOW_SECONDS: f64 = 0.08;
const EULER_STEPS: u32 = 10;
/// These stand in for the noise that gets a weight off an unstable 0 or 1.
const LEAST_WEIGHT: f64 = 0.05;
const MOST_WEIGHT: f64 = 0.99;

#[derive(Clone, Copy, PartialEq, EnumCount, EnumIter)]
pub enum Behaviour {
    GoTo,
    Corridor,
    Walls,
    Door,
    Obstacles,
}

#[derive(Default)]
pub struct Weights([f64; Behaviour::COUNT]);

impl Weights {
    pub fn of(&self, behaviour: Behaviour) -> f64 {
        (self.0[behaviour as usize] - LEAST_WEIGHT).max(0.0) / (1.0 - LEAST_WEIGHT)
    }

    /// Once a cycle.
    pub fn compete(&mut self, applies: impl Fn(Behaviour) -> bool, obstacles: &[Obstacle]) {
        let density: f64 = obstacles.iter().map(Obstacle::nearness).sum();
        let in_the_way: f64 = obstacles.iter().filter(|one| one.is_in_the_way()).map(Obstacle::nearness).sum();
        let crowding = 0.5 * (1.0 + ((in_the_way - CRITICAL_DENSITY) / CRITICAL_SPREAD).tanh());
        let suppression = SUPPRESSION_SHARE * (crowding * self.of(Behaviour::Obstacles).powi(2));
        for (behaviour, weight) in Behaviour::iter().zip(&mut self.0) {
            let advantage = if applies(behaviour) { ADVANTAGE } else { -ADVANTAGE };
            let (advantage, suppression, time) = match behaviour {
                Behaviour::Obstacles => (((density - RELEVANT_DENSITY) / RELEVANT_DENSITY).tanh(), 0.0, QUICK_SECONDS),
                Behaviour::Walls => (advantage, 0.0, QUICK_SECONDS),
                Behaviour::Door => (advantage, suppression, QUICK_SECONDS),
                Behaviour::GoTo | Behaviour::Corridor => (advantage, suppression, SLOW_SECONDS),
            };
            for _ in 0..EULER_STEPS {
                let growth = advantage * (*weight - weight.powi(3)) - suppression * *weight;
                *weight = (*weight + growth * CYCLE / f64::from(EULER_STEPS) / time).clamp(LEAST_WEIGHT, MOST_WEIGHT);
            }
        }
    }
}
