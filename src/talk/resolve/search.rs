//! Depth-first branch and bound over the readings of a description.
//!
//! A reading's score is the product of its steps' fits, each at most 1, so it can only fall:
//! a branch that is already far below the best finished reading is cut.

use std::collections::HashMap;

use super::context::StepContext;
use super::metered::Metered;
use super::reading::Trail;
use super::state::{Rest, Stance, State, scaled};
use crate::base::Chair;
use crate::map::world::{DoorId, SpotId};
use crate::talk::language::{Action, Step};

/// Readings down to this share of the best are kept: they drive the questions.
const RIVAL_SHARE: f64 = 0.03;
const LEAST_SCORE: f64 = 0.005;
/// Poses are merged on a grid with so many cells to the metre and to the radian.
const POSE_CELLS: f64 = 20.0;

#[derive(PartialEq)]
pub enum Pruning {
    Bounded,
    /// To compare the bounded search with.
    #[cfg(test)]
    Exhaustive,
}

#[derive(PartialEq, Eq, Hash)]
struct StateKey {
    step: usize,
    spot: SpotId,
    pose: [i32; 3],
    stance: Stance,
    door: Option<DoorId>,
    rest: std::mem::Discriminant<Rest>,
    /// Readings that stopped at different places on the way are different readings.
    stops: Vec<SpotId>,
}

pub struct Search<'a> {
    world: &'a Metered<'a>,
    chair: &'a Chair,
    steps: &'a [Step],
    pruning: Pruning,
    best_at: HashMap<StateKey, f64>,
    best: f64,
    path: Vec<State>,
    pub trails: Vec<Trail>,
    /// The best of the readings that got farthest, whole or not.
    pub deepest: Trail,
}

impl<'a> Search<'a> {
    pub fn run(world: &'a Metered<'a>, chair: &'a Chair, start: State, steps: &'a [Step], pruning: Pruning) -> Self {
        let mut search = Self {
            world,
            chair,
            steps,
            pruning,
            best_at: HashMap::new(),
            best: 0.0,
            path: Vec::new(),
            trails: Vec::new(),
            deepest: Trail { states: Vec::new(), score: 1.0, slip: None },
        };
        search.descend(start, 1.0);
        search.trails.sort_by(|a, b| b.score.total_cmp(&a.score));
        search
    }

    fn descend(&mut self, state: State, score: f64) {
        let step = self.path.len();
        if step == self.steps.len() {
            self.best = self.best.max(score);
            self.trails.push(Trail { states: self.path.clone(), score, slip: None });
            return;
        }
        let context = StepContext { world: self.world, chair: self.chair, next: self.steps.get(step + 1) };
        let mut branches = context.branches(&state, &self.steps[step]);
        branches.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (next, score) in scaled(branches, score) {
            // Its key, and perhaps its trail, are as long as the path.
            if !self.world.budget.spend(1 + step) {
                return;
            } else if score < LEAST_SCORE
                || self.pruning == Pruning::Bounded
                    && (score < self.best * RIVAL_SHARE || !self.is_best_yet(&next, score))
            {
                continue;
            }
            self.path.push(next);
            if (self.path.len(), score) > (self.deepest.states.len(), self.deepest.score) {
                self.deepest = Trail { states: self.path.clone(), score, slip: None };
            }
            self.descend(next, score);
            self.path.pop();
        }
    }

    fn is_best_yet(&mut self, state: &State, score: f64) -> bool {
        let stopped = self.path.iter().zip(self.steps).filter(|(_, step)| **step == Step::Act(Action::Stop));
        let key = StateKey {
            step: self.path.len(),
            spot: state.spot,
            pose: [state.pose.position.x, state.pose.position.y, state.pose.heading]
                .map(|value| (value * POSE_CELLS).round() as i32),
            stance: state.stance,
            door: state.door,
            rest: std::mem::discriminant(&state.rest),
            stops: stopped.map(|(state, _)| state.spot).collect(),
        };
        let best = self.best_at.entry(key).or_default();
        let is_best = score > *best;
        *best = best.max(score);
        is_best
    }
}
