//! One change to a draft, as the set-up view sends it.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::Value;

use super::{draft::Draft, floor_plan};
use crate::base::{Occupancy, Point, Pose, distance, nearest_on_segment};
use crate::io::storage::ros_map::{Description, pixels};
use crate::io::storage::{decode, landmarks, zones};
use crate::map::world::{Annotations, Correction, Landmark, World};

/// How thick a wall is drawn, and at least in cells, so that a slanted one has no gaps.
const WALL_METRES: f64 = 0.1;
const LEAST_WALL_CELLS: f64 = 1.5;
const OFF_THE_MAP_METRES: f64 = 1e8;
/// A click this near to an earlier correction of a door replaces it.
const SAME_DOOR_METRES: f64 = 0.9;

/// Files are in Base64. Places, zones and corrections are written as in the landmarks file.
#[derive(Deserialize)]
#[serde(tag = "edit", rename_all = "snake_case")]
pub enum Edit {
    /// `span` is two points of the picture, in pixels from its top left, that lie so many metres apart.
    Picture { png: String, span: [Point; 2], metres: f64 },
    /// A map in the format of ROS.
    Ros { yaml: String, image: String, landmarks: Option<String> },
    /// The two ends.
    Wall { from: Point, to: Point },
    /// Two opposite corners.
    Erase { from: Point, to: Point },
    /// With neither, nothing; with both, a change.
    Place { old: Option<Value>, new: Option<Value> },
    /// Adds one.
    Zone { zone: Value },
    /// By its place in the draft's list.
    RemoveZone { index: usize },
    /// Makes a door where there is none, and takes one away where there is.
    Door { at: Point },
    /// Makes a corridor of a room, and the reverse.
    Space { at: Point },
    /// Where the chair is.
    Position { pose: Pose },
    /// Back to the draft before.
    Undo,
    /// Back to the files as they are.
    Discard,
    /// Back to what they were before the last save.
    Restore,
}

fn file(base64: &str) -> Result<Vec<u8>> {
    BASE64_STANDARD.decode(base64).context("the file did not arrive whole")
}

fn ros_map(yaml: &str, image: &str, marks: Option<&str>) -> Result<Draft> {
    let description = decode(&file(yaml)?).and_then(|text| Description::parse(&text)).context("the YAML file")?;
    let annotations =
        marks.map(|marks| landmarks::parse(&decode(&file(marks)?)?)).transpose().context("the landmarks file")?;
    Ok(Draft::of((description.grid(&file(image)?).context("the image")?, annotations.unwrap_or_default().0), false))
}

impl Edit {
    /// `world` is made from `draft`.
    pub(super) fn applied_to(self, draft: Option<&Draft>, world: Option<&World>) -> Result<Draft> {
        let (mut draft, world) = match &self {
            Self::Picture { png, span, metres } => {
                let grid = floor_plan::grid(&pixels(&file(png)?).context("the picture")?, *span, *metres)?;
                return Ok(Draft::of((grid, Annotations::default()), false));
            }
            Self::Ros { yaml, image, landmarks } => return ros_map(yaml, image, landmarks.as_deref()),
            _ => draft.cloned().zip(world).context("load a floor plan or a map first")?,
        };
        match self {
            Self::Wall { from, to } => {
                let half = WALL_METRES.max(LEAST_WALL_CELLS * draft.grid.resolution()) / 2.0;
                let covers = |point| distance(point, nearest_on_segment(point, from, to)) <= half;
                draft.paint([from, to], Occupancy::Occupied, covers)?;
            }
            Self::Erase { from, to } => {
                let (low, high) = (from.inf(&to), from.sup(&to));
                draft.paint([from, to], Occupancy::Free, |point| point >= low && point <= high)?;
            }
            Self::Place { old, new } => {
                let [old, new] = [old, new].map(|place| place.as_ref().map(landmarks::landmark).transpose());
                draft.replace(old?, new?);
            }
            Self::Zone { zone } => draft.annotations.zones.push(zones::zone(&zone)?),
            Self::RemoveZone { index } => {
                ensure!(index < draft.annotations.zones.len(), "there is no such zone");
                draft.annotations.zones.remove(index);
            }
            Self::Door { at } => draft.toggle_door(world, at)?,
            Self::Space { at } => {
                let region = world.region_at(at).context("there is no floor there")?;
                let kind = if world.regions.all[region.0].is_room { Correction::Corridor } else { Correction::Room };
                draft.annotations.corrections.push((kind, at));
            }
            Self::Position { pose } => draft.position = Some(pose),
            Self::Picture { .. } | Self::Ros { .. } | Self::Undo | Self::Discard | Self::Restore => {}
        }
        Ok(draft)
    }
}

impl Draft {
    fn paint(&mut self, [from, to]: [Point; 2], occupancy: Occupancy, covers: impl Fn(Point) -> bool) -> Result<()> {
        ensure!(from.coords.amax().max(to.coords.amax()) < OFF_THE_MAP_METRES, "that is far off the map");
        let grid = Arc::make_mut(&mut self.grid);
        for cell in grid.cells_around(nalgebra::center(&from, &to), distance(from, to) / 2.0 + 1.0) {
            if covers(grid.centre(cell)) {
                grid.paint(cell, occupancy);
            }
        }
        Ok(())
    }

    fn replace(&mut self, old: Option<Landmark>, new: Option<Landmark>) {
        let own = &mut self.annotations.landmarks;
        match own.iter().position(|known| old.as_ref().is_some_and(|old| known.is_same_as(old))) {
            Some(index) => _ = own.splice(index..=index, new),
            None => {
                // One that the map does not hold was taught by the rider.
                self.annotations.overruled.extend(old);
                own.extend(new);
            }
        }
    }

    fn toggle_door(&mut self, world: &World, at: Point) -> Result<()> {
        let (found, corrections) = (world.doors.iter().find(|door| door.is_at(at)), &mut self.annotations.corrections);
        corrections.retain(|&(kind, point)| {
            !matches!(kind, Correction::Door | Correction::NoDoor) || distance(point, at) > SAME_DOOR_METRES
        });
        corrections.push(found.map_or((Correction::Door, at), |door| (Correction::NoDoor, door.centre.position)));
        let has_door =
            || World::annotated((*self.grid).clone(), self.annotations.clone()).doors.len() > world.doors.len();
        ensure!(found.is_some() || has_door(), "there is no opening there for a door; click in the middle of one");
        Ok(())
    }
}
