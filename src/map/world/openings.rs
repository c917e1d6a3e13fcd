//! Finds doors: the narrow points of the Voronoi layer that are gaps in a wall.
//!
//! Going through a door, the space widens all at once behind each jamb. Beside the corner of a
//! cupboard it widens by degrees, and along a corridor not at all. Lengths are in metres.

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, PI};

use petgraph::stable_graph::NodeIndex;

use super::doors::Door;
use super::voronoi::Voronoi;
use crate::base::{
    Budget, DistanceField, Linear, Occupancy, Point, Pose, Ranked, angle_between, bearing, distance, unit,
};

const WIDEST_DOOR: f64 = 1.9;
/// A wider door needs two jambs, and those no thicker than a partition.
const WIDEST_SINGLE_DOOR: f64 = 1.55;
const THICKEST_WALL: f64 = 0.7;
const THICKEST_PARTITION: f64 = 0.45;
/// Along an even corridor every cell is a dip; one in each hand's breadth is enough.
const TRY_SPACING: f64 = 0.2;
/// From a declared door to its narrow point, by the clearance there.
const DECLARED_REACH: Linear = Linear { base: 0.4, rate: 0.5 };

/// The rays in half a turn that seek a span, their length, and the least angle between the span's two ends.
const HALF_RAYS: u32 = 60;
const RAY_REACH: f64 = 3.0;
const OPPOSITE_RADIANS: f64 = 2.4;
/// A span may graze the edge of a thin wall, so it is also tried a little ahead and behind.
const GRAZING_SHIFTS: [f64; 3] = [0.0, 0.04, -0.04];
/// A span is turned so many times each way. Enough angles must fit, and each weighs in with a power of its merit.
const TURNS: i32 = 6;
const TURN_RADIANS: f64 = 0.07;
const FEWEST_ANGLES: usize = 2;
const MERIT_POWER: i32 = 4;
/// The squared door is measured again, which counts if it agrees with the span this closely.
const SAME_WIDTH: f64 = 0.15;

/// A jamb is followed in steps, with rays of these lengths through the door and sideways, to just inside a wall.
const STEP: f64 = 0.05;
const DEPTH_REACH: f64 = 1.5;
const SIDE_REACH: f64 = 4.0;
const INTO_WALL: f64 = 0.02;
/// Of a wall, by the size of a cell.
const ROUGHNESS: Linear = Linear { base: 0.04, rate: 0.6 };
/// How far past a jamb's end the space is measured.
const SOON_PAST_END: f64 = 0.04;
const LATER_PAST_END: f64 = 0.25;
const FAR_PAST_END: f64 = 0.4;
/// A jamb that has no clear end runs on, if it keeps straight for this depth or the space widens by less than this.
const FLUSH_DEPTH: f64 = 0.25;
const FLUSH_WIDENING: f64 = 0.12;
/// How much wider the space is on both sides of any door, behind a stub, behind a clear end, and in a room.
const LEAST_WIDENING: f64 = 0.2;
const STUB_WIDENING: f64 = 0.09;
const CLEAR_WIDENING: f64 = 0.3;
const ROOM_WIDENING: f64 = 1.5;
const FULL_MERIT_WIDENING: f64 = 2.0;
/// How far the one jamb of a door in a corner stands out. Less will do if the door opens into a room.
const CORNER_JAMB: f64 = 0.7;
const ROOM_CORNER_JAMB: f64 = 0.25;

/// A free-standing obstacle that fits in this radius is furniture, unless it is thin like a wall.
const FURNITURE_REACH: f64 = 2.6;
/// A thin wall is at most this thick, and still this near at each of these distances behind its jamb.
const THIN_WALL: f64 = 0.4;
const ON_WALL: f64 = 0.1;
const WALL_PROBES: [f64; 2] = [0.4, 0.8];

/// What one jamb does on one face of the wall.
#[derive(Clone, Copy, PartialEq)]
enum Face {
    /// It runs on, as the side wall of a corridor does.
    Flush,
    /// It ends `after` metres from the door's middle, and the space is `wider` there.
    Ends { after: f64, wider: f64 },
    /// It draws back by degrees, or the door's line misses it.
    Slopes,
}

