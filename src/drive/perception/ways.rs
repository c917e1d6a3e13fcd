//! The ways that lead away from the chair: branches of the local Voronoi graph, each cut at its first door.

use std::collections::{HashMap, VecDeque};

use petgraph::stable_graph::NodeIndex;

use super::evidence::Evidence;
use crate::base::{Chair, Direction, DistanceField, Point, Pose, Vector};
use crate::base::{angle_between, bearing, direction_fit, distance, wrap};
use crate::map::world::{Site, Voronoi, narrowest_span, voronoi};

/// How far from the chair a way is followed, in metres as is all that follows unless it says otherwise.
/// Beyond this, returns are too sparse to show doors.
const HORIZON: f64 = 4.8;
/// Near the horizon the stub of a door that is not yet seen bends a way aside, so a way without a door ends here.
const SETTLED: f64 = 3.9;
/// How far a way may run on unseen, to show that a gap widens again.
const UNSEEN: f64 = 0.7;
/// A way must lead this far from every other way, a little farther from the chair, and a door from every other door.
const DISTINCT: f64 = 1.3;
const SHORTEST_WAY: f64 = DISTINCT + 0.3;
const DOORS_APART: f64 = 0.6;
/// The line from the chair to where the ways begin is clear by this, and floor is seen if some this near it is.
const START_CLEARANCE: f64 = 0.1;
const SEEN_WITHIN: f64 = 0.07;
/// A way's last straight lies within the first of its axis. A bend within the second of the chair is one turn, not two.
const STRAIGHT_WITHIN: f64 = 0.35;
const BEND_AT_CHAIR: f64 = 1.0;
const BACKWARD_RADIANS: f64 = 2.0;
/// A way that fits a direction better than this leads there.
pub const GOOD_FIT: f64 = 0.5;
/// What it counts for to be a door when ways are merged, and to begin or to lead backward when they are put in order.
const DOOR_MERIT: f64 = 100.0;
const BEGINNING_BACKWARD: f64 = 10.0;
const LEADING_BACK: f64 = 20.0;
/// A door is the narrowest of the points round it, and the way is wider by these factors shortly before and after.
const WIDEST_DOOR: f64 = 1.5;
const WIDER_BEFORE: f64 = 1.3;
const WIDER_AFTER: f64 = 1.15;
const POINTS_ROUND_DOOR: usize = 6;
const POINTS_BEFORE_DOOR: usize = 25;
const POINTS_AFTER_DOOR: usize = 14;
/// A door that is turned so far from a way of so many points opens off it.
const OPENS_OFF_RADIANS: f64 = 1.0;
const CORRIDOR_POINTS: usize = 30;
const FEWEST_POINTS: usize = 5;
/// In points, the span that gives a heading: round a point of the way, up to a door, and up to any other end.
const HEADING_BEHIND: usize = 16;
const HEADING_AHEAD: usize = 6;
const HEADING_TO_DOOR: usize = 10;
const HEADING_TO_END: usize = 20;
const LEAST_HEADING_METRES: f64 = 0.2;

/// The radians that a way turns at the chair and where it bends most, and the metres up to that bend.
pub struct Turns {
    at_chair: f64,
    at_bend: f64,
    pub metres: f64,
}

impl Turns {
    pub fn is_backward(&self) -> bool {
        self.at_chair.abs() > BACKWARD_RADIANS || self.at_bend.abs() > BACKWARD_RADIANS
    }
}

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
        let from = self.points[index.saturating_sub(HEADING_BEHIND)];
        let to = self.points[(index + HEADING_AHEAD).min(self.points.len() - 1)];
        let heading = if distance(from, to) > LEAST_HEADING_METRES { bearing(from, to) } else { self.end.heading };
        Pose::new(self.points[index], heading)
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.points.iter().map(|&own| distance(own, point)).fold(f64::MAX, f64::min)
    }

    pub fn turns(&self, pose: Pose) -> Turns {
        let is_in_line = |point: &&Point| self.end.to_local(**point).y.abs() < STRAIGHT_WITHIN;
        let bend = self.points.iter().rev().take_while(is_in_line).last().copied().unwrap_or(self.end.position);
        let bend = self.end.advanced(self.end.to_local(bend).x).position;
        let (metres, course) = (distance(pose.position, bend), bearing(pose.position, bend));
        if metres < BEND_AT_CHAIR {
            let at_bend = wrap(self.end.heading - pose.heading);
            return Turns { at_chair: 0.0, at_bend, metres: pose.to_local(bend).x };
        }
        Turns { at_chair: wrap(course - pose.heading), at_bend: wrap(self.end.heading - course), metres }
    }

    /// How well the way fits a direction: it turns so at one place, and runs straight on at the other.
    pub fn fit(&self, pose: Pose, direction: Direction) -> f64 {
        let Turns { at_chair: first, at_bend: second, .. } = self.turns(pose);
        let straight = |angle: f64| direction_fit(Direction::FRONT, angle);
        (direction_fit(direction, first) * straight(second)).max(straight(first) * direction_fit(direction, second))
    }
}

