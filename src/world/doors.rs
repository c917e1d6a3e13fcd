//! Finds doors: the narrow points of the Voronoi layer that are gaps in a wall.

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, PI};

use petgraph::stable_graph::NodeIndex;

use super::field::DistanceField;
use super::grid::Occupancy;
use super::voronoi::Voronoi;
use crate::geometry::{Point, Pose, bearing, distance, unit};

const WIDEST_DOOR: f64 = 1.9;
const THICKEST_PARTITION: f64 = 0.45;
/// A free-standing obstacle that fits in this radius is furniture, unless it is thin like a wall.
const FURNITURE_REACH: f64 = 2.6;

#[derive(Clone, Debug)]
pub struct Door {
    /// The middle of the opening, facing through it.
    pub centre: Pose,
    pub width: f64,
}

impl Door {
    pub fn jambs(&self) -> [Point; 2] {
        [0.5, -0.5].map(|side| self.centre.to_world(Point::new(0.0, side * self.width)))
    }

    /// The heading of someone who goes through the door from the side of `point`.
    pub fn heading_from(&self, point: Point) -> f64 {
        self.centre.turned(if self.centre.to_local(point).x > 0.0 { PI } else { 0.0 }).heading
    }
}

/// Each door with its node. Points in `declared` are doors whatever their shape.
pub fn find_doors(field: &DistanceField, voronoi: &Voronoi, declared: &[Point]) -> Vec<(NodeIndex, Door)> {
    let mut narrows: Vec<NodeIndex> = voronoi.node_indices().collect();
    narrows.sort_by(|&a, &b| voronoi[a].clearance.total_cmp(&voronoi[b].clearance));
    let mut doors: Vec<(NodeIndex, Door)> = Vec::new();
    let is_known = |doors: &[(NodeIndex, Door)], point: Point| {
        doors.iter().any(|(_, door)| {
            let local = door.centre.to_local(point);
            local.x.abs() < 0.7 && local.y.abs() < door.width / 2.0
        })
    };
    for &node in narrows.iter().take_while(|&&node| voronoi[node].clearance <= WIDEST_DOOR / 2.0) {
        let site = voronoi[node];
        let is_dip = voronoi.neighbors(node).all(|other| voronoi[other].clearance >= site.clearance);
        if is_dip && !is_known(&doors, site.position) {
            let opening = opening_at(field, site.position);
            let fits_the_dip = opening.width <= 2.0 * (site.clearance + 2.0 * field.grid().resolution());
            if fits_the_dip && is_gap_in_wall(field, &opening) {
                doors.push((node, opening));
            }
        }
    }
    for &point in declared {
        let is_near =
            |&&node: &&NodeIndex| distance(voronoi[node].position, point) < 0.4 + voronoi[node].clearance / 2.0;
        if let Some(&node) = narrows.iter().find(is_near).filter(|_| !is_known(&doors, point)) {
            doors.push((node, opening_at(field, voronoi[node].position)));
        }
    }
    for (node, door) in &mut doors {
        let away = |node: &NodeIndex| distance(voronoi[*node].position, door.centre.position);
        while let Some(nearer) = voronoi.neighbors(*node).find(|other| away(other) < away(node)) {
            *node = nearer;
        }
    }
    doors
}

/// The shortest span across a narrow point, squared to the wall that it interrupts.
fn opening_at(field: &DistanceField, point: Point) -> Door {
    let span = |point: Point, across: f64| {
        let [left, right] = [across, across + PI].map(|way| point + unit(way) * field.free_run(point, way, 3.0));
        Door { centre: Pose::new(nalgebra::center(&left, &right), across - FRAC_PI_2), width: distance(left, right) }
    };
    let spans = (0..60).map(|step| span(point, f64::from(step) * PI / 60.0));
    let mut door = spans.min_by(|a, b| a.width.total_cmp(&b.width)).expect("the range is not empty");
    // Jambs are too short to give an angle; the wall behind them gives it, and the door's middle.
    let behind = |side: f64| {
        let (first, last) = cross_section(field, &door, side, 0.2)?;
        (distance(first, last) <= THICKEST_PARTITION).then(|| nalgebra::center(&first, &last))
    };
    if let (Some(left), Some(right)) = (behind(1.0), behind(-1.0)) {
        let squared = span(nalgebra::center(&left, &right), bearing(right, left));
        if (squared.width - door.width).abs() < 0.15 {
            door = squared;
        }
    }
    door
}

