//! The topological layer: the building as people describe it.
//!
//! A room is one spot and a door is one spot. A corridor is a straight row of spots, with one at
//! each junction, doorstep and object, and never more than a stride apart.

use std::f64::consts::PI;

use petgraph::algo::astar;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::doors::DoorId;
use super::regions::RegionId;
use crate::base::{Budget, Point, Ranked, bearing, distance, nearest_on_segment, wrap};

const STRIDE_METRES: f64 = 1.0;
/// A doorstep or an object this near an existing spot shares it.
const SAME_SPOT_METRES: f64 = 0.5;
/// For each link that A* looks along, with its bookkeeping.
const STEPS_A_LINK: usize = 2;
/// People do not cut through someone's room to save less than this.
const INTRUSION_METRES: f64 = 25.0;
/// An opening narrower than this is taken only to save so far.
const TIGHT_METRES: f64 = 0.68;
const SQUEEZE_METRES: f64 = 100.0;
/// Pieces of one corridor that lie farther apart are not joined.
const WIDEST_BREAK_METRES: f64 = 10.0;
/// So many of the nearest corridor lines are tried for a line of sight.
const LINES_TRIED: usize = 8;

pub type SpotId = NodeIndex;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SpotKind {
    Corridor(RegionId),
    Room(RegionId),
    Door(DoorId),
}

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub position: Point,
    pub kind: SpotKind,
    /// A place of a route graph, which counts as one even on a straight.
    pub is_declared: bool,
    /// An opening that a chair may not fit through.
    is_tight: bool,
}

