//! A heading-aware search for the places that no single curve gets through: it backs, spins and shunts.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::curve_search::best_curve;
use super::guide::Waypoint;
use super::leg::Effort;
use super::moves::Move;
use super::space::{STANDSTILL_COST, Space};
use crate::base::{Pose, angle_between, distance};

/// Step in metres, turn in radians, and most poses expanded: coarse first, then fine.
const GRAINS: [(f64, f64, usize); 2] = [(0.2, 0.2, 6_000), (0.07, 0.07, 60_000)];
const BRIEF: (f64, f64, usize) = (0.2, 0.2, 700);
/// Seconds for each metre still to go. Tight places are slow, and a bolder guess searches less.
const PULL: f64 = 8.0;
const LINK_RANGE: f64 = 2.5;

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
    effort: Effort,
) -> Option<(usize, Arrival)> {
    let grains = match effort {
        Effort::Quick => &[][..],
        Effort::Brief => &[BRIEF],
        Effort::Full => &GRAINS,
    };
    grains.iter().copied().find_map(|grain| search(space, waypoints, arrivals, farthest, grain))
}

fn search(
    space: &Space,
    waypoints: &[Waypoint],
    arrivals: &[Option<Arrival>],
    farthest: usize,
    (step, turn, budget): (f64, f64, usize),
) -> Option<(usize, Arrival)> {
    let targets = farthest + 1..waypoints.len();
    let remaining = |pose: Pose| {
        let off = |target: &Waypoint| {
            distance(pose.position, target.pose.position) + 0.5 * angle_between(pose.heading, target.pose.heading)
        };
        waypoints[targets.clone()].iter().take(4).map(off).fold(f64::MAX, f64::min)
    };
    let priority = |node: &Node| Reverse(((node.cost + PULL * remaining(node.pose)) * 1000.0) as u64);
    let sources = (0..=farthest).rev().take(5);
    let mut nodes: Vec<Node> = sources
        .filter_map(|source| {
            Some(Node { pose: waypoints[source].pose, cost: arrivals[source].as_ref()?.cost, source, reached_by: None })
        })
        .collect();
    let mut open: BinaryHeap<_> = nodes.iter().enumerate().map(|(index, node)| (priority(node), index)).collect();
    let cell = |pose: Pose| {
        [pose.position.x / (0.7 * step), pose.position.y / (0.7 * step), pose.heading / (0.9 * turn)]
            .map(|value| value.floor() as i32)
    };
    let mut expanded = HashSet::new();
    while let Some((_, index)) = open.pop().filter(|_| expanded.len() < budget) {
        let Node { pose, cost, source, reached_by } = nodes[index];
        if !expanded.insert(cell(pose)) {
            continue;
        }
        let in_range =
            targets.clone().filter(|&target| distance(pose.position, waypoints[target].pose.position) < LINK_RANGE);
        for target in in_range.take(3) {
            if let Some((last_moves, more)) = finish(space, pose, waypoints[target].pose, target + 1 == waypoints.len())
            {
                let earlier =
                    std::iter::successors(reached_by, |&(parent, _)| nodes[parent].reached_by).map(|(_, step)| step);
                let mut moves: Vec<Move> = earlier.collect();
                moves.reverse();
                moves.extend(last_moves);
                return Some((target, Arrival { from: source, moves, cost: cost + more }));
            }
        }
        let arcs = [step, -step]
            .into_iter()
            .flat_map(|metres| [-1.9, 0.0, 1.9].map(|curvature| Move::Arc { from: pose, metres, curvature }));
        for next in arcs.chain([turn, -turn].map(|angle| Move::Spin { from: pose, angle })) {
            let end = next.at(1.0).0;
            if let Some(more) = (!expanded.contains(&cell(end))).then(|| space.cost(&next, f64::MAX)).flatten() {
                let changes_gear = reached_by.map_or(1.0, |(_, last)| last.gear()) != next.gear();
                let node = Node {
                    pose: end,
                    cost: cost + more + STANDSTILL_COST * f64::from(changes_gear),
                    source,
                    reached_by: Some((index, next)),
                };
                open.push((priority(&node), nodes.len()));
                nodes.push(node);
            }
        }
    }
    None
}

fn finish(space: &Space, from: Pose, to: Pose, is_goal: bool) -> Option<(Vec<Move>, f64)> {
    let by_gear = |gear: f64| {
        let curve = best_curve(space, from, to, gear, 1, f64::MAX).map(|(curve, cost)| (vec![curve], cost));
        curve.or_else(|| space.pivot(from, to, gear, f64::MAX))
    };
    by_gear(1.0).or_else(|| is_goal.then(|| by_gear(-1.0)).flatten())
}