/// Each door with its node. Points in `declared` are doors whatever their shape.
pub fn find_doors(
    field: &DistanceField,
    voronoi: &Voronoi,
    declared: &[Point],
    budget: &Budget,
) -> Vec<(NodeIndex, Door)> {
    let mut narrows: Vec<NodeIndex> = voronoi.node_indices().collect();
    narrows.sort_by(|&a, &b| voronoi[a].clearance.total_cmp(&voronoi[b].clearance));
    let mut doors: Vec<(NodeIndex, Door)> = Vec::new();
    let mut tried = HashSet::new();
    let is_known = |doors: &[(NodeIndex, Door)], point: Point| doors.iter().any(|(_, door)| door.is_at(point));
    for &node in narrows.iter().take_while(|&&node| voronoi[node].clearance <= WIDEST_DOOR / 2.0) {
        let site = voronoi[node];
        let is_dip = voronoi.neighbors(node).all(|other| voronoi[other].clearance >= site.clearance);
        let patch = site.position.map(|metres| (metres / TRY_SPACING).floor() as i64);
        if is_dip && tried.insert(patch) && budget.spend(1 + doors.len()) && !is_known(&doors, site.position) {
            let door = door_at(field, &narrowest_span(field, site.position), budget);
            doors.extend(door.filter(|door| !is_known(&doors, door.centre.position)).map(|door| (node, door)));
        }
    }
    for &point in declared.iter().take_while(|_| budget.spend(narrows.len())) {
        let is_near =
            |&&node: &&NodeIndex| distance(voronoi[node].position, point) < DECLARED_REACH.at(voronoi[node].clearance);
        if let Some(&node) = narrows.iter().find(is_near).filter(|_| !is_known(&doors, point)) {
            doors.push((node, narrowest_span(field, voronoi[node].position)));
        }
    }
    for (node, door) in &mut doors {
        let away = |node: &NodeIndex| distance(voronoi[*node].position, door.centre.position);
        while let Some(nearer) = voronoi.neighbors(*node).find(|other| away(other) < away(node) && budget.spend(1)) {
            *node = nearer;
        }
    }
    doors
}

/// The shortest span across a narrow point.
pub fn narrowest_span(field: &DistanceField, point: Point) -> Door {
    let ends: Vec<Point> =
        (0..2 * HALF_RAYS).map(|ray| ray_end(field, point, f64::from(ray) * PI / f64::from(HALF_RAYS))).collect();
    let away = |end: &Point| distance(*end, point);
    let first = *ends.iter().least_by(away).unwrap_or(&point);
    let opposite =
        ends.iter().filter(|&&other| angle_between(bearing(point, other), bearing(point, first)) > OPPOSITE_RADIANS);
    span_between(first, *opposite.least_by(away).unwrap_or(&point))
}

/// The door at a span, squared to its wall and halfway through it, if there is one.
fn door_at(field: &DistanceField, span: &Door, budget: &Budget) -> Option<Door> {
    let width_at = |depth: f64| span_across(field, span.centre.advanced(depth)).width;
    if width_at(THICKEST_WALL).min(width_at(-THICKEST_WALL)) < span.width + LEAST_WIDENING {
        return None;
    }
    GRAZING_SHIFTS
        .into_iter()
        .find_map(|depth| squared(field, &Door { centre: span.centre.advanced(depth), width: span.width }, budget))
}

fn squared(field: &DistanceField, span: &Door, budget: &Budget) -> Option<Door> {
    // Jambs are too short to give the wall's angle, so each likely angle is tried.
    let tried = |step: i32| {
        let turn = f64::from(step) * TURN_RADIANS;
        let (merit, depth) =
            merit(field, &Door { centre: span.centre.turned(turn), width: span.width * turn.cos() }, budget)?;
        Some((turn, depth, merit.powi(MERIT_POWER)))
    };
    let fits: Vec<(f64, f64, f64)> = (-TURNS..=TURNS).filter_map(tried).collect();
    let total: f64 = fits.iter().map(|&(.., weight)| weight).sum();
    let (mut turn, mut depth) = (0.0, 0.0);
    for &(its_turn, its_depth, weight) in &fits {
        (turn, depth) = (turn + its_turn * weight / total, depth + its_depth * weight / total);
    }
    let centre = span.centre.turned(turn).advanced(depth);
    let measured = span_across(field, centre);
    let agrees = (measured.width - span.width).abs() < SAME_WIDTH;
    (fits.len() >= FEWEST_ANGLES).then_some(if agrees { measured } else { Door { centre, width: span.width } })
}

fn ray_end(field: &DistanceField, from: Point, way: f64) -> Point {
    from + unit(way) * field.free_run(from, way, RAY_REACH)
}

fn span_between(left: Point, right: Point) -> Door {
    let centre = Pose::new(nalgebra::center(&left, &right), bearing(right, left) - FRAC_PI_2);
    Door { centre, width: distance(left, right) }
}

fn span_across(field: &DistanceField, pose: Pose) -> Door {
    let [left, right] = [FRAC_PI_2, -FRAC_PI_2].map(|turn| ray_end(field, pose.position, pose.heading + turn));
    span_between(left, right)
}