/// Straight on first, then by nearness.
pub fn find(evidence: &Evidence, chair: &Chair, pose: Pose) -> Vec<Way> {
    let field = DistanceField::new(evidence.hopeful_grid());
    let branches = branches(&voronoi(&field), &field, evidence, chair, pose);
    let mut ways: Vec<Way> = branches.iter().filter_map(|sites| way(sites, pose.position, &field, evidence)).collect();
    // Of two branches that have hardly parted, the farther and straighter stands for both.
    let merit = |way: &Way| {
        let bend = angle_between(way.end.heading, bearing(way.points[0], way.end.position));
        DOOR_MERIT * f64::from(way.is_door) + distance(way.end.position, pose.position) - bend
    };
    ways.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut distinct: Vec<Way> = Vec::new();
    for way in ways {
        let end = way.end.position;
        // A corridor goes on even where a door opens off its very end.
        let opens_off = |door: &Way| angle_between(door.end.heading, way.end.heading) > OPENS_OFF_RADIANS;
        let passes = |other: &Way| other.is_door && opens_off(other) && way.points.len() > CORRIDOR_POINTS;
        let repeats = |other: &Way| match way.is_door {
            true => distance(other.end.position, end) < DOORS_APART,
            false => other.distance_to(end) < DISTINCT && !passes(other),
        };
        if (way.is_door || distance(end, pose.position) > SHORTEST_WAY) && !distinct.iter().any(repeats) {
            distinct.push(way);
        }
    }
    let order = |way: &Way| {
        let Turns { at_chair, metres, .. } = way.turns(pose);
        let nearness = metres.abs() + BEGINNING_BACKWARD * f64::from(at_chair.abs() > BACKWARD_RADIANS);
        let is_straight_on = way.fit(pose, Direction::FRONT) > GOOD_FIT;
        if is_straight_on { -1.0 } else { nearness + LEADING_BACK * way.fit(pose, Direction::BACK) }
    };
    distinct.sort_by(|a, b| order(a).total_cmp(&order(b)));
    distinct
}

/// The paths from the node nearest the chair to each end of what it can reach.
fn branches(graph: &Voronoi, field: &DistanceField, evidence: &Evidence, chair: &Chair, pose: Pose) -> Vec<Vec<Site>> {
    let fits = |node: NodeIndex| graph[node].clearance >= chair.half_width;
    let away = |node: &NodeIndex| distance(graph[*node].position, pose.position);
    let mut near: Vec<NodeIndex> =
        graph.node_indices().filter(|&node| fits(node) && evidence.is_free(graph[node].position)).collect();
    near.sort_by(|a, b| away(a).total_cmp(&away(b)));
    let is_in_reach = |&node: &NodeIndex| field.is_clear_between(pose.position, graph[node].position, START_CLEARANCE);
    let Some(start) = near.into_iter().find(is_in_reach) else { return Vec::new() };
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
        let nodes = std::iter::successors(Some(end), |node| (*node != start).then(|| parents[node]));
        let mut sites: Vec<Site> = nodes.map(|node| graph[node]).collect();
        sites.reverse();
        sites
    };
    ends.into_iter().map(path).collect()
}

fn is_seen_free(evidence: &Evidence, point: Point) -> bool {
    let sides = [Vector::zeros(), Vector::x(), -Vector::x(), Vector::y(), -Vector::y()];
    sides.iter().any(|side| evidence.is_free(point + side * SEEN_WITHIN))
}

fn way(sites: &[Site], from: Point, field: &DistanceField, evidence: &Evidence) -> Option<Way> {
    let is_seen = |at: Point| is_seen_free(evidence, at) && distance(at, sites[0].position) < HORIZON;
    let seen = sites.iter().take_while(|site| is_seen(site.position)).count();
    let clearances = |from: usize, to: usize| sites[from..to.min(sites.len())].iter().map(|site| site.clearance);
    let widest = |from: usize, to: usize| clearances(from, to).fold(0.0, f64::max);
    let is_door = |&at: &usize| {
        let own = sites[at].clearance;
        2.0 * own <= WIDEST_DOOR
            && clearances(at.saturating_sub(POINTS_ROUND_DOOR), at + POINTS_ROUND_DOOR).all(|other| other >= own)
            && widest(at.saturating_sub(POINTS_BEFORE_DOOR), at) >= WIDER_BEFORE * own
            && widest(at, at + POINTS_AFTER_DOOR) >= WIDER_AFTER * own
    };
    let settled = sites[..seen].iter().take_while(|site| distance(site.position, from) < SETTLED).count();
    let door = (1..sites.len().min(seen + 2)).find(is_door);
    let points: Vec<Point> = sites[..door.map_or(settled, |at| at + 1)].iter().map(|site| site.position).collect();
    let back = if door.is_some() { HEADING_TO_DOOR } else { HEADING_TO_END };
    let (&last, earlier) = (points.last()?, points[points.len().saturating_sub(back)]);
    let end = match door.map(|_| narrowest_span(field, last)) {
        Some(span) => Pose::new(span.centre.position, span.heading_from(earlier)),
        None => Pose::new(last, bearing(earlier, last)),
    };
    (points.len() >= FEWEST_POINTS).then_some(Way { points, end, is_door: door.is_some() })
}
