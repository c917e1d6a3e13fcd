//! Simulated people: discs or pairs of legs that walk their recorded ways, and give way to nothing.

use std::f64::consts::TAU;

use crate::base::{Point, Pose, Vector, bearing, distance};

/// In metres.
pub const PERSON_RADIUS: f64 = 0.25;
const LEG_RADIUS: f64 = 0.06;
const LEGS_APART: f64 = 0.22;
const LEAST_MOVE: f64 = 0.05;
/// Seconds for a step with each leg.
const GAIT: f64 = 1.1;

#[derive(Clone, Debug, Default)]
pub struct Crowd {
    /// Each person's times and positions, in order. They are present from the first to the last.
    pub walks: Vec<Vec<(f64, Point)>>,
    /// The lidar is mounted low.
    pub shows_legs: bool,
}

pub fn position_on(walk: &[(f64, Point)], time: f64) -> Option<Point> {
    let next = walk.partition_point(|&(at, _)| at < time);
    let &(until, to) = walk.get(next)?;
    let Some(&(since, from)) = next.checked_sub(1).map(|last| &walk[last]) else {
        return (until == time).then_some(to);
    };
    Some(from + (to - from) * ((time - since) / (until - since)))
}

impl Crowd {
    pub fn new(walks: Vec<Vec<(f64, Point)>>) -> Self {
        Self { walks, shows_legs: false }
    }

    /// When the last person leaves.
    pub fn end(&self) -> Option<f64> {
        self.walks.iter().filter_map(|walk| Some(walk.last()?.0)).reduce(f64::max)
    }

    pub fn at(&self, time: f64) -> impl Iterator<Item = Point> {
        self.walks.iter().filter_map(move |walk| position_on(walk, time))
    }

    /// What the lidar can meet: middles and radii.
    pub fn discs(&self, time: f64) -> impl Iterator<Item = (Point, f64)> {
        let bodies = self.at(time).filter(|_| !self.shows_legs).map(|body| (body, PERSON_RADIUS));
        let legs = self.walks.iter().filter(|_| self.shows_legs).filter_map(move |walk| legs_on(walk, time));
        bodies.chain(legs.flatten().map(|leg| (leg, LEG_RADIUS)))
    }
}

/// Whoever stands faces the way that they last walked.
fn legs_on(walk: &[(f64, Point)], time: f64) -> Option<[Point; 2]> {
    let middle = position_on(walk, time)?;
    let speed = position_on(walk, time - GAIT / 2.0).map_or(0.0, |before| distance(before, middle) / (GAIT / 2.0));
    let came_from = walk.iter().rev().find(|&&(at, point)| at < time && distance(point, middle) > LEAST_MOVE);
    let body = Pose::new(middle, came_from.map_or(0.0, |&(_, point)| bearing(point, middle)));
    let swing = speed * GAIT / 4.0 * (TAU * time / GAIT).sin();
    Some([1.0, -1.0].map(|side| body.to_world(Point::new(swing, LEGS_APART / 2.0) * side)))
}

/// How far along a ray from outside a disc it meets it.
pub fn range_to((middle, radius): (Point, f64), eye: Point, direction: Vector) -> Option<f64> {
    let offset = middle - eye;
    let depth = radius.powi(2) - direction.perp(&offset).powi(2);
    (depth > 0.0).then(|| direction.dot(&offset) - depth.sqrt()).filter(|&range| range > 0.0)
}
