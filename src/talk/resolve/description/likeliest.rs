//! Runs petgraph's Dijkstra search on a graph that is unfolded only as far as the search gets.

use std::collections::HashSet;
use std::hash::Hash;
use std::ops::{Add, ControlFlow};

use petgraph::algo::dijkstra::with_dynamic_goal;
use petgraph::visit::{Data, GraphBase, GraphRef, IntoEdgeReferences, IntoEdges, IntoNeighbors, Visitable};

/// Visits each node once, as it was reached with its highest score, and the highest first.
/// No node may score more than the one that it follows.
pub fn visit<N: Copy + Eq + Hash>(
    starts: &[N],
    successors: impl Fn(N) -> Vec<N>,
    score: impl Fn(N) -> f64,
    mut visitor: impl FnMut(N) -> ControlFlow<()>,
) {
    let graph = LazyGraph(&|node: Option<N>| node.map_or_else(|| starts.to_vec(), &successors));
    let is_done = |node: &Option<N>| node.is_some_and(|node| visitor(node).is_break());
    with_dynamic_goal(graph, None, is_done, |(_, to, _)| Cost(-to.map_or(0.0, &score)));
}

/// The score at the end of a way, negated. A sum of logarithms would round, and so reorder close scores.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
struct Cost(f64);

impl Add for Cost {
    type Output = Self;

    fn add(self, last_edge: Self) -> Self {
        last_edge
    }
}

/// Gives the successors of a node. `None` is the root, which leads to every start.
#[derive(Clone, Copy)]
struct LazyGraph<'a, N>(&'a dyn Fn(Option<N>) -> Vec<N>);

impl<N: Copy + Eq> GraphBase for LazyGraph<'_, N> {
    type NodeId = Option<N>;
    type EdgeId = (Option<N>, Option<N>);
}

impl<N: Copy + Eq> GraphRef for LazyGraph<'_, N> {}

impl<N: Copy + Eq> Data for LazyGraph<'_, N> {
    type NodeWeight = ();
    type EdgeWeight = ();
}

impl<N: Copy + Eq + Hash> Visitable for LazyGraph<'_, N> {
    type Map = HashSet<Option<N>>;

    fn visit_map(&self) -> Self::Map {
        HashSet::new()
    }

    fn reset_map(&self, map: &mut Self::Map) {
        map.clear();
    }
}

impl<N: Copy + Eq> IntoNeighbors for LazyGraph<'_, N> {
    type Neighbors = std::iter::Map<std::vec::IntoIter<N>, fn(N) -> Option<N>>;

    fn neighbors(self, from: Option<N>) -> Self::Neighbors {
        self.0(from).into_iter().map(Some)
    }
}

impl<N: Copy + Eq> IntoEdgeReferences for LazyGraph<'_, N> {
    type EdgeRef = (Option<N>, Option<N>, &'static ());
    type EdgeReferences = std::vec::IntoIter<Self::EdgeRef>;

    /// Only the root's edges are known before a search. `IntoEdges` demands this, but Dijkstra's search never asks.
    fn edge_references(self) -> Self::EdgeReferences {
        self.edges(None)
    }
}

impl<N: Copy + Eq> IntoEdges for LazyGraph<'_, N> {
    type Edges = Self::EdgeReferences;

    fn edges(self, from: Option<N>) -> Self::Edges {
        self.neighbors(from).map(|to| (from, to, &())).collect::<Vec<_>>().into_iter()
    }
}
