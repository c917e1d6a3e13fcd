//! A route with its rival readings, and what a correction makes of it.

use super::interpreter::Interpreter;
use super::wording::legs;
use crate::base::{Direction, Pose, distance};
use crate::map::Stop;
use crate::talk::language::{Action, Kind, Ordinal, Place, Step, Travel, Which};
use crate::talk::resolve::{Failure, Ranking, Reading, describe, resolve};

/// Under way, a correction is about the door or turning this near.
const AT_HAND_METRES: f64 = 5.0;
/// A route up to this long leads nowhere else: it only nudges the chair.
pub const NUDGE_METRES: f64 = 1.0;
/// Farther than this from where a route began, the way to its first stop is found anew.
const AT_ORIGIN_METRES: f64 = 0.1;
/// The share of the best reading's score from which a rival may be "the other one".
const OTHER_ONE_SHARE: f64 = 0.25;
const LEAST_CORRECTED_SCORE: f64 = 0.15;

#[derive(Clone, Debug)]
pub struct Plan {
    /// Where the steps begin.
    pub origin: Pose,
    /// The rider's own; none for a description reading.
    pub steps: Vec<Step>,
    pub ranking: Ranking,
}

impl Plan {
    pub fn of(origin: Pose, ranking: Ranking) -> Self {
        Self { origin, steps: Vec::new(), ranking }
    }

    /// For stops that leave no doubt.
    pub fn through(origin: Pose, stops: Vec<Stop>) -> Self {
        Self::of(origin, Ranking::of(stops))
    }

    pub fn best(&self) -> &Reading {
        &self.ranking.readings[0]
    }

    pub fn stops(&self) -> &[Stop] {
        &self.best().stops
    }

    pub fn goal(&self) -> &Stop {
        self.best().goal()
    }

    pub fn forget_spots(&mut self) {
        self.ranking.readings.iter_mut().flat_map(|reading| &mut reading.stops).for_each(Stop::forget_spots);
    }

    pub fn metres_from(&self, from: Pose) -> f64 {
        legs(from, self.stops()).map(|(start, stop)| stop.metres_from(start)).sum()
    }

    /// "No, the next one", for a chair that has `reached` some of the stops and is now `at` a pose.
    pub fn corrected(&self, interpreter: &Interpreter, which: &Which, at: Pose, reached: usize) -> Option<Self> {
        let mut plan = self.rival(which).or_else(|| self.recounted(interpreter, which, at)).or_else(|| {
            let mut steps =
                describe(interpreter.world, self.origin, self.stops().first().filter(|_| self.stops().len() == 1)?);
            steps.push(Step::Act(Action::Stop));
            interpreter.plan(self.origin, steps).ok()?.recounted(interpreter, which, at)
        })?;
        let mut best = plan.ranking.readings.swap_remove(0);
        best.stops.drain(..reached.min(best.stops.len() - 1));
        if distance(at.position, self.origin.position) > AT_ORIGIN_METRES {
            best.stops[0] = best.stops[0].approached_from(interpreter.world, at)?;
        }
        plan.ranking = Ranking::of(best.stops);
        plan.ranking.readings[0].waypoints = best.waypoints;
        Some(plan)
    }

    /// "The other one" of two toilets.
    fn rival(&self, which: &Which) -> Option<Self> {
        let (best, rivals) = self.ranking.readings.split_first()?;
        let is_by_name = self.steps.iter().rev().find_map(Step::as_mark).is_some_and(|(_, place)| place.is_named());
        let metres = |reading: &Reading| reading.goal().metres_from(self.origin);
        let is_meant = |rival: &&Reading| match which {
            Which::Other => is_by_name || rival.score > OTHER_ONE_SHARE * best.score,
            Which::Later(None) => is_by_name && rival.goal().landmark.is_some() && metres(rival) > metres(best),
            Which::Earlier(None) => is_by_name && rival.goal().landmark.is_some() && metres(rival) < metres(best),
            _ => false,
        };
        let mut plan = self.clone();
        plan.ranking.readings = vec![rivals.iter().find(is_meant)?.clone()];
        Some(plan)
    }

