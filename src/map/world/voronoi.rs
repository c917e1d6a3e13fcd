//! The Voronoi layer: the lines that keep farthest from the walls, as a graph.
//!
//! Free space is thinned from the walls inward. Thinning never changes what is connected, and
//! spares the cells that lie between facing walls, so no spur grows into a room's corners.

use std::collections::{HashMap, HashSet};

use petgraph::stable_graph::{NodeIndex, StableUnGraph};

use crate::base::{Budget, DistanceField, Linear, Point, distance};

/// Gaps narrower than twice this are not ways, not even for counting doors.
const LEAST_CLEARANCE_METRES: f64 = 0.26;
/// Two walls face each other when they lie more than 125 degrees apart.
const FACING_COSINE: f64 = -0.57;
const STEPS_A_CELL: u64 = 100;
const LEAST_STEPS: u64 = 50_000_000;
/// A dead end that reaches less far out of its fork's free disc, by that disc's radius, is cut off.
const SPUR_METRES: Linear = Linear { base: 0.4, rate: 0.2 };

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub position: Point,
    pub clearance: f64,
}

/// One node for each cell of the lines.
pub type Voronoi = StableUnGraph<Site, ()>;

/// What deriving a grid's layers may cost. A step is about one look at one cell.
pub fn budget_for(field: &DistanceField) -> Budget {
    Budget::of(LEAST_STEPS + STEPS_A_CELL * field.grid().cells().len() as u64)
}

pub fn voronoi(field: &DistanceField) -> Voronoi {
    voronoi_within(field, &budget_for(field))
}

/// If the budget runs out the lines still join what they should, but keep some thickness and spurs.
pub fn voronoi_within(field: &DistanceField, budget: &Budget) -> Voronoi {
    let mut graph = connect(field, &thin(field, budget));
    prune(&mut graph, budget);
    graph
}

/// The chains of nodes between forks and ends. A ring without either is one closed chain.
pub fn chains(graph: &Voronoi) -> Vec<Vec<NodeIndex>> {
    let mut walked = HashSet::new();
    let mut chains = Vec::new();
    let (ends, middles): (Vec<_>, Vec<_>) = graph.node_indices().partition(|&node| degree(graph, node) != 2);
    for start in ends.into_iter().chain(middles) {
        for next in graph.neighbors(start) {
            if !walked.contains(&(start, next)) {
                let chain = chain_from(graph, start, next);
                walked.extend(chain.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]));
                chains.push(chain);
            }
        }
    }
    chains
}

pub fn degree(graph: &Voronoi, node: NodeIndex) -> usize {
    graph.neighbors(node).count()
}

/// The nodes from `start` through `next` up to the following fork or end.
pub fn chain_from(graph: &Voronoi, start: NodeIndex, next: NodeIndex) -> Vec<NodeIndex> {
    let mut chain = vec![start, next];
    let (mut previous, mut current) = (start, next);
    while current != start && degree(graph, current) == 2 && chain.len() <= graph.node_count() {
        let Some(onward) = graph.neighbors(current).find(|&node| node != previous) else { break };
        chain.push(onward);
        (previous, current) = (current, onward);
    }
    chain
}

fn thin(field: &DistanceField, budget: &Budget) -> Vec<bool> {
    let grid = field.grid();
    let clearances: Vec<f32> = (0..grid.cells().len()).map(|cell| field.cell_clearance(cell) as f32).collect();
    let mut kept: Vec<bool> =
        clearances.iter().map(|&clearance| f64::from(clearance) >= LEAST_CLEARANCE_METRES).collect();
    let mut order: Vec<usize> = (0..kept.len()).filter(|&cell| kept[cell]).collect();
    order.sort_by_key(|&cell| clearances[cell].to_bits());
    let is_peak = |cell: usize| grid.neighbours(cell).iter().all(|&other| clearances[other] < clearances[cell]);
    let mut removable: Vec<usize> =
        order.iter().copied().filter(|&cell| !is_peak(cell) && !lies_between_walls(field, cell)).collect();
    while budget.spend(removable.len()) && peel(field, &mut kept, &removable, 0) {
        removable.retain(|&cell| kept[cell]);
    }
    // What was spared is up to two cells thick. Peeled one side at a time, a line keeps its length.
    order.retain(|&cell| kept[cell]);
    let mut peel_side = |side: usize| {
        if !budget.spend(order.len()) {
            return false;
        }
        let exposed: Vec<usize> = order.iter().copied().filter(|&cell| !kept[grid.neighbours(cell)[side]]).collect();
        peel(field, &mut kept, &exposed, 1)
    };
    while [0, 4, 2, 6].map(&mut peel_side).contains(&true) {}
    kept
}

