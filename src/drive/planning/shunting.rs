//! A heading-aware search for the places that no single curve gets through: it backs, spins and shunts.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::curve_search::{Breadth, best_curve};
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
/// Radians a metre. Only the gentle ones lead away from a wall that the chair is side-on to, so they are tried when it is tight.
const CURVATURES: [f64; 5] = [0.0, -1.9, 1.9, -0.4, 0.4];
const USUAL_CURVATURES: usize = 3;
/// How many waypoints the search sets out from, is drawn to, and tries to link up with from each pose.
const SOURCES: usize = 5;
const PULLING_TARGETS: usize = 4;
const LINKED_TARGETS: usize = 3;
/// Seconds for each metre still to go. Tight places are slow, and a bolder guess searches less.
const PULL: f64 = 8.0;
/// What the rest of the guide line is taken to cost, and how many more poses are tried once a way is found.
const ONWARD_SECONDS_A_METRE: f64 = 1.6;
const SECOND_THOUGHTS: usize = 150;
const LINK_RANGE_METRES: f64 = 2.5;
const TIGHT_METRES: f64 = 0.1;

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

/// A waypoint at one end of a search, with the seconds that lie beyond it.
#[derive(Clone, Copy)]
struct End {
    waypoint: usize,
    pose: Pose,
    cost: f64,
}

struct Node {
    pose: Pose,
    cost: f64,
    /// The waypoint that the search set out from.
    source: usize,
    reached_by: Option<(usize, Move)>,
}

/// A way between two waypoints.
struct Found {
    source: usize,
    target: usize,
    /// In the order in which they are driven.
    moves: Vec<Move>,
    /// With the source's cost, and with the target's too.
    cost: f64,
    total: f64,
}

/// A way from the waypoints reached so far to one beyond `farthest`.
pub fn shunt(
    space: &Space,
    waypoints: &[Waypoint],
    arrivals: &[Option<Arrival>],
    farthest: usize,
    grain: &Grain,
) -> Option<(usize, Arrival)> {
    let (last, end) =
        (waypoints.len() - 1, |waypoint: usize, cost| End { waypoint, pose: waypoints[waypoint].pose, cost });
    let reached = |waypoint: usize| Some(end(waypoint, arrivals[waypoint].as_ref()?.cost));
    let behind: Vec<End> = (0..=farthest).rev().take(SOURCES).filter_map(reached).collect();
    // A way out of a tight place is much easier to find than a way in, so to a tight goal the search runs backwards.
    let is_tight = space.clearance(waypoints[last].pose) < TIGHT_METRES;
    let search = Search { space, goal: last, is_backward: true };
    let into_the_goal = (is_tight && waypoints[last].along - waypoints[farthest].along < LINK_RANGE_METRES)
        .then(|| search.run(&[end(last, 0.0)], &behind, grain))
        .flatten()
        .map(|found| (last, Arrival { from: found.target, moves: found.moves, cost: found.total }));
    into_the_goal.or_else(|| {
        let onward = |waypoint: usize| end(waypoint, -ONWARD_SECONDS_A_METRE * waypoints[waypoint].along);
        let ahead: Vec<End> = (farthest + 1..=last).map(onward).collect();
        let found = Search { is_backward: false, ..search }.run(&behind, &ahead, grain)?;
        Some((found.target, Arrival { from: found.source, moves: found.moves, cost: found.cost }))
    })
}

struct Search<'a> {
    space: &'a Space<'a>,
    goal: usize,
    /// It runs against the way in which the chair will drive.
    is_backward: bool,
}

