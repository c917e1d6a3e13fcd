//! Where the building differs from its map, and the world that follows from that.
//!
//! Invariant: only a confirmed change alters the world, and none alters a keep-out zone.

mod patch;
mod specks;

pub use patch::{Patch, joined};
pub use specks::{speck_at, specks, specks_under};

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::world::{Annotations, World};
use crate::base::{Chair, Grid, Occupancy, Point, Pose};

const SAME_THING_METRES: f64 = 0.25;

/// The map as it was given, which spares a copy, or a world that was derived from it.
pub type SharedWorld<'a> = Arc<Cow<'a, World>>;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    /// The map shows something, and there is free floor.
    Gone,
    /// The reverse.
    New,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// By the lidar alone.
    Seen,
    Confirmed,
    /// Someone has said that the map is right.
    Denied,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub kind: ChangeKind,
    pub status: Status,
    pub outline: Patch,
}

impl Change {
    pub fn gone(outline: Patch, status: Status) -> Self {
        Self { kind: ChangeKind::Gone, status, outline }
    }

    pub fn clearing(outline: Patch) -> Self {
        Self::gone(outline, Status::Confirmed)
    }

    /// Whether it is about the same thing, which looks a little different from each side and on each day.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let holds = |a: &Self, b: &Self| a.outline.distance_to(b.outline.middle()) < SAME_THING_METRES;
        self.kind == other.kind && (holds(self, other) || holds(other, self))
    }
}

/// A map with the changes that are known.
#[derive(Clone)]
pub struct Revision<'a> {
    pub changes: Vec<Change>,
    pub world: SharedWorld<'a>,
    /// For the safety layer. None while they are the map's own.
    pub walls: Option<Arc<Grid>>,
}

impl<'a> Revision<'a> {
    pub fn of(map: &'a World, changes: Vec<Change>) -> Self {
        let changed = map.changed(&changes);
        let walls = changed.as_ref().map(|world| Arc::new(world.walls().grid().clone()));
        Self { changes, world: Arc::new(changed.map_or(Cow::Borrowed(map), Cow::Owned)), walls }
    }
}

impl World {
    /// The chair stands there, so they are not. None if there are none.
    pub fn without_specks_under(&self, chair: &Chair, pose: Pose) -> Option<Self> {
        let grid = self.walls().grid();
        let specks = specks_under(grid, chair, pose).into_iter().map(|speck| Patch::of(grid, speck));
        self.changed(&Vec::from_iter(specks.map(Change::clearing)))
    }

    /// The same building after these changes, with its doors and rooms found anew. None if they alter nothing.
    pub fn changed(&self, changes: &[Change]) -> Option<Self> {
        let mut confirmed = changes.iter().filter(|change| change.status == Status::Confirmed).peekable();
        confirmed.peek().filter(|_| self.skeleton.is_none())?;
        let (mapped, mut grid) = (self.walls().grid(), self.walls().grid().clone());
        let is_fenced = |at: Point| self.zones.iter().any(|zone| zone.is_keep_out() && zone.distance_to(at) == 0.0);
        for Change { kind, outline, .. } in confirmed {
            for cell in outline.cells(mapped).filter(|&cell| !is_fenced(mapped.centre(cell))) {
                grid.paint(cell, if *kind == ChangeKind::Gone { Occupancy::Free } else { Occupancy::Occupied });
            }
        }
        let annotations = Annotations {
            landmarks: self.landmarks.clone(),
            zones: self.zones.clone(),
            overruled: self.overruled.clone(),
            corrections: self.corrections.clone(),
        };
        (grid.cells() != mapped.cells()).then(|| Self::annotated(grid, annotations))
    }
}

#[cfg(test)]
mod tests;