/// Removes, in order, each candidate that joins nothing and has more than `spare` neighbours.
/// Returns whether any went.
fn peel(field: &DistanceField, kept: &mut [bool], candidates: &[usize], spare: usize) -> bool {
    let mut any_went = false;
    for &cell in candidates {
        let ring = field.grid().neighbours(cell).map(|other| kept[other]);
        // Yokoi's connectivity number: 1 means that removal neither cuts a line nor opens a hole.
        let joins = [0, 2, 4, 6].iter().filter(|&&at| !ring[at] && (ring[at + 1] || ring[(at + 2) % 8])).count();
        if kept[cell] && joins == 1 && ring.iter().filter(|&&set| set).count() > spare {
            (kept[cell], any_went) = (false, true);
        }
    }
    any_went
}

fn lies_between_walls(field: &DistanceField, cell: usize) -> bool {
    let own = field.offset_to_obstacle(cell).normalize();
    let sides = field.grid().neighbours(cell).into_iter().step_by(2);
    sides.map(|other| field.offset_to_obstacle(other)).any(|other| own.dot(&other) < FACING_COSINE * other.norm())
}

fn connect(field: &DistanceField, kept: &[bool]) -> Voronoi {
    let grid = field.grid();
    let mut graph = Voronoi::default();
    let mut nodes: HashMap<usize, NodeIndex> = HashMap::new();
    for cell in (0..kept.len()).filter(|&cell| kept[cell]) {
        let node = graph.add_node(Site { position: grid.centre(cell), clearance: field.cell_clearance(cell) });
        nodes.insert(cell, node);
        let ring = grid.neighbours(cell);
        // The last four neighbours are the earlier cells. A diagonal beside a side link would make a triangle.
        for at in 4..8 {
            let is_shortcut = at % 2 == 1 && (kept[ring[at - 1]] || kept[ring[(at + 1) % 8]]);
            if let Some(&other) = nodes.get(&ring[at]).filter(|_| !is_shortcut) {
                graph.add_edge(node, other, ());
            }
        }
    }
    graph
}

/// Cuts off, shortest first, the dead ends that barely reach out of the free disc at their fork.
pub fn prune(graph: &mut Voronoi, budget: &Budget) {
    let spur_from = |graph: &Voronoi, tip: NodeIndex| {
        let chain = chain_from(graph, tip, graph.neighbors(tip).next().filter(|_| !budget.is_overdrawn())?);
        budget.spend(chain.len());
        let fork = chain[chain.len() - 1];
        let reach = |site: Site| distance(site.position, graph[fork].position) + site.clearance - graph[fork].clearance;
        let overhang = chain.iter().map(|&node| reach(graph[node])).fold(0.0, f64::max);
        (degree(graph, fork) > 2 && overhang < SPUR_METRES.at(graph[fork].clearance)).then_some((overhang, chain))
    };
    while budget.spend(graph.node_count()) {
        let tips = graph.node_indices().filter(|&node| degree(graph, node) == 1);
        let mut spurs: Vec<(f64, NodeIndex)> = tips.filter_map(|tip| Some((spur_from(graph, tip)?.0, tip))).collect();
        if spurs.is_empty() {
            return;
        }
        spurs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, tip) in spurs {
            // An earlier cut may have made this spur part of a longer line.
            if let Some((_, chain)) = spur_from(graph, tip) {
                for &node in &chain[..chain.len() - 1] {
                    graph.remove_node(node);
                }
            }
        }
    }
}
