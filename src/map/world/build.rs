//! Derives the layers of a world from its grid, each from the ones before.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::annotations::{Annotations, Correction};
use super::building::{Groundwork, World};
use super::corridors::centrelines;
use super::doors::{Door, DoorId};
use super::doorways::doors_of;
use super::furniture::unfurnished;
use super::graph::route_graph;
use super::landmarks::{Landmark, LandmarkKind, Lesson};
use super::layout::{Layout, is_corner};
use super::parting::{Named, claims, partings};
use super::regions::{RegionId, Regions};
use super::topology::{SpotId, SpotKind, Topology};
use super::voronoi::{budget_for, voronoi_within};
use crate::base::{Budget, DistanceField, Grid, Point, Ranked, distance, fenced, unit};

/// How far from open floor a landmark may lie, and how finely that floor is sought.
const DEEPEST_LANDMARK_METRES: f64 = 2.5;
const RING_SPACING_METRES: f64 = 0.04;
const PROBES_A_RING: u32 = 24;
/// For a thing set into a wall, the corridor side wins a tie as near as this.
const ROOM_HANDICAP_METRES: f64 = 0.08;
/// A door landmark names the door within this reach.
const NAMED_DOOR_METRES: f64 = 1.5;
/// A thing stands at a junction or corner that is this near to its own spot, and this near to itself.
const JUNCTION_TO_SPOT_METRES: f64 = 1.1;
const JUNCTION_TO_THING_METRES: f64 = 1.7;
/// From a door's middle.
const DOORSTEP_METRES: f64 = 0.5;
/// A lesson this near to an overruled one of the same names is that one.
const SAME_LESSON_METRES: f64 = 0.01;

impl World {
    pub fn new(grid: Grid, landmarks: Vec<Landmark>) -> Self {
        Self::annotated(grid, Annotations { landmarks, ..Annotations::default() })
    }

    pub fn annotated(grid: Grid, annotations: Annotations) -> Self {
        let fields = fenced(grid, &annotations.zones);
        let budget = budget_for(&fields.0);
        Self::derived(fields, annotations, &budget)
    }

    pub(super) fn derived(
        (field, unfenced): (DistanceField, Option<DistanceField>),
        Annotations { landmarks, zones, overruled, corrections }: Annotations,
        budget: &Budget,
    ) -> Self {
        // Lines that were not thinned are a mesh over the whole floor, which would be slow to follow.
        let voronoi = Some(voronoi_within(&field, budget)).filter(|_| !budget.is_overdrawn()).unwrap_or_default();
        let unfurnished = unfurnished(field.grid());
        let (door_nodes, doors): (Vec<_>, Vec<_>) =
            doors_of([&field, &unfurnished], &voronoi, &landmarks, &corrections, budget).into_iter().unzip();
        let graph = route_graph(&voronoi);
        let groundwork = Some(Arc::new(Groundwork { unfurnished, voronoi, door_nodes }));
        let mut world =
            Self { zones, graph, landmarks, overruled, corrections, groundwork, ..Self::bare(field, unfenced, doors) };
        world.lay_out(budget);
        world
    }

    /// From the regions between the doors to the conceptual layer.
    fn lay_out(&mut self, budget: &Budget) {
        let Some(groundwork) = self.groundwork.clone() else { return };
        (self.topology, self.partings) = (Topology::default(), Vec::new());
        let mut roomy = self.classify_regions(&groundwork, &[]);
        let named = self.named_rooms(&roomy);
        if !named.is_empty() {
            let floors: Vec<Point> = named.iter().map(|named| named.floor).collect();
            self.regions = self
                .regions
                .parted(&self.field, claims([&self.field, &groundwork.unfurnished], &self.regions, &named, budget));
            self.partings = partings(&self.field, &self.regions);
            roomy = self.classify_regions(&groundwork, &floors);
            self.partings.retain(|parting| parting.sides.iter().all(|side| roomy.contains(side)));
        }
        let corridor_at = |point: Point| self.region_at(point).filter(|&region| !self.regions.is_room(region));
        let lines = centrelines(&groundwork.voronoi, &groundwork.door_nodes, corridor_at, budget);
        // Each room, door and landmark is sought among all the spots.
        let places = roomy.len() + self.doors.len() + self.partings.len();
        self.is_unfinished = !budget.spend((places + self.landmarks.len()) * (places + lines.points.len()));
        if !self.is_unfinished {
            self.add_corridors(&lines.points, &lines.lines);
            self.mend_corridors(budget);
            self.add_rooms(&roomy);
            self.add_doors();
        }
        self.place_landmarks(|region| roomy.contains(&region));
    }

    /// The last step: finds each landmark's spot, in a region that `has_spots`.
    pub(super) fn place_landmarks(&mut self, has_spots: impl Fn(RegionId) -> bool) {
        self.floors = self.landmarks.iter().map(|landmark| self.floor_of(landmark, &has_spots)).collect();
        self.footings = (0..self.landmarks.len()).map(|index| self.footing(index)).collect();
        self.topology.add_strides();
        self.layout = Layout::new(&self.topology, &self.footings);
    }

