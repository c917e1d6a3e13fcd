//! Finds the corridor and the doors in one scan's returns, which are in order of angle.

use std::f64::consts::PI;

use crate::base::{Point, Pose, bearing, distance, unit, wrap};

const RANGE: f64 = 4.5;
const CORRIDOR_WIDTHS: std::ops::Range<f64> = 0.95..3.6;
const DOOR_WIDTHS: std::ops::Range<f64> = 0.66..1.35;
/// Metres of wall that each side needs, and how far a return may lie off it.
const LEAST_WALL: f64 = 1.8;
const ROUGHNESS: f64 = 0.08;

#[derive(Clone, Copy, Debug)]
pub struct Corridor {
    /// Of its two directions, the nearer to straight ahead.
    pub heading: f64,
    /// Metres to each wall.
    pub left: f64,
    pub right: f64,
}

impl Corridor {
    pub fn is_wall(&self, point: Point) -> bool {
        !(-self.right + ROUGHNESS..self.left - ROUGHNESS).contains(&unit(self.heading).perp(&point.coords))
    }
}

/// The two long parallel walls that the chair is between.
pub fn corridor(returns: &[Point]) -> Option<Corridor> {
    let near: Vec<Point> = returns.iter().copied().filter(|point| point.coords.norm() < RANGE).collect();
    let pieces = near.windows(6).step_by(2).map(|run| (run[0], run[5])).filter(|(a, b)| distance(*a, *b) < 0.9);
    let pieces: Vec<(Point, f64, f64)> =
        pieces.map(|(a, b)| (nalgebra::center(&a, &b), bearing(a, b), 0.4 * distance(a, b))).collect();
    let along = |heading: f64| pieces.iter().filter(move |piece| wrap(2.0 * (piece.1 - heading)).abs() < 0.35);
    let support = |heading: &f64| along(*heading).map(|piece| piece.2).sum::<f64>();
    let rough = (-9..9).map(|step| f64::from(step) * PI / 18.0).max_by(|a, b| support(a).total_cmp(&support(b)))?;
    let mean = along(rough).map(|piece| unit(2.0 * piece.1) * piece.2).sum::<nalgebra::Vector2<f64>>();
    let heading = mean.y.atan2(mean.x) / 2.0;
    let wall = |side: f64| {
        let offsets = || along(heading).map(|piece| (side * unit(heading).perp(&piece.0.coords), piece.2));
        let length_at = |at: f64| {
            offsets().filter(|(offset, _)| (offset - at).abs() < ROUGHNESS).map(|(_, length)| length).sum::<f64>()
        };
        offsets()
            .map(|(offset, _)| offset)
            .filter(|&offset| offset > 0.0 && length_at(offset) > LEAST_WALL)
            .reduce(f64::min)
    };
    Some(Corridor { heading, left: wall(1.0)?, right: wall(-1.0)? })
        .filter(|found| CORRIDOR_WIDTHS.contains(&(found.left + found.right)))
}

#[derive(Clone, Copy, Debug)]
pub struct Doorway {
    /// Facing through it, away from where it was seen.
    pub centre: Pose,
    pub width: f64,
}

impl Doorway {
    pub fn is_frame(&self, point: Point) -> bool {
        let local = self.centre.to_local(point);
        local.x > -0.15 && (local.y.abs() > self.width / 2.0 - 0.06 || local.x > 0.6)
    }

    /// Whether someone who walks from one point to the other goes through it.
    pub fn is_crossed(&self, from: Point, to: Point) -> bool {
        let (from, to) = (self.centre.to_local(from), self.centre.to_local(to));
        from.x < 0.0
            && to.x >= 0.0
            && (from.y - from.x * (to.y - from.y) / (to.x - from.x)).abs() < self.width / 2.0 + 0.1
    }
}

/// A door is where the returns jump away from an edge, and come back a door's width from it.
pub fn doorways(returns: &[Point], eye: Point) -> Vec<Doorway> {
    let (count, mut found): (usize, Vec<Doorway>) = (returns.len(), Vec::new());
    for (index, &edge) in returns.iter().enumerate().filter(|(_, edge)| distance(**edge, eye) < RANGE) {
        for (step, side) in [(1, 1.0), (count - 1, -1.0)] {
            let next = returns[(index + step) % count];
            if distance(next, edge) < 0.5 || distance(next, eye) < distance(edge, eye) {
                continue;
            }
            let onward = (1..count)
                .map(|away| returns[(index + away * step) % count])
                .take_while(|point| side * (edge - eye).perp(&(point - eye)) > 0.0);
            let jamb = onward
                .min_by(|a, b| distance(*a, edge).total_cmp(&distance(*b, edge)))
                .filter(|&jamb| DOOR_WIDTHS.contains(&distance(jamb, edge)));
            let door =
                jamb.map(|jamb| if side > 0.0 { between(edge, jamb, returns) } else { between(jamb, edge, returns) });
            found.extend(
                door.filter(|door| {
                    found.iter().all(|other| distance(other.centre.position, door.centre.position) > 0.4)
                }),
            );
        }
    }
    found
}

/// The jambs of a thick wall may be seen at different depths, so the direction comes from the wall beside them.
fn between(right: Point, left: Point, returns: &[Point]) -> Doorway {
    let (rough, span) =
        (Pose::new(nalgebra::center(&right, &left), bearing(right, left) - PI / 2.0), distance(right, left));
    let wall = |side: f64| {
        let is_beside = |local: &Point| (0.12..0.4).contains(&(side * local.y - span / 2.0)) && local.x.abs() < 0.35;
        let beside = returns.iter().map(|&point| rough.to_local(point)).filter(is_beside);
        beside.min_by(|a, b| a.y.abs().total_cmp(&b.y.abs()))
    };
    let skew = wall(-1.0)
        .zip(wall(1.0))
        .map(|(right, left)| bearing(right, left) - PI / 2.0)
        .filter(|skew| skew.abs() < 0.35)
        .unwrap_or(0.0);
    Doorway { centre: rough.turned(skew), width: span * skew.cos() }
}
