//! The size and limits of a chair, and what its sensors report.

use std::f64::consts::TAU;

use serde::Deserialize;

use crate::geometry::{Point, Pose, Twist, angle_between, bearing, distance, unit};

/// Measured from the midpoint of the rear axle, in metres.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Chair {
    pub nose: f64,
    pub tail: f64,
    pub half_width: f64,
    /// Metres a second.
    pub top_speed: f64,
    /// Degrees a second.
    pub top_turn_rate: f64,
    pub can_reverse: bool,
    pub can_spin: bool,
    pub lidar_ahead: f64,
    pub lidar_left: f64,
    /// Degrees from straight ahead to the lidar's zero.
    pub lidar_yaw: f64,
    /// Degrees that the rider and the chair hide from the lidar, round straight behind.
    pub lidar_blind: f64,
    pub comfort: Comfort,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Comfort {
    #[serde(alias = "Gentle", alias = "GENTLE")]
    Gentle,
    #[serde(alias = "Normal", alias = "NORMAL")]
    Normal,
    #[serde(alias = "Brisk", alias = "BRISK")]
    Brisk,
}

/// What the rider feels at most, in metres, radians and seconds. Only braking for safety goes beyond.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub acceleration: f64,
    pub jerk: f64,
    pub sideways: f64,
    /// The angular acceleration of a turn on the spot.
    pub turning: f64,
}

impl Limits {
    /// Plans keep something in hand, for catching up with them.
    pub fn braking(&self) -> f64 {
        0.8 * self.acceleration
    }
}

impl Default for Chair {
    fn default() -> Self {
        Self {
            nose: 0.75,
            tail: 0.25,
            half_width: 0.30,
            top_speed: 1.0,
            top_turn_rate: 60.0,
            can_reverse: true,
            can_spin: true,
            lidar_ahead: 0.6,
            lidar_left: 0.0,
            lidar_yaw: 0.0,
            lidar_blind: 0.0,
            comfort: Comfort::Normal,
        }
    }
}

impl Chair {
    /// Distance from the outline to a point given as (ahead, left); 0 inside.
    pub fn gap(&self, local: Point) -> f64 {
        let along = (local.x - self.nose).max(-self.tail - local.x).max(0.0);
        let across = (local.y.abs() - self.half_width).max(0.0);
        (along * along + across * across).sqrt()
    }

    /// The outline's corners as (ahead, left), counter-clockwise.
    pub fn corners(&self) -> [Point; 4] {
        let (front, back, side) = (self.nose, -self.tail, self.half_width);
        [(front, -side), (front, side), (back, side), (back, -side)].map(|(x, y)| Point::new(x, y))
    }

    /// The radius swept by a turn on the spot.
    pub fn spin_radius(&self) -> f64 {
        self.nose.max(self.tail).hypot(self.half_width)
    }

    /// Radians a second.
    pub fn top_turn(&self) -> f64 {
        self.top_turn_rate.to_radians()
    }

    pub fn limits(&self) -> Limits {
        let [acceleration, jerk, sideways, turning] = match self.comfort {
            Comfort::Gentle => [0.3, 0.5, 0.25, 0.6],
            Comfort::Normal => [0.5, 1.0, 0.45, 1.0],
            Comfort::Brisk => [0.7, 1.8, 0.65, 1.5],
        };
        Limits { acceleration, jerk, sideways, turning }
    }

    pub fn lidar_mount(&self) -> Pose {
        Pose::from_degrees(self.lidar_ahead, self.lidar_left, self.lidar_yaw)
    }
}

/// Dead reckoning from the wheels: smooth, but it drifts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Odometry {
    pub time: f64,
    pub pose: Pose,
    pub twist: Twist,
}

/// One turn of the lidar. A missing range is no measurement, not free space.
#[derive(Clone, Debug)]
pub struct Scan {
    pub time: f64,
    /// Where the lidar stood, in the odometry frame.
    pub origin: Pose,
    pub angle_step: f64,
    pub ranges: Vec<Option<f64>>,
    /// The middle of the sector that the lidar cannot see, from its zero, and its width.
    pub blind: [f64; 2],
}

impl Scan {
    fn angle_to(&self, point: Point) -> f64 {
        (bearing(self.origin.position, point) - self.origin.heading).rem_euclid(TAU)
    }

    pub fn is_blind_at(&self, point: Point) -> bool {
        self.blind[1] > 0.0
            && angle_between(self.angle_to(point), self.blind[0]) <= self.blind[1] / 2.0 + self.angle_step
    }

    /// Whether the beams on both sides of a point go on past it by more than `margin`.
    pub fn sees_past(&self, point: Point, margin: f64) -> bool {
        let (beam, needed) =
            ((self.angle_to(point) / self.angle_step) as usize, distance(self.origin.position, point) + margin);
        let goes_past = |beam: usize| {
            self.ranges
                .get(beam % self.ranges.len().max(1))
                .is_some_and(|range| range.is_none_or(|range| range > needed))
        };
        goes_past(beam) && goes_past(beam + 1) && !self.is_blind_at(point)
    }

    /// The returns, in the odometry frame.
    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.ranges.iter().enumerate().filter_map(|(beam, range)| {
            let direction = unit(self.origin.heading + beam as f64 * self.angle_step);
            range.filter(|range| range.is_finite()).map(|range| self.origin.position + direction * range)
        })
    }
}
