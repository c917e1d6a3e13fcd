//! Named places.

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
