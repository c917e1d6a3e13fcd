//! Ranks the goals that fit a route description, from a pose, on the route graph.
//!
//! Invariant: a near tie comes back as low confidence, never as a guess, and a search that overdraws its
//! budget as a failure. Knows no words, and reads no clock, file or device, so equal inputs give an equal ranking.

mod berth;
mod context;
mod counting;
mod description;
mod double_cross;
mod fits;
mod fuzzy;
mod linked;
mod measured;
mod metered;
mod mismatch;
mod named;
mod parking;
mod places;
mod pointing;
mod read_back;
mod reading;
mod rooms;
mod run;
mod search;
mod sighting;
mod split;
mod state;
mod stop;
mod tolerances;
mod travel;
mod turns;

pub use mismatch::Mismatch;
pub use pointing::{pointed_at, whereabouts};
pub use read_back::{coarse, describe};
pub use reading::{Reading, Slip};
pub use split::{By, Split, best_split};

use fits::*;
use metered::Metered;
use reading::Trail;
use search::{Pruning, Search};
use state::State;
use stop::{stops_alike, stops_of};

use super::language::{Description, SpatialAction, Step};
use crate::base::{Chair, Pose};
use crate::map::Stop;
use crate::map::world::World;

const MOST_READINGS: usize = 5;
/// A description of so many claims is doubted as much as a close reading.
const PLAIN_CLAIMS: i32 = 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The chair is not on the route graph.
    Lost,
    /// No reading got through this step.
    NoSuch(Box<Step>),
    Mismatch(Box<Mismatch>),
    NoSpace,
    /// The search gave up before it had weighed every reading.
    OverBudget,
}

#[derive(Clone, Debug)]
pub struct Ranking {
    /// Never empty; the best comes first.
    pub readings: Vec<Reading>,
    /// What is wrong with the description, even in its best reading.
    pub mismatch: Option<Mismatch>,
    something_else: f64,
}

impl Ranking {
    /// For stops that leave no doubt.
    pub fn of(stops: Vec<Stop>) -> Self {
        let reading = Reading { stops, score: 1.0, slip: None, waypoints: Vec::new() };
        Self { readings: vec![reading], mismatch: None, something_else: 0.0 }
    }

    /// How likely the best reading is the one meant.
    pub fn confidence(&self) -> f64 {
        self.readings[0].score / (self.readings.iter().map(|reading| reading.score).sum::<f64>() + self.something_else)
    }

    /// What is left once the rider has answered, which also shows that the readings were near the mark.
    pub fn answered(&self, split: &Split, answer: usize) -> Option<Self> {
        let kept = self.readings.iter().zip(&split.answers).filter(|(_, own)| **own == Some(answer));
        let readings: Vec<Reading> = kept.map(|(reading, _)| reading.clone()).collect();
        let something_else = self.something_else.min(SOMETHING_ELSE * readings.first()?.score);
        Some(Self { readings, mismatch: None, something_else })
    }
}

type Ranked = Result<Ranking, Failure>;

/// The close reading: takes each step at its word. The last step is a stop.
pub fn resolve(world: &World, chair: &Chair, from: Pose, steps: &[Step]) -> Ranked {
    paid_for(&Metered::new(world), from, |world, start| read_closely(world, chair, start, steps))
}

/// The description reading: takes each action as evidence.
pub fn resolve_description(world: &World, chair: &Chair, from: Pose, description: &Description) -> Ranked {
    paid_for(&Metered::new(world), from, |world, start| read_as_description(world, chair, start, description))
}

/// What `search` finds, if the budget covers it and the read-back of its best reading too.
fn paid_for(world: &Metered, mut from: Pose, search: impl FnOnce(&Metered, State) -> Ranked) -> Ranked {
    let found = search(world, State::start(world, from).ok_or(Failure::Lost)?);
    for stop in found.iter().flat_map(|ranking| &ranking.readings[0].stops) {
        read_back::way_to(world, std::mem::replace(&mut from, stop.pose), stop);
    }
    if world.budget.is_overdrawn() { Err(Failure::OverBudget) } else { found }
}

fn read_closely(world: &Metered, chair: &Chair, start: State, steps: &[Step]) -> Ranked {
    let search = Search::run(world, chair, start, steps, Pruning::Bounded);
    let actions: Vec<SpatialAction> = steps.iter().map(SpatialAction::from).collect();
    let mismatch = mismatch::find(world, start, &actions, &search.deepest.states);
    if let Some(stuck) = steps.get(search.deepest.states.len()) {
        return Err(mismatch
            .map_or_else(|| Failure::NoSuch(Box::new(stuck.clone())), |found| Failure::Mismatch(Box::new(found))));
    }
    let readings = readings(world, chair, start, steps, &search.trails).ok_or(Failure::NoSpace)?;
    Ok(Ranking { readings, mismatch, something_else: SOMETHING_ELSE })
}

fn read_as_description(world: &Metered, chair: &Chair, start: State, said: &Description) -> Ranked {
    let actions = &said.actions;
    let trails = description::follow(world, chair, start, actions);
    let steps: Vec<Step> = actions.iter().map(context::step_of).collect();
    let claims: usize = actions.iter().map(|action| 1 + action.conditions().len()).sum();
    Ok(Ranking {
        readings: readings(world, chair, start, &steps, &trails).ok_or(Failure::NoSpace)?,
        mismatch: mismatch::find(world, start, actions, &trails[0].states),
        something_else: (SOMETHING_ELSE * CHANCE_FIT.powi(claims as i32 - PLAIN_CLAIMS))
            .min(MOST_DOUBT * trails[0].score),
    })
}

/// The best few trails that stop at different places. None if the chair does not fit where the best stops.
fn readings(world: &Metered, chair: &Chair, start: State, steps: &[Step], trails: &[Trail]) -> Option<Vec<Reading>> {
    let mut kept: Vec<&Trail> = Vec::new();
    for trail in trails.iter().take_while(|_| world.budget.spend(steps.len())) {
        if kept.len() < MOST_READINGS && !kept.iter().any(|other| stops_alike(world, steps, trail, other)) {
            kept.push(trail);
        }
    }
    let mut readings = kept.into_iter().map(|trail| {
        let waypoints = trail.states.iter().map(|state| state.pose.position).collect();
        let stops = stops_of(world, chair, start, steps, trail)?;
        Some(Reading { stops, score: trail.score, slip: trail.slip, waypoints })
    });
    // If the chair does not fit where it was sent, a lesser reading is no stand-in.
    let best = readings.next()??;
    Some([best].into_iter().chain(readings.flatten()).collect())
}

#[cfg(test)]
mod budget_tests;
#[cfg(test)]
mod home_tests;
#[cfg(test)]
mod tests;
