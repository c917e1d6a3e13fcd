//! A building as it is being set up, and the checks that it must pass.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use crate::base::{Chair, Grid, Pose};
use crate::io::storage::{TOO_INTRICATE, landmarks};
use crate::map::world::{Annotations, World};

/// Any clearance will do for the chair's position, so obstacles are sought no farther than this.
const CONTACT_SEARCH_METRES: f64 = 0.1;

#[derive(Clone)]
pub struct Draft {
    pub(super) grid: Arc<Grid>,
    pub annotations: Annotations,
    /// Where the carer says that the chair is.
    pub position: Option<Pose>,
    /// It is still the building that the chair was started in, so the rider's lessons go with it into a new file.
    pub(super) is_same_building: bool,
}

impl Draft {
    pub(super) fn of((grid, annotations): (Grid, Annotations), is_same_building: bool) -> Self {
        Self { grid: Arc::new(grid), annotations, position: None, is_same_building }
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.grid, &other.grid) && self.annotations == other.annotations && self.position == other.position
    }

    pub(super) fn world(&self, chair: &Chair) -> Result<World> {
        landmarks::text_of(&self.annotations, None)?;
        let world = World::annotated(Grid::clone(&self.grid), self.annotations.clone());
        ensure!(!world.is_unfinished, TOO_INTRICATE);
        if let Some(index) = world.stray_landmark() {
            bail!("{:?} would not be on or beside the floor", world.landmarks[index].names[0]);
        }
        ensure!(world.graph.node_count() > 0, "that leaves no floor that is wide enough to drive on");
        ensure!(
            self.position.is_none_or(|pose| chair_fits(&world, chair, pose)),
            "the chair would not fit where it stands"
        );
        Ok(world)
    }
}

pub fn chair_fits(world: &World, chair: &Chair, pose: Pose) -> bool {
    world.field.outline_clearance(chair, pose, CONTACT_SEARCH_METRES) > 0.0
}
