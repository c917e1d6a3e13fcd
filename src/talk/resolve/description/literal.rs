//! The parts of a description that reach into rooms, which the close reading's relations decide.

use super::evidence::UNDERFOOT_METRES;
use super::fits::*;
use super::lead::Lead;
use crate::base::{Chair, Direction, Point, bearing, distance};
use crate::map::world::{Landmark, LandmarkKind, World};
use crate::talk::language::{
    Aim, Condition, Course, Kind, Manner, Name, Ordinal, Place, Relation, Role, SpatialAction, Step, Thing,
};
use crate::talk::resolve::context::{StepContext, step_of};
use crate::talk::resolve::metered::Metered;
use crate::talk::resolve::named::footings;
use crate::talk::resolve::reading::Slip;
use crate::talk::resolve::state::{BESIDE_METRES, Rest, Stance, State, doors};
use crate::talk::resolve::tolerances::{BEHIND, BY_SIDES};

/// These relations cost more time, so only the best few readings get them.
const MOST_LEADS: usize = 8;

/// Applies the first of `actions`, if it is such a part.
pub fn branches(world: &Metered, chair: &Chair, leads: &[Lead], actions: &[SpatialAction]) -> Vec<Lead> {
    let next = actions[1..].iter().find(|action| !matches!(action, SpatialAction::Annotate(_)));
    let next = step_of(next.unwrap_or(&SpatialAction::Stop));
    let context = StepContext { world, chair, next: Some(&next) };
    let leads = || leads.iter().take(MOST_LEADS);
    let taken = |step: &Step, fit: f64, slip: Option<Slip>| {
        let from = |lead: &Lead| context.branches(&lead.state, step).into_iter().zip(std::iter::repeat(*lead));
        leads().flat_map(from).map(|((state, own), lead)| lead.then(state, fit * own, slip)).collect::<Vec<_>>()
    };
    match &actions[0] {
        SpatialAction::Literal(step) => {
            let mended = slips(step).into_iter().flat_map(|(step, slip)| taken(&step, SLIP_IN_A_LITERAL, Some(slip)));
            taken(step, 1.0, None).into_iter().chain(mended).collect()
        }
        SpatialAction::Travel(course) => {
            let Some(name) = destination(course) else { return Vec::new() };
            let by_place = match footings(world, name).next() {
                Some(spot) if world.layout.hops(spot).is_empty() => GOAL_OFF_THE_CORRIDORS,
                _ if name.meant.len() == 1 => GOAL_ON_A_CORRIDOR,
                _ => return Vec::new(),
            };
            let fit = if course.manner == Manner::Told { GOAL_OF_TOLD_TRAVEL } else { GOAL_OF_OTHER_TRAVEL };
            taken(&Step::mark(Relation::To, Place::new(Kind::Named(name.clone()))), fit * by_place, None)
        }
        // A closing "face the lift" turns to the thing itself, not along a corridor.
        SpatialAction::Turn(Aim::Any, conditions) if actions.len() == 2 && conditions.len() == 1 => {
            let Condition { role: Role::Facing | Role::Toward, thing: Thing::Landmark(name), .. } = &conditions[0]
            else {
                return Vec::new();
            };
            let faced = |lead: &Lead| {
                let points = name.meant.iter().map(|meant| world.sighted_at(meant.0, lead.state.spot));
                let away = |point: &Point| distance(*point, lead.state.pose.position);
                let nearest = points.min_by(|a, b| away(a).total_cmp(&away(b)))?;
                Some(lead.then(lead.state.facing(bearing(lead.state.pose.position, nearest)), 1.0, None))
            };
            leads().filter_map(faced).collect()
        }
        SpatialAction::Turn(aim, _) => {
            let turn = if let Aim::To(direction) = aim { direction.angle } else { 0.0 };
            let inside = leads().filter(|lead| lead.state.is_in_room(world));
            let fit = if turn.abs() > BEHIND { 1.0 } else { TURN_INSIDE_A_ROOM };
            inside.map(|lead| lead.then(lead.state.turned(turn), fit, None)).collect()
        }
        _ => Vec::new(),
    }
}

/// The step as it would be with its count off by one, or its side swapped.
fn slips(step: &Step) -> Vec<(Step, Slip)> {
    let Some((relation, place)) = step.as_mark() else { return Vec::new() };
    let counts = match place.ordinal {
        Some(Ordinal::Nth(nth)) => vec![nth.saturating_sub(1), nth.saturating_add(1)],
        _ => Vec::new(),
    };
    let recounted = |nth: u32| (Place { ordinal: Some(Ordinal::Nth(nth)), ..place.clone() }, Slip::Count);
    let mirrored = |side: Direction| (Place { side: Some(side.mirrored()), ..place.clone() }, Slip::Side);
    let side = place.side.filter(|side| side.grain == BY_SIDES);
    let places = counts.into_iter().filter(|&nth| nth > 0).map(recounted).chain(side.map(mirrored));
    places.map(|(place, slip)| (Step::mark(relation, place), slip)).collect()
}

fn destination(course: &Course) -> Option<&Name> {
    course.conditions.iter().find_map(|condition| match (condition.role, &condition.thing) {
        (Role::At, Thing::Landmark(name)) => Some(name),
        _ => None,
    })
}

/// A route that ends at a named room ends inside it, and one to an object in a wall ends facing it.
pub fn parked(world: &World, state: State, course: &Course) -> State {
    let is_meant =
        |index: &&usize| destination(course).is_some_and(|name| name.meant.iter().any(|meant| meant.0 == **index));
    let Some(&landmark) = world.layout.sights(state.spot).iter().find(is_meant) else { return state };
    let Landmark { kind, position, .. } = world.landmarks[landmark];
    let mut beyond = doors(world, state.spot).filter_map(|way| State::through(world, way));
    let arrived = match (beyond.find(|beyond| Some(beyond.spot) == world.footings[landmark]), kind) {
        (Some(inside), LandmarkKind::Room) => return inside.arrived_at(world, landmark),
        (Some(inside), _) => inside,
        (None, LandmarkKind::Object) if distance(position, state.pose.position) > UNDERFOOT_METRES => {
            state.with_stance(Stance::Pinned)
        }
        _ => return state,
    };
    State { rest: Rest::Facing(landmark, BESIDE_METRES), ..arrived }.arrived_at(world, landmark)
}
