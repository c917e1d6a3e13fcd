//! Reads the files that users give: maps, landmarks and settings. Keeps what the rider teaches.
//!
//! Every error names the file, the place in it and the cause.

mod bundled;
mod change_book;
mod comments;
mod crowd;
pub mod extents;
mod json;
mod keys;
pub mod landmarks;
mod last_pose;
mod map_files;
mod masks;
mod named_file;
mod notebook;
mod paths;
pub mod plan;
pub mod ros_map;
mod settings;
mod table;
mod text;
pub mod zones;

pub use change_book::{ChangeBook, Entry, today};
pub use crowd::load_crowd;
pub use json::{JsonLines, stored_json};
pub use last_pose::LastPose;
pub use map_files::MapFiles;
pub use masks::Masks;
pub use notebook::Notebook;
pub use paths::{DEMO_MAP, data_folder, full_name, new_map_path};
pub use settings::{Hearing, Settings};
pub use table::Table;
pub use text::{
    MEGABYTE, SMALL_MEGABYTES, check_format, decode, read_bytes, read_if_there, read_limited, read_text,
    write_atomically,
};

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::base::Pose;
use crate::map::world::World;

pub const TOO_INTRICATE: &str = "the map is too intricate to find its rooms and corridors; erase specks, or crop it";

/// Loads a map with the changes that were confirmed, and what the rider has taught about it.
pub fn load_taught_world(path: &Path) -> Result<World> {
    let map = load_world(path)?;
    Ok(ChangeBook::of(path)?.applied_to(&map).unwrap_or(map).taught(&Notebook::of(path)?.lessons))
}

pub fn is_route_graph(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// Loads a ROS map with the landmarks beside it, or a route graph.
pub fn load_world(path: &Path) -> Result<World> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let is_image = ["pgm", "png", "bmp"].iter().any(|image| extension == *image);
    ensure!(!is_image, "{}: this is the map's image; give the YAML file that describes it", path.display());
    let (world, landmarks_path) = if is_route_graph(path) {
        let (plan, notes) = text::read_parsed(path, text::LARGE_MEGABYTES, plan::parse)?;
        notes.warn(path);
        (plan.into_world(), path.to_owned())
    } else if path == Path::new(DEMO_MAP) {
        let (grid, annotations) = bundled::demo()?;
        (World::annotated(grid, annotations), map_files::landmarks_path(path))
    } else {
        let (grid, mut annotations, masks) = MapFiles::read(path)?.contents(path)?;
        let masked = masks.zones(&grid).with_context(|| path.display().to_string())?;
        if let Some(mask) = masks.files.first().filter(|_| masked.is_empty()) {
            tracing::warn!("{}: it marks none of the floor of {} and fences nothing", mask.display(), path.display());
        }
        annotations.zones.extend(masked);
        (World::annotated(grid, annotations), map_files::landmarks_path(path))
    };
    ensure!(!world.is_unfinished, "{}: {TOO_INTRICATE}", path.display());
    let file = landmarks_path.display();
    if let Some(index) = world.stray_landmark() {
        let (name, at) = (&world.landmarks[index].names[0], world.landmarks[index].position);
        let fault = format!("{}, {} is not on or beside the floor of {}", at.x, at.y, path.display());
        bail!("{file}: landmark {} ({name:?}): {fault}", index + 1);
    }
    for index in world.stray_zones() {
        tracing::warn!("{file}: zone {} lies off the map and fences nothing", index + 1);
    }
    let is_off_the_floor = |pose: Pose| !world.field.grid().is_free(pose.position);
    for landmark in world.landmarks.iter().filter(|landmark| landmark.parking.is_some_and(is_off_the_floor)) {
        tracing::warn!("{file}: the `parking` of {:?} is not on floor that the chair may drive on", landmark.names[0]);
    }
    Ok(world)
}

#[cfg(test)]
mod tests;
