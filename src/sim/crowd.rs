//! Simulated people: discs that walk their recorded ways, and give way to nothing.

use crate::geometry::{Point, Vector};

pub const PERSON_RADIUS: f64 = 0.25;

#[derive(Clone, Debug, Default)]
pub struct Crowd {
    /// Each person's times and positions, in order. They are present from the first to the last.
    pub walks: Vec<Vec<(f64, Point)>>,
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
    /// When the last person leaves.
    pub fn end(&self) -> Option<f64> {
        self.walks.iter().filter_map(|walk| Some(walk.last()?.0)).reduce(f64::max)
    }

    pub fn at(&self, time: f64) -> impl Iterator<Item = Point> {
        self.walks.iter().filter_map(move |walk| position_on(walk, time))
    }
}

/// How far along a ray from outside a person it meets them.
pub fn range_to(person: Point, eye: Point, direction: Vector) -> Option<f64> {
    let offset = person - eye;
    let depth = PERSON_RADIUS.powi(2) - direction.perp(&offset).powi(2);
    (depth > 0.0).then(|| direction.dot(&offset) - depth.sqrt()).filter(|&range| range > 0.0)
}
