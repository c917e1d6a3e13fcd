//! A heading-aware search for the places that no single curve gets through: it backs, spins and shunts.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::curve_search::best_curve;
use super::guide_line::Waypoint;
use super::leg::Effort;
use super::moves::{Link, Move, pose_distance};
use super::space::{STANDSTILL_COST, Space};
use crate::base::{Pose, distance};

const COARSE: Grain = Grain { metres: 0.2, radians: 0.2, most_poses: 6_000 };
const FINE: Grain = Grain { metres: 0.07, radians: 0.07, most_poses: 60_000 };
const BRIEF: Grain = Grain { most_poses: 700, ..COARSE };
/// Poses count as one within these shares of a step and of a turn.
const CELL_STEP_SHARE: f64 = 0.7;
const CELL_TURN_SHARE: f64 = 0.9;
/// Radians a metre.
const CURVATURES: [f64; 3] = [-1.9, 0.0, 1.9];
/// How many waypoints the search sets out from, is drawn to, and tries to link up with from each pose.
const SOURCES: usize = 5;
const PULLING_TARGETS: usize = 4;
const LINKED_TARGETS: usize = 3;
/// Seconds for each metre still to go. Tight places are slow, and a bolder guess searches less.
const PULL: f64 = 8.0;
const LINK_RANGE_METRES: f64 = 2.5;

/// The size of a search's steps, and how many poses it may expand.
pub struct Grain {
    metres: f64,
    radians: f64,
    most_poses: usize,
}

/// In the order in which they are tried.
pub fn grains(effort: Effort) -> &'static [Grain] {
    match effort {
        Effort::Quick => &[],
        Effort::Brief => &[BRIEF],
        Effort::Full => &[COARSE, FINE],
    }
}

/// How a waypoint is reached.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub from: usize,
    pub moves: Vec<Move>,
    /// From the start.
    pub cost: f64,
}

struct Node {
    pose: Pose,
    cost: f64,
    /// The waypoint that the search set out from.
    source: usize,
    reached_by: Option<(usize, Move)>,
}

/// A way from the waypoints reached so far to one beyond `farthest`.
pub fn shunt(
    space: &Space,
    waypoints: &[Waypoint],
    arrivals: &[Option<Arrival>],
    farthest: usize,
    &Grain { metres: step, radians: turn, most_poses }: &Grain,
) -> Option<(usize, Arrival)> {
    let targets = farthest + 1..waypoints.len();
    let pulling = || waypoints[targets.clone()].iter().take(PULLING_TARGETS);
    let remaining = |pose: Pose| pulling().map(|target| pose_distance(pose, target.pose)).fold(f64::MAX, f64::min);
    let priority = |node: &Node| Reverse(((node.cost + PULL * remaining(node.pose)) * 1000.0) as u64);
    let start = |source: usize| {
        Some(Node { pose: waypoints[source].pose, cost: arrivals[source].as_ref()?.cost, source, reached_by: None })
    };
    let mut nodes: Vec<Node> = (0..=farthest).rev().take(SOURCES).filter_map(start).collect();
    let mut open: BinaryHeap<_> = nodes.iter().enumerate().map(|(index, node)| (priority(node), index)).collect();
    let (side, sector) = (CELL_STEP_SHARE * step, CELL_TURN_SHARE * turn);
    let cell = |Pose { position, heading }| {
        [position.x / side, position.y / side, heading / sector].map(|at| at.floor() as i32)
    };
    let mut expanded = HashSet::new();
    while let Some((_, index)) = open.pop().filter(|_| expanded.len() < most_poses) {
        let Node { pose, cost, source, reached_by } = nodes[index];
        if !expanded.insert(cell(pose)) {
            continue;
        }
        let away = |target: usize| distance(pose.position, waypoints[target].pose.position);
        for target in targets.clone().filter(|&target| away(target) < LINK_RANGE_METRES).take(LINKED_TARGETS) {
            if let Some((last_moves, more)) = finish(space, pose, waypoints, target) {
                let earlier = std::iter::successors(reached_by, |&(parent, _)| nodes[parent].reached_by);
                let mut moves: Vec<Move> = earlier.map(|(_, step)| step).collect();
                moves.reverse();
                moves.extend(last_moves);
                return Some((target, Arrival { from: source, moves, cost: cost + more }));
            }
        }
        let arcs = [step, -step].map(|metres| CURVATURES.map(|curvature| Move::Arc { from: pose, metres, curvature }));
        for next in arcs.into_iter().flatten().chain([turn, -turn].map(|angle| Move::Spin { from: pose, angle })) {
            let end = next.at(1.0).0;
            if let Some(more) = (!expanded.contains(&cell(end))).then(|| space.cost(&next, f64::MAX)).flatten() {
                let changes_gear = reached_by.map_or(1.0, |(_, last)| last.gear()) != next.gear();
                let cost = cost + more + STANDSTILL_COST * f64::from(changes_gear);
                let node = Node { pose: end, cost, source, reached_by: Some((index, next)) };
                open.push((priority(&node), nodes.len()));
                nodes.push(node);
            }
        }
    }
    None
}

/// Only the goal may be backed into.
fn finish(space: &Space, from: Pose, waypoints: &[Waypoint], target: usize) -> Option<Link> {
    let (to, is_goal) = (waypoints[target].pose, target + 1 == waypoints.len());
    let by_gear = |gear: f64| {
        let curve = best_curve(space, from, to, gear, 1, f64::MAX).map(|(curve, cost)| (vec![curve], cost));
        curve.or_else(|| space.pivot(from, to, gear, f64::MAX))
    };
    by_gear(1.0).or_else(|| is_goal.then(|| by_gear(-1.0)).flatten())
}
