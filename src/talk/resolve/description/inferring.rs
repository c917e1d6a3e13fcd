//! The moves and turns that a speaker left out before an action.

use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;

use super::fits::*;
use super::lead::Lead;
use super::likeliest;
use crate::base::angle_between;
use crate::map::world::{Hop, STRAIGHT_ON};
use crate::talk::language::{Aim, Condition, Manner, Role, SpatialAction, Thing};
use crate::talk::resolve::metered::Metered;
use crate::talk::resolve::reading::Slip;
use crate::talk::resolve::state::{Stance, State};
use crate::talk::resolve::tolerances::BEHIND;

fn readiness(action: &SpatialAction) -> Option<Readiness> {
    let names_a_way =
        action.conditions().iter().any(|condition| condition.role == Role::Via && condition.thing.has_looks());
    let names_a_landmark = action.conditions().iter().any(|condition| matches!(condition.thing, Thing::Landmark(_)));
    Some(match action {
        SpatialAction::Travel(course) if matches!(course.manner, Manner::Sought | Manner::Stated) => BEFORE_SEEKING,
        SpatialAction::Travel(course) if course.conditions.is_empty() => return None,
        SpatialAction::Travel(course) if names_a_way && course.blocks.is_none() => BEFORE_A_NAMED_WAY,
        SpatialAction::Travel(course) if course.blocks.is_some() || course.ordinal.is_some() => BEFORE_A_COUNT,
        SpatialAction::Travel(course) if course.conditions.iter().all(Condition::is_limit) && names_a_landmark => {
            BEFORE_A_NAMED_GOAL
        }
        SpatialAction::Travel(_) => BEFORE_OTHER_TRAVEL,
        SpatialAction::Turn(Aim::Any, _) => BEFORE_FACING,
        SpatialAction::Turn(_, conditions) if conditions.is_empty() => BEFORE_A_BARE_TURN,
        SpatialAction::Turn(..) => BEFORE_A_PLACED_TURN,
        SpatialAction::Annotate(_) => BEFORE_A_REMARK,
        SpatialAction::Stop | SpatialAction::Literal(_) => return None,
    })
}

/// Two with the same key are one node of the search.
#[derive(Clone, Copy)]
struct Arrival {
    lead: Lead,
    has_moved: bool,
}

impl PartialEq for Arrival {
    fn eq(&self, other: &Self) -> bool {
        self.lead.key() == other.lead.key()
    }
}

impl Eq for Arrival {}

impl Hash for Arrival {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.lead.key().hash(hasher);
    }
}

/// An opening turn may have been meant from another heading.
pub fn with_other_starts(mut leads: Vec<Lead>, action: &SpatialAction) -> Vec<Lead> {
    if matches!(action, SpatialAction::Turn(Aim::To(_), _)) {
        for lead in leads.clone().into_iter().filter(|lead| lead.state.stance == Stance::Starting) {
            let (score, slip) = (lead.score * OTHER_START, Some(Slip::Start));
            let turned = [1.0, 2.0, 3.0].map(|quarters| lead.state.turned(quarters * std::f64::consts::FRAC_PI_2));
            leads.extend(turned.map(|state| Lead { state, score, slip, ..lead }));
        }
    }
    leads
}

/// Where the leads may have got to unsaid, the likeliest first.
pub fn unsaid_moves(world: &Metered, leads: Vec<Lead>, action: &SpatialAction, least: f64) -> Vec<Lead> {
    let Some(readiness) = readiness(action) else { return Vec::new() };
    let starts: Vec<Arrival> = leads.into_iter().map(|lead| Arrival { lead, has_moved: false }).collect();
    let mut found = Vec::new();
    let keep = |Arrival { lead, has_moved }| {
        let steps = 1 + world.layout.hops(lead.state.spot).len();
        if lead.score < least || found.len() >= readiness.most_poses || !world.budget.spend(steps) {
            return ControlFlow::Break(());
        }
        found.extend(has_moved.then_some(lead));
        ControlFlow::Continue(())
    };
    likeliest::visit(&starts, |from| one_hop_on(world, readiness, from), |arrival| arrival.lead.score, keep);
    found
}

fn one_hop_on(world: &Metered, readiness: Readiness, Arrival { lead, has_moved }: Arrival) -> Vec<Arrival> {
    let State { spot, pose, stance, .. } = lead.state;
    let hops = world.layout.hops(spot);
    let setting_off = match stance {
        _ if has_moved => 1.0,
        Stance::Starting => readiness.at_start,
        Stance::Turned => readiness.after_turn,
        _ => readiness.otherwise,
    };
    let arrival = |hop: &Hop| {
        let turning = match angle_between(hop.heading, pose.heading) {
            ..STRAIGHT_ON => 1.0,
            _ if stance == Stance::Starting => readiness.each_turn.sqrt(),
            BEHIND.. if has_moved => return None,
            BEHIND.. => readiness.each_turn * UNSAID_TURN_BACK,
            _ if stance == Stance::Turned => readiness.each_turn * UNSAID_SECOND_TURN,
            // Round a corner there is no choice.
            _ if hops.len() == 2 => readiness.each_turn.sqrt(),
            _ => readiness.each_turn,
        };
        let state = State::on(world, hop.to, hop.arrival, Stance::Moving);
        let score = lead.score * setting_off * turning * readiness.each_hop;
        Some(Arrival { lead: Lead { state, score, ..lead }, has_moved: true })
    };
    hops.iter().filter_map(arrival).collect()
}
