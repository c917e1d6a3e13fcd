//! Straightens the corridors' Voronoi lines into the few lines and meeting points that people see.

use std::collections::HashMap;

use petgraph::stable_graph::NodeIndex;
use petgraph::unionfind::UnionFind;
use petgraph::visit::NodeIndexable;

use super::regions::RegionId;
use super::voronoi::{Site, Voronoi, chain_from, chains, degree, prune};
use crate::base::{Budget, Linear, Point, Ranked, Vector, distance, nearest_on_segment};

/// How much farther from its door than from any wall a doorway's spur reaches.
const SPUR_METRES: f64 = 0.7;
/// A clearance this near to the widest is the full width.
const FULL_WIDTH_METRES: f64 = 0.02;
/// A line that strays this far from its chord, by its clearance, has a corner. Sites that stray this share as far tie.
const CORNER_METRES: Linear = Linear { base: 0.35, rate: 0.3 };
const ALIKE_SHARE: f64 = 0.9;

/// Junctions, corners and ends, and the straight lines between them by index.
#[derive(Default)]
pub struct Centrelines {
    pub points: Vec<Point>,
    pub lines: Vec<(usize, usize)>,
}

pub fn centrelines(
    voronoi: &Voronoi,
    door_nodes: &[NodeIndex],
    corridor_at: impl Fn(Point) -> Option<RegionId>,
    budget: &Budget,
) -> Centrelines {
    let mut graph = voronoi.clone();
    for &door in door_nodes {
        graph.remove_node(door);
        for node in voronoi.neighbors(door).flat_map(|next| doorway_spur(voronoi, door, next)) {
            graph.remove_node(node);
        }
    }
    graph.retain_nodes(|graph, node| corridor_at(graph[node].position).is_some());
    // A parting may lie across a corridor.
    graph.retain_edges(|graph, edge| {
        graph
            .edge_endpoints(edge)
            .is_some_and(|(a, b)| corridor_at(graph[a].position) == corridor_at(graph[b].position))
    });
    prune(&mut graph, budget);
    straighten(&graph, budget)
}

/// The nodes from a door out to where the space beyond it is at its full width.
fn doorway_spur(graph: &Voronoi, door: NodeIndex, next: NodeIndex) -> Vec<NodeIndex> {
    let mut chain = chain_from(graph, door, next);
    let is_near =
        |node: NodeIndex| distance(graph[node].position, graph[door].position) <= graph[node].clearance + SPUR_METRES;
    let last = chain[chain.len() - 1];
    let kept = if degree(graph, last) > 2 && is_near(last) {
        chain.len() - 1
    } else {
        let near = || chain.iter().take_while(|&&node| is_near(node)).map(|&node| graph[node].clearance);
        let widest = near().fold(0.0, f64::max);
        near().position(|clearance| clearance >= widest - FULL_WIDTH_METRES).unwrap_or(0)
    };
    chain.truncate(kept);
    chain
}

fn straighten(graph: &Voronoi, budget: &Budget) -> Centrelines {
    let chains = chains(graph);
    let ends = |chain: &[NodeIndex]| [chain[0], chain[chain.len() - 1]];
    // A crossing is drawn as two forks close together; people see one junction.
    let is_inside_a_junction = |chain: &[NodeIndex]| {
        let [a, b] = ends(chain);
        let size = graph[a].clearance.max(graph[b].clearance);
        let is_close = |&node: &NodeIndex| distance(graph[node].position, graph[a].position) < size;
        degree(graph, a) > 2 && degree(graph, b) > 2 && chain.iter().all(is_close)
    };
    let (inner, outer): (Vec<_>, Vec<_>) = chains.iter().partition(|chain| is_inside_a_junction(chain));
    let mut junctions = UnionFind::new(graph.node_bound());
    for [a, b] in inner.into_iter().map(|chain| ends(chain)) {
        junctions.union(a.index(), b.index());
    }
    let mut members: HashMap<usize, Vec<Vector>> = HashMap::new();
    for node in outer.iter().flat_map(|chain| ends(chain)) {
        members.entry(junctions.find(node.index())).or_default().push(graph[node].position.coords);
    }
    let mut result = Centrelines::default();
    let mut indices: HashMap<usize, usize> = HashMap::new();
    for chain in outer {
        let [first, last] = ends(chain).map(|node| {
            let junction = junctions.find(node.index());
            *indices.entry(junction).or_insert_with(|| {
                let members = &members[&junction];
                result.points.push((members.iter().sum::<Vector>() / members.len() as f64).into());
                result.points.len() - 1
            })
        });
        let sites: Vec<Site> = chain.iter().map(|&node| graph[node]).collect();
        split_at_corners(&sites, first, last, &mut result, budget);
    }
    result
}

/// Douglas-Peucker, with a tolerance that grows with the corridor's width.
fn split_at_corners(sites: &[Site], first: usize, last: usize, result: &mut Centrelines, budget: &Budget) {
    if !budget.spend(sites.len()) {
        return;
    }
    let (a, b) = (sites[0].position, sites[sites.len() - 1].position);
    let stray = |site: &Site| distance(site.position, nearest_on_segment(site.position, a, b));
    let farthest = sites.iter().enumerate().most_by(|(_, site)| stray(site));
    match farthest.filter(|(_, site)| stray(site) > CORNER_METRES.at(site.clearance)) {
        Some((at, site)) => {
            // Along a side parallel to the chord every site strays alike: take the widest, the true corner.
            let alike = sites.iter().enumerate().filter(|(_, other)| stray(other) > ALIKE_SHARE * stray(site));
            let at = alike.most_by(|(_, other)| stray(other) + other.clearance).map_or(at, |(at, _)| at);
            let corner = result.points.len();
            result.points.push(sites[at].position);
            split_at_corners(&sites[..=at], first, corner, result, budget);
            split_at_corners(&sites[at..], corner, last, result, budget);
        }
        None if first != last => result.lines.push((first, last)),
        None => {}
    }
}
