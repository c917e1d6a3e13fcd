//! The parts of a description that reach into rooms, which the close reading's relations decide.

use super::lead::Lead;
use crate::base::{Chair, bearing, distance};
use crate::map::world::{LandmarkKind, World};
use crate::talk::language::{
    Action, Aim, Condition, Course, Kind, Manner, Name, Ordinal, Place, Relation, Role, SpatialAction, Step, Thing,
    Travel,
};
use crate::talk::resolve::context::Context;
use crate::talk::resolve::metered::Metered;
use crate::talk::resolve::reading::Slip;
use crate::talk::resolve::state::{BESIDE, Rest, Stance, State};

/// These relations cost more time, so only the best few readings get them.
const MOST_LEADS: usize = 8;
const SLIPPED: f64 = 0.03;

/// Applies the first of `actions`, if it is such a part.
pub fn branches(world: &Metered, chair: &Chair, leads: &[Lead], actions: &[SpatialAction]) -> Vec<Lead> {
    let next = match actions[1..].iter().find(|action| !matches!(action, SpatialAction::Annotate(_))) {
        Some(SpatialAction::Literal(step)) => step.clone(),
        Some(SpatialAction::Stop) | None => Step::Act(Action::Stop),
        Some(_) => Step::Travel(Travel::Onward),
    };
    let context = Context { world, chair, next: Some(&next) };
    let leads = || leads.iter().take(MOST_LEADS);
    let taken = |step: &Step, fit: f64, slip: Option<Slip>| {
        let from = |lead: &Lead| {
            context
                .branches(&lead.state, step)
                .into_iter()
                .map(|(state, own)| lead.then(state, fit * own, slip))
                .collect::<Vec<_>>()
        };
        leads().flat_map(from).collect::<Vec<_>>()
    };
    match &actions[0] {
        SpatialAction::Literal(step) => {
            let mended = slips(step).into_iter().flat_map(|(step, slip)| taken(&step, SLIPPED, Some(slip)));
            taken(step, 1.0, None).into_iter().chain(mended).collect()
        }
        SpatialAction::Travel(course) => destination(course)
            .filter(|name| is_off_the_corridors(world, name) || name.meant.len() == 1)
            .map_or_else(Vec::new, |name| {
                let fit = if course.manner == Manner::Told { 0.05 } else { 0.3 };
                let fit = if is_off_the_corridors(world, name) { fit * 3.0 } else { fit * 0.1 };
                taken(&Step::mark(Relation::To, Place::new(Kind::Named(name.clone()))), fit, None)
            }),
        // A closing "face the lift" turns to the thing itself, not along a corridor.
        SpatialAction::Turn(Aim::Any, conditions) if actions.len() == 2 && conditions.len() == 1 => {
            let Condition { role: Role::Facing | Role::Toward, thing: Thing::Landmark(name), .. } = &conditions[0]
            else {
                return Vec::new();
            };
            let faced = |lead: &Lead| {
                let points = name.meant.iter().map(|meant| world.sighted_at(meant.0, lead.state.spot));
                let nearest = points.min_by(|a, b| {
                    distance(*a, lead.state.pose.position).total_cmp(&distance(*b, lead.state.pose.position))
                })?;
                Some(lead.then(lead.state.facing(bearing(lead.state.pose.position, nearest)), 1.0, None))
            };
            leads().filter_map(faced).collect()
        }
        SpatialAction::Turn(aim, _) => {
            let turn = if let Aim::To(direction) = aim { direction.angle } else { 0.0 };
            let inside = leads().filter(|lead| lead.state.is_in_room(world));
            inside
                .map(|lead| {
                    lead.then(
                        lead.state.facing(lead.state.pose.heading + turn),
                        if turn.abs() > 2.5 { 1.0 } else { 0.4 },
                        None,
                    )
                })
                .collect()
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
    let recounted = counts
        .into_iter()
        .filter(|&nth| nth > 0)
        .map(|nth| (Place { ordinal: Some(Ordinal::Nth(nth)), ..place.clone() }, Slip::Count));
    let mirrored = place
        .side
        .filter(|side| side.grain == 2)
        .map(|side| (Place { side: Some(side.mirrored()), ..place.clone() }, Slip::Side));
    recounted.chain(mirrored).map(|(place, slip)| (Step::mark(relation, place), slip)).collect()
}

fn destination(course: &Course) -> Option<&Name> {
    course.conditions.iter().find_map(|condition| match (condition.role, &condition.thing) {
        (Role::At, Thing::Landmark(name)) => Some(name),
        _ => None,
    })
}

fn is_off_the_corridors(world: &World, name: &Name) -> bool {
    let footings = name.meant.iter().filter_map(|&(landmark, _)| world.footings[landmark]);
    footings.take(1).any(|spot| world.layout.hops(spot).is_empty())
}

/// A route that ends at a named room ends inside it, and one to an object in a wall ends facing it.
pub fn parked(world: &World, state: State, course: &Course) -> State {
    let is_meant =
        |index: &&usize| destination(course).is_some_and(|name| name.meant.iter().any(|meant| meant.0 == **index));
    let Some(&landmark) = world.layout.sights(state.spot).iter().find(is_meant) else { return state };
    let beyond =
        world.topology.ways(state.spot).filter(|way| way.door.is_some()).filter_map(|way| State::through(world, way));
    match ({ beyond }.find(|beyond| Some(beyond.spot) == world.footings[landmark]), &world.landmarks[landmark]) {
        (Some(inside), mark) if mark.kind == LandmarkKind::Room => inside,
        (Some(inside), _) => State { rest: Rest::Facing(landmark, BESIDE), ..inside },
        (None, mark) if mark.kind == LandmarkKind::Object && distance(mark.position, state.pose.position) > 0.4 => {
            State { rest: Rest::Facing(landmark, BESIDE), ..state.with_stance(Stance::Pinned) }
        }
        _ => state,
    }
}
