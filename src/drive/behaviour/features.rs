//! Finds the corridor and the doors in one scan's returns, which are in order of angle.

use std::f64::consts::PI;
use std::ops::Range;

use crate::base::{Point, Pose, Vector, bearing, distance, unit, wrap};

/// In metres, as is all that follows unless it says otherwise.
const RANGE: f64 = 4.5;
const CORRIDOR_WIDTHS: Range<f64> = 0.95..3.6;
const DOOR_WIDTHS: Range<f64> = 0.66..1.35;
/// How much wall each side needs, and how far a return may lie off it.
const LEAST_WALL: f64 = 1.8;
const ROUGHNESS: f64 = 0.08;
/// A piece of wall spans so many returns, and begins so many after the last: only that share of its length is new.
const PIECE_RETURNS: usize = 6;
const PIECE_STRIDE: usize = 2;
const NEW_SHARE: f64 = PIECE_STRIDE as f64 / (PIECE_RETURNS - 1) as f64;
const LONGEST_PIECE: f64 = 0.9;
/// A corridor's heading is first sought in so many steps of half a turn.
const HEADINGS: i32 = 18;
const PARALLEL_RADIANS: f64 = 0.175;
/// A door's frame begins this far before it and inside its jambs. That far beyond it, everything counts as frame.
const FRAME_BEFORE: f64 = 0.15;
const FRAME_INSIDE: f64 = 0.06;
const FRAME_BEYOND: f64 = 0.6;
/// Someone whose way passes this near a jamb has gone through.
const CROSSING_SLACK: f64 = 0.1;
/// The least jump between returns at a jamb, and the least distance between two doors.
const LEAST_JUMP: f64 = 0.5;
const DOORS_APART: f64 = 0.4;
/// The wall that gives a door its direction: how far beside the jamb, how far before or behind it, and how askew.
const WALL_BESIDE: Range<f64> = 0.12..0.4;
const WALL_DEPTH: f64 = 0.35;
const MOST_SKEW_RADIANS: f64 = 0.35;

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

struct WallPiece {
    middle: Point,
    heading: f64,
    length: f64,
}

/// The two long parallel walls that the chair is between.
pub fn corridor(returns: &[Point]) -> Option<Corridor> {
    let near: Vec<Point> = returns.iter().copied().filter(|point| point.coords.norm() < RANGE).collect();
    let piece = |run: &[Point]| {
        let (a, b) = (run[0], run[PIECE_RETURNS - 1]);
        let (middle, span) = (nalgebra::center(&a, &b), distance(a, b));
        (span < LONGEST_PIECE).then(|| WallPiece { middle, heading: bearing(a, b), length: NEW_SHARE * span })
    };
    let pieces: Vec<WallPiece> = near.windows(PIECE_RETURNS).step_by(PIECE_STRIDE).filter_map(piece).collect();
    // Angles are doubled, as a wall runs both ways.
    let is_parallel = |a: f64, b: f64| wrap(2.0 * (a - b)).abs() < 2.0 * PARALLEL_RADIANS;
    let along = |heading: f64| pieces.iter().filter(move |piece| is_parallel(piece.heading, heading));
    let support = |heading: &f64| along(*heading).map(|piece| piece.length).sum::<f64>();
    let headings = (-HEADINGS / 2..HEADINGS / 2).map(|step| f64::from(step) * PI / f64::from(HEADINGS));
    let rough = headings.max_by(|a, b| support(a).total_cmp(&support(b)))?;
    let mean: Vector = along(rough).map(|piece| unit(2.0 * piece.heading) * piece.length).sum();
    let heading = mean.y.atan2(mean.x) / 2.0;
    let wall = |side: f64| {
        let offset = |piece: &WallPiece| side * unit(heading).perp(&piece.middle.coords);
        let pieces_at = |at: f64| along(heading).filter(move |piece| (offset(piece) - at).abs() < ROUGHNESS);
        let is_wall = |&at: &f64| at > 0.0 && pieces_at(at).map(|piece| piece.length).sum::<f64>() > LEAST_WALL;
        along(heading).map(offset).filter(is_wall).reduce(f64::min)
    };
    let (left, right) = (wall(1.0)?, wall(-1.0)?);
    CORRIDOR_WIDTHS.contains(&(left + right)).then_some(Corridor { heading, left, right })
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
        local.x > -FRAME_BEFORE && (local.y.abs() > self.width / 2.0 - FRAME_INSIDE || local.x > FRAME_BEYOND)
    }

    /// Whether someone who walks from one point to the other goes through it.
    pub fn is_crossed(&self, from: Point, to: Point) -> bool {
        let (from, to) = (self.centre.to_local(from), self.centre.to_local(to));
        let aside = from.y - from.x * (to.y - from.y) / (to.x - from.x);
        from.x < 0.0 && to.x >= 0.0 && aside.abs() < self.width / 2.0 + CROSSING_SLACK
    }
}

/// A door is where the returns jump away from an edge, and come back a door's width from it.
pub fn doorways(returns: &[Point], eye: Point) -> Vec<Doorway> {
    let (count, mut found): (usize, Vec<Doorway>) = (returns.len(), Vec::new());
    for (index, &edge) in returns.iter().enumerate().filter(|(_, edge)| distance(**edge, eye) < RANGE) {
        for (step, side) in [(1, 1.0), (count - 1, -1.0)] {
            let next = returns[(index + step) % count];
            if distance(next, edge) < LEAST_JUMP || distance(next, eye) < distance(edge, eye) {
                continue;
            }
            let onward = (1..count).map(|away| returns[(index + away * step) % count]);
            let onward = onward.take_while(|point| side * (edge - eye).perp(&(point - eye)) > 0.0);
            let nearest = onward.min_by(|a, b| distance(*a, edge).total_cmp(&distance(*b, edge)));
            let Some(jamb) = nearest.filter(|&jamb| DOOR_WIDTHS.contains(&distance(jamb, edge))) else { continue };
            let door = if side > 0.0 { between(edge, jamb, returns) } else { between(jamb, edge, returns) };
            if found.iter().all(|other| distance(other.centre.position, door.centre.position) > DOORS_APART) {
                found.push(door);
            }
        }
    }
    found
}

/// The jambs of a thick wall may be seen at different depths, so the direction comes from the wall beside them.
fn between(right: Point, left: Point, returns: &[Point]) -> Doorway {
    let facing = |right: Point, left: Point| bearing(right, left) - PI / 2.0;
    let (rough, span) = (Pose::new(nalgebra::center(&right, &left), facing(right, left)), distance(right, left));
    let wall = |side: f64| {
        let is_beside = |at: &Point| WALL_BESIDE.contains(&(side * at.y - span / 2.0)) && at.x.abs() < WALL_DEPTH;
        let beside = returns.iter().map(|&point| rough.to_local(point)).filter(is_beside);
        beside.min_by(|a, b| a.y.abs().total_cmp(&b.y.abs()))
    };
    let skew = wall(-1.0).zip(wall(1.0)).map(|(right, left)| facing(right, left));
    let skew = skew.filter(|skew| skew.abs() < MOST_SKEW_RADIANS).unwrap_or(0.0);

    Doorway { centre: rough.turned(skew), width: span * skew.cos() }
}
