//! The layers of one building together, and what can be asked of them.

use super::annotations::Correction;
use super::doors::Door;
use super::graph::{PlaceId, RouteGraph};
use super::landmarks::{Landmark, LandmarkKind};
use super::layout::Layout;
use super::regions::{RegionId, Regions};
use super::skeleton::Skeleton;
use super::topology::{SpotId, SpotKind, Topology};
use crate::base::{DistanceField, Point, Pose, Ranked, Zone, distance};

const AT_LANDMARK_METRES: f64 = 4.0;
/// A line of sight passes no nearer to a wall.
const SIGHT_CLEARANCE_METRES: f64 = 0.02;
/// So many of the nearest spots or places are tried for a line of sight.
const SIGHTS_TRIED: usize = 40;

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
    pub landmarks: Vec<Landmark>,
    pub overruled: Vec<Landmark>,
    /// The carer's, kept so that the world can be derived again.
    pub corrections: Vec<(Correction, Point)>,
    /// Each landmark's spot; none where it is far from all open floor.
    pub footings: Vec<Option<SpotId>>,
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
            footings: Vec::new(),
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
        let Landmark { kind, position, .. } = self.landmarks[landmark];
        match self.region_at(position).filter(|&region| kind == LandmarkKind::Room && self.regions.is_room(region)) {
            Some(room) => self.region_at(point) == Some(room),
            None => distance(point, position) < AT_LANDMARK_METRES,
        }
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
