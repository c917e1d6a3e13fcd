//! The demo building, built into the program.

use anyhow::Result;

use super::landmarks;
use super::ros_map::Description;
use crate::base::Grid;
use crate::map::world::Annotations;

pub fn demo() -> Result<(Grid, Annotations)> {
    let grid =
        Description::parse(include_str!("../../../maps/ward.yaml"))?.grid(include_bytes!("../../../maps/ward.png"))?;
    Ok((grid, landmarks::parse(include_str!("../../../maps/ward.landmarks.json"))?.0))
}
