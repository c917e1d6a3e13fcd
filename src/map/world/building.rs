//! The layers of one building together, and what can be asked of them.

use std::sync::Arc;

use petgraph::stable_graph::NodeIndex;

use super::annotations::Correction;
use super::doors::{Door, DoorId};
use super::graph::{PlaceId, RouteGraph};
use super::landmarks::{Landmark, LandmarkKind};
use super::layout::Layout;
use super::parting::Parting;
use super::regions::{RegionId, Regions};
use super::skeleton::Skeleton;
use super::topology::{SpotId, SpotKind, Topology, Way};
use super::voronoi::Voronoi;
use crate::base::{DistanceField, Point, Pose, Ranked, Zone, distance, is_inside};

const AT_LANDMARK_METRES: f64 = 4.0;
/// A line of sight passes no nearer to a wall.
const SIGHT_CLEARANCE_METRES: f64 = 0.02;
/// So many of the nearest spots or places are tried for a line of sight.
const SIGHTS_TRIED: usize = 40;

/// What the layers above the doors are made from, kept so that they can follow a room that is named later.
#[derive(Debug)]
pub(super) struct Groundwork {
    pub unfurnished: DistanceField,
    pub voronoi: Voronoi,
    pub door_nodes: Vec<NodeIndex>,
}

#[derive(Clone, Debug)]
pub struct World {
    /// Where the chair may go: keep-out zones are blocked in it.
    pub field: DistanceField,
    /// The same without them, if there are any.
    pub(super) unfenced: Option<DistanceField>,
    pub zones: Vec<Zone>,
    pub graph: RouteGraph,
    pub topology: Topology,
    pub layout: Layout,
    pub regions: Regions,
    pub doors: Vec<Door>,
    /// Where two regions meet with no door. Their `DoorId`s follow those of the doors.
    pub partings: Vec<Parting>,
    pub landmarks: Vec<Landmark>,
    pub overruled: Vec<Landmark>,
    /// The carer's, kept so that the world can be derived again.
    pub corrections: Vec<(Correction, Point)>,
    /// Each landmark's spot; none where it is far from all open floor.
    pub footings: Vec<Option<SpotId>>,
    /// The open floor that each landmark stands on or by.
    pub floors: Vec<Option<Point>>,
    /// None for a building that was given as a route graph.
    pub(super) groundwork: Option<Arc<Groundwork>>,
    /// The names of each look that a corridor can have.
    pub looks: Vec<Vec<String>>,
    /// Only for a building that was given as a route graph.
    pub skeleton: Option<Skeleton>,
    /// Deriving it overdrew the budget, so it has no spots, and no description can be followed in it.
    pub is_unfinished: bool,
}

impl World {
    /// With no layers above the regions yet.
    pub(super) fn bare(field: DistanceField, unfenced: Option<DistanceField>, doors: Vec<Door>) -> Self {
        Self {
            regions: Regions::new(&field, &doors),
            field,
            unfenced,
            zones: Vec::new(),
            graph: RouteGraph::default(),
            topology: Topology::default(),
            layout: Layout::default(),
            doors,
            landmarks: Vec::new(),
            overruled: Vec::new(),
            corrections: Vec::new(),
            partings: Vec::new(),
            footings: Vec::new(),
            floors: Vec::new(),
            groundwork: None,
            looks: Vec::new(),
            skeleton: None,
            is_unfinished: false,
        }
    }

    pub(super) fn is_kept_out(&self, point: Point) -> bool {
        self.zones.iter().any(|zone| zone.is_keep_out() && zone.distance_to(point) == 0.0)
    }

    /// What is really there for a lidar to see.
    pub fn walls(&self) -> &DistanceField {
        self.unfenced.as_ref().unwrap_or(&self.field)
    }

    /// Each landmark's names.
    pub fn names(&self) -> impl Iterator<Item = &[String]> {
        self.landmarks.iter().map(|landmark| landmark.names.as_slice())
    }

    pub fn region_at(&self, point: Point) -> Option<RegionId> {
        self.regions.at(&self.field, point)
    }

    /// The room that holds a point, or the corridor's spot nearest to it.
    pub fn spot_at(&self, point: Point) -> Option<SpotId> {
        let region = self.region_at(point)?;
        let belongs =
            |&spot: &SpotId| [SpotKind::Room(region), SpotKind::Corridor(region)].contains(&self.topology[spot].kind);
        let position = |spot: SpotId| self.topology[spot].position;
        let is_at_hand =
            |spot: &SpotId| distance(position(*spot), point) < Layout::NEARBY && self.in_sight(point, position(*spot));
        let nearby =
            self.nearest_in_sight(point, self.layout.spots_near(point).filter(belongs), position).filter(is_at_hand);
        nearby.or_else(|| self.nearest_in_sight(point, self.topology.spots().filter(belongs), position))
    }

