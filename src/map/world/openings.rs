//! Finds doors: the narrow points of the Voronoi layer that are gaps in a wall.
//!
//! Going through a door, the space widens all at once behind each jamb. Beside the corner of a
//! cupboard it widens by degrees, and along a corridor not at all. Lengths are in metres.

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, PI};

use petgraph::stable_graph::NodeIndex;

use super::doors::{Door, SPAN_REACH_METRES};
use super::gaps::{self, are_one, gap_at};
use super::voronoi::Voronoi;
use crate::base::{Budget, DistanceField, Linear, Occupancy, Point, Ranked, angle_between, bearing, distance, unit};

const WIDEST_DOOR: f64 = 1.9;
/// A wider door needs two jambs, and those no thicker than a partition.
const WIDEST_SINGLE_DOOR: f64 = 1.55;
const THICKEST_WALL: f64 = 0.7;
const THICKEST_PARTITION: f64 = 0.45;
/// Along an even corridor every cell is a dip; one in each hand's breadth is enough.
const TRY_SPACING: f64 = 0.2;
/// From a declared door to its narrow point, by the clearance there.
const DECLARED_REACH: Linear = Linear { base: 0.4, rate: 0.5 };

/// The rays in half a turn that seek a span, and the least angle between the span's two ends.
const HALF_RAYS: u32 = 60;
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

/// Each door with its node. Points in `declared` are doors whatever their shape. `field` is without furniture.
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
            let door = door_at(field, &narrowest_span(field, site.position));
            doors.extend(door.filter(|door| !is_known(&doors, door.centre.position)).map(|door| (node, door)));
        }
    }
    let tight = narrows.iter().take_while(|&&node| voronoi[node].clearance <= gaps::WIDTHS.end() / 2.0);
    let unknown = tight.filter(|&&node| budget.spend(doors.len()) && !is_known(&doors, voronoi[node].position));
    let mut gaps: Vec<_> =
        unknown.filter_map(|&node| Some((gap_at(field, voronoi[node].position, budget)?, node))).collect();
    gaps.sort_by(|((a, _), _), ((b, _), _)| b.total_cmp(a));
    for ((_, gap), node) in gaps {
        if budget.spend(doors.len()) && !doors.iter().any(|(_, door)| are_one(door, &gap)) {
            doors.push((node, gap));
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
    let end = |way: f64| point + unit(way) * field.free_run(point, way, SPAN_REACH_METRES);
    let ends: Vec<Point> = (0..2 * HALF_RAYS).map(|ray| end(f64::from(ray) * PI / f64::from(HALF_RAYS))).collect();
    let away = |end: &Point| distance(*end, point);
    let first = *ends.iter().least_by(away).unwrap_or(&point);
    let opposite =
        ends.iter().filter(|&&other| angle_between(bearing(point, other), bearing(point, first)) > OPPOSITE_RADIANS);
    Door::between(first, *opposite.least_by(away).unwrap_or(&point))
}

/// The door at a span, squared to its wall and halfway through it, if there is one.
fn door_at(field: &DistanceField, span: &Door) -> Option<Door> {
    let width_at = |depth: f64| Door::across(field, span.centre.advanced(depth)).width;
    if span.width > WIDEST_DOOR + SAME_WIDTH
        || width_at(THICKEST_WALL).min(width_at(-THICKEST_WALL)) < span.width + LEAST_WIDENING
    {
        return None;
    }
    GRAZING_SHIFTS
        .into_iter()
        .find_map(|depth| squared(field, &Door { centre: span.centre.advanced(depth), width: span.width }))
}

fn squared(field: &DistanceField, span: &Door) -> Option<Door> {
    // Jambs are too short to give the wall's angle, so each likely angle is tried.
    let tried = |step: i32| {
        let turn = f64::from(step) * TURN_RADIANS;
        let (merit, depth) = merit(field, &Door { centre: span.centre.turned(turn), width: span.width * turn.cos() })?;
        Some((turn, depth, merit.powi(MERIT_POWER)))
    };
    let fits: Vec<(f64, f64, f64)> = (-TURNS..=TURNS).filter_map(tried).collect();
    let total: f64 = fits.iter().map(|&(.., weight)| weight).sum();
    let (mut turn, mut depth) = (0.0, 0.0);
    for &(its_turn, its_depth, weight) in &fits {
        (turn, depth) = (turn + its_turn * weight / total, depth + its_depth * weight / total);
    }
    let centre = span.centre.turned(turn).advanced(depth);
    let measured = Door::across(field, centre);
    let agrees = (measured.width - span.width).abs() < SAME_WIDTH;
    (fits.len() >= FEWEST_ANGLES).then_some(if agrees { measured } else { Door { centre, width: span.width } })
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
fn merit(field: &DistanceField, door: &Door) -> Option<(f64, f64)> {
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
    let is_door = is_framed || door.width <= WIDEST_SINGLE_DOOR && (0..2).any(is_in_a_corner);
    let middles: Vec<f64> = free_ends.iter().flatten().map(|&(_, middle)| middle).collect();
    let merit = widening.iter().flatten().map(|wider| wider.min(FULL_MERIT_WIDENING)).sum();
    is_door.then(|| (merit, middles.iter().sum::<f64>() / middles.len() as f64))
}
