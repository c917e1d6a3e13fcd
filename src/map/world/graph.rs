//! The Voronoi layer of the route graph, for driving: a place every half metre, joined by segments.

use std::collections::HashMap;

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::doors::DoorId;
use super::voronoi::{Voronoi, chains};
use crate::base::{Budget, Point, distance};

const PLACE_SPACING_METRES: f64 = 0.5;
/// A* looks along a segment once from each end, and again only where rounding has misled it.
const MOST_LOOKS_A_SEGMENT: u64 = 8;
/// A segment with less than this to spare costs so many times its length.
const SQUEEZE_METRES: f64 = 0.15;
const SQUEEZE_COST: f64 = 8.0;

pub type PlaceId = NodeIndex;

#[derive(Clone, Debug)]
pub struct Place {
    pub position: Point,
    pub door: Option<DoorId>,
}

#[derive(Clone, Debug)]
pub struct Segment {
    pub length: f64,
    /// At its narrowest.
    pub width: f64,
}

pub type RouteGraph = UnGraph<Place, Segment>;

/// `door_nodes` become places too; their order gives each its `DoorId`.
pub fn route_graph(voronoi: &Voronoi, door_nodes: &[NodeIndex]) -> RouteGraph {
    let doors: HashMap<NodeIndex, DoorId> =
        door_nodes.iter().enumerate().map(|(id, &node)| (node, DoorId(id))).collect();
    let mut graph = RouteGraph::default();
    let mut places: HashMap<NodeIndex, PlaceId> = HashMap::new();
    let mut place_for = |graph: &mut RouteGraph, node: NodeIndex| {
        let (site, door) = (voronoi[node], doors.get(&node).copied());
        *places.entry(node).or_insert_with(|| graph.add_node(Place { position: site.position, door }))
    };
    for chain in chains(voronoi) {
        let mut start = 0;
        for end in (1..chain.len()).filter(|&end| end + 1 == chain.len() || doors.contains_key(&chain[end])) {
            let piece = &chain[start..=end];
            let length: f64 =
                piece.windows(2).map(|pair| distance(voronoi[pair[0]].position, voronoi[pair[1]].position)).sum();
            let parts = ((length / PLACE_SPACING_METRES).round() as usize).clamp(1, piece.len() - 1);
            for part in 0..parts {
                let [first, last] = [part, part + 1].map(|part| part * (piece.len() - 1) / parts);
                let [a, b] = [first, last].map(|at| place_for(&mut graph, piece[at]));
                let width =
                    2.0 * piece[first..=last].iter().map(|&node| voronoi[node].clearance).fold(f64::MAX, f64::min);
                if a != b {
                    graph.update_edge(a, b, Segment { length: distance(graph[a].position, graph[b].position), width });
                }
            }
            start = end;
        }
    }
    graph
}

/// The tightest segment of the roomiest way between two places: its width and where it is.
pub fn bottleneck(graph: &RouteGraph, from: PlaceId, to: PlaceId) -> Option<(f64, Point)> {
    let mut segments: Vec<_> = graph.edge_references().collect();
    segments.sort_by(|a, b| b.weight().width.total_cmp(&a.weight().width));
    let mut joined = UnionFind::new(graph.node_count());
    let tightest = segments.iter().find(|edge| joined.union(edge.source(), edge.target()) && joined.equiv(from, to))?;
    let [a, b] = [tightest.source(), tightest.target()].map(|place| graph[place].position);
    Some((tightest.weight().width, nalgebra::center(&a, &b)))
}

/// The cheapest way between two places for something `width` wide, by A*. A tight squeeze costs a detour.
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
    let cost =
        |segment: &Segment| segment.length * if segment.width < width + SQUEEZE_METRES { SQUEEZE_COST } else { 1.0 };
    let remaining = |place: PlaceId| distance(graph[place].position, graph[to].position);
    petgraph::algo::astar(&passable, from, |place| place == to, |edge| cost(edge.weight()), remaining)
        .map(|(_, way)| way)
}
