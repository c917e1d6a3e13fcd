//! The size and limits of a chair, and what its sensors report.

use serde::Deserialize;

use crate::geometry::{Point, Pose, Twist, unit};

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
}

impl Scan {
    /// The returns, in the odometry frame.
    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.ranges.iter().enumerate().filter_map(|(beam, range)| {
            let direction = unit(self.origin.heading + beam as f64 * self.angle_step);
            range.filter(|range| range.is_finite()).map(|range| self.origin.position + direction * range)
        })
    }
}
