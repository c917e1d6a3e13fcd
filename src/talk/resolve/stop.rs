//! The stops of a reading.

use super::metered::Metered;
use super::parking;
use super::reading::Trail;
use super::state::{Rest, State};
use crate::base::{Chair, Point, Pose, distance};
use crate::map::Stop;
use crate::map::world::{LandmarkKind, SpotId, SpotKind, World};
use crate::talk::language::{Action, Step, Travel};

/// Stops nearer together than this are the same to a rider.
const SAME_PLACE_METRES: f64 = 1.5;
/// The chair never parks farther from the last spot of a corridor on its way.
const FARTHEST_FROM_SPOT_METRES: f64 = 6.0;
const APPROACH_METRES: f64 = 2.0;

impl Stop {
    /// The same stop, by the shortest way from somewhere else.
    pub fn approached_from(&self, world: &World, from: Pose) -> Option<Self> {
        let world = &Metered::new(world);
        let last = self.spots.last().copied().filter(|_| self.has_spots_of(world));
        let last = last.or_else(|| world.spot_at(self.pose.position))?;
        let (_, spots) = world.shortest_way(world.spot_at(from.position)?, last)?;
        Some(Self { via: via(world, &spots), spots, reversing: false, is_measured: false, ..self.clone() })
    }

    /// Whether its spots are a way to it in this world. Naming a room numbers the spots anew.
    pub(super) fn has_spots_of(&self, world: &World) -> bool {
        let topology = &world.topology;
        let leads_to_it = |&last: &SpotId| match topology[last].kind {
            SpotKind::Room(region) => world.region_at(self.pose.position) == Some(region),
            SpotKind::Corridor(_) => distance(topology[last].position, self.pose.position) < FARTHEST_FROM_SPOT_METRES,
            SpotKind::Door(_) => false,
        };
        self.spots.iter().all(|spot| spot.index() < topology.spots().len())
            && self.spots.windows(2).all(|pair| topology.ways(pair[0]).any(|way| way.to == pair[1]))
            && self.spots.last().is_some_and(leads_to_it)
    }
}

/// A room or a parting may be crossed anywhere.
fn via(world: &World, spots: &[SpotId]) -> Vec<Point> {
    let is_a_waypoint = |kind: SpotKind| match kind {
        SpotKind::Corridor(_) => true,
        SpotKind::Door(door) => !world.is_parting(door),
        SpotKind::Room(_) => false,
    };
    let passed = spots[1..].iter().map(|&spot| world.topology[spot]);
    passed.filter(|spot| is_a_waypoint(spot.kind)).map(|spot| spot.position).collect()
}

pub fn stops_alike(world: &World, steps: &[Step], a: &Trail, b: &Trail) -> bool {
    let is_alike = |a: &State, b: &State| match (a.is_in_room(world), b.is_in_room(world)) {
        (true, true) => a.spot == b.spot,
        (false, false) => distance(a.resting_point(), b.resting_point()) < SAME_PLACE_METRES,
        _ => false,
    };
    (0..steps.len()).filter(|&at| steps[at] == Step::Act(Action::Stop)).all(|at| is_alike(&a.states[at], &b.states[at]))
}

/// None if the chair does not fit at one of them.
pub fn stops_of(world: &Metered, chair: &Chair, start: State, steps: &[Step], trail: &Trail) -> Option<Vec<Stop>> {
    let is_measured = |step: Option<&Step>| {
        matches!(step, Some(Step::Travel(Travel::Metres(_) | Travel::Seconds(_) | Travel::Closer)))
    };
    let mut stops: Vec<Stop> = Vec::new();
    let mut spots = vec![start.spot];
    for (at, state) in trail.states.iter().enumerate() {
        spots.push(state.spot);
        // Measured moves are driven one by one, as they were said.
        let ends_a_move = state.is_exact() && is_measured(steps.get(at))
            || is_measured(steps.get(at + 1)) && trail.states[at + 1].is_exact();
        if steps[at] != Step::Act(Action::Stop) && !ends_a_move {
            continue;
        }
        let mut way = joined(world, &spots);
        let set_off_from = stops.last().map_or(start.pose, |last| last.pose).position;
        let approach = via(world, &way).into_iter().rev().find(|&point| is_short_of_berth(world, state, point));
        let pose = parking::park(world, chair, state, approach.unwrap_or(set_off_from))?;
        if stops.last().is_some_and(|last| last.pose == pose) {
            continue;
        }
        let landmark = match state.rest {
            Rest::Facing(landmark, _) | Rest::At(landmark, _) => Some(landmark),
            Rest::Near(_) => {
                world.landmark_at(state.spot, LandmarkKind::Room).filter(|&room| world.is_at(room, pose.position))
            }
            Rest::Exactly { .. } => None,
        };
        // A carer may have the chair park outside a room.
        let parked_on = matches!(state.rest, Rest::At(..)).then(|| world.spot_at(pose.position)).flatten();
        extend(&mut way, parked_on.and_then(|spot| world.shortest_way(state.spot, spot)));
        let mut via = if state.is_exact() { Vec::new() } else { via(world, &way) };
        // A stop short of something does not lead on to it.
        while matches!(via[..], [.., before, last] if !state.is_in_room(world) && distance(before, pose.position) < distance(last, pose.position))
        {
            via.pop();
        }
        stops.push(Stop {
            pose,
            via,
            reversing: state.rest == Rest::Exactly { reversing: true } && is_measured(steps.get(at)),
            landmark,
            is_measured: state.is_exact(),
            spots: way,
            door: state.door,
        });
        spots = vec![parked_on.unwrap_or(state.spot)];
    }
    Some(stops)
}

/// The spots of an open area itself do not show how the chair comes into it.
fn is_short_of_berth(world: &World, state: &State, point: Point) -> bool {
    state.is_in_room(world) || distance(point, state.resting_point()) > APPROACH_METRES
}

/// Every spot on the way through `waypoints`, without going anywhere only to come back.
fn joined(world: &Metered, waypoints: &[SpotId]) -> Vec<SpotId> {
    let mut way = vec![waypoints[0]];
    for pair in waypoints.windows(2) {
        extend(&mut way, world.shortest_way(pair[0], pair[1]));
    }
    way
}

/// Adds the way on from the last spot, if there is one. Going back on the way shortens it.
pub fn extend(way: &mut Vec<SpotId>, onward: Option<(f64, Vec<SpotId>)>) {
    for spot in onward.into_iter().flat_map(|(_, spots)| spots).skip(1) {
        if way.iter().nth_back(1) == Some(&spot) {
            way.pop();
        } else {
            way.push(spot);
        }
    }
}
