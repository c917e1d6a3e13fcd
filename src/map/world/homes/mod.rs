//! Homes for tests, as a laser would map them, with the truth about their doors and rooms.
//!
//! `Home::seeded(7).scanned(7)` is a new home. `Home::of(&world).scanned(7)` roughens a drawn building.

mod furnishing;
mod plans;
mod scanning;

use crate::base::{Grid, Point};
use crate::map::world::doors::Door;
use crate::map::world::{Landmark, LandmarkKind, World};

#[derive(Clone)]
pub struct Home {
    pub grid: Grid,
    pub doors: Vec<Door>,
    /// Each has a point with space for a chair to stand, and a clear way to each of its doors.
    pub rooms: Vec<Landmark>,
    /// The empty building, and the room that each of its cells is in.
    drawn: Grid,
    rooms_by_cell: Vec<Option<usize>>,
    /// Lines along which the chair must get through, besides those from a door to a room's point.
    lanes: Vec<[Point; 2]>,
}

impl Home {
    /// A drawn building, whose doors and rooms are taken to be found rightly.
    pub fn of(world: &World) -> Self {
        let is_a_room = |mark: &&Landmark| {
            let region = world.region_at(mark.position);
            mark.kind == LandmarkKind::Room && region.is_some_and(|region| world.regions.is_room(region))
        };
        let rooms: Vec<Landmark> = world.landmarks.iter().filter(is_a_room).cloned().collect();
        let (grid, regions): (_, Vec<_>) =
            (world.field.grid().clone(), rooms.iter().map(|room| world.region_at(room.position)).collect());
        let room_of = |cell: usize| regions.iter().position(|&region| region == world.regions.of_cell(cell));
        let rooms_by_cell = (0..grid.cells().len()).map(room_of).collect();
        Self { drawn: grid.clone(), grid, doors: world.doors.clone(), rooms, rooms_by_cell, lanes: Vec::new() }
    }

    /// Furnished, with some door leaves open, and mapped at any angle by a lidar that drifts. Of the spaces with no
    /// name, some are only glimpsed through their doors.
    pub fn scanned(mut self, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        self.grid = furnishing::furnished(&self, &mut random);
        self.grid = scanning::scanned(&self, &mut random);
        self
    }

    pub fn world(&self) -> World {
        World::new(self.grid.clone(), self.rooms.clone())
    }

    /// The index of the room that a point is really in.
    pub fn room_at(&self, point: Point) -> Option<usize> {
        self.rooms_by_cell[self.drawn.cell_at(point)?]
    }
}

fn between(random: &mut fastrand::Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * random.f64()
}
