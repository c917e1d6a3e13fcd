//! The ways that lead away from the chair: branches of the local Voronoi graph, each cut at its first door.

use std::collections::{HashMap, VecDeque};

use petgraph::stable_graph::NodeIndex;

use super::evidence::Evidence;
use crate::base::{
    Chair, Direction, DistanceField, Point, Pose, angle_between, bearing, direction_fit, distance, wrap,
};
use crate::map::world::{Site, Voronoi, narrowest_span, voronoi};

/// How far from the chair a way is followed. Beyond this, returns are too sparse to show doors.
const HORIZON: f64 = 4.8;
/// Near the horizon the stub of a door that is not yet seen bends a way aside, so a way without a door ends here.
const SETTLED: f64 = 3.9;
/// How far a way may run on unseen, to show that a gap widens again.
const UNSEEN: f64 = 0.7;
/// A way must lead this far from the chair, and from every other way.
const DISTINCT: f64 = 1.3;
const WIDEST_DOOR: f64 = 1.5;

#[derive(Clone, Debug)]
pub struct Way {
    /// From near the chair to the end, a cell apart. Never empty.
    pub points: Vec<Point>,
    /// At the end, facing on.
    pub end: Pose,
    pub is_door: bool,
}

impl Way {
    /// The pose at one of the points, facing along the way.
    pub fn pose_at(&self, index: usize) -> Pose {
        let last = self.points.len() - 1;
        let (from, to) = (self.points[index.saturating_sub(16)], self.points[last.min(index + 6)]);
        Pose::new(self.points[index], if distance(from, to) > 0.2 { bearing(from, to) } else { self.end.heading })
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.points.iter().map(|&own| distance(own, point)).fold(f64::MAX, f64::min)
    }

    /// The turn at the chair, and the turn where the way bends most, with the metres up to that bend.
    pub fn turns(&self, pose: Pose) -> ([f64; 2], f64) {
        let stray = |point: &&Point| self.end.to_local(**point).y.abs() < 0.35;
        let bend = self.points.iter().rev().take_while(stray).last().copied().unwrap_or(self.end.position);
        let bend = self.end.advanced(self.end.to_local(bend).x).position;
        let approach = distance(pose.position, bend);
        // A bend at the chair itself is one turn, not two.
        if approach < 1.0 {
            return ([0.0, wrap(self.end.heading - pose.heading)], pose.to_local(bend).x);
        }
        let course = bearing(pose.position, bend);
        ([wrap(course - pose.heading), wrap(self.end.heading - course)], approach)
    }

    /// How well the way fits a direction: it turns so at one place, and runs straight on at the other.
    pub fn fit(&self, pose: Pose, direction: Direction) -> f64 {
        let [first, second] = self.turns(pose).0;
        let straight = |angle: f64| direction_fit(Direction::FRONT, angle);
        (direction_fit(direction, first) * straight(second)).max(straight(first) * direction_fit(direction, second))
    }
}

/// Straight on first, then by nearness.
pub fn find(evidence: &Evidence, chair: &Chair, pose: Pose) -> Vec<Way> {
    let field = DistanceField::new(evidence.hopeful_grid());
    let graph = voronoi(&field);
    let mut ways: Vec<Way> = branches(&graph, &field, evidence, chair, pose)
        .iter()
        .filter_map(|sites| way(sites, pose.position, &field, evidence))
        .collect();
    // Of two branches that have hardly parted, the farther and straighter stands for both.
    let merit = |way: &Way| {
        let bend = angle_between(way.end.heading, bearing(way.points[0], way.end.position));
        100.0 * f64::from(way.is_door) + distance(way.end.position, pose.position) - bend
    };
    ways.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut distinct: Vec<Way> = Vec::new();
    for way in ways {
        let end = way.end.position;
        let repeats = |other: &Way| {
            if way.is_door {
                distance(other.end.position, end) < 0.6
            } else {
                other.distance_to(end) < DISTINCT && !is_passed_by(other, &way)
            }
        };
        if (way.is_door || distance(end, pose.position) > DISTINCT + 0.3) && !distinct.iter().any(repeats) {
            distinct.push(way);
        }
    }
    let order = |way: &Way| {
        let ([first, _], metres) = way.turns(pose);
        if way.fit(pose, Direction::FRONT) > 0.5 {
            -1.0
        } else {
            metres.abs() + 10.0 * f64::from(first.abs() > 2.0) + 20.0 * way.fit(pose, Direction::BACK)
        }
    };
    distinct.sort_by(|a, b| order(a).total_cmp(&order(b)));
    distinct
}

