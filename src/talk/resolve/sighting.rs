//! A place as a traveller comes to it.

use super::tolerances::NO_BEARING_METRES;
use crate::base::{Point, Pose, wrap};
use crate::map::world::{SpotId, Way, World};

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
    pub fn way(&self) -> Option<Way> {
        if let Target::Way(way) = self.target { Some(way) } else { None }
    }

    pub fn is_way(&self, way: Way) -> bool {
        self.way().is_some_and(|own| own.to == way.to)
    }

    pub fn position(&self, world: &World) -> Point {
        match self.target {
            Target::Way(way) if way.door.is_some() => world.topology[way.to].position,
            Target::Landmark(index) => world.landmarks[index].position,
            _ => self.pose.position,
        }
    }

    /// Where the place lies, from ahead, unless it is underfoot.
    pub fn angle(&self, world: &World) -> Option<f64> {
        match self.target {
            Target::Spot => None,
            Target::Way(way) => Some(wrap(way.heading - self.pose.heading)),
            Target::Landmark(index) => {
                let local = self.pose.to_local(world.landmarks[index].position);
                (local.coords.norm() > NO_BEARING_METRES).then(|| local.y.atan2(local.x))
            }
        }
    }
}
