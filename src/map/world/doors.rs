//! Finds doors: the narrow points of the Voronoi layer that are gaps in a wall.

use std::collections::HashSet;
use std::f64::consts::PI;

use petgraph::stable_graph::NodeIndex;

use super::openings::{door_at, narrowest_span};
use super::voronoi::Voronoi;
use crate::base::{Budget, DistanceField, Point, Pose, distance};

const WIDEST_DOOR: f64 = 1.9;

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

    pub fn is_at(&self, point: Point) -> bool {
        let local = self.centre.to_local(point);
        local.x.abs() < 0.7 && local.y.abs() < self.width / 2.0
    }

    /// The heading of someone who goes through the door from the side of `point`.
    pub fn heading_from(&self, point: Point) -> f64 {
        self.centre.turned(if self.centre.to_local(point).x > 0.0 { PI } else { 0.0 }).heading
    }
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
