//! A door: where it is, and how wide.

use std::f64::consts::PI;

use crate::base::{Point, Pose};

/// How far the doorway reaches to each side of the wall's middle.
const DOORWAY_METRES: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DoorId(pub usize);

#[derive(Clone, Debug)]
pub struct Door {
    /// The middle of the opening, facing through it.
    pub centre: Pose,
    pub width: f64,
}

impl Door {
    pub fn jambs(&self) -> [Point; 2] {
        [0.5, -0.5].map(|side| self.centre.to_world(Point::new(0.0, side * self.width)))
    }

    pub fn is_at(&self, point: Point) -> bool {
        let local = self.centre.to_local(point);
        local.x.abs() < DOORWAY_METRES && local.y.abs() < self.width / 2.0
    }

    /// The heading of someone who goes through the door from the side of `point`.
    pub fn heading_from(&self, point: Point) -> f64 {
        self.centre.turned(if self.centre.to_local(point).x > 0.0 { PI } else { 0.0 }).heading
    }
}
