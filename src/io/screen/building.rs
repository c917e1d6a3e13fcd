//! A building as the page draws it.

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;
use serde_json::Value;

use crate::base::{Occupancy, Point, Pose};
use crate::io::storage::{landmarks, ros_map, zones};
use crate::map::world::World;

// The greys by which the page tells the floor's cells apart. A wall is black, and floor outside a room white.
const UNKNOWN_GREY: u8 = 85;
const ROOM_GREY: u8 = 170;

#[derive(Serialize)]
pub struct Building {
    /// A PNG in Base64.
    floor: String,
    /// Its bottom-left corner, and the metres that a pixel stands for.
    origin: Pose,
    resolution: f64,
    doors: Vec<[Point; 2]>,
    places: Vec<Value>,
    zones: Vec<Value>,
}

impl Building {
    pub fn of(world: &World) -> Result<Self> {
        let grid = world.walls().grid();
        let is_in_room = |cell| world.regions.of_cell(cell).is_some_and(|region| world.regions.all[region.0].is_room);
        let grey = |cell: usize| match grid.cells()[cell] {
            Occupancy::Occupied => 0,
            Occupancy::Unknown => UNKNOWN_GREY,
            Occupancy::Free if is_in_room(cell) => ROOM_GREY,
            Occupancy::Free => u8::MAX,
        };
        Ok(Self {
            floor: BASE64_STANDARD.encode(ros_map::png(grid, grey)?),
            origin: grid.origin(),
            resolution: grid.resolution(),
            doors: world.doors.iter().map(|door| door.jambs()).collect(),
            places: world.landmarks.iter().map(landmarks::written).collect(),
            zones: world.zones.iter().map(zones::written).collect(),
        })
    }
}
