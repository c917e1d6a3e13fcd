//! The competition between behaviours. Each weight is drawn to 1 while its behaviour applies, and to 0 while it does not
//! or is suppressed, so that decisions are bifurcations and nothing switches with a jerk.

use strum::{EnumCount, EnumIter, IntoEnumIterator};

use super::forces::Obstacle;

/// The density of obstacles from which they count, and that of those in the way from which they suppress the rest.
const RELEVANT: f64 = 0.02;
const CRITICAL: f64 = 0.3;
/// Stands in for the noise that gets a weight off an unstable 0.
const LEAST: f64 = 0.05;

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
        (self.0[behaviour as usize] - LEAST).max(0.0) / (1.0 - LEAST)
    }

    pub fn compete(&mut self, applies: impl Fn(Behaviour) -> bool, obstacles: &[Obstacle], seconds: f64) {
        let density = |only_in_the_way: bool| -> f64 {
            obstacles
                .iter()
                .filter(|obstacle| !only_in_the_way || obstacle.is_in_the_way())
                .map(|obstacle| (-obstacle.distance / 2.0).exp())
                .sum()
        };
        let suppression =
            0.5 * (1.0 + ((density(true) - CRITICAL) / 0.05).tanh()) * self.of(Behaviour::Obstacles).powi(2);
        for behaviour in Behaviour::iter() {
            let advantage = if applies(behaviour) { 0.5 } else { -0.5 };
            // Avoiding comes on at once; the others come back slowly, so that the chair does not turn back too soon.
            let (advantage, suppression, time) = match behaviour {
                Behaviour::Obstacles => (((density(false) - RELEVANT) / RELEVANT).tanh(), 0.0, 0.05),
                Behaviour::Walls => (advantage, 0.0, 0.05),
                Behaviour::Door => (advantage, 0.6 * suppression, 0.05),
                Behaviour::GoTo | Behaviour::Corridor => (advantage, 0.6 * suppression, 0.08),
            };
            let weight = &mut self.0[behaviour as usize];
            for _ in 0..10 {
                *weight = (*weight
                    + (advantage * (*weight - weight.powi(3)) - suppression * *weight) * seconds / 10.0 / time)
                    .clamp(LEAST, 0.99);
            }
        }
    }
}
