//! A building as it is being set up, and the checks that it must pass.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use crate::base::{Chair, DistanceField, Grid, Pose};
use crate::drive::planning::LEAST_SPARE;
use crate::io::storage::{Masks, TOO_INTRICATE, landmarks};
use crate::map::changes::Change;
use crate::map::world::{Annotations, World};

/// Any clearance will do for the chair's position, so obstacles are sought no farther than this.
const CONTACT_SEARCH_METRES: f64 = 0.1;

#[derive(Clone)]
pub struct Draft {
    pub(super) grid: Arc<Grid>,
    pub annotations: Annotations,
    /// Their zones follow the annotations' in the world, and are never saved with them.
    pub masks: Masks,
    /// On changes to the map, since the last save.
    pub(super) verdicts: Vec<Change>,
    /// Where the carer says that the chair is.
    pub position: Option<Pose>,
    /// It is still the building that the chair was started in, so the rider's lessons go with it into a new file.
    pub(super) is_same_building: bool,
}

impl Draft {
    pub(super) fn of((grid, annotations, masks): (Grid, Annotations, Masks), is_same_building: bool) -> Self {
        Self { grid: Arc::new(grid), annotations, masks, verdicts: Vec::new(), position: None, is_same_building }
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.grid, &other.grid)
            && (&self.annotations, &self.verdicts, self.position)
                == (&other.annotations, &other.verdicts, other.position)
    }

    pub(super) fn unchecked_world(&self) -> Result<World> {
        let mut annotations = self.annotations.clone();
        annotations.zones.extend(self.masks.zones(&self.grid)?);
        Ok(World::annotated(Grid::clone(&self.grid), annotations))
    }

    pub(super) fn world(&self, chair: &Chair) -> Result<World> {
        landmarks::text_of(&self.annotations, None)?;
        let world = self.unchecked_world()?;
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

/// A speck under it does not count.
pub fn chair_fits(world: &World, chair: &Chair, pose: Pose) -> bool {
    world.field.fits(chair, pose)
        || world.without_specks_under(chair, pose).is_some_and(|world| world.field.fits(chair, pose))
}

/// The chair must be able to drive there, which takes some room to spare.
pub(super) fn check_parking(world: &World, chair: &Chair, pose: Pose) -> Result<()> {
    let clearance = |field: &DistanceField| field.outline_clearance(chair, pose, CONTACT_SEARCH_METRES);
    let fault = match clearance(world.walls()) {
        _ if !world.walls().grid().is_free(pose.position) => "that is not free floor".to_owned(),
        ..=0.0 => "it would touch a wall or furniture".to_owned(),
        ..LEAST_SPARE => format!("it needs {:.1} cm to spare all round", 100.0 * LEAST_SPARE),
        _ if clearance(&world.field) < LEAST_SPARE => "it would reach into a keep-out zone".to_owned(),
        _ => return Ok(()),
    };
    bail!("the chair cannot park there: {fault}")
}
