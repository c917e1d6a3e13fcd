//! Finds the doors whose jambs are hidden by an open leaf or by furniture: as gaps in a line of wall.
//!
//! One face of the wall is mostly clear, and a little way from the door the wall shows how thin it is. Lengths are in
//! metres.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::RangeInclusive;

use super::doors::Door;
use crate::base::{Budget, DistanceField, Occupancy, Point, Pose, Ranked, bearing, distance};

pub const WIDTHS: RangeInclusive<f64> = 0.6..=1.2;
/// A wider gap beside one wall's end is the mouth of a hall.
const WIDEST_BY_ONE_WALL: f64 = 1.08;
/// A gap is tried at so many angles each way from its narrowest span.
const TURNS: i32 = 9;
const TURN_RADIANS: f64 = 0.08;
const STEPS_A_TRY: usize = 10;

/// A wall is probed at such steps from its jamb, so many times, and as finely and as far to find each face.
const PROBE_STEP: f64 = 0.1;
const PROBES: usize = 20;
const FACE_STEP: f64 = 0.025;
const FACE_STEPS: u32 = 14;
/// Floor with less clearance is part of a ragged wall.
const ON_WALL: f64 = 0.04;
const ROUGHNESS: f64 = 0.055;
const THIN_WALL: f64 = 0.45;
const SEEN_WITHIN: f64 = 0.15;
/// In probes: a face that is straight for so long beside both jambs, if the wall shows thin and if it does not.
const SHORT_FACE: usize = 3;
const LONG_FACE: usize = 7;
/// In probes: a wall that is longer than any leaf, and so much of it that must show thin.
const LONE_WALL: usize = 11;
const THIN_PROBES: usize = 2;

/// Behind a door the space is so much wider at one of these depths, which reach past a leaf.
const DEPTHS: [f64; 5] = [0.4, 0.7, 1.0, 1.3, 1.6];
const WIDENING: f64 = 0.45;
const SIDE_REACH: f64 = 2.0;
/// There, or so far to the left, it has this much clearance, which a nook between furniture has not.
const SIDESTEPS: [f64; 5] = [0.0, 0.35, -0.35, 0.7, -0.7];
const SPACE_BEHIND: f64 = 0.6;
/// A door at the end of a hall is narrower than the hall by so much, on both sides, for so far before it.
const FRAME: RangeInclusive<f64> = 0.05..=0.6;
const HALL_DEPTHS: [f64; 3] = [0.25, 0.45, 0.65];

/// What runs on from one jamb, in probes.
struct Wall {
    /// How far the front face is from the door's line.
    face: f64,
    straight: usize,
    thin: usize,
    length: usize,
}

/// The door through a point of the floor, if there is one, and how clearly it is one.
pub fn gap_at(field: &DistanceField, point: Point, budget: &Budget) -> Option<(f64, Door)> {
    let across = bearing(point, field.obstacle_of(field.grid().cell_at(point)?));
    let tried = |step: i32| {
        let span = Door::across(field, Pose::new(point, across + FRAC_PI_2 + f64::from(step) * TURN_RADIANS));
        let is_worth_it = WIDTHS.contains(&span.width) && budget.spend(STEPS_A_TRY);
        let from_front = |turn: f64| merit(field, &Door { centre: span.centre.turned(turn), ..span });
        Some((is_worth_it.then(|| [0.0, PI].into_iter().filter_map(from_front).most_by(|merit| merit))??, span))
    };
    (-TURNS..=TURNS).filter_map(tried).most_by(|(merit, _)| merit)
}

