//! Named places, and where each belongs in the building.

use super::regions::RegionId;
use super::topology::SpotId;
use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LandmarkKind {
    Room,
    Door,
    Object,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Landmark {
    /// Never empty; the chair uses the first.
    pub names: Vec<String>,
    pub kind: LandmarkKind,
    pub position: Point,
}

/// A landmark's footing in the topological layer.
#[derive(Clone, Copy, Debug)]
pub struct Footing {
    pub spot: SpotId,
    pub region: RegionId,
}
