//! What each behaviour adds to the turn rate, and how near things bound the speed.

use std::f64::consts::FRAC_PI_2;

use super::features::Corridor;
use crate::base::{Chair, Point, angle_between, bearing, distance, wrap};

/// The slopes of the attractors and repellers, in 1/s.
const ATTRACTION: f64 = 1.5;
const REPULSION: f64 = 4.0;
const WALL_REPULSION: f64 = 1.2;
/// In half widths of the chair: the distance over which a repeller fades, and what is kept free at each side.
const FADING: f64 = 2.0;
pub const SAFETY: f64 = 0.3;
/// Returns within so many radians of a nearer one are the same obstacle.
const SAME_OBSTACLE: f64 = 0.39;
/// Radians aside, beyond which an obstacle is not in the way, and beyond which it is ignored.
const WIDEST_IN_THE_WAY: f64 = 0.6;
const WIDEST_BEARING: f64 = 1.8;
const FARTHEST_METRES: f64 = 2.5;
/// Metres: how far beside the chair a thing still counts as ahead, and how far short of it the chair stops.
const LANE_MARGIN: f64 = 0.02;
const STOPPING_GAP: f64 = 0.2;
/// Metres a second: for each metre to what is ahead, at contact with what is beside, and for each metre to that.
const SPEED_PER_METRE_AHEAD: f64 = 0.7;
const SPEED_BESIDE: f64 = 0.12;
const SPEED_PER_METRE_BESIDE: f64 = 1.8;

/// Toward a heading. Behind the chair it does not fade as a sine would, or the chair could not turn round.
pub fn attraction(heading: f64) -> f64 {
    ATTRACTION * wrap(heading).clamp(-FRAC_PI_2, FRAC_PI_2).sin()
}

pub fn wall_repulsion(corridor: &Corridor, chair: &Chair) -> f64 {
    let push = |metres: f64| (-(metres / chair.half_width - 1.0) / FADING).exp();
    WALL_REPULSION * corridor.heading.cos() * (push(corridor.right) - push(corridor.left))
}

/// As seen from the middle of the chair.
#[derive(Clone, Copy, Debug)]
pub struct Obstacle {
    pub bearing: f64,
    /// From a disc as wide as the chair, in its radii.
    pub distance: f64,
}

impl Obstacle {
    pub fn at(point: Point, chair: &Chair) -> Self {
        let middle = Point::new((chair.nose - chair.tail) / 2.0, 0.0);
        Self { bearing: bearing(middle, point), distance: (distance(middle, point) / chair.half_width - 1.0).max(0.0) }
    }

    pub fn nearest(returns: impl Iterator<Item = Point>, chair: &Chair) -> Vec<Self> {
        let near = returns.filter(|point| point.coords.norm() < FARTHEST_METRES).map(|point| Self::at(point, chair));
        let mut all: Vec<Self> = near.filter(|obstacle| obstacle.bearing.abs() < WIDEST_BEARING).collect();
        all.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut kept: Vec<Self> = Vec::new();
        for obstacle in all {
            if kept.iter().all(|other| angle_between(other.bearing, obstacle.bearing) > SAME_OBSTACLE) {
                kept.push(obstacle);
            }
        }
        kept
    }

    /// From 1 at contact toward 0.
    pub fn nearness(&self) -> f64 {
        (-self.distance / FADING).exp()
    }

    /// The headings to either side of it that would not clear it. This makes two repellers merge into one exactly when
    /// the gap between them is too narrow.
    fn angular_reach(&self) -> f64 {
        ((1.0 + SAFETY) / (1.0 + self.distance)).min(1.0).asin()
    }

    pub fn repulsion(&self, heading: f64) -> f64 {
        let off = wrap(heading - self.bearing);
        REPULSION * off * (-self.distance / FADING - 0.5 * (off / self.angular_reach()).powi(2)).exp()
    }

    pub fn is_in_the_way(&self) -> bool {
        self.bearing.abs() < (1.0 / (1.0 + self.distance)).asin().min(WIDEST_IN_THE_WAY)
    }
}

/// It falls with the distance to what is straight ahead, and to what is close beside.
pub fn safe_speed(returns: &[Point], chair: &Chair) -> f64 {
    let is_ahead = |point: &Point| point.x > chair.nose && point.y.abs() < chair.half_width + LANE_MARGIN;
    let bound = |point: &Point| match chair.gap(*point) {
        gap if is_ahead(point) => SPEED_PER_METRE_AHEAD * (gap - STOPPING_GAP).max(0.0),
        gap if point.x > 0.0 => SPEED_BESIDE + SPEED_PER_METRE_BESIDE * gap,
        _ => f64::MAX,
    };
    returns.iter().map(bound).fold(f64::MAX, f64::min)
}
