//! The moves and turns that a speaker left out before an action.

use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;

use super::lead::Lead;
use super::likeliest;
use crate::base::angle_between;
use crate::map::world::{Hop, STRAIGHT_ON};
use crate::talk::language::{Aim, Condition, Manner, Role, SpatialAction, Thing};
use crate::talk::resolve::metered::Metered;
use crate::talk::resolve::reading::Slip;
use crate::talk::resolve::state::{Stance, State};

/// The speaker took the chair to face another way than it does.
const OTHER_START: f64 = 0.3;

/// How likely each part of an unsaid move is.
#[derive(Clone, Copy)]
struct Readiness {
    /// To move at all: at the start, after a turn, and otherwise.
    setting_off: [f64; 3],
    each_hop: f64,
    each_turn: f64,
    /// How many poses are tried.
    most: usize,
}

fn readiness(action: &SpatialAction) -> Option<Readiness> {
    let names_a_way =
        action.conditions().iter().any(|condition| condition.role == Role::Via && condition.thing.has_looks());
    let names_a_landmark = action.conditions().iter().any(|condition| matches!(condition.thing, Thing::Landmark(_)));
    let usual = Readiness { setting_off: [0.1, 0.5, 0.1], each_hop: 0.6, each_turn: 0.15, most: 90 };
    Some(match action {
        SpatialAction::Travel(course) if matches!(course.manner, Manner::Sought | Manner::Stated) => {
            Readiness { setting_off: [1.0, 0.9, 0.4], each_hop: 0.97, each_turn: 0.4, most: 500 }
        }
        SpatialAction::Travel(course) if course.conditions.is_empty() => return None,
        SpatialAction::Travel(course) if names_a_way && course.blocks.is_none() => {
            Readiness { setting_off: [0.8, 0.6, 0.3], each_hop: 0.85, each_turn: 0.3, most: 200 }
        }
        SpatialAction::Travel(course) if course.blocks.is_some() || course.ordinal.is_some() => {
            Readiness { setting_off: [0.03; 3], ..usual }
        }
        SpatialAction::Travel(course) if course.conditions.iter().all(Condition::is_limit) && names_a_landmark => {
            Readiness { setting_off: [0.7, 0.3, 0.2], each_hop: 0.95, each_turn: 0.65, most: 300 }
        }
        SpatialAction::Travel(_) => {
            Readiness { setting_off: [0.5, 0.07, 0.15], each_hop: 0.88, each_turn: 0.35, most: 200 }
        }
        SpatialAction::Turn(Aim::Any, _) => Readiness { setting_off: [0.02, 0.1, 0.03], ..usual },
        SpatialAction::Turn(_, conditions) if conditions.is_empty() => {
            Readiness { setting_off: [0.15, 0.5, 0.03], each_turn: 0.05, ..usual }
        }
        SpatialAction::Turn(..) => Readiness { setting_off: [0.8, 0.8, 0.2], each_hop: 0.8, ..usual },
        SpatialAction::Annotate(_) => Readiness { setting_off: [0.02, 0.07, 0.1], each_turn: 0.1, ..usual },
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
        let at_start: Vec<Lead> = leads.iter().filter(|lead| lead.state.stance == Stance::Starting).copied().collect();
        leads.extend(at_start.into_iter().flat_map(|lead| {
            [1.0, 2.0, 3.0].map(|quarters| Lead {
                state: lead.state.facing(lead.state.pose.heading + quarters * std::f64::consts::FRAC_PI_2),
                score: lead.score * OTHER_START,
                slip: Some(Slip::Start),
                ..lead
            })
        }));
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
        if lead.score < least || found.len() >= readiness.most || !world.budget.spend(steps) {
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
        Stance::Starting => readiness.setting_off[0],
        Stance::Turned => readiness.setting_off[1],
        _ => readiness.setting_off[2],
    };
    let arrival = |hop: &Hop| {
        let turning = match angle_between(hop.heading, pose.heading) {
            ..STRAIGHT_ON => 1.0,
            _ if stance == Stance::Starting => readiness.each_turn.sqrt(),
            2.5.. if has_moved => return None,
            2.5.. => readiness.each_turn * 0.2,
            _ if stance == Stance::Turned => readiness.each_turn * 0.2,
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
