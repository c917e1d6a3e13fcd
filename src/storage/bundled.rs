//! The demo building, built into the program.

use anyhow::Result;

use super::{landmarks, ros_map::Description};
use crate::world::{Annotations, Grid};

pub fn demo() -> Result<(Grid, Annotations)> {
    let grid = Description::parse(include_str!("../../maps/ward.yaml"))?.grid(include_bytes!("../../maps/ward.png"))?;
    Ok((grid, landmarks::parse(include_str!("../../maps/ward.landmarks.json"))?.0))
}
