//! One change to a draft, as the set-up view sends it.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::Value;

use super::draft::{Draft, check_parking};
use super::floor_plan;
use crate::base::{Chair, Occupancy, Point, Pose, distance, nearest_on_segment};
use crate::io::storage::ros_map::{Description, pixels};
use crate::io::storage::{Masks, decode, extents, landmarks, zones};
use crate::map::changes::Change;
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
    /// A map in the format of ROS. Its keep-out masks, each a YAML file and an image, become zones.
    Ros {
        yaml: String,
        image: String,
        landmarks: Option<String>,
        #[serde(default)]
        masks: Vec<[String; 2]>,
    },
    /// The two ends.
    Wall { from: Point, to: Point },
    /// Two opposite corners.
    Erase { from: Point, to: Point },
    /// With neither, nothing; with both, a change, which keeps an outline or a parking pose unless `new` has null for it.
    Place { old: Option<Value>, new: Option<Value> },
    /// Adds one.
    Zone { zone: Value },
    /// By its place in the draft's list.
    RemoveZone { index: usize },
    /// Makes a door where there is none, and takes one away where there is.
    Door { at: Point },
    /// Makes a corridor of a room, and the reverse.
    Space { at: Point },
    /// A new status for one of the listed changes to the map.
    Change(Change),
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

fn description(yaml: &str) -> Result<Description> {
    decode(&file(yaml)?).and_then(|text| Description::parse(&text))
}

fn ros_map(yaml: &str, image: &str, marks: Option<&str>, masks: &[[String; 2]]) -> Result<Draft> {
    let map = description(yaml).context("the YAML file")?;
    let named = map.masks.as_deref().unwrap_or_default();
    ensure!(masks.len() >= named.len(), "choose the keep-out masks too that the map names: {}", named.join(", "));
    let annotations =
        marks.map(|marks| landmarks::parse(&decode(&file(marks)?)?)).transpose().context("the landmarks file")?;
    let (grid, mut annotations) = (map.grid(&file(image)?).context("the image")?, annotations.unwrap_or_default().0);
    let masks = masks.iter().map(|[yaml, image]| Ok((description(yaml)?, file(image)?))).collect::<Result<Vec<_>>>();
    annotations.zones.extend(masks.and_then(|masks| Masks::sent(&masks)).context("the keep-out mask")?.zones(&grid)?);
    Ok(Draft::of((grid, annotations, Masks::default()), false))
}

/// The entry with the outline and the parking pose of `known`, where it says nothing of them.
fn with_extents_of(known: Option<&Landmark>, mut entry: Value) -> Value {
    if let Some((entry, known)) = entry.as_object_mut().zip(known.map(landmarks::written)) {
        extents::KEYS.into_iter().for_each(|key| _ = entry.entry(key).or_insert_with(|| known[key].clone()));
    }
    entry
}

impl Edit {
    /// `world` is made from `draft`.
    pub(super) fn applied_to(self, draft: Option<&Draft>, world: Option<&World>, chair: &Chair) -> Result<Draft> {
        let (mut draft, world) = match &self {
            Self::Picture { png, span, metres } => {
                let grid = floor_plan::grid(&pixels(&file(png)?).context("the picture")?, *span, *metres)?;
                return Ok(Draft::of((grid, Annotations::default(), Masks::default()), false));
            }
            Self::Ros { yaml, image, landmarks, masks } => return ros_map(yaml, image, landmarks.as_deref(), masks),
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
                let old = old.as_ref().map(landmarks::landmark).transpose()?;
                let known = old.as_ref().and_then(|old| draft.index_of(old)).map(|at| &draft.annotations.landmarks[at]);
                let new = new.map(|new| landmarks::landmark(&with_extents_of(known, new))).transpose()?;
                let parking = new.as_ref().and_then(|new| new.parking);
                let is_new =
                    |pose: &Pose| known.and_then(|known| known.parking).map(<[f64; 3]>::from) != Some((*pose).into());
                parking.filter(is_new).map(|pose| check_parking(world, chair, pose)).transpose()?;
                draft.replace(old, new);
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
            Self::Picture { .. } | Self::Ros { .. } | Self::Change(_) | Self::Undo | Self::Discard | Self::Restore => {}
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

    fn index_of(&self, place: &Landmark) -> Option<usize> {
        self.annotations.landmarks.iter().position(|known| known.is_same_as(place))
    }

    fn replace(&mut self, old: Option<Landmark>, new: Option<Landmark>) {
        let (index, own) = (old.as_ref().and_then(|old| self.index_of(old)), &mut self.annotations.landmarks);
        match index {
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
        let has_door = found.is_some() || self.unchecked_world()?.doors.len() > world.doors.len();
        ensure!(has_door, "there is no opening there for a door; click in the middle of one");
        Ok(())
    }
}
