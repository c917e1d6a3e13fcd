//! A small home that is drawn twice: as its map shows it, and as it is.
//!
//! A hall runs along the foot of a lounge and a bedroom. Points are given as if the home were not turned.

use super::*;
use crate::base::Zone;
use crate::map::world::{Annotations, Landmark, LandmarkKind};

pub type Area = [[f64; 2]; 2];

const HALL: Area = [[0.0, 0.0], [9.0, 1.5]];
const LOUNGE: Area = [[0.0, 1.7], [4.4, 5.5]];
pub const BEDROOM: Area = [[4.6, 1.7], [9.0, 5.5]];
const LOUNGE_DOOR: Area = [[1.5, 1.4], [2.4, 1.8]];
pub const BEDROOM_DOOR: Area = [[6.5, 1.4], [7.4, 1.8]];
const FURNITURE: [Area; 2] = [[[0.0, 4.6], [1.6, 5.5]], [[8.2, 4.2], [9.0, 5.5]]];
pub const IN_THE_LOUNGE: [f64; 3] = [2.0, 3.6, -90.0];
pub const IN_THE_HALL: [f64; 3] = [3.6, 0.75, 0.0];
/// Square to the grid and neat, and turned and drawn by a laser.
pub const STYLES: [Style; 2] = [Style { degrees: 0.0, fraying: 0.0 }, Style { degrees: 27.0, fraying: 0.15 }];

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub degrees: f64,
    /// The share of the cells along a wall's face that the map has wrong.
    pub fraying: f64,
}

/// What is there besides the walls, and where there is floor besides the rooms.
#[derive(Clone, Default)]
pub struct Fittings {
    pub things: Vec<Area>,
    pub unknown: Vec<Area>,
    pub gaps: Vec<Area>,
    pub fences: Vec<Area>,
}

pub fn with(things: &[Area]) -> Fittings {
    Fittings { things: things.to_vec(), ..Fittings::default() }
}

pub struct Home {
    pub map: World,
    pub real: DistanceField,
    frame: Pose,
}

impl Home {
    pub fn new(style: Style, mapped: &Fittings, real: &Fittings) -> Self {
        let frame = Pose::from_degrees(3.5, 0.5, style.degrees);
        let draw = |fittings: &Fittings, fraying: f64| {
            let cell_at = |column: usize, row: usize| {
                let mut random = fastrand::Rng::with_seed((column * 1000 + row) as u64);
                let mut point = frame.to_local(Point::new(column as f64 + 0.5, row as f64 + 0.5) * 0.05);
                let is_in = |areas: &[Area], point: Point| areas.iter().any(|&[low, high]| is_in_box(point, low, high));
                if is_in(&fittings.unknown, point) {
                    return Occupancy::Unknown;
                } else if is_in(&fittings.things, point) {
                    return Occupancy::Occupied;
                } else if random.f64() < fraying {
                    point += crate::base::unit(7.0 * random.f64()) * 0.04;
                }
                let is_floor = is_in(&[HALL, LOUNGE, BEDROOM, LOUNGE_DOOR, BEDROOM_DOOR], point);
                let is_free = is_floor && !is_in(&FURNITURE, point) || is_in(&fittings.gaps, point);
                if is_free { Occupancy::Free } else { Occupancy::Occupied }
            };
            Grid::new((260, 210), 0.05, Pose::default(), cell_at)
        };
        let room = |(name, x, y): (&str, f64, f64)| {
            Landmark::new(vec![name.into()], LandmarkKind::Room, frame.to_world(Point::new(x, y)))
        };
        let fence = |&[[x, y], [to_x, to_y]]: &Area| {
            let corners = [[x, y], [to_x, y], [to_x, to_y], [x, to_y]].map(|corner| frame.to_world(corner.into()));
            Zone { corners: corners.into(), top_speed: 0.0 }
        };
        let annotations = Annotations {
            landmarks: [("lounge", 2.2, 3.4), ("bedroom", 6.8, 3.6)].map(room).into(),
            zones: mapped.fences.iter().map(fence).collect(),
            ..Annotations::default()
        };
        let map = World::annotated(draw(mapped, style.fraying), annotations);
        Self { map, real: DistanceField::new(draw(real, 0.0)), frame }
    }

    pub fn point(&self, x: f64, y: f64) -> Point {
        self.frame.to_world(Point::new(x, y))
    }

    /// Read-backs confirm themselves; questions do not.
    pub fn ride(&self, [x, y, degrees]: [f64; 3]) -> Ride<'_> {
        let start = self.frame.then(Pose::from_degrees(x, y, degrees));
        let mut ride = Ride::with(Some(&self.map), &self.real, Chair::default(), start.into());
        ride.session.confirms_itself = true;
        ride.wait(0.3);
        ride
    }

    pub fn is_in(&self, ride: &Ride, [low, high]: Area) -> bool {
        is_in_box(self.frame.to_local(ride.simulator().true_pose().position), low, high)
    }
}
