//! The size and limits of a chair, and what its wheels report.

use serde::{Deserialize, Serialize};

use super::geometry::{Point, Pose, Twist};

/// Seconds from one control cycle to the next.
pub const CYCLE: f64 = 0.05;
/// Of a chair's `reaction`, these seconds pass before a command is even sent: a slow lidar's turn, and a cycle.
pub const SENSING: f64 = 0.25;
/// A chair that brakes more weakly, in metres a second squared, or reacts more slowly, in seconds, is not driven.
pub const WEAKEST_BRAKING: f64 = 0.3;
pub const SLOWEST_REACTION: f64 = 1.0;
/// Shares of the chair's sure braking, for comfort and to avoid someone, and the share of the former that plans use.
const USUAL_SHARE: f64 = 0.7;
const URGENT_SHARE: f64 = 1.2;
const PLANNED_SHARE: f64 = 0.9;

/// Measured from the midpoint of the rear axle, in metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Chair {
    pub nose: f64,
    pub tail: f64,
    pub half_width: f64,
    /// Metres a second.
    pub top_speed: f64,
    /// Degrees a second.
    pub top_turn_rate: f64,
    /// Metres a second squared that it surely brakes with.
    pub braking: f64,
    /// Seconds from a scan to the brakes biting.
    pub reaction: f64,
    pub can_reverse: bool,
    pub can_spin: bool,
    pub comfort: Comfort,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
    /// The braking to avoid someone.
    pub urgent: f64,
}

impl Limits {
    /// Plans keep something in hand, for catching up with them.
    pub fn braking(&self) -> f64 {
        PLANNED_SHARE * self.acceleration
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
            braking: 1.0,
            reaction: 0.3,
            can_reverse: true,
            can_spin: true,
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

    /// The same, but inside it is negative, by the distance to the nearest edge.
    pub fn signed_gap(&self, local: Point) -> f64 {
        let beyond = (local.x - self.nose).max(-self.tail - local.x).max(local.y.abs() - self.half_width);
        if beyond > 0.0 { self.gap(local) } else { beyond }
    }

    /// For how long a velocity would have to be held to go as far as the chair does until it has braked.
    pub fn stopping_seconds(&self, twist: Twist) -> f64 {
        let [forward, turning] = twist.as_speeds().map(f64::abs);
        self.reaction + forward.max(turning) / self.braking / 2.0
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
        let urgent = URGENT_SHARE * self.braking.min(1.0);
        let felt = match self.comfort {
            Comfort::Gentle => Limits { acceleration: 0.3, jerk: 0.5, sideways: 0.25, turning: 0.6, urgent },
            Comfort::Normal => Limits { acceleration: 0.5, jerk: 1.0, sideways: 0.45, turning: 1.0, urgent },
            Comfort::Brisk => Limits { acceleration: 0.7, jerk: 1.8, sideways: 0.65, turning: 1.5, urgent },
        };
        Limits { acceleration: (USUAL_SHARE * self.braking).min(felt.acceleration), ..felt }
    }
}

/// Dead reckoning: smooth, but it drifts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Odometry {
    pub time: f64,
    pub pose: Pose,
    pub twist: Twist,
}

/// How the chair has moved of late: its mean speed by the wheels, and by the lidar.
#[derive(Clone, Copy, Debug)]
pub struct Travel {
    pub seconds: f64,
    pub counted: Twist,
    pub seen: Twist,
}

/// Where the chair is on the map.
#[derive(Clone, Copy, Debug)]
pub struct Fix {
    pub pose: Pose,
    /// Metres by which any part of the outline may be off.
    pub doubt: f64,
}
