//! Says what is wrong with a description, by holding its spatial actions against the courses of its best reading.

use super::counting::{features, readings_of};
use super::double_cross::{Across, Along, orientation};
use super::metered::Metered;
use super::named::footings;
use super::run::{RunSpot, run_ahead};
use super::state::{STRAIGHT_ON, State};
use super::tolerances::{BY_SIDES, LIKELY, ROUGHLY_ALIGNED};
use crate::base::{Direction, Point, angle_between, bearing, distance, nearest_on_segment};
use crate::map::world::{SpotId, SpotKind, World};
use crate::talk::language::{Aim, Condition, Kind, Name, Ordinal, Place, Relation, Role, SpatialAction, Thing};

/// A landmark farther than this from a course is not passed on it.
const PASSING_METRES: f64 = 3.0;
/// Only what lies farther ahead than this is counted.
const COUNTED_FROM_METRES: f64 = 0.4;

#[derive(Clone, Debug, PartialEq)]
pub enum Mismatch {
    /// The landmark `first` comes before `second`; they were named the other way round, in these actions.
    Order { first: usize, second: usize, actions: [usize; 2] },
    /// The side on which a landmark really is.
    Side { landmark: usize, side: Direction },
    /// The rider means to leave a place that the chair is not in.
    NotIn(Place),
    /// The first turn cannot be made from here.
    NoTurn(Direction),
    /// Only so many of a kind, and so many across from them.
    TooFew { place: Place, count: usize, across: usize },
}

/// `states` holds the traveller after each action, as far as the reading got.
pub fn find(world: &Metered, start: State, actions: &[SpatialAction], states: &[State]) -> Option<Mismatch> {
    // The landmarks passed since the last turn, each with its action and the spot from which it was come to.
    let mut passed: Vec<(usize, usize, SpotId)> = Vec::new();
    for (at, action) in actions.iter().enumerate().take(states.len() + 1) {
        let before = at.checked_sub(1).map_or(start, |previous| states[previous]);
        let after = states.get(at).unwrap_or(&before);
        match action {
            SpatialAction::Literal(step) => {
                let Some((relation, place)) = step.as_mark() else { continue };
                if let Some(found) = in_a_literal(world, &before, relation, place, at) {
                    return Some(found);
                }
                passed.retain(|_| relation == Relation::Along);
            }
            SpatialAction::Turn(Aim::To(side), _)
                if at == 0 && actions.len() > 2 && cannot_turn(world, &start, *side) =>
            {
                return Some(Mismatch::NoTurn(*side));
            }
            SpatialAction::Turn(..) | SpatialAction::Stop => passed.clear(),
            SpatialAction::Travel(_) | SpatialAction::Annotate(_) => {
                for Condition { role, thing, side } in action.conditions() {
                    let (Thing::Landmark(name), Role::Past | Role::At | Role::Seen) = (thing, role) else { continue };
                    let Some(landmark) = meant(world, name, &before, after) else { continue };
                    let is_on_the_way = matches!(action, SpatialAction::Travel(_));
                    let mut earlier = passed.iter().filter(|_| is_on_the_way);
                    let order = earlier.find(|&&(second, _, from)| comes_before(world, from, landmark, second));
                    if let Some(&(second, said_in, _)) = order {
                        return Some(Mismatch::Order { first: landmark, second, actions: [said_in, at] });
                    } else if let Some(said) = *side
                        && let Some(side) = real_side(world, &before, landmark, is_on_the_way)
                        && said.grain == BY_SIDES
                        && said != side
                    {
                        return Some(Mismatch::Side { landmark, side });
                    }
                    passed.extend((is_on_the_way && *role == Role::Past).then_some((landmark, at, before.spot)));
                }
            }
        }
    }
    None
}

/// Of namesakes, the one at the end of a move; or the only one.
fn meant(world: &World, name: &Name, before: &State, after: &State) -> Option<usize> {
    let is_at_the_end = |landmark: &usize| {
        world.layout.sights(after.spot).contains(landmark) || world.footings[*landmark] == Some(after.spot)
    };
    match name.meant[..] {
        [(only, _)] => Some(only),
        _ if before.spot == after.spot => None,
        _ => name.meant.iter().map(|meant| meant.0).find(is_at_the_end),
    }
}