impl Spot {
    /// None for a door.
    pub fn region(&self) -> Option<RegionId> {
        match self.kind {
            SpotKind::Corridor(region) | SpotKind::Room(region) => Some(region),
            SpotKind::Door(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Link {
    /// From the edge's source to its target.
    heading: f64,
    looks: [Option<usize>; 2],
}

/// One way to leave a spot.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub to: SpotId,
    pub heading: f64,
    /// The door that this way leads into.
    pub door: Option<DoorId>,
    /// Of its floor and its walls.
    pub looks: [Option<usize>; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Topology {
    graph: UnGraph<Spot, Link>,
}

impl std::ops::Index<SpotId> for Topology {
    type Output = Spot;

    fn index(&self, spot: SpotId) -> &Spot {
        &self.graph[spot]
    }
}

impl Topology {
    pub fn spots(&self) -> impl ExactSizeIterator<Item = SpotId> + use<> {
        self.graph.node_indices()
    }

    pub fn ways(&self, from: SpotId) -> impl Iterator<Item = Way> + '_ {
        self.graph.edges(from).map(move |edge| {
            let is_forward = self.graph.edge_endpoints(edge.id()).is_some_and(|(source, _)| source == from);
            let (to, &Link { heading, looks }) = (edge.target(), edge.weight());
            let door = if let SpotKind::Door(door) = self[to].kind { Some(door) } else { None };
            Way { to, heading: wrap(heading + if is_forward { 0.0 } else { PI }), door, looks }
        })
    }

    /// The ways from a spot that are not through a door.
    pub fn passages(&self, from: SpotId) -> impl Iterator<Item = Way> + '_ {
        self.ways(from).filter(|way| way.door.is_none())
    }

    pub fn is_junction(&self, spot: SpotId) -> bool {
        matches!(self[spot].kind, SpotKind::Corridor(_)) && self.passages(spot).count() > 2
    }

    /// The shortest row of spots from one to another, with its length, by A*. None if the budget runs out.
    pub fn shortest_way(&self, from: SpotId, to: SpotId, budget: &Budget) -> Option<(f64, Vec<SpotId>)> {
        let gap = |a: SpotId, b: SpotId| distance(self[a].position, self[b].position);
        let intrusion = |spot: SpotId| matches!(self[spot].kind, SpotKind::Room(_)) && spot != to;
        let cost = |a: SpotId, b: SpotId| {
            gap(a, b) + f64::from(intrusion(b)) * INTRUSION_METRES + f64::from(self[b].is_tight) * SQUEEZE_METRES
        };
        let links = EdgeFiltered::from_fn(&self.graph, |_| budget.spend(STEPS_A_LINK));
        let (_, way) = astar(&links, from, |at| at == to, |link| cost(link.source(), link.target()), |at| gap(at, to))?;
        (!budget.is_overdrawn()).then(|| (self.length_of(&way), way))
    }

    pub fn length_of(&self, way: &[SpotId]) -> f64 {
        way.windows(2).map(|pair| distance(self[pair[0]].position, self[pair[1]].position)).sum()
    }

    pub(super) fn add_spot(&mut self, position: Point, kind: SpotKind) -> SpotId {
        self.graph.add_node(Spot { position, kind, is_declared: false, is_tight: false })
    }

    pub(super) fn add_door(&mut self, position: Point, door: DoorId, width: f64) -> SpotId {
        let is_tight = width < TIGHT_METRES;
        self.graph.add_node(Spot { position, kind: SpotKind::Door(door), is_declared: false, is_tight })
    }

    pub(super) fn add_declared_spot(&mut self, position: Point, region: RegionId) -> SpotId {
        self.graph.add_node(Spot { position, kind: SpotKind::Corridor(region), is_declared: true, is_tight: false })
    }

    pub(super) fn join(&mut self, from: SpotId, to: SpotId, looks: [Option<usize>; 2]) {
        self.graph.add_edge(from, to, Link { heading: bearing(self[from].position, self[to].position), looks });
    }

    pub(super) fn join_at(&mut self, from: SpotId, to: SpotId, heading: f64) {
        self.graph.add_edge(from, to, Link { heading, looks: [None; 2] });
    }

    /// The spot of a region's corridors that is abreast of `point`, made if need be.
    pub(super) fn spot_abreast(
        &mut self,
        point: Point,
        region: RegionId,
        in_sight: impl Fn(Point) -> bool,
    ) -> Option<SpotId> {
        let kind = SpotKind::Corridor(region);
        let feet = self.graph.edge_references().filter_map(|edge| {
            let (a, b) = (self[edge.source()], self[edge.target()]);
            (a.kind == kind && b.kind == kind).then(|| (edge.id(), nearest_on_segment(point, a.position, b.position)))
        });
        let (edge, foot) = feet.least_passing(LINES_TRIED, |(_, at)| distance(at, point), |(_, at)| in_sight(at))?;
        let (a, b) = self.graph.edge_endpoints(edge)?;
        let off = |spot: SpotId| distance(self[spot].position, foot);
        let nearer = if off(a) < off(b) { a } else { b };
        if off(nearer) < SAME_SPOT_METRES {
            return Some(nearer);
        }
        let link = self.graph.remove_edge(edge)?;
        let spot = self.add_spot(foot, kind);
        self.graph.add_edge(a, spot, link);
        self.graph.add_edge(spot, b, link);
        Some(spot)
    }

    /// Joins the pieces of a region's corridors where they come nearest, in sight if they can be.
    pub(super) fn mend(&mut self, region: RegionId, in_sight: impl Fn(Point, Point) -> bool, budget: &Budget) {
        let spots: Vec<SpotId> = self.spots().filter(|&spot| self[spot].kind == SpotKind::Corridor(region)).collect();
        let mut pieces = UnionFind::new(self.graph.node_count());
        self.graph.edge_references().for_each(|edge| _ = pieces.union(edge.source(), edge.target()));
        let paid = spots.iter().take_while(|_| budget.spend(spots.len()));
        let pairs =
            paid.flat_map(|&a| spots.iter().map(move |&b| [a, b])).filter(|&[a, b]| a < b && !pieces.equiv(a, b));
        let gap = |[a, b]: [SpotId; 2]| {
            let (from, to) = (self[a].position, self[b].position);
            (distance(from, to) < WIDEST_BREAK_METRES).then(|| (!in_sight(from, to), distance(from, to), [a, b]))
        };
        let mut gaps: Vec<_> = pairs.filter_map(gap).collect();
        gaps.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for (.., [a, b]) in gaps {
            if pieces.union(a, b) {
                self.join(a, b, [None; 2]);
            }
        }
    }

    /// Fills the corridors with spots a stride apart.
    pub(super) fn add_strides(&mut self) {
        let edges: Vec<_> =
            self.graph.edge_references().map(|edge| (edge.source(), edge.target(), *edge.weight())).collect();
        self.graph.clear_edges();
        for (a, b, link) in edges {
            let (start, end) = (self[a], self[b]);
            let length = distance(start.position, end.position);
            let strides = if start.kind == end.kind { (length / STRIDE_METRES).ceil() } else { 1.0 };
            let mut previous = a;
            for stride in 1..strides as usize {
                let position = start.position + (end.position - start.position) * (stride as f64 / strides);
                let spot = self.add_spot(position, start.kind);
                self.graph.add_edge(std::mem::replace(&mut previous, spot), spot, link);
            }
            self.graph.add_edge(previous, b, link);
        }
    }
}