impl Search<'_> {
    /// The likeliest targets come first.
    fn run(
        &self,
        sources: &[End],
        targets: &[End],
        &Grain { metres: step, radians: turn, mut most_poses }: &Grain,
    ) -> Option<Found> {
        let pulling = || targets.iter().take(PULLING_TARGETS);
        let remaining = |pose: Pose| pulling().map(|target| pose_distance(pose, target.pose)).fold(f64::MAX, f64::min);
        let priority = |node: &Node| Reverse(((node.cost + PULL * remaining(node.pose)) * 1000.0) as u64);
        let start = |&End { waypoint, pose, cost }: &End| Node { pose, cost, source: waypoint, reached_by: None };
        let mut nodes: Vec<Node> = sources.iter().map(start).collect();
        let mut open: BinaryHeap<_> = nodes.iter().enumerate().map(|(index, node)| (priority(node), index)).collect();
        let (side, sector) = (CELL_STEP_SHARE * step, CELL_TURN_SHARE * turn);
        let cell = |Pose { position, heading }| {
            [position.x / side, position.y / side, heading / sector].map(|at| at.floor() as i32)
        };
        let (mut expanded, mut best): (HashSet<[i32; 3]>, Option<Found>) = (HashSet::new(), None);
        while let Some((_, index)) =
            open.pop().filter(|_| expanded.len() < most_poses && !self.space.budget.is_overdrawn())
        {
            let Node { pose, cost, source, reached_by } = nodes[index];
            if !expanded.insert(cell(pose)) {
                continue;
            }
            let gear = reached_by.map_or(1.0, |(_, last)| last.gear());
            let is_in_range = |target: &&End| distance(pose.position, target.pose.position) < LINK_RANGE_METRES;
            for target in targets.iter().filter(is_in_range).take(LINKED_TARGETS) {
                let bound = best.as_ref().map_or(f64::MAX, |best| best.total - cost - target.cost);
                let Some((link, more)) = self.link(pose, gear, target, bound) else { continue };
                let earlier = std::iter::successors(reached_by, |&(parent, _)| nodes[parent].reached_by);
                let mut moves: Vec<Move> = earlier.map(|(_, step)| step).collect();
                if self.is_backward {
                    moves = [link, moves].concat();
                } else {
                    moves = moves.into_iter().rev().chain(link).collect();
                }
                best = Some(Found {
                    source,
                    target: target.waypoint,
                    moves,
                    cost: cost + more,
                    total: cost + more + target.cost,
                });
                // The first way is seldom the best, so the search goes on a little.
                most_poses = most_poses.min(expanded.len() + SECOND_THOUGHTS);
            }
            let bends = &CURVATURES
                [..if self.space.clearance(pose) < TIGHT_METRES { CURVATURES.len() } else { USUAL_CURVATURES }];
            let arcs = bends
                .iter()
                .flat_map(|&curvature| [step, -step].map(|metres| Move::Arc { from: pose, metres, curvature }));
            for next in arcs.chain([turn, -turn].map(|angle| Move::Spin { from: pose, angle })) {
                let (end, driven) = (next.at(1.0).0, if self.is_backward { next.undone() } else { next });
                if let Some(more) =
                    (!expanded.contains(&cell(end))).then(|| self.space.cost(&driven, f64::MAX)).flatten()
                {
                    let cost = cost + more + STANDSTILL_COST * f64::from(gear != driven.gear());
                    let node = Node { pose: end, cost, source, reached_by: Some((index, driven)) };
                    open.push((priority(&node), nodes.len()));
                    nodes.push(node);
                }
            }
        }
        best
    }

    /// Between a target and a pose that the search has reached in `own_gear`. Only the goal may be backed into.
    fn link(&self, pose: Pose, own_gear: f64, target: &End, bound: f64) -> Option<Link> {
        let (from, to) = if self.is_backward { (target.pose, pose) } else { (pose, target.pose) };
        let by_gear = |gear: f64| {
            let change = STANDSTILL_COST * f64::from(gear != own_gear);
            let curve = best_curve(self.space, from, to, gear, Breadth::One, bound - change);
            curve.map(|(curve, cost)| (vec![curve], cost + change)).or_else(|| self.space.pivot(from, to, gear, bound))
        };
        by_gear(1.0).or_else(|| (self.is_backward || target.waypoint == self.goal).then(|| by_gear(-1.0)).flatten())
    }
}