fn in_a_literal(world: &Metered, before: &State, relation: Relation, place: &Place, at: usize) -> Option<Mismatch> {
    if relation == Relation::OutOf {
        let is_in = match &place.kind {
            Kind::Named(name) => footings(world, name)
                .map(|spot| world.topology[spot].kind)
                .any(|kind| kind == world.topology[before.spot].kind || matches!(kind, SpotKind::Door(_))),
            Kind::Room => before.is_in_room(world),
            _ => true,
        };
        return (at == 0 && !is_in).then(|| Mismatch::NotIn(place.clone()));
    }
    let Some(Ordinal::Nth(nth)) = place.ordinal.filter(|_| place.links.is_empty() && !place.is_named()) else {
        return None;
    };
    let side = place.side.filter(|side| side.grain == BY_SIDES);
    if before.is_in_room(world) || side.is_none() && (place.side.is_some() || place.kind.has_a_side()) {
        return None;
    }
    let run = run_ahead(world, before.spot, before.pose);
    let count = |kind: &Kind, side: Option<Direction>| {
        let found = features(world, &run, kind, side);
        found.iter().filter(|feature| feature.membership > LIKELY && feature.along > COUNTED_FROM_METRES).count()
    };
    let kinds = readings_of(&place.kind);
    let has_too_few = run.len() > 1 && kinds.iter().all(|(kind, _)| count(kind, side) < nth as usize);
    has_too_few.then(|| {
        let kind = &kinds[0].0;
        let across = side.map_or(0, |side| count(kind, Some(side.mirrored())));
        Mismatch::TooFew { place: Place { kind: kind.clone(), ..place.clone() }, count: count(kind, side), across }
    })
}

fn cannot_turn(world: &Metered, start: &State, side: Direction) -> bool {
    let has_way = |here: &RunSpot| {
        world.topology.ways(here.spot).any(|way| angle_between(here.angle_of(way), side.angle) < ROUGHLY_ALIGNED)
    };
    side.grain == BY_SIDES && !start.is_in_room(world) && !run_ahead(world, start.spot, start.pose).iter().any(has_way)
}

/// The straight courses along corridors from a spot to where a landmark shows, and the point at which it shows.
fn courses_to(world: &Metered, from: SpotId, landmark: usize) -> Option<(Vec<[Point; 2]>, Point)> {
    let topology = &world.topology;
    let (_, way) = world.shortest_way(from, world.footings[landmark]?)?;
    let spots: Vec<SpotId> =
        way.into_iter().filter(|&spot| matches!(topology[spot].kind, SpotKind::Corridor(_))).collect();
    let mut courses: Vec<[Point; 2]> = Vec::new();
    for pair in spots.windows(2) {
        let [entry, exit] = [pair[0], pair[1]].map(|spot| topology[spot].position);
        match courses.last_mut() {
            Some(last) if angle_between(bearing(last[0], last[1]), bearing(entry, exit)) < STRAIGHT_ON => {
                last[1] = exit
            }
            _ => courses.push([entry, exit]),
        }
    }
    Some((courses, world.sighted_at(landmark, *spots.last()?)))
}

/// Whether `first` lies alongside the way to `second`.
fn comes_before(world: &Metered, from: SpotId, first: usize, second: usize) -> bool {
    let (Some((courses, _)), Some((_, point))) = (courses_to(world, from, second), courses_to(world, from, first))
    else {
        return false;
    };
    courses.iter().any(|&[entry, exit]| {
        let is_near = distance(point, nearest_on_segment(point, entry, exit)) < PASSING_METRES;
        is_near && orientation(entry, exit, point).1 == Along::Alongside
    })
}

/// Only a corridor has an agreed left and right.
fn real_side(world: &Metered, before: &State, landmark: usize, is_on_the_way: bool) -> Option<Direction> {
    let (courses, point) = courses_to(world, before.spot, landmark)?;
    let standing = [before.pose.position, before.pose.advanced(1.0).position];
    let is_at_hand = distance(point, before.pose.position) < PASSING_METRES;
    let [entry, exit] = if is_at_hand { standing } else { *courses.last().filter(|_| is_on_the_way)? };
    let side = match orientation(entry, exit, point).0 {
        Across::Left => Direction::LEFT,
        Across::Right => Direction::RIGHT,
        Across::OnLine => return None,
    };
    (!before.is_in_room(world) || !is_at_hand).then_some(side)
}