    /// The same building after these lessons. A landmark that is learnt comes last. If rooms come or go, the spots
    /// are numbered anew.
    pub fn taught(mut self, lessons: &[Lesson]) -> Self {
        let with_spots: BTreeSet<RegionId> =
            self.topology.spots().filter_map(|spot| self.topology[spot].region()).collect();
        let mut rooms_changed = false;
        for lesson in lessons {
            match lesson {
                Lesson::Learn(landmark) if self.is_overruled(landmark) => {}
                Lesson::Learn(landmark) => {
                    rooms_changed |= landmark.kind == LandmarkKind::Room;
                    self.floors.push(self.floor_of(landmark, |region| with_spots.contains(&region)));
                    self.landmarks.push(landmark.clone());
                    let footing = self.footing(self.landmarks.len() - 1);
                    self.footings.push(footing);
                }
                // Of two that are the same, the one that was taught goes.
                Lesson::Forget(landmark) => {
                    if let Some(index) = self.landmarks.iter().rposition(|known| known.is_same_as(landmark)) {
                        rooms_changed |= self.landmarks.remove(index).kind == LandmarkKind::Room;
                        self.footings.remove(index);
                        self.floors.remove(index);
                    }
                }
            }
        }
        if rooms_changed && self.groundwork.is_some() && !self.is_unfinished {
            self.regions = Regions::new(&self.field, &self.doors);
            self.lay_out(&budget_for(&self.field));
        } else if !lessons.is_empty() {
            self.layout = Layout::new(&self.topology, &self.footings);
        }
        self
    }

    fn is_overruled(&self, taught: &Landmark) -> bool {
        let is_near = |other: &Landmark| distance(other.position, taught.position) < SAME_LESSON_METRES;
        self.overruled.iter().any(|other| other.names == taught.names && is_near(other))
    }

    /// Ahead of a door or a parting, and behind it.
    fn regions_beside(&self, door: usize) -> [Option<RegionId>; 2] {
        match door.checked_sub(self.doors.len()) {
            Some(parting) => self.partings[parting].sides.map(Some),
            None => self.regions.beside(&self.field, &self.doors[door]),
        }
    }

