//! Where the chair is to come to rest, and how it gets there.

use super::world::{DoorId, SpotId};
use crate::base::{Point, Pose, distance};

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Stop {
    pub pose: Pose,
    /// Points to pass on the way, so that the chair takes the route that was described.
    pub via: Vec<Point>,
    pub reversing: bool,
    /// The landmark that the chair will be in or at.
    pub landmark: Option<usize>,
    /// Whether the rider gave it by distances and angles rather than by places.
    pub is_measured: bool,
    #[serde(skip)]
    pub spots: Vec<SpotId>,
    #[serde(skip)]
    pub door: Option<DoorId>,
}

impl Stop {
    pub fn at(pose: Pose) -> Self {
        Self { pose, is_measured: true, ..Self::default() }
    }

    /// They are numbered anew when the map changes.
    pub fn forget_spots(&mut self) {
        (self.spots, self.door) = (Vec::new(), None);
    }

    /// About how far the chair will drive.
    pub fn metres_from(&self, from: Pose) -> f64 {
        let points = || [from.position].into_iter().chain(self.via.iter().copied()).chain([self.pose.position]);
        points().zip(points().skip(1)).map(|(a, b)| distance(a, b)).sum()
    }
}
