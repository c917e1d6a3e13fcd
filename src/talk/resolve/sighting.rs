//! Finds the places that a description may mean, as seen by a traveller.

use super::metered::Metered;
use super::run::unasked_turns;
use super::state::{State, scaled};
use super::{counting, linked, named, rooms};
use crate::base::{Direction, Pose, wrap};
use crate::map::world::{SpotId, Way, World};
use crate::talk::language::{Kind, Place};

/// "The second door on the left" is hardly ever behind the speaker.
const TURNING_UNASKED: f64 = 0.1;
const LEAVING_UNASKED: f64 = 0.8;

#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// Where the traveller stands when they come to the place, and how they then face.
    pub spot: SpotId,
    pub pose: Pose,
    pub target: Target,
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// The spot itself: a junction, a corner, an end.
    Spot,
    /// A door or a side corridor.
    Way(Way),
    Landmark(usize),
}

pub type Sightings = Vec<(Sighting, f64)>;

impl Sighting {
    /// Where the place lies, from ahead, unless it is underfoot.
    pub fn angle(&self, world: &World) -> Option<f64> {
        match self.target {
            Target::Spot => None,
            Target::Way(way) => Some(wrap(way.heading - self.pose.heading)),
            Target::Landmark(index) => {
                let local = self.pose.to_local(world.landmarks[index].position);
                (local.coords.norm() > 0.3).then(|| local.y.atan2(local.x))
            }
        }
    }
}

pub fn sightings(world: &Metered, state: &State, place: &Place) -> Sightings {
    match &place.kind {
        _ if !world.budget.spend(1) => Vec::new(),
        Kind::Named(name) => named::sightings(world, state, name, place),
        Kind::Here => here(world, state),
        _ if !place.links.is_empty() => linked::sightings(world, state, place),
        _ if state.is_in_room(world) => {
            let mut found = rooms::doors_in_view(world, state, place);
            // The rider may have left out "leave the room".
            let readiness = if found.iter().any(|(_, score)| *score > 0.3) { 0.1 } else { LEAVING_UNASKED };
            for (outside, fit) in
                rooms::ways_out(world, state).into_iter().filter(|(outside, _)| !outside.is_in_room(world))
            {
                found.extend(scaled(in_corridor(world, &outside, place), fit * readiness));
            }
            found
        }
        _ if place.side.is_some_and(|side| side.grain > 4) => rooms::doors_in_view(world, state, place),
        _ => in_corridor(world, state, place),
    }
}

fn in_corridor(world: &Metered, state: &State, place: &Place) -> Sightings {
    if place.side == Some(Direction::BACK) {
        let turned = state.facing(state.pose.heading + std::f64::consts::PI);
        return counting::sightings(world, &turned, &Place { side: None, ..place.clone() });
    }
    let mut found = counting::sightings(world, state, place);
    for (turned, readiness) in unasked_turns(world, state, TURNING_UNASKED) {
        let readiness = if found.iter().any(|(_, score)| *score > 0.9) { readiness * 0.1 } else { readiness };
        found.extend(scaled(counting::sightings(world, &turned, place), readiness));
    }
    found
}

/// The door last mentioned, or else the traveller's own spot.
fn here(world: &World, state: &State) -> Sightings {
    let door = world.topology.ways(state.spot).find(|way| way.door.is_some() && way.door == state.door);
    vec![(Sighting { spot: state.spot, pose: state.pose, target: door.map_or(Target::Spot, Target::Way) }, 1.0)]
}
