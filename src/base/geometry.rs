//! Points, poses and velocities in the plane: metres, seconds and radians, counter-clockwise.

use std::f64::consts::{PI, TAU};
use std::fmt;
use std::str::FromStr;

use nalgebra::Isometry2;
use serde::{Deserialize, Serialize};

/// A length or other divisor below this is rounding error.
pub const NEGLIGIBLE: f64 = 1e-9;
const NEGLIGIBLE_SQUARE_METRES: f64 = 1e-12;
const TURN_LEVER_METRES: f64 = 0.5;
const LARGEST_COORDINATE: f64 = 1e8;
/// A pose is written to five decimals.
const WRITTEN_SCALE: f64 = 1e5;
/// Anything slower is rest.
const STILL: Twist = Twist { forward: 0.005, turn: 0.01 };

pub type Point = nalgebra::Point2<f64>;
pub type Vector = nalgebra::Vector2<f64>;

/// A quantity that grows evenly with another, as noise does with range.
#[derive(Clone, Copy)]
pub struct Linear {
    pub base: f64,
    pub rate: f64,
}

impl Linear {
    pub fn at(self, amount: f64) -> f64 {
        self.base + self.rate * amount
    }
}

/// The same angle within -π..π.
pub fn wrap(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// How far apart two directions are, 0..π.
pub fn angle_between(a: f64, b: f64) -> f64 {
    wrap(a - b).abs()
}

pub fn unit(angle: f64) -> Vector {
    let (sin, cos) = angle.sin_cos();
    Vector::new(cos, sin)
}

/// A quarter turn counter-clockwise.
pub fn leftward(vector: Vector) -> Vector {
    Vector::new(-vector.y, vector.x)
}

pub fn bearing(from: Point, to: Point) -> f64 {
    (to.y - from.y).atan2(to.x - from.x)
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a - b).norm()
}

/// The point of the segment `a`-`b` that lies nearest to `point`.
pub fn nearest_on_segment(point: Point, a: Point, b: Point) -> Point {
    let along = b - a;
    let share = (point - a).dot(&along) / along.norm_squared().max(NEGLIGIBLE_SQUARE_METRES);
    a + along * share.clamp(0.0, 1.0)
}

/// Whether a point lies in a polygon, by counting the edges that a ray from it crosses.
pub fn is_inside(point: Point, corners: &[Point]) -> bool {
    let crosses = |(a, b): &(&Point, &Point)| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    corners.iter().zip(corners.iter().cycle().skip(1)).filter(crosses).count() % 2 == 1
}

/// Where the midpoint of the rear axle is and which way the chair faces.
///
/// Text and JSON give the heading in degrees; the field holds radians.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "[f64; 3]", into = "[f64; 3]")]
pub struct Pose {
    pub(crate) position: Point,
    pub(crate) heading: f64,
}

impl Pose {
    pub fn from_degrees(x: f64, y: f64, heading: f64) -> Self {
        Self::new(Point::new(x, y), heading.to_radians())
    }

    pub(crate) fn new(position: Point, heading: f64) -> Self {
        Self { position, heading: wrap(heading) }
    }

    /// A point given as (ahead, left) of this pose, in the outer frame.
    pub(crate) fn to_world(self, local: Point) -> Point {
        let forward = unit(self.heading);
        self.position + forward * local.x + leftward(forward) * local.y
    }

    /// A point of the outer frame as (ahead, left) of this pose.
    pub(crate) fn to_local(self, point: Point) -> Point {
        let (forward, offset) = (unit(self.heading), point - self.position);
        Point::new(forward.dot(&offset), forward.perp(&offset))
    }

    /// `to_world` for many points, and its inverse `to_local`.
    pub(crate) fn frame(self) -> Isometry2<f64> {
        Isometry2::new(self.position.coords, self.heading)
    }

    /// The other pose as seen from this one.
    pub(crate) fn step_to(self, other: Self) -> Self {
        Self::new(self.to_local(other.position), other.heading - self.heading)
    }