/// The two faces of what stands `depth` behind the left (1) or right (-1) jamb.
fn cross_section(field: &DistanceField, door: &Door, side: f64, depth: f64) -> Option<(Point, Point)> {
    let left = side * (door.width / 2.0 + depth);
    let across = (-30..=30).map(|step| door.centre.to_world(Point::new(f64::from(step) * 0.02, left)));
    let mut blocked = across.filter(|&point| !field.grid().is_free(point));
    let first = blocked.next()?;
    Some((first, blocked.next_back().unwrap_or(first)))
}

#[derive(Clone, Copy, PartialEq)]
enum Jamb {
    Partition,
    Solid,
    /// A corner, a post or a piece of furniture.
    NoWall,
}

fn jamb(field: &DistanceField, door: &Door, side: f64) -> Jamb {
    let thickness = |depth| cross_section(field, door, side, depth).map(|(first, last)| distance(first, last));
    let (Some(tip), Some(behind)) = (thickness(0.07), thickness(0.25)) else { return Jamb::NoWall };
    let grid = field.grid();
    let core = grid.cell_at(door.centre.to_world(Point::new(0.0, side * (door.width / 2.0 + 0.25))));
    // Behind a scanned wall lies a wedge of unknown cells, which says nothing about the wall.
    let is_wedge = tip < 0.3
        && (tip + 0.2..1.0).contains(&behind)
        && core.is_some_and(|cell| grid.cells()[cell] == Occupancy::Occupied);
    let is_partition = tip <= THICKEST_PARTITION;
    let runs_on = is_partition && thickness(0.9).is_some();
    if is_wedge || !runs_on && is_furniture(field, door.centre.to_world(Point::new(0.0, side * door.width / 2.0))) {
        Jamb::NoWall
    } else if is_partition {
        Jamb::Partition
    } else {
        Jamb::Solid
    }
}

fn is_gap_in_wall(field: &DistanceField, door: &Door) -> bool {
    // How much wider the space gets at each jamb, on each face of the wall.
    let widening = [1.0, -1.0].map(|face| {
        [FRAC_PI_2, -FRAC_PI_2].map(|side| {
            let spots = [0.2, 0.35, 0.5, 0.7].map(|depth| door.centre.advanced(face * depth).position);
            let runs = spots.map(|spot| field.free_run(spot, door.centre.heading + side, 4.0));
            runs.into_iter().fold(0.0, f64::max) - door.width / 2.0
        })
    });
    let stands_out = |jamb: usize, by: f64| widening.iter().all(|face| face[jamb] >= by);
    let jambs = [1.0, -1.0].map(|side| jamb(field, door, side));
    let is_thin = jambs.map(|jamb| jamb == Jamb::Partition);
    let opens_into_a_room = widening.iter().any(|face| face[0].min(face[1]) >= 0.3 && face[0] + face[1] >= 1.5);
    let is_framed = stands_out(0, 0.12) && stands_out(1, 0.12);
    let is_in_a_corner =
        (0..2).any(|jamb| is_thin[jamb] && (stands_out(jamb, 0.7) || opens_into_a_room && stands_out(jamb, 0.25)));
    let is_in_walls = !jambs.contains(&Jamb::NoWall);
    let is_wide_and_frameless = door.width > 1.55 && !(is_framed && is_thin == [true, true]);
    (is_framed || is_in_a_corner) && !is_wide_and_frameless && is_in_walls
}

/// Whether the obstacle at `point` is small and stands free.
fn is_furniture(field: &DistanceField, point: Point) -> bool {
    let grid = field.grid();
    let Some(start) = grid.cell_at(point).and_then(|cell| grid.cell_at(field.obstacle_of(cell))) else { return false };
    let (mut seen, mut open) = (HashSet::from([start]), vec![start]);
    while let Some(cell) = open.pop() {
        if grid.is_on_ring(cell) || distance(grid.centre(cell), point) > FURNITURE_REACH {
            return false;
        }
        open.extend(grid.neighbours(cell).into_iter().filter(|&other| !grid.is_free_cell(other) && seen.insert(other)));
    }
    true
}
