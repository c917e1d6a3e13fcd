//! The Voronoi layer of the route graph, for driving: a place every half metre, joined by segments.

use std::collections::HashMap;

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::voronoi::{Voronoi, chains};
use crate::base::{Budget, Point, distance};

const PLACE_SPACING_METRES: f64 = 0.5;
/// A* looks along a segment once from each end, and again only where rounding has misled it.
const MOST_LOOKS_A_SEGMENT: u64 = 8;
/// With so many metres to spare, a segment takes twice as long to drive, and with half of them five times.
const SQUEEZE_METRES: f64 = 0.3;
const LEAST_SPARE_METRES: f64 = 0.03;

pub type PlaceId = NodeIndex;

#[derive(Clone, Debug)]
pub struct Place {
    pub position: Point,
}

#[derive(Clone, Debug)]
pub struct Segment {
    pub length: f64,
    /// At its narrowest.
    pub width: f64,
}

pub type RouteGraph = UnGraph<Place, Segment>;

pub fn route_graph(voronoi: &Voronoi) -> RouteGraph {
    let mut graph = RouteGraph::default();
    let mut places: HashMap<NodeIndex, PlaceId> = HashMap::new();
    let mut place_for = |graph: &mut RouteGraph, node: NodeIndex| {
        *places.entry(node).or_insert_with(|| graph.add_node(Place { position: voronoi[node].position }))
    };
    for chain in chains(voronoi).into_iter().filter(|chain| chain.len() > 1) {
        let length: f64 =
            chain.windows(2).map(|pair| distance(voronoi[pair[0]].position, voronoi[pair[1]].position)).sum();
        let parts = ((length / PLACE_SPACING_METRES).round() as usize).clamp(1, chain.len() - 1);
        for part in 0..parts {
            let [first, last] = [part, part + 1].map(|part| part * (chain.len() - 1) / parts);
            let [a, b] = [first, last].map(|at| place_for(&mut graph, chain[at]));
            let width = 2.0 * chain[first..=last].iter().map(|&node| voronoi[node].clearance).fold(f64::MAX, f64::min);
            if a != b {
                graph.update_edge(a, b, Segment { length: distance(graph[a].position, graph[b].position), width });
            }
        }
    }
    graph
}

/// The quickest way between two places for something `width` wide, by A*.
pub fn shortest_way(
    graph: &RouteGraph,
    from: PlaceId,
    to: PlaceId,
    width: f64,
    is_open: impl Fn(Point, Point) -> bool,
) -> Option<Vec<PlaceId>> {
    let budget = Budget::of(MOST_LOOKS_A_SEGMENT * graph.edge_count() as u64);
    let passable = EdgeFiltered::from_fn(graph, |edge| {
        let [a, b] = [edge.source(), edge.target()].map(|place| graph[place].position);
        budget.spend(1) && edge.weight().width >= width && is_open(a, b)
    });
    let cost = |segment: &Segment| {
        segment.length * (1.0 + (SQUEEZE_METRES / (segment.width - width).max(LEAST_SPARE_METRES)).powi(2))
    };
    let remaining = |place: PlaceId| distance(graph[place].position, graph[to].position);
    petgraph::algo::astar(&passable, from, |place| place == to, |edge| cost(edge.weight()), remaining)
        .map(|(_, way)| way)
}
