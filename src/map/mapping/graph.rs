//! The pose graph: measured steps between frames, and the poses that agree with them best.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::{Matrix3, Vector3};
use petgraph::graph::UnGraph;

use crate::base::{Pose, angle_between, distance, unit};
use crate::map::steps::{Leeway, PINNED, length, offset, shifted};

/// The squared error, in standard deviations, at which an edge has lost half its say.
const DOUBT: f64 = 12.0;
/// A step whose heading is unsure by a radian more than a sure one's counts as a drive of this length.
const METRES_PER_RADIAN: f64 = 300.0;
const SURE_RADIANS: f64 = 0.02;
const SHORTEST_EDGE_METRES: f64 = 0.2;
const LONGEST_EDGE_METRES: f64 = 1e3;
const UNLIKE_METRES_A_RADIAN: f64 = 0.5;
/// Relaxing ends once no pose moves by so many metres or radians.
const CONVERGED: f64 = 3e-3;
const MOST_ROUNDS: usize = 10;
const BELIEVING_ROUNDS: usize = 2;

/// A pose in some frame, with the inverse of its covariance along that frame's axes.
#[derive(Clone, Copy)]
pub struct Measurement {
    pub pose: Pose,
    pub information: Matrix3<f64>,
}

impl Measurement {
    pub fn within(pose: Pose, spread: Leeway) -> Self {
        Self { pose, information: spread.diagonal(|sigma| sigma.powi(-2)) }
    }

    /// The squared distance to a pose, in standard deviations.
    pub fn surprise(&self, pose: Pose) -> f64 {
        let error = offset(self.pose, pose);
        error.dot(&(self.information * error))
    }
}

/// How unlike the views from two poses are, in metres.
pub fn unlikeness(a: Pose, b: Pose) -> f64 {
    distance(a.position, b.position) + UNLIKE_METRES_A_RADIAN * angle_between(a.heading, b.heading)
}

/// Frame `to` as seen from frame `from`.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub measure: Measurement,
}

/// Invariant: edges join every pose to the first, which stays where it is.
#[derive(Clone, Default)]
pub struct Graph {
    pub poses: Vec<Pose>,
    pub edges: Vec<Edge>,
}

impl Graph {
    pub fn step(&self, from: usize, to: usize) -> Pose {
        self.poses[from].step_to(self.poses[to])
    }

    pub fn surprise(&self, edge: &Edge) -> f64 {
        edge.measure.surprise(self.step(edge.from, edge.to))
    }

    /// What `relax` lowers.
    pub fn strain(&self) -> f64 {
        self.edges.iter().map(|edge| DOUBT * (self.surprise(edge) / DOUBT).ln_1p()).sum()
    }

    /// Metres along the edges from one frame to every other, over which errors have added up.
    pub fn separations(&self, start: usize) -> Vec<f64> {
        // In whole millimetres, whose sums do not depend on the order of the search.
        let mut ways = UnGraph::<(), u64>::default();
        let frames: Vec<_> = self.poses.iter().map(|_| ways.add_node(())).collect();
        for edge in &self.edges {
            // Turning on the spot adds error too, and a step that no scan confirmed adds much.
            let unsure_metres = METRES_PER_RADIAN * (edge.measure.information.m33.max(1.0).powf(-0.5) - SURE_RADIANS);
            let metres = length(edge.measure.pose).max(unsure_metres).clamp(SHORTEST_EDGE_METRES, LONGEST_EDGE_METRES);
            ways.add_edge(frames[edge.from], frames[edge.to], (1000.0 * metres) as u64);
        }
        let least = petgraph::algo::dijkstra(&ways, frames[start], None, |way| *way.weight());
        frames.iter().map(|frame| least.get(frame).map_or(u64::MAX, |&way| way) as f64 / 1000.0).collect()
    }

    /// Gauss-Newton, in which an edge that disagrees with the rest counts for less and less.
    /// The last `fresh` edges are believed at first, or the error they are there to mend would silence them.
    pub fn relax(&mut self, fresh: usize) {
        for round in 0..MOST_ROUNDS {
            let mut system = System::new(self.poses.len());
            for (index, edge) in self.edges.iter().enumerate() {
                let is_believed = round < BELIEVING_ROUNDS && index + fresh >= self.edges.len();
                self.add_to(&mut system, edge, if is_believed { 1.0 } else { DOUBT / (DOUBT + self.surprise(edge)) });
            }
            let Some(corrections) = system.solved() else { return };
            for (pose, &correction) in self.poses.iter_mut().zip(&corrections) {
                *pose = shifted(*pose, correction);
            }
            if corrections.iter().all(|correction| correction.amax() < CONVERGED) {
                return;
            }
        }
    }

    fn add_to(&self, system: &mut System, &Edge { from, to, measure }: &Edge, weight: f64) {
        let (step, forward) = (self.step(from, to), unit(self.poses[from].heading));
        let by_to = Matrix3::new(forward.x, forward.y, 0.0, -forward.y, forward.x, 0.0, 0.0, 0.0, 1.0);
        let mut by_from = -by_to;
        (by_from.m13, by_from.m23) = (step.position.y, -step.position.x);
        for (row, slope) in [(from, by_from), (to, by_to)] {
            let weighed = slope.transpose() * measure.information * weight;
            system.pulls[row] -= weighed * offset(measure.pose, step);
            for (column, other) in [(from, by_from), (to, by_to)] {
                *system.rows[row].entry(column).or_default() += weighed * other;
            }
        }
    }
}

/// Sparse normal equations, in blocks of one pose.
struct System {
    rows: Vec<BTreeMap<usize, Matrix3<f64>>>,
    pulls: Vec<Vector3<f64>>,
}

impl System {
    fn new(count: usize) -> Self {
        let mut rows = vec![BTreeMap::new(); count];
        rows[0].insert(0, Matrix3::identity() * PINNED);
        Self { rows, pulls: vec![Vector3::zeros(); count] }
    }

    /// Eliminates the pose with the fewest neighbours first, which keeps the rows short.
    fn solved(mut self) -> Option<Vec<Vector3<f64>>> {
        let mut waiting: BTreeSet<(usize, usize)> = self.rows.iter().map(BTreeMap::len).zip(0..).collect();
        let mut eliminated = Vec::new();
        while let Some((_, pivot)) = waiting.pop_first() {
            let mut row = std::mem::take(&mut self.rows[pivot]);
            let inverse = row.remove(&pivot)?.cholesky()?.inverse();
            let (row, pull): (Vec<_>, _) = (row.into_iter().collect(), self.pulls[pivot]);
            for &(neighbour, block) in &row {
                let (factor, changed) = (block.transpose() * inverse, &mut self.rows[neighbour]);
                waiting.remove(&(changed.len(), neighbour));
                changed.remove(&pivot);
                for (column, block) in &row {
                    *changed.entry(*column).or_default() -= factor * block;
                }
                self.pulls[neighbour] -= factor * pull;
                waiting.insert((changed.len(), neighbour));
            }
            eliminated.push((pivot, inverse, row));
        }
        for (pivot, inverse, row) in eliminated.into_iter().rev() {
            let known: Vector3<f64> = row.iter().map(|(column, block)| block * self.pulls[*column]).sum();
            self.pulls[pivot] = inverse * (self.pulls[pivot] - known);
        }
        self.pulls.iter().all(|pull| pull.sum().is_finite()).then_some(self.pulls)
    }
}