    fn recounted(&self, interpreter: &Interpreter, which: &Which, at: Pose) -> Option<Self> {
        let away =
            |index: usize| self.best().waypoints.get(index).map_or(f64::MAX, |&point| distance(point, at.position));
        let changes: Vec<(usize, Step)> =
            self.steps.iter().enumerate().filter_map(|(index, step)| Some((index, changed(step, which)?))).collect();
        let has_set_off = distance(at.position, self.origin.position) > NUDGE_METRES;
        let at_hand = changes
            .iter()
            .filter(|(index, _)| has_set_off && away(*index) < AT_HAND_METRES)
            .min_by(|a, b| away(a.0).total_cmp(&away(b.0)));
        let is_closing = |(index, _): &&(usize, Step)| {
            self.steps[index + 1..]
                .iter()
                .all(|step| step.as_mark().is_none_or(|(_, place)| !place.is_named() && !place.kind.has_a_side()))
        };
        let (index, step) = at_hand.or(changes.last().filter(is_closing))?;
        let mut steps = self.steps.clone();
        steps[*index] = step.clone();
        let plan = interpreter.plan(self.origin, steps).ok()?;
        let fits = plan.ranking.mismatch.is_none() && plan.best().score > LEAST_CORRECTED_SCORE;
        (fits && plan.goal().pose != self.goal().pose).then_some(plan)
    }
}

impl Interpreter<'_> {
    /// The close reading, or the reason why there is none.
    pub fn plan(&self, from: Pose, steps: Vec<Step>) -> Result<Plan, Failure> {
        let mut ranking = resolve(self.world, &self.chair, from, &steps)?;
        for reading in ranking.readings.iter_mut().filter(|_| steps.contains(&Step::Travel(Travel::Return))) {
            reading.stops.extend(Stop::at(from).approached_from(self.world, reading.goal().pose));
        }
        Ok(Plan { origin: from, ranking, steps })
    }
}

/// The step with another count or side, if it has one to change.
fn changed(step: &Step, which: &Which) -> Option<Step> {
    let (relation, place) = match (step, which) {
        (Step::Act(Action::Turn(said)), _) if said.grain != Direction::LEFT.grain => return None,
        (Step::Act(Action::Turn(_)), Which::Side(side)) => return Some(Step::turn(*side)),
        (Step::Act(Action::Turn(said)), Which::OtherSide) => return Some(Step::turn(said.mirrored())),
        _ => step.as_mark()?,
    };
    let is_countable = place.kind.has_a_side() || matches!(place.kind, Kind::Junction | Kind::Crossing | Kind::Corner);
    if !is_countable || !place.links.is_empty() || place.is_plain() && place.kind.has_a_side() {
        return None;
    }
    let moved = |by: i32| match place.ordinal {
        Some(Ordinal::FromEnd(nth)) => nth.checked_add_signed(-by).filter(|&nth| nth > 0).map(Ordinal::FromEnd),
        Some(Ordinal::Nth(nth)) => nth.checked_add_signed(by).filter(|&nth| nth > 0).map(Ordinal::Nth),
        _ => (by > 0).then_some(Ordinal::Nth(2)),
    };
    let (ordinal, side) = match which {
        Which::Later(None) => (Some(moved(1)?), place.side),
        Which::Earlier(None) => (Some(moved(-1)?), place.side),
        Which::Counted(ordinal) => (Some(*ordinal), place.side),
        Which::CountedOn(ordinal, side) if place.kind.has_a_side() => (Some(*ordinal), Some(*side)),
        Which::Side(side) if place.side.is_some() => (place.ordinal, Some(*side)),
        Which::OtherSide => (place.ordinal, Some(place.side?.mirrored())),
        _ => return None,
    };
    Some(Step::mark(relation, Place { ordinal, side, ..place.clone() }))
}
