//! A building that is given as a route graph alone. Its grid is drawn from the graph, for driving.

use super::building::World;
use super::graph::{Place, RouteGraph, Segment};
use super::landmarks::Landmark;
use super::skeleton::{Skeleton, Stretch};
use crate::base::{DistanceField, Grid, Occupancy, Point, Pose, Vector, Zone, bearing, distance, fenced};

const FINEST_CELL_METRES: f64 = 0.05;
const MOST_CELLS: f64 = 4e6;
const PLACE_SPACING_METRES: f64 = 1.0;

pub struct Plan {
    pub places: Vec<Point>,
    pub stretches: Vec<Stretch>,
    /// Each look's names.
    pub looks: Vec<Vec<String>>,
    pub landmarks: Vec<Landmark>,
    pub zones: Vec<Zone>,
}

impl Plan {
    fn bounds(&self) -> (Point, Point) {
        let margin = Vector::repeat(self.stretches.iter().map(|stretch| stretch.width).fold(0.0, f64::max));
        let first = self.places.first().copied().unwrap_or_default();
        let (low, high) =
            self.places.iter().fold((first, first), |(low, high), place| (low.inf(place), high.sup(place)));
        (low - margin, high + margin)
    }

    /// Larger buildings are drawn more coarsely.
    pub fn cell_size(&self) -> f64 {
        let (low, high) = self.bounds();
        let size = high - low;
        let to_index = size.max() / (DistanceField::LONGEST_SIDE - 1) as f64;
        (size.x * size.y / MOST_CELLS).sqrt().max(to_index).max(FINEST_CELL_METRES)
    }

    fn grid(&self) -> Grid {
        let ((low, high), cell) = (self.bounds(), self.cell_size());
        let [width, height] = [high.x - low.x, high.y - low.y].map(|metres| (metres / cell).ceil() as usize);
        let mut is_free = vec![false; width * height];
        for stretch in &self.stretches {
            let [from, to] = stretch.ends.map(|end| self.places[end]);
            // Half a width beyond each end, which squares off corners.
            let start = Pose::new(from, bearing(from, to)).advanced(-stretch.width / 2.0);
            let steps =
                |metres: f64| (0..(metres / cell * 2.0) as u32).map(|step| (f64::from(step) + 0.5) * cell / 2.0);
            let across = start.to_world(Point::new(0.0, 1.0)) - start.position;
            for along in steps(distance(from, to) + stretch.width) {
                let middle = start.advanced(along).position - low;
                for offset in steps(stretch.width).map(|left| (middle + across * (left - stretch.width / 2.0)) / cell) {
                    is_free[(offset.y as usize).min(height - 1) * width + (offset.x as usize).min(width - 1)] = true;
                }
            }
        }
        let cell_at = |column: usize, row: usize| {
            if is_free[row * width + column] { Occupancy::Free } else { Occupancy::Occupied }
        };
        Grid::new((width, height), cell, Pose::new(low, 0.0), cell_at)
    }

    fn route_graph(&self) -> RouteGraph {
        let mut graph = RouteGraph::default();
        let places: Vec<_> = self.places.iter().map(|&position| graph.add_node(Place { position })).collect();
        for stretch in &self.stretches {
            let [from, to] = stretch.ends.map(|end| self.places[end]);
            let parts = (distance(from, to) / PLACE_SPACING_METRES).ceil();
            let segment = Segment { length: distance(from, to) / parts, width: stretch.width };
            let mut previous = places[stretch.ends[0]];
            for part in 1..parts as u32 {
                let place = graph.add_node(Place { position: from + (to - from) * (f64::from(part) / parts) });
                graph.add_edge(std::mem::replace(&mut previous, place), place, segment.clone());
            }
            graph.add_edge(previous, places[stretch.ends[1]], segment);
        }
        graph
    }

    pub fn into_world(self) -> World {
        let ((field, unfenced), graph) = (fenced(self.grid(), &self.zones), self.route_graph());
        let Self { places, stretches, looks, landmarks, zones } = self;
        let mut world = World { zones, graph, landmarks, looks, ..World::bare(field, unfenced, Vec::new()) };
        world.regions.all.iter_mut().for_each(|region| region.is_room = false);
        let spot = |&place: &Point| world.region_at(place).map(|at| world.topology.add_declared_spot(place, at));
        let spots: Vec<_> = places.iter().map(spot).collect();
        for stretch in &stretches {
            if let [Some(from), Some(to)] = stretch.ends.map(|end| spots[end]) {
                world.topology.join(from, to, stretch.looks);
            }
        }
        world.skeleton = Some(Skeleton { places, stretches });
        world.place_landmarks(|_| true);
        world
    }
}
