//! Where an imagined traveller stands after some steps of a description.

use super::tolerances::ROUGHLY_ALIGNED;
use crate::base::{Point, Pose, angle_between, bearing, wrap};
pub use crate::map::world::STRAIGHT_ON;
use crate::map::world::{DoorId, Landmark, LandmarkKind, SpotId, SpotKind, Way, World};

/// From the nose to a thing that the chair has gone to.
pub const BESIDE_METRES: f64 = 0.3;
/// How far past a threshold the rear axle is when the chair is well through.
const THROUGH_DOOR_METRES: f64 = 1.4;

#[derive(Clone, Copy, Debug)]
pub struct State {
    /// A corridor's spot or a room, never a door.
    pub spot: SpotId,
    /// Counting starts here.
    pub pose: Pose,
    pub stance: Stance,
    /// The door just mentioned or gone through.
    pub door: Option<DoorId>,
    /// Where the chair would stop if the description ended now.
    pub rest: Rest,
}

/// What the traveller did last, which decides whether things abreast of them still count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stance {
    Starting,
    /// Told to be exactly here.
    Pinned,
    Emerged,
    Turned,
    Moving,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rest {
    Exactly {
        reversing: bool,
    },
    Near(Pose),
    /// Square to a landmark, with this many metres between it and the nose.
    Facing(usize, f64),
    /// Well inside a named room, or at a landmark's parking pose. A traveller who turns first does so at the point.
    At(usize, Point),
}

/// A state, and how well the step that led to it fits.
pub type Scored = (State, f64);

impl State {
    pub fn start(world: &World, pose: Pose) -> Option<Self> {
        let spot = world.spot_at(pose.position)?;
        Some(Self { spot, pose, stance: Stance::Starting, door: None, rest: Rest::Exactly { reversing: false } })
    }

    pub fn at(spot: SpotId, pose: Pose, stance: Stance) -> Self {
        Self { spot, pose, stance, door: None, rest: Rest::Near(pose) }
    }

    pub fn on(world: &World, spot: SpotId, heading: f64, stance: Stance) -> Self {
        Self::at(spot, Pose::new(world.topology[spot].position, heading), stance)
    }

    /// Beyond the door that `way` leads into, if there is anything there.
    pub fn through(world: &World, way: Way) -> Option<Self> {
        let onward =
            world.topology.ways(way.to).find(|onward| angle_between(onward.heading, way.heading) < ROUGHLY_ALIGNED)?;
        let threshold = Pose::new(world.topology[way.to].position, way.heading);
        let beyond = threshold.advanced(THROUGH_DOOR_METRES);
        let goes_on =
            world.topology.passages(onward.to).any(|next| angle_between(next.heading, way.heading) < STRAIGHT_ON);
        let doorstep = Pose::new(world.topology[onward.to].position, way.heading);
        let (pose, rest) = match world.topology[onward.to].kind {
            SpotKind::Room(_) => (beyond, beyond),
            _ if goes_on => (threshold, beyond),
            _ => (doorstep, doorstep),
        };
        Some(Self { spot: onward.to, pose, stance: Stance::Emerged, door: way.door, rest: Rest::Near(rest) })
    }

    pub fn is_in_room(&self, world: &World) -> bool {
        matches!(world.topology[self.spot].kind, SpotKind::Room(_))
    }

    pub fn is_exact(&self) -> bool {
        matches!(self.rest, Rest::Exactly { .. })
    }

    /// Whether what lies abreast can still be meant by "the door on the left".
    pub fn looks_abreast(&self) -> bool {
        matches!(self.stance, Stance::Starting | Stance::Pinned | Stance::Emerged)
    }

    /// Whether `way` leads into the door just mentioned or gone through.
    pub fn is_own_door(&self, way: Way) -> bool {
        way.door.is_some() && way.door == self.door
    }

    /// About where the chair would stop.
    pub fn resting_point(&self) -> Point {
        match self.rest {
            Rest::Near(Pose { position, .. }) | Rest::At(_, position) => position,
            _ => self.pose.position,
        }
    }

    /// Having come to a landmark that has a place to stop of its own, the chair stops there.
    pub fn arrived_at(self, world: &World, landmark: usize) -> Self {
        let Landmark { kind, parking, .. } = world.landmarks[landmark];
        let has_a_berth = kind == LandmarkKind::Room || parking.is_some();
        if has_a_berth { Self { rest: Rest::At(landmark, self.resting_point()), ..self } } else { self }
    }

    pub fn with_stance(self, stance: Stance) -> Self {
        Self { stance, ..self }
    }

    pub fn turned(self, angle: f64) -> Self {
        self.facing(self.pose.heading + angle)
    }

    /// Turned on the spot.
    pub fn facing(self, heading: f64) -> Self {
        let pose = Pose::new(self.pose.position, heading);
        let rest = match self.rest {
            Rest::Exactly { .. } => self.rest,
            Rest::Near(rest) => Rest::Near(Pose::new(rest.position, heading)),
            Rest::At(_, point) => Rest::Near(Pose::new(point, heading)),
            Rest::Facing(..) => Rest::Near(pose),
        };
        Self { pose, rest, ..self }
    }
}

/// The ways from a spot that lead into a door or a parting.
pub fn doors(world: &World, spot: SpotId) -> impl Iterator<Item = Way> {
    world.topology.ways(spot).filter(|way| way.door.is_some())
}

/// Whether `way` is a corridor, or a door into more corridor.
pub fn is_corridor(world: &World, way: Way) -> bool {
    way.door.is_none() || !leads_to_room(world, way)
}

/// The angle from ahead at which a point lies.
pub fn angle_to(pose: Pose, point: Point) -> f64 {
    wrap(bearing(pose.position, point) - pose.heading)
}

/// Whether the door that `way` leads into opens on a room.
pub fn leads_to_room(world: &World, way: Way) -> bool {
    State::through(world, way).is_none_or(|beyond| beyond.is_in_room(world))
}

pub fn scaled<T>(items: impl IntoIterator<Item = (T, f64)>, factor: f64) -> impl Iterator<Item = (T, f64)> {
    items.into_iter().map(move |(item, score)| (item, score * factor))
}
