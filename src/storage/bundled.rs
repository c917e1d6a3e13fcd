//! The demo building, built into the program.

use anyhow::Result;

use super::{landmarks, ros_map::Description};
use crate::world::World;

pub fn demo_world() -> Result<World> {
    let grid = Description::parse(include_str!("../../maps/ward.yaml"))?.grid(include_bytes!("../../maps/ward.png"))?;
    let (landmarks, zones) = landmarks::parse(include_str!("../../maps/ward.landmarks.json"))?;
    Ok(World::with_zones(grid, landmarks, zones))
}
