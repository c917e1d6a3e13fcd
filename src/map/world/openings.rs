//! Finds doors: the narrow points of the Voronoi layer that are gaps in a wall.
//!
//! Going through a door, the space widens all at once behind each jamb. Beside the corner of a
//! cupboard it widens by degrees, and along a corridor not at all.

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, PI};

use petgraph::stable_graph::NodeIndex;

use super::doors::Door;
use super::voronoi::Voronoi;
use crate::base::{Budget, DistanceField, Occupancy, Point, Pose, angle_between, bearing, distance, unit};

const STEP: f64 = 0.05;
const WIDEST_DOOR: f64 = 1.9;
const THICKEST_WALL: f64 = 0.7;
const THICKEST_PARTITION: f64 = 0.45;
/// A free-standing obstacle that fits in this radius is furniture, unless it is thin like a wall.
const FURNITURE_REACH: f64 = 2.6;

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
        // Along an even corridor every cell is a dip; one in each hand's breadth is enough.
        let patch = site.position.map(|metres| (metres / 0.2).floor() as i64);
        if is_dip && tried.insert(patch) && budget.spend(1 + doors.len()) && !is_known(&doors, site.position) {
            let door = door_at(field, &narrowest_span(field, site.position), budget);
            doors.extend(door.filter(|door| !is_known(&doors, door.centre.position)).map(|door| (node, door)));
        }
    }
    for &point in declared.iter().take_while(|_| budget.spend(narrows.len())) {
        let is_near =
            |&&node: &&NodeIndex| distance(voronoi[node].position, point) < 0.4 + voronoi[node].clearance / 2.0;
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
    let hits: Vec<Point> = (0..120).map(|step| hit(field, point, f64::from(step) * PI / 60.0)).collect();
    let by_nearness = |a: &&Point, b: &&Point| distance(**a, point).total_cmp(&distance(**b, point));
    let first = *hits.iter().min_by(by_nearness).unwrap_or(&point);
    let opposite = hits.iter().filter(|&&other| angle_between(bearing(point, other), bearing(point, first)) > 2.4);
    between(first, *opposite.min_by(by_nearness).unwrap_or(&point))
}

/// The door at a span, squared to its wall and halfway through it, if there is one.
fn door_at(field: &DistanceField, span: &Door, budget: &Budget) -> Option<Door> {
    let width_at = |depth: f64| across(field, span.centre.advanced(depth)).width;
    if width_at(0.7).min(width_at(-0.7)) < span.width + 0.2 {
        return None;
    }
    // The span may graze the edge of a thin wall.
    [0.0, 0.04, -0.04]
        .into_iter()
        .find_map(|depth| squared(field, &Door { centre: span.centre.advanced(depth), width: span.width }, budget))
}

fn squared(field: &DistanceField, span: &Door, budget: &Budget) -> Option<Door> {
    // Jambs are too short to give the wall's angle, so each likely angle is tried.
    let tried = |step: i32| {
        let turn = f64::from(step) * 0.07;
        let (merit, depth) =
            merit(field, &Door { centre: span.centre.turned(turn), width: span.width * turn.cos() }, budget)?;
        Some((turn, depth, merit.powi(4)))
    };
    let fits: Vec<(f64, f64, f64)> = (-6..=6).filter_map(tried).collect();
    let total: f64 = fits.iter().map(|fit| fit.2).sum();
    let (turn, depth) =
        fits.iter().fold((0.0, 0.0), |sum, fit| (sum.0 + fit.0 * fit.2 / total, sum.1 + fit.1 * fit.2 / total));
    let centre = span.centre.turned(turn).advanced(depth);
    let measured = across(field, centre);
    (fits.len() >= 2)
        .then(|| if (measured.width - span.width).abs() < 0.15 { measured } else { Door { centre, width: span.width } })
}

fn hit(field: &DistanceField, from: Point, way: f64) -> Point {
    from + unit(way) * field.free_run(from, way, 3.0)
}

fn between(left: Point, right: Point) -> Door {
    Door {
        centre: Pose::new(nalgebra::center(&left, &right), bearing(right, left) - FRAC_PI_2),
        width: distance(left, right),
    }
}

fn across(field: &DistanceField, pose: Pose) -> Door {
    between(hit(field, pose.position, pose.heading + FRAC_PI_2), hit(field, pose.position, pose.heading - FRAC_PI_2))
}

fn face(field: &DistanceField, door: &Door, side: f64, through: f64) -> Face {
    let grid = field.grid();
    let way = door.centre.heading + side * FRAC_PI_2;
    let room = field.free_run(door.centre.position, door.centre.heading + if through > 0.0 { 0.0 } else { PI }, 1.5);
    let from = |depth: f64| door.centre.advanced(through * depth.min(room - STEP)).position;
    let wider = |depth: f64| field.free_run(from(depth), way, 4.0) - door.width / 2.0;
    let slack = 0.04 + 0.6 * grid.resolution();
    let mut depths = (0..=(THICKEST_WALL / STEP) as u32).map(|step| f64::from(step) * STEP);
    let Some(after) = depths.find(|&depth| wider(depth) > slack) else { return Face::Flush };
    if after == 0.0 {
        return Face::Slopes;
    }
    let [soon, later, far] = [0.04 + slack, 0.25, 0.4].map(|more| wider(after + more));
    // Of a room that was scanned only through its door, all that is known is a fan.
    let is_unseen = || {
        let end = from(after + 0.4) + unit(way) * (far + door.width / 2.0 + 0.02);
        far > 0.12 && grid.cell_at(end).is_none_or(|cell| grid.cells()[cell] == Occupancy::Unknown)
    };
    let is_stub =
        soon - wider(after - STEP).max(0.0) >= 0.09 && [later, far].iter().all(|wider| (wider - soon).abs() < slack);
    match () {
        () if soon >= 0.3 + 2.0 * slack => Face::Ends { after, wider: soon.max(later) },
        () if is_stub || is_unseen() => Face::Ends { after, wider: soon },
        () if after > 0.25 || later.max(far) < 0.12 => Face::Flush,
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
    let opens_into_a_room = (0..2)
        .any(|face| widening[0][face].min(widening[1][face]) >= 0.3 && widening[0][face] + widening[1][face] >= 1.5);
    let is_framed =
        (0..2).all(|jamb| is_within(jamb, if door.width > 1.55 { THICKEST_PARTITION } else { THICKEST_WALL }));
    let is_in_a_corner = |jamb: usize| {
        is_within(jamb, THICKEST_PARTITION) && (stands_out(jamb, 0.7) || opens_into_a_room && stands_out(jamb, 0.25))
    };
    let is_wall = |jamb: usize| {
        let behind = |depth: f64| {
            door.centre.to_world(Point::new(
                free_ends[jamb].map_or(0.0, |end| end.1),
                [1.0, -1.0][jamb] * (door.width / 2.0 + depth),
            ))
        };
        let runs_on = is_within(jamb, 0.4) && [0.4, 0.8].iter().all(|&depth| field.clearance(behind(depth)) < 0.1);
        runs_on || !is_furniture(field, door.jambs()[jamb], budget)
    };
    let is_door = (is_framed || door.width <= 1.55 && (0..2).any(is_in_a_corner)) && (0..2).all(is_wall);
    let middles: Vec<f64> = free_ends.iter().flatten().map(|end| end.1).collect();
    is_door.then(|| {
        (
            widening.iter().flatten().map(|wider| wider.min(2.0)).sum(),
            middles.iter().sum::<f64>() / middles.len() as f64,
        )
    })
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
