//! Finds named landmarks, and the way by which a traveller would come to each.

use super::metered::Metered;
use super::run::run_ahead;
use super::sighting::{Sighting, Sightings, Target};
use super::state::{Stance, State};
use crate::base::{Pose, angle_between, bearing, direction_fit, distance};
use crate::map::world::{LandmarkKind, SpotId, SpotKind, World};
use crate::talk::language::{Name, Ordinal, Place};

/// Of many landmarks with one name, only the nearest few are weighed.
const MOST_NAMESAKES: usize = 6;
const WRONG_SIDE: f64 = 0.15;

struct Found {
    sighting: Sighting,
    metres: f64,
    is_ahead: bool,
    score: f64,
}

/// `link_fit` tells how well a landmark fits the links of `place`.
pub fn sightings(
    world: &Metered,
    state: &State,
    name: &Name,
    place: &Place,
    link_fit: impl Fn(usize) -> f64,
) -> Sightings {
    if !world.budget.spend(name.meant.len()) {
        return Vec::new();
    }
    let mut meant = name.meant.clone();
    let away = |&(landmark, _): &(usize, f64)| distance(world.landmarks[landmark].position, state.pose.position);
    meant.sort_by(|a, b| away(a).total_cmp(&away(b)));
    meant.truncate(MOST_NAMESAKES);
    let run = run_ahead(world, state.spot, state.pose);
    let mut found: Vec<Found> = Vec::new();
    for (landmark, likeness) in meant {
        let Some(footing) = world.footings[landmark] else { continue };
        let Some((metres, way)) = world.shortest_way(state.spot, footing) else { continue };
        let sighting = arrival(world, state, landmark, &way);
        let is_ahead = run.iter().any(|equipment| equipment.spot == sighting.spot && equipment.corners == 0);
        let sets_off_ahead = way.get(1).is_none_or(|&next| run[0].onward.is_none_or(|onward| onward.to == next));
        // Once the rider has set a direction, a landmark that lies the other way casts doubt on it.
        let course = match state.stance {
            _ if is_ahead || state.is_in_room(world) => 1.0,
            Stance::Turned | Stance::Moving => {
                if sets_off_ahead {
                    0.6
                } else {
                    0.15
                }
            }
            _ => 0.9,
        };
        let side = match (place.side, sighting.angle(world)) {
            // Across a room there is no agreed left or right.
            _ if matches!(world.topology[sighting.spot].kind, SpotKind::Room(_)) => 1.0,
            (Some(side), Some(angle)) => direction_fit(side, angle).max(WRONG_SIDE),
            _ => 1.0,
        };
        let score = likeness * course * side * link_fit(landmark);
        found.push(Found { sighting, metres, is_ahead, score });
    }
    found.sort_by(|a, b| a.metres.total_cmp(&b.metres));
    pick(&found, place.ordinal)
}

/// Among namesakes the nearer is meant, the more surely the farther the other is.
fn pick(found: &[Found], ordinal: Option<Ordinal>) -> Sightings {
    let only = |found: Option<&Found>| found.map(|found| (found.sighting, found.score)).into_iter().collect();
    let ahead = || found.iter().filter(|found| found.is_ahead);
    match ordinal {
        Some(Ordinal::Nearest) => only(found.first()),
        Some(Ordinal::Nth(1)) => only(ahead().next().or(found.first())),
        Some(Ordinal::Nth(nth)) => only(ahead().nth(nth as usize - 1)),
        Some(Ordinal::FromEnd(nth)) if ahead().count() < 2 => only(found.iter().nth_back(nth as usize - 1)),
        Some(Ordinal::FromEnd(nth)) => only(ahead().nth_back(nth as usize - 1)),
        None => {
            let best = found.iter().map(|found| found.score).fold(0.0, f64::max);
            let nearest = found.iter().find(|found| found.score > 0.5 * best).map_or(0.0, |found| found.metres);
            found
                .iter()
                .map(|found| (found.sighting, found.score * ((nearest + 2.0) / (found.metres + 2.0)).min(1.0).powi(4)))
                .collect()
        }
    }
}

/// Rooms and doors are sighted from their doorstep, other things from their own spot.
fn arrival(world: &World, state: &State, landmark: usize, way: &[SpotId]) -> Sighting {
    let topology = &world.topology;
    let last = way.len() - 1;
    let steps_back = match topology[way[last]].kind {
        SpotKind::Door(_) => 1,
        SpotKind::Room(_) if world.landmarks[landmark].kind == LandmarkKind::Room && last >= 2 => 2,
        _ => 0,
    };
    let at = last - steps_back;
    let link = |from: usize| topology.ways(way[from]).find(|link| link.to == way[from + 1]);
    let heading = at.checked_sub(1).and_then(link).map_or(state.pose.heading, |link| link.heading);
    let door = (steps_back > 0).then(|| link(at)).flatten();
    let thing = door.map_or(world.landmarks[landmark].position, |door| topology[door.to].position);
    let on_spot = Pose::new(topology[way[at]].position, heading);
    let pose = match (topology[way[at]].kind, door) {
        (SpotKind::Room(_), Some(door)) => Pose::new(thing, door.heading).advanced(-1.2),
        (SpotKind::Room(_), None) if at == 0 => state.pose,
        (SpotKind::Room(_), None) => on_spot,
        _ if angle_between(bearing(on_spot.position, thing), heading) < 0.6 => on_spot,
        _ => on_spot.advanced(on_spot.to_local(thing).x.clamp(-0.5, 0.5)),
    };
    Sighting { spot: way[at], pose, target: door.map_or(Target::Landmark(landmark), Target::Way) }
}
