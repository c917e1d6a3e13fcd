//! Finds named landmarks, and the way by which a traveller would come to each.

use super::fits::*;
use super::fuzzy::best;
use super::metered::Metered;
use super::run::run_ahead;
use super::sighting::{Sighting, Sightings, Target};
use super::state::{Stance, State};
use super::tolerances::DOORSTEP_METRES;
use crate::base::{Pose, angle_between, bearing, direction_fit, distance};
use crate::map::world::{LandmarkKind, SpotId, SpotKind, World};
use crate::talk::language::{Name, Ordinal, Place};

/// Of many landmarks with one name, only the nearest few are weighed.
const MOST_NAMESAKES: usize = 6;
/// Namesakes are held against the nearest that has this share of the best score.
const RIVAL_NAMESAKE_SHARE: f64 = 0.5;
/// The ratio of their distances, each with a head start, is raised to this power.
const NEARNESS_POWER: i32 = 4;
const HEAD_START_METRES: f64 = 2.0;
/// Unless a thing is ahead, the traveller shifts along the corridor to be abreast of it.
const AHEAD_RADIANS: f64 = 0.6;
const MOST_SHIFT_METRES: f64 = 0.5;

struct Namesake {
    sighting: Sighting,
    metres: f64,
    is_ahead: bool,
    score: f64,
}

/// The spots of the landmarks that a name may mean.
pub fn footings(world: &World, name: &Name) -> impl Iterator<Item = SpotId> {
    name.meant.iter().filter_map(|&(landmark, _)| world.footings[landmark])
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
    let mut found: Vec<Namesake> = Vec::new();
    for (landmark, likeness) in meant {
        let Some(footing) = world.footings[landmark] else { continue };
        let Some((metres, way)) = world.shortest_way(state.spot, footing) else { continue };
        let sighting = arrival(world, state, landmark, &way);
        let is_ahead = run.iter().any(|here| here.spot == sighting.spot && here.corners == 0);
        let sets_off_ahead = way.get(1).is_none_or(|&next| run[0].onward.is_none_or(|onward| onward.to == next));
        // Once the rider has set a direction, a landmark that lies the other way casts doubt on it.
        let course = match state.stance {
            _ if is_ahead || state.is_in_room(world) => 1.0,
            Stance::Turned | Stance::Moving if sets_off_ahead => LANDMARK_OFF_THE_SET_COURSE,
            Stance::Turned | Stance::Moving => LANDMARK_AGAINST_THE_SET_COURSE,
            _ => LANDMARK_OFF_THE_RUN,
        };
        let side = match (place.side, sighting.angle(world)) {
            // Across a room there is no agreed left or right.
            _ if matches!(world.topology[sighting.spot].kind, SpotKind::Room(_)) => 1.0,
            (Some(side), Some(angle)) => direction_fit(side, angle).max(LANDMARK_ON_OTHER_SIDE),
            _ => 1.0,
        };
        let score = likeness * course * side * link_fit(landmark);
        found.push(Namesake { sighting, metres, is_ahead, score });
    }
    found.sort_by(|a, b| a.metres.total_cmp(&b.metres));
    pick(&found, place.ordinal)
}

/// Among namesakes the nearer is meant, the more surely the farther the other is.
fn pick(found: &[Namesake], ordinal: Option<Ordinal>) -> Sightings {
    let only = |found: Option<&Namesake>| found.map(|found| (found.sighting, found.score)).into_iter().collect();
    let ahead = || found.iter().filter(|found| found.is_ahead);
    match ordinal {
        Some(Ordinal::Nearest) => only(found.first()),
        Some(Ordinal::Nth(1)) => only(ahead().next().or(found.first())),
        Some(Ordinal::Nth(nth)) => only(ahead().nth(nth as usize - 1)),
        Some(Ordinal::FromEnd(nth)) if ahead().count() < 2 => only(found.iter().nth_back(nth as usize - 1)),
        Some(Ordinal::FromEnd(nth)) => only(ahead().nth_back(nth as usize - 1)),
        None => {
            let least = RIVAL_NAMESAKE_SHARE * best(found.iter().map(|found| found.score));
            let nearest = found.iter().find(|found| found.score > least).map_or(0.0, |found| found.metres);
            let nearness = |metres: f64| ((nearest + HEAD_START_METRES) / (metres + HEAD_START_METRES)).min(1.0);
            found
                .iter()
                .map(|found| (found.sighting, found.score * nearness(found.metres).powi(NEARNESS_POWER)))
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
        (SpotKind::Room(_), Some(door)) => Pose::new(thing, door.heading).advanced(-DOORSTEP_METRES),
        (SpotKind::Room(_), None) if at == 0 => state.pose,
        (SpotKind::Room(_), None) => on_spot,
        _ if angle_between(bearing(on_spot.position, thing), heading) < AHEAD_RADIANS => on_spot,
        _ => on_spot.advanced(on_spot.to_local(thing).x.clamp(-MOST_SHIFT_METRES, MOST_SHIFT_METRES)),
    };
    Sighting { spot: way[at], pose, target: door.map_or(Target::Landmark(landmark), Target::Way) }
}