/// A corridor goes on even where a door opens off its very end.
fn is_passed_by(door: &Way, corridor: &Way) -> bool {
    door.is_door && angle_between(door.end.heading, corridor.end.heading) > 1.0 && corridor.points.len() > 30
}

/// The paths from the node nearest the chair to each end of what it can reach.
fn branches(graph: &Voronoi, field: &DistanceField, evidence: &Evidence, chair: &Chair, pose: Pose) -> Vec<Vec<Site>> {
    let fits = |node: NodeIndex| graph[node].clearance >= chair.half_width;
    let away = |node: &NodeIndex| distance(graph[*node].position, pose.position);
    let mut near: Vec<NodeIndex> =
        graph.node_indices().filter(|&node| fits(node) && evidence.is_free(graph[node].position)).collect();
    near.sort_by(|a, b| away(a).total_cmp(&away(b)));
    let Some(start) = near.into_iter().find(|&node| field.is_clear_between(pose.position, graph[node].position, 0.1))
    else {
        return Vec::new();
    };
    let mut parents: HashMap<NodeIndex, NodeIndex> = HashMap::from([(start, start)]);
    let mut open = VecDeque::from([(start, 0.0)]);
    let mut ends = Vec::new();
    while let Some((node, unseen)) = open.pop_front() {
        let before = open.len();
        for next in graph.neighbors(node).filter(|&next| fits(next) && away(&next) < HORIZON + UNSEEN) {
            let is_seen = unseen == 0.0 && away(&next) < HORIZON && is_seen_free(evidence, graph[next].position);
            let unseen = if is_seen { 0.0 } else { unseen + distance(graph[node].position, graph[next].position) };
            if unseen <= UNSEEN && !parents.contains_key(&next) {
                parents.insert(next, node);
                open.push_back((next, unseen));
            }
        }
        ends.extend((open.len() == before).then_some(node));
    }
    let path = |end: NodeIndex| {
        let mut sites: Vec<Site> = std::iter::successors(Some(end), |node| (*node != start).then(|| parents[node]))
            .map(|node| graph[node])
            .collect();
        sites.reverse();
        sites
    };
    ends.into_iter().map(path).collect()
}

fn is_seen_free(evidence: &Evidence, point: Point) -> bool {
    [(0.0, 0.0), (0.07, 0.0), (-0.07, 0.0), (0.0, 0.07), (0.0, -0.07)]
        .iter()
        .any(|&(x, y)| evidence.is_free(Point::new(point.x + x, point.y + y)))
}

fn way(sites: &[Site], from: Point, field: &DistanceField, evidence: &Evidence) -> Option<Way> {
    let seen = sites
        .iter()
        .take_while(|site| {
            is_seen_free(evidence, site.position) && distance(site.position, sites[0].position) < HORIZON
        })
        .count();
    let clearances = |from: usize, to: usize| sites[from..to.min(sites.len())].iter().map(|site| site.clearance);
    let widest = |from: usize, to: usize| clearances(from, to).fold(0.0, f64::max);
    let is_door = |&at: &usize| {
        let own = sites[at].clearance;
        let is_narrowest = clearances(at.saturating_sub(6), at + 6).all(|other| other >= own);
        2.0 * own <= WIDEST_DOOR
            && is_narrowest
            && widest(at.saturating_sub(25), at) >= 1.3 * own
            && widest(at, at + 14) >= 1.15 * own
    };
    let settled = sites[..seen].iter().take_while(|site| distance(site.position, from) < SETTLED).count();
    let door = (1..sites.len().min(seen + 2)).find(is_door);
    let points: Vec<Point> = sites[..door.map_or(settled, |at| at + 1)].iter().map(|site| site.position).collect();
    let (&last, earlier) = (points.last()?, points[points.len().saturating_sub(if door.is_some() { 10 } else { 20 })]);
    let end = match door.map(|_| narrowest_span(field, last)) {
        Some(span) => Pose::new(span.centre.position, span.heading_from(earlier)),
        None => Pose::new(last, bearing(earlier, last)),
    };
    (points.len() > 4).then_some(Way { points, end, is_door: door.is_some() })
}
