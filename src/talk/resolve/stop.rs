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

impl Stop {
    /// The same stop, by the shortest way from somewhere else.
    pub fn approached_from(&self, world: &World, from: Pose) -> Option<Self> {
        let world = &Metered::new(world);
        let last = self.spots.last().copied().or_else(|| world.spot_at(self.pose.position))?;
        let (_, spots) = world.shortest_way(world.spot_at(from.position)?, last)?;
        Some(Self { via: via(world, &spots), spots, reversing: false, is_measured: false, ..self.clone() })
    }
}

fn via(world: &World, spots: &[SpotId]) -> Vec<Point> {
    let passed = spots[1..].iter().map(|&spot| world.topology[spot]);
    passed.filter(|spot| !matches!(spot.kind, SpotKind::Room(_))).map(|spot| spot.position).collect()
}

pub fn stops_alike(world: &World, steps: &[Step], a: &Trail, b: &Trail) -> bool {
    let resting = |state: &State| if let Rest::Near(pose) = state.rest { pose.position } else { state.pose.position };
    let is_alike = |a: &State, b: &State| match (a.is_in_room(world), b.is_in_room(world)) {
        (true, true) => a.spot == b.spot,
        (false, false) => distance(resting(a), resting(b)) < SAME_PLACE_METRES,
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
        let pose = parking::park(world, chair, state)?;
        if stops.last().is_some_and(|last| last.pose == pose) {
            continue;
        }
        let way = joined(world, &spots);
        let landmark = match state.rest {
            Rest::Facing(landmark, _) => Some(landmark),
            Rest::Near(_) => world.landmark_at(state.spot, LandmarkKind::Room),
            Rest::Exactly { .. } => None,
        };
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
        spots = vec![state.spot];
    }
    Some(stops)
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