    /// The reverse of `step_to`.
    pub(crate) fn then(self, step: Self) -> Self {
        Self::new(self.to_world(step.position), self.heading + step.heading)
    }

    pub(crate) fn is_finite(self) -> bool {
        (self.position.x + self.position.y + self.heading).is_finite()
    }

    pub(crate) fn advanced(self, metres: f64) -> Self {
        Self { position: self.position + unit(self.heading) * metres, ..self }
    }

    pub(crate) fn turned(self, angle: f64) -> Self {
        Self::new(self.position, self.heading + angle)
    }

    /// The pose after holding `twist` for `seconds`.
    pub(crate) fn moved(self, twist: Twist, seconds: f64) -> Self {
        let half_turn = twist.turn * seconds / 2.0;
        let chord = if half_turn.abs() < NEGLIGIBLE { 1.0 } else { half_turn.sin() / half_turn };
        self.turned(half_turn).advanced(twist.forward * seconds * chord).turned(half_turn)
    }
}

impl TryFrom<[f64; 3]> for Pose {
    type Error = String;

    fn try_from([x, y, heading]: [f64; 3]) -> Result<Self, String> {
        if [x, y, heading].iter().all(|value| value.abs() < LARGEST_COORDINATE) {
            Ok(Self::from_degrees(x, y, heading))
        } else {
            Err("a pose needs three finite numbers of a sensible size".into())
        }
    }
}

impl From<Pose> for [f64; 3] {
    fn from(pose: Pose) -> Self {
        // Adding zero turns -0.0 into 0.0.
        let rounded = |value: f64| (value * WRITTEN_SCALE).round() / WRITTEN_SCALE + 0.0;
        [pose.position.x, pose.position.y, pose.heading.to_degrees()].map(rounded)
    }
}

impl FromStr for Pose {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
        numbers
            .and_then(|numbers| <[f64; 3]>::try_from(numbers).ok())
            .ok_or("a pose is x,y,heading in metres and degrees, such as 1.8,10.1,90")?
            .try_into()
    }
}

impl fmt::Display for Pose {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:.2},{:.2},{:.0}", self.position.x, self.position.y, self.heading.to_degrees())
    }
}

/// A velocity of a differential-drive chair.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Twist {
    pub forward: f64,
    pub turn: f64,
}

impl Twist {
    pub const ZERO: Self = Self { forward: 0.0, turn: 0.0 };

    pub fn scaled(self, factor: f64) -> Self {
        Self { forward: self.forward * factor, turn: self.turn * factor }
    }

    /// Both parts in metres a second: the turn as the speed of a point on a lever.
    pub fn as_speeds(self) -> [f64; 2] {
        [self.forward, TURN_LEVER_METRES * self.turn]
    }

    pub fn is_finite(self) -> bool {
        self.forward.is_finite() && self.turn.is_finite()
    }

    pub fn is_still(self) -> bool {
        self.forward.abs() < STILL.forward && self.turn.abs() < STILL.turn
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_circle_ends_where_geometry_says() {
        let end = Pose::default().moved(Twist { forward: 1.0, turn: 1.0 }, PI / 2.0);
        assert_eq!(<[f64; 3]>::from(end), [1.0, 1.0, 90.0]);
    }

    #[test]
    fn local_and_world_frames_are_inverse() {
        let pose = Pose::from_degrees(2.0, -1.0, 90.0);
        let world = pose.to_world(Point::new(1.0, 0.5));
        assert!(distance(world, Point::new(1.5, 0.0)) < 1e-9);
        assert!(distance(pose.to_local(world), Point::new(1.0, 0.5)) < 1e-9);
    }

    #[test]
    fn poses_parse_only_from_three_finite_numbers() {
        assert_eq!("-1, 2,90".parse(), Ok(Pose::from_degrees(-1.0, 2.0, 90.0)));
        for bad in ["1,2", "1,2,3,4", "a,b,c", "nan,0,0", "1,inf,0", ""] {
            assert!(bad.parse::<Pose>().is_err(), "{bad}");
        }
    }
}
