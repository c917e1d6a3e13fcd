//! From what the sensors say to where the chair is on the map.

use crate::devices::Senses;
use crate::geometry::Pose;

pub trait Locator {
    /// None when it is not sure.
    fn locate(&mut self, senses: &Senses) -> Option<Pose>;
}