    /// The place of the Voronoi layer to set out from at a point.
    pub fn place_at(&self, point: Point) -> Option<PlaceId> {
        self.nearest_in_sight(point, self.graph.node_indices(), |place| self.graph[place].position)
    }

    /// Whether someone at a point would say that they are in or at a landmark.
    pub fn is_at(&self, landmark: usize, point: Point) -> bool {
        let Landmark { kind, position, ref outline, .. } = self.landmarks[landmark];
        let is_near = distance(point, position) < AT_LANDMARK_METRES;
        match self.floors[landmark].filter(|_| kind == LandmarkKind::Room) {
            Some(_) if !outline.is_empty() => is_inside(point, outline),
            Some(floor) => {
                let [claim, here] = [floor, point].map(|point| self.regions.claim_at(&self.field, point));
                let is_bounded = claim.parted().is_some();
                claim == here && (is_bounded || is_near && self.region_at(floor) == self.region_at(point))
            }
            None => is_near,
        }
    }

    /// The named room or area that a point is in. Of several, the one whose own point is nearest.
    pub fn room_at(&self, point: Point) -> Option<usize> {
        let rooms = (0..self.landmarks.len()).filter(|&index| self.landmarks[index].kind == LandmarkKind::Room);
        let around = rooms.filter(|&room| self.floors[room].is_some() && self.is_at(room, point));
        around.least_by(|room| distance(self.landmarks[room].position, point))
    }

    /// A door, or the opening of a parting.
    pub fn opening(&self, DoorId(index): DoorId) -> &Door {
        self.doors.get(index).unwrap_or_else(|| &self.partings[index - self.doors.len()].opening)
    }

    pub fn is_parting(&self, DoorId(index): DoorId) -> bool {
        index >= self.doors.len()
    }

    /// Whether a way leads into a door that people would count as one.
    pub fn is_doorway(&self, way: Way) -> bool {
        way.door.is_some_and(|door| !self.is_parting(door))
    }

    /// The place of the route graph that is farthest from any wall.
    pub fn roomiest(&self) -> Option<Pose> {
        let places = self.graph.node_weights().map(|place| place.position);
        Some(Pose::new(places.most_by(|point| self.field.clearance(point))?, 0.0))
    }

    /// The first landmark that no route could lead to, unless a keep-out zone is the reason.
    pub fn stray_landmark(&self) -> Option<usize> {
        let mut all = self.landmarks.iter().zip(&self.footings);
        all.position(|(landmark, footing)| footing.is_none() && !self.is_kept_out(landmark.position))
    }

    /// The zones that lie wholly off the grid, as one does that was given in pixels.
    pub fn stray_zones(&self) -> impl Iterator<Item = usize> {
        let grid = self.field.grid();
        let size = [grid.width() as f64, grid.height() as f64];
        (0..self.zones.len()).filter(move |&index| {
            let corners = || self.zones[index].corners.iter().map(|&corner| grid.to_cells(corner));
            (0..2).any(|axis| corners().all(|at| at[axis] < 0.0) || corners().all(|at| at[axis] > size[axis]))
        })
    }

    pub fn in_sight(&self, a: Point, b: Point) -> bool {
        self.field.is_clear_between(a, b, SIGHT_CLEARANCE_METRES)
    }

    fn nearest_in_sight<T: Copy>(
        &self,
        eye: Point,
        all: impl Iterator<Item = T>,
        at: impl Fn(T) -> Point,
    ) -> Option<T> {
        all.least_passing(SIGHTS_TRIED, |item| distance(at(item), eye), |item| self.in_sight(eye, at(item)))
    }

    /// Where a landmark shows from a spot: for one behind a door, at that door.
    pub fn sighted_at(&self, landmark: usize, from: SpotId) -> Point {
        let is_footing = |spot: SpotId| spot != from && Some(spot) == self.footings[landmark];
        let mut doors = self.topology.ways(from).filter(|way| way.door.is_some()).map(|way| way.to);
        let door = doors.find(|&door| self.topology.ways(door).any(|beyond| is_footing(beyond.to)));
        door.map_or(self.landmarks[landmark].position, |door| self.topology[door].position)
    }

    /// The first landmark of a kind that stands on a spot.
    pub fn landmark_at(&self, spot: SpotId, kind: LandmarkKind) -> Option<usize> {
        let mut all = self.landmarks.iter().zip(&self.footings);
        all.position(|(landmark, footing)| landmark.kind == kind && *footing == Some(spot))
    }
}