    fn named_rooms(&self, roomy: &BTreeSet<RegionId>) -> Vec<Named<'_>> {
        let rooms = self.landmarks.iter().enumerate().filter(|(_, mark)| mark.kind == LandmarkKind::Room);
        let named = rooms.filter_map(|(index, landmark)| {
            let floor = self.floor_of(landmark, |region| roomy.contains(&region))?;
            Some(Named { index, landmark, floor, region: self.region_at(floor)? })
        });
        named.collect()
    }

    /// Tells rooms from corridors. Returns the regions with space to move in, or with one of `floors`.
    fn classify_regions(&mut self, groundwork: &Groundwork, floors: &[Point]) -> BTreeSet<RegionId> {
        let sites = groundwork.voronoi.node_weights().map(|site| site.position);
        let roomy: BTreeSet<RegionId> =
            sites.chain(floors.iter().copied()).filter_map(|point| self.region_at(point)).collect();
        for door in 0..self.doors.len() {
            let [ahead, behind] = self.regions_beside(door);
            for region in [ahead, behind].into_iter().flatten().filter(|_| ahead != behind) {
                self.regions.all[region.0].doors.push(self.doors[door].centre.position);
            }
        }
        let named: Vec<RegionId> = self.named_rooms(&roomy).iter().map(|named| named.region).collect();
        for region in &roomy {
            let partings = self.partings.iter().filter(|parting| parting.sides.contains(region)).count();
            self.regions.all[region.0].classify(partings, named.contains(region));
        }
        for &(kind, point) in &self.corrections {
            if let (Correction::Room | Correction::Corridor, Some(region)) = (kind, self.region_at(point)) {
                self.regions.all[region.0].is_room = kind == Correction::Room;
            }
        }
        roomy
    }

    fn add_corridors(&mut self, points: &[Point], lines: &[(usize, usize)]) {
        let mut spots: Vec<Option<SpotId>> = Vec::new();
        for &point in points {
            // The mean of several forks can fall on a pillar.
            let region = self.nearest_floor(point, |_, _| true).map(|(_, region)| region);
            spots.push(region.map(|region| self.topology.add_spot(point, SpotKind::Corridor(region))));
        }
        for &(a, b) in lines {
            if let (Some(a), Some(b)) = (spots[a], spots[b]) {
                self.topology.join(a, b, [None; 2]);
            }
        }
    }

    /// A corridor's line may have run through floor that is now a room's.
    fn mend_corridors(&mut self, budget: &Budget) {
        let parted: BTreeSet<RegionId> = self.partings.iter().flat_map(|parting| parting.sides).collect();
        for region in parted {
            self.topology.mend(region, |a, b| self.field.is_clear_between(a, b, 0.0), budget);
        }
    }

    /// Every region with space to move in and no corridor line is a room.
    fn add_rooms(&mut self, roomy: &BTreeSet<RegionId>) {
        for &region in roomy {
            let is_room = self.spot_of_kind(SpotKind::Corridor(region)).is_none();
            self.regions.all[region.0].is_room = is_room;
            if is_room {
                self.topology.add_spot(self.regions.all[region.0].middle, SpotKind::Room(region));
            }
        }
    }

    fn add_doors(&mut self) {
        for index in 0..self.doors.len() + self.partings.len() {
            let Door { centre, width } = *self.opening(DoorId(index));
            let door = self.topology.add_door(centre.position, DoorId(index), width);
            let [ahead, behind] = self.regions_beside(index);
            if ahead == behind && ahead.is_some_and(|region| self.regions.is_room(region)) {
                continue;
            }
            for (region, face) in [(ahead, centre), (behind, centre.turned(PI))] {
                let doorstep = face.advanced(DOORSTEP_METRES).position;
                if let Some(spot) = region.and_then(|region| self.spot_for(doorstep, region)) {
                    self.topology.join_at(door, spot, face.heading);
                }
            }
        }
    }

    fn spot_of_kind(&self, kind: SpotKind) -> Option<SpotId> {
        self.topology.spots().find(|&spot| self.topology[spot].kind == kind)
    }

    fn spot_for(&mut self, point: Point, region: RegionId) -> Option<SpotId> {
        if self.regions.is_room(region) {
            return self.spot_of_kind(SpotKind::Room(region));
        }
        let field = &self.field;
        self.topology.spot_abreast(point, region, |foot| field.is_clear_between(point, foot, 0.0))
    }

    fn floor_of(&self, landmark: &Landmark, has_spots: impl Fn(RegionId) -> bool) -> Option<Point> {
        let is_room = landmark.kind == LandmarkKind::Room;
        let accepts = |point: Point, region: RegionId| has_spots(region) && (!is_room || landmark.may_hold(point));
        let (floor, _) = self.nearest_floor(landmark.position, accepts)?;
        (!is_room || !self.is_kept_out(landmark.position)).then_some(floor)
    }

    fn footing(&mut self, index: usize) -> Option<SpotId> {
        let Landmark { kind, position, .. } = self.landmarks[index];
        let floor = self.floors[index]?;
        let region = self.region_at(floor)?;
        let off = |door: usize| distance(self.doors[door].centre.position, position);
        let nearest_door = (0..self.doors.len()).least_by(off);
        match nearest_door.filter(|&door| kind == LandmarkKind::Door && off(door) < NAMED_DOOR_METRES) {
            Some(door) => self.spot_of_kind(SpotKind::Door(DoorId(door))),
            None => self.spot_for(floor, region).map(|spot| self.place_beside(spot, position)),
        }
    }

    /// A thing by a junction or a corner stands at that, whichever arm it is nearest to.
    fn place_beside(&self, spot: SpotId, thing: Point) -> SpotId {
        let topology = &self.topology;
        let is_a_place = |&spot: &SpotId| match topology.passages(spot).collect::<Vec<_>>()[..] {
            [a, b] => is_corner(a, b),
            ref ways => ways.len() > 2,
        };
        let is_at_hand = |&other: &SpotId| {
            distance(topology[other].position, topology[spot].position) < JUNCTION_TO_SPOT_METRES
                && distance(topology[other].position, thing) < JUNCTION_TO_THING_METRES
        };
        let around = topology.passages(spot).map(|way| way.to);
        [spot].into_iter().chain(around).filter(is_at_hand).find(is_a_place).unwrap_or(spot)
    }

    /// The open floor nearest to a point.
    fn nearest_floor(&self, point: Point, accepts: impl Fn(Point, RegionId) -> bool) -> Option<(Point, RegionId)> {
        let floor_at = |point: Point| {
            let region = self.regions.of_cell(self.field.grid().cell_at(point)?)?;
            accepts(point, region).then_some((point, region))
        };
        let cost = |(floor, region): (Point, RegionId)| {
            distance(floor, point) + if self.regions.is_room(region) { ROOM_HANDICAP_METRES } else { 0.0 }
        };
        floor_at(point).or_else(|| {
            let rings = 1..=(DEEPEST_LANDMARK_METRES / RING_SPACING_METRES) as u32;
            let way = |probe: u32| unit(f64::from(probe) * TAU / f64::from(PROBES_A_RING));
            let radii = rings.map(|ring| f64::from(ring) * RING_SPACING_METRES);
            let around = radii.flat_map(|radius| (0..PROBES_A_RING).map(move |probe| point + way(probe) * radius));
            around.filter_map(floor_at).least_by(cost)
        })
    }
}