fn face(field: &DistanceField, door: &Door, side: f64, through: f64) -> Face {
    let grid = field.grid();
    let way = door.centre.heading + side * FRAC_PI_2;
    let onward = door.centre.heading + if through > 0.0 { 0.0 } else { PI };
    let room = field.free_run(door.centre.position, onward, DEPTH_REACH);
    let from = |depth: f64| door.centre.advanced(through * depth.min(room - STEP)).position;
    let wider = |depth: f64| field.free_run(from(depth), way, SIDE_REACH) - door.width / 2.0;
    let slack = ROUGHNESS.at(grid.resolution());
    let mut depths = (0..=(THICKEST_WALL / STEP) as u32).map(|step| f64::from(step) * STEP);
    let Some(after) = depths.find(|&depth| wider(depth) > slack) else { return Face::Flush };
    if after == 0.0 {
        return Face::Slopes;
    }
    let [soon, later, far] = [SOON_PAST_END + slack, LATER_PAST_END, FAR_PAST_END].map(|more| wider(after + more));
    // Of a room that was scanned only through its door, all that is known is a fan.
    let is_unseen = || {
        let end = from(after + FAR_PAST_END) + unit(way) * (far + door.width / 2.0 + INTO_WALL);
        far > FLUSH_WIDENING && grid.cell_at(end).is_none_or(|cell| grid.cells()[cell] == Occupancy::Unknown)
    };
    let is_stub = soon - wider(after - STEP).max(0.0) >= STUB_WIDENING
        && [later, far].iter().all(|wider| (wider - soon).abs() < slack);
    match () {
        () if soon >= CLEAR_WIDENING + 2.0 * slack => Face::Ends { after, wider: soon.max(later) },
        () if is_stub || is_unseen() => Face::Ends { after, wider: soon },
        () if after > FLUSH_DEPTH || later.max(far) < FLUSH_WIDENING => Face::Flush,
        () => Face::Slopes,
    }
}

/// How clearly a span is a door at this angle, and how far ahead the middle of its wall lies.
fn merit(field: &DistanceField, door: &Door, budget: &Budget) -> Option<(f64, f64)> {
    let upright = |side: f64, through: f64| Some(face(field, door, side, through)).filter(|face| *face != Face::Slopes);
    let faces = [[upright(1.0, 1.0)?, upright(1.0, -1.0)?], [upright(-1.0, 1.0)?, upright(-1.0, -1.0)?]];
    let widening = faces.map(|jamb| jamb.map(|face| if let Face::Ends { wider, .. } = face { wider } else { 0.0 }));
    // The thickness and middle of each jamb that stands free on both faces.
    let free_ends = faces.map(|jamb| match jamb {
        [Face::Ends { after: ahead, .. }, Face::Ends { after: behind, .. }] => {
            Some((ahead + behind - STEP, (ahead - behind) / 2.0))
        }
        _ => None,
    });
    let is_within = |jamb: usize, thickest: f64| free_ends[jamb].is_some_and(|(thickness, _)| thickness <= thickest);
    let stands_out = |jamb: usize, by: f64| widening[jamb][0].min(widening[jamb][1]) >= by;
    let [left, right] = widening;
    let opens_into_a_room =
        left.iter().zip(right).any(|(left, right)| left.min(right) >= CLEAR_WIDENING && left + right >= ROOM_WIDENING);
    let thickest = if door.width > WIDEST_SINGLE_DOOR { THICKEST_PARTITION } else { THICKEST_WALL };
    let is_framed = (0..2).all(|jamb| is_within(jamb, thickest));
    let corner_jamb = if opens_into_a_room { ROOM_CORNER_JAMB } else { CORNER_JAMB };
    let is_in_a_corner = |jamb: usize| is_within(jamb, THICKEST_PARTITION) && stands_out(jamb, corner_jamb);
    let is_wall = |jamb: usize| {
        let (middle, side) = (free_ends[jamb].map_or(0.0, |(_, middle)| middle), [1.0, -1.0][jamb]);
        let behind = |depth: f64| door.centre.to_world(Point::new(middle, side * (door.width / 2.0 + depth)));
        let runs_on =
            is_within(jamb, THIN_WALL) && WALL_PROBES.iter().all(|&depth| field.clearance(behind(depth)) < ON_WALL);
        runs_on || !is_furniture(field, door.jambs()[jamb], budget)
    };
    let is_door = (is_framed || door.width <= WIDEST_SINGLE_DOOR && (0..2).any(is_in_a_corner)) && (0..2).all(is_wall);
    let middles: Vec<f64> = free_ends.iter().flatten().map(|&(_, middle)| middle).collect();
    let merit = widening.iter().flatten().map(|wider| wider.min(FULL_MERIT_WIDENING)).sum();
    is_door.then(|| (merit, middles.iter().sum::<f64>() / middles.len() as f64))
}

/// Whether the obstacle at `point` is small and stands free.
fn is_furniture(field: &DistanceField, point: Point, budget: &Budget) -> bool {
    let grid = field.grid();
    let Some(start) = grid.cell_at(point).and_then(|cell| grid.cell_at(field.obstacle_of(cell))) else { return false };
    let (mut seen, mut open) = (HashSet::from([start]), vec![start]);
    while let Some(cell) = open.pop() {
        if grid.is_on_ring(cell) || distance(grid.centre(cell), point) > FURNITURE_REACH || !budget.spend(1) {
            return false;
        }
        open.extend(grid.neighbours(cell).into_iter().filter(|&other| !grid.is_free_cell(other) && seen.insert(other)));
    }
    true
}