/// For a door that faces away from its clear side.
fn merit(field: &DistanceField, door: &Door) -> Option<f64> {
    let wider = |depth: f64, side: f64| {
        let from = door.centre.advanced(depth);
        let is_reached = field.is_clear_between(door.centre.position, from.position, 0.0);
        f64::from(is_reached) * field.free_run(from.position, from.heading + side * FRAC_PI_2, SIDE_REACH)
            - door.width / 2.0
    };
    let [left, right] = [1.0, -1.0].map(|side| wall(field, door, side));
    let widens = |sides: &[f64]| {
        DEPTHS.iter().any(|&depth| sides.iter().map(|&side| wider(depth, side)).sum::<f64>() >= WIDENING)
    };
    let shows_thin = left.thin + right.thin >= THIN_PROBES;
    let shorter = left.straight.min(right.straight);
    let is_in_line = (left.face - right.face).abs() <= ROUGHNESS
        && shorter >= if shows_thin { SHORT_FACE } else { LONG_FACE }
        && left.straight.max(right.straight) >= LONG_FACE;
    let stands_alone = |wall: &Wall, side: f64| {
        door.width <= WIDEST_BY_ONE_WALL
            && wall.straight >= LONG_FACE
            && wall.length >= LONE_WALL
            && wall.thin >= THIN_PROBES
            && widens(&[side])
    };
    let is_framed = |side: f64| {
        let [near, middle, far] = HALL_DEPTHS.map(|depth| wider(-depth, side));
        FRAME.contains(&near) && [middle, far].iter().all(|other| (other - near).abs() < ROUGHNESS / 2.0)
    };
    let ends_a_hall = || left.length.min(right.length) >= LONG_FACE && is_framed(1.0) && is_framed(-1.0);
    let is_a_door =
        (is_in_line || stands_alone(&left, 1.0) || stands_alone(&right, -1.0) || ends_a_hall()) && widens(&[1.0, -1.0]);
    let has_space_behind = || {
        let beyond =
            DEPTHS.iter().flat_map(|&depth| SIDESTEPS.map(|left| door.centre.to_world(Point::new(depth, left))));
        let mut open = beyond.filter(|&point| field.clearance(point) >= SPACE_BEHIND);
        open.any(|point| field.is_clear_between(door.centre.position, point, 0.0))
    };
    // The edge of what was scanned is no wall.
    let was_seen = |jamb: Point| {
        field.grid().cells_around(jamb, SEEN_WITHIN).any(|cell| field.grid().cells()[cell] == Occupancy::Occupied)
    };
    let evidence = left.straight + right.straight + left.thin + right.thin + 2 * shorter;
    (is_a_door && has_space_behind() && door.jambs().into_iter().all(was_seen)).then_some(evidence as f64 - door.width)
}

fn wall(field: &DistanceField, door: &Door, side: f64) -> Wall {
    let at = |probe: usize, depth: f64| {
        door.centre.to_world(Point::new(depth, side * (door.width / 2.0 + (probe + 1) as f64 * PROBE_STEP)))
    };
    let is_floor = |point: Point| field.clearance(point) > ON_WALL;
    let face = |probe: usize, toward: f64| {
        (1..=FACE_STEPS).map(|step| f64::from(step) * FACE_STEP).find(|depth| is_floor(at(probe, toward * depth)))
    };
    let length = (0..PROBES).take_while(|&probe| !is_floor(at(probe, 0.0))).count();
    let Some(first) = (length > 1).then(|| face(1, -1.0)).flatten() else {
        return Wall { face: f64::MAX, straight: 0, thin: 0, length };
    };
    let is_straight = |probe: &usize| face(*probe, -1.0).is_some_and(|depth| (depth - first).abs() <= ROUGHNESS);
    let straight = 1 + (1..length).take_while(is_straight).count();
    let is_thin = |probe: &usize| face(*probe, 1.0).is_some_and(|depth| first + depth <= THIN_WALL);
    Wall { face: first, straight, thin: (0..straight).filter(is_thin).count(), length }
}

/// Whether two doors are too near to be two: one is then the other's leaf, or the furniture beside it.
pub fn are_one(a: &Door, b: &Door) -> bool {
    a.is_at(b.centre.position) || distance(a.centre.position, b.centre.position) < *WIDTHS.start()
}
