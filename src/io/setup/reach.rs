//! Which rooms this chair can get to, by planning the ride to each, and what is in the way of the others.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::base::{Chair, Point, Pose, angle_between, distance};
use crate::drive::planning::{Effort, Leg, Pinch, pinch, plan};
use crate::map::world::{Landmark, LandmarkKind, Lesson, SpotKind, World};
use crate::talk::dialogue::steps_to;
use crate::talk::resolve::resolve;

/// Each costs a whole plan.
const MOST_ROOMS: usize = 300;
/// Metres and radians together.
const AS_WISHED: f64 = 0.01;

#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "why", rename_all = "snake_case")]
pub enum Hindrance {
    KeptOut,
    NoOpening,
    TooNarrow { at: Point, width: f64, needed: f64 },
    NoRoomToTurn,
}

#[derive(Debug, Serialize)]
pub struct Room {
    pub name: Option<String>,
    pub position: Point,
    pub hindrance: Option<Hindrance>,
    /// False for another place with a parking pose.
    pub is_room: bool,
    /// Where the chair stops instead, if it does not fit in the place's parking pose.
    pub parks_at: Option<Point>,
}

pub fn survey_rooms(world: &World, chair: &Chair, from: Pose) -> Vec<Room> {
    let is_unnamed = |spot: &_| {
        matches!(world.topology[*spot].kind, SpotKind::Room(_))
            && world.landmark_at(*spot, LandmarkKind::Room).is_none()
    };
    let stand_in = |spot| {
        let position = world.topology[spot].position;
        Lesson::Learn(Landmark::new(vec![String::new()], LandmarkKind::Room, position))
    };
    let named = world.clone().taught(&world.topology.spots().filter(is_unnamed).map(stand_in).collect::<Vec<_>>());
    // Names move the partings, so the stand-ins have no say in how a named room is reached.
    let world_of = |index: usize| if index < world.landmarks.len() { world } else { &named };
    let unfenced =
        world.zones.iter().any(|zone| zone.is_keep_out()).then(|| World::new(world.walls().grid().clone(), Vec::new()));
    let mut seen = BTreeSet::new();
    let places = (0..named.landmarks.len()).filter(|&index| {
        let Landmark { kind, parking, .. } = named.landmarks[index];
        kind == LandmarkKind::Room && named.footings[index].is_none_or(|spot| seen.insert(spot)) || parking.is_some()
    });
    let room = |index: usize| {
        let Landmark { names, position, kind, parking, .. } = &named.landmarks[index];
        let stop = stop_for(world_of(index), chair, from, index);
        let is_as_wished = |stop: &Pose| {
            parking.is_none_or(|wish| {
                distance(wish.position, stop.position) + angle_between(wish.heading, stop.heading) < AS_WISHED
            })
        };
        Room {
            name: Some(names[0].clone()).filter(|name| !name.is_empty()),
            position: *position,
            hindrance: stop.is_none().then(|| hindrance(world, unfenced.as_ref(), chair, [from.position, *position])),
            is_room: *kind == LandmarkKind::Room,
            parks_at: stop.filter(|stop| !is_as_wished(stop)).map(|stop| stop.position),
        }
    };
    places.take(MOST_ROOMS).map(room).collect()
}

/// Where the chair stops for a landmark, if it can drive there.
fn stop_for(world: &World, chair: &Chair, from: Pose, landmark: usize) -> Option<Pose> {
    if world.landmarks[landmark].parking.is_none() && world.is_at(landmark, from.position) {
        return Some(from);
    }
    let ranking = resolve(world, chair, from, &steps_to(world, landmark)).ok()?;
    let stop = ranking.readings[0].goal();
    plan(world, chair, from, &Leg { via: &stop.via, ..Leg::to(stop.pose) }, Effort::Full).map(|_| stop.pose)
}

fn hindrance(world: &World, unfenced: Option<&World>, chair: &Chair, [from, to]: [Point; 2]) -> Hindrance {
    let tightest = |world: &World| pinch(world, chair, Pose::new(from, 0.0), Pose::new(to, 0.0));
    match (tightest(world), unfenced.and_then(tightest)) {
        (Some(Pinch { short_by: 0.0, .. }), _) => Hindrance::NoRoomToTurn,
        (_, Some(Pinch { short_by: 0.0, .. })) => Hindrance::KeptOut,
        (Some(Pinch { at, width, short_by }), _) | (_, Some(Pinch { at, width, short_by })) => {
            Hindrance::TooNarrow { at, width, needed: width + short_by }
        }
        (None, None) => Hindrance::NoOpening,
    }
}
