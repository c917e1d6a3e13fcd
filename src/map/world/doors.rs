//! A door: where it is, and how wide.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::base::{DistanceField, Point, Pose, bearing, distance, unit};

/// How far the doorway reaches to each side of the wall's middle.
const DOORWAY_METRES: f64 = 0.7;
/// No span reaches farther to one side.
pub const SPAN_REACH_METRES: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DoorId(pub usize);

#[derive(Clone, Copy, Debug)]
pub struct Door {
    /// The middle of the opening, facing through it.
    pub centre: Pose,
    pub width: f64,
}

impl Door {
    pub fn between(left: Point, right: Point) -> Self {
        let centre = Pose::new(nalgebra::center(&left, &right), bearing(right, left) - FRAC_PI_2);
        Self { centre, width: distance(left, right) }
    }

    /// The span of free floor to the left and right of a pose.
    pub fn across(field: &DistanceField, Pose { position, heading }: Pose) -> Self {
        let end = |way: f64| position + unit(way) * field.free_run(position, way, SPAN_REACH_METRES);
        Self::between(end(heading + FRAC_PI_2), end(heading - FRAC_PI_2))
    }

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
