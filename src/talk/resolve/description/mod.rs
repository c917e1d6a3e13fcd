//! Follows a description over the conceptual layer, by a beam search.
//!
//! Any word may be wrong or missing, so no reading is ruled out; each only costs. A long description has no reading
//! that fits in full, which leaves a depth-first search no bound to cut by. Each action is therefore applied to all
//! live readings at once, and those far behind the best are dropped.

mod evidence;
mod fits;
mod inferring;
mod lead;
mod likeliest;
mod literal;
mod moves;

use std::collections::HashSet;

use evidence::View;
use fits::*;
use lead::Lead;
use moves::Branch;

use super::fuzzy;
use super::metered::Metered;
use super::reading::{Slip, Trail};
use super::rooms::ways_to_corridor;
use super::state::{Stance, State};
use crate::base::Chair;
use crate::talk::language::{Manner, SpatialAction};

/// Readings are followed down to this share of the best.
const BEAM_DEPTH: f64 = 0.001;
const BEAM_WIDTH: usize = 70;

/// The readings, best first. Each has a state for every action. None are left if the budget runs out.
pub fn follow(world: &Metered, chair: &Chair, start: State, actions: &[SpatialAction]) -> Vec<Trail> {
    let mut beams: Vec<Vec<Lead>> = vec![vec![Lead { state: start, score: 1.0, slip: None, parent: 0 }]];
    for at in 0..actions.len() {
        let leads = beams[at].iter().enumerate().map(|(parent, lead)| Lead { parent, ..*lead }).collect();
        beams.push(narrowed(advance(world, chair, leads, &actions[at..])));
        if world.budget.is_overdrawn() {
            return Vec::new();
        }
    }
    let trail = |last: &Lead| {
        let (mut lead, mut states) = (*last, Vec::new());
        for beam in beams.iter().rev().skip(1) {
            states.push(lead.state);
            lead = beam[lead.parent];
        }
        states.reverse();
        Trail { states, score: last.score, slip: last.slip }
    };
    beams[actions.len()].iter().map(trail).collect()
}

/// Applies the first of `actions`.
fn advance(world: &Metered, chair: &Chair, leads: Vec<Lead>, actions: &[SpatialAction]) -> Vec<Lead> {
    let action = &actions[0];
    if *action == SpatialAction::Stop {
        return leads;
    }
    let is_last = actions[1..].iter().all(|later| matches!(later, SpatialAction::Annotate(_) | SpatialAction::Stop));
    let mut next: Vec<Lead> = leads.iter().map(|lead| lead.then(lead.state, PASSED_OVER, Some(Slip::Clause))).collect();
    let least = leads[0].score * PASSED_OVER * BEAM_DEPTH;
    next.extend(literal::branches(world, chair, &leads, actions));
    if matches!(action, SpatialAction::Literal(_)) {
        return next;
    }
    let ends_the_route = actions.len() <= 2;
    let mut best = fuzzy::best(next.iter().map(|lead| lead.score));
    let mut apply = |lead: &Lead| {
        let (least, State { spot, pose, stance, .. }) = (best * BEAM_DEPTH / lead.score, lead.state);
        let view = View { world, spot, heading: pose.heading };
        let branches = match action {
            _ if least > 1.0 || !world.budget.spend(1) => Vec::new(),
            SpatialAction::Turn(aim, conditions) => moves::turn(view, *aim, conditions),
            SpatialAction::Travel(course) => moves::travel(view, stance, course, ends_the_route, least),
            _ => vec![moves::annotate(view, stance, action.conditions())],
        };
        let best_fit = fuzzy::best(branches.iter().map(|branch| branch.fit));
        best = best.max(lead.score * best_fit);
        for Branch { view, stance, fit, slip } in branches.into_iter().filter(|branch| branch.fit >= least) {
            let state = if view.spot == spot {
                lead.state.facing(view.heading).with_stance(stance)
            } else {
                State::on(world, view.spot, view.heading, stance)
            };
            next.push(lead.then(state, fit, slip));
        }
        best_fit
    };
    // The better an action fits as it was said, the less reason there is to think that something was left out.
    let leads = inferring::with_other_starts(in_corridors(world, leads, action), action);
    let unexplained: Vec<Lead> =
        leads.iter().map(|lead| Lead { score: lead.score * (1.0 - EXPLAINED_DOUBT * apply(lead)), ..*lead }).collect();
    for lead in inferring::unsaid_moves(world, unexplained, action, least) {
        apply(&lead);
    }
    if let (SpatialAction::Travel(course), true) = (action, is_last && best > 0.0) {
        let is_going_nowhere = |lead: &Lead| lead.state.stance == Stance::Starting && course.manner != Manner::Implied;
        for lead in &mut next {
            lead.score *= if is_going_nowhere(lead) { STAY_FOR_THE_WHOLE_ROUTE } else { 1.0 };
            lead.state = literal::parked(world, lead.state, course);
        }
    }
    next
}

/// A speaker in a room leaves out the way to its door.
fn in_corridors(world: &Metered, leads: Vec<Lead>, action: &SpatialAction) -> Vec<Lead> {
    let (inside, mut leads): (Vec<Lead>, Vec<Lead>) = leads.into_iter().partition(|lead| lead.state.is_in_room(world));
    for lead in inside {
        if matches!(action, SpatialAction::Annotate(_)) {
            leads.push(lead);
        } else {
            let ways_out = ways_to_corridor(world, &lead.state).into_iter();
            leads.extend(ways_out.map(|(outside, fit)| lead.then(outside, LEAVING_A_ROOM_UNSAID * fit, None)));
        }
    }
    leads
}

/// The best lead for each state, and only those near the best of all.
fn narrowed(mut leads: Vec<Lead>) -> Vec<Lead> {
    leads.sort_by(|a, b| b.score.total_cmp(&a.score));
    let (least, mut seen) = (leads[0].score * BEAM_DEPTH, HashSet::new());
    let is_new = |lead: &Lead| seen.insert(lead.key());
    leads.into_iter().take_while(|lead| lead.score >= least).filter(is_new).take(BEAM_WIDTH).collect()
}
