//! Reads the files that users give: maps, landmarks and settings. Keeps what the rider teaches.
//!
//! Every error names the file, the place in it and the cause.

mod bundled;
mod crowd;
mod landmarks;
mod last_pose;
mod notebook;
mod plan;
mod ros_map;
mod settings;
mod text;
mod zones;

pub use crowd::load_crowd;
pub use last_pose::LastPose;
pub use notebook::Notebook;
pub use settings::{Hearing, Settings};
pub use text::{check_format, decode, lower_keys, read_bytes, read_limited, read_text, write_atomically};

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::world::World;

/// The name that stands for the built-in building.
pub const DEMO_MAP: &str = "demo";

pub fn data_folder() -> PathBuf {
    dirs::data_dir().unwrap_or_default().join("sayway")
}

/// A map's name that holds in any working folder.
pub fn full_name(map: &Path) -> PathBuf {
    std::fs::canonicalize(map).ok().filter(|_| map != Path::new(DEMO_MAP)).unwrap_or_else(|| map.to_owned())
}

/// Loads a map with what the rider has taught about it.
pub fn load_taught_world(path: &Path) -> Result<World> {
    Ok(load_world(path)?.taught(&Notebook::of(path)?.lessons))
}

/// Loads a ROS map with the landmarks beside it, or a route graph.
pub fn load_world(path: &Path) -> Result<World> {
    if path == Path::new(DEMO_MAP) {
        return bundled::demo_world();
    }
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if ["pgm", "png"].iter().any(|image| extension == *image) {
        bail!("{}: this is the map's image; give the YAML file that describes it", path.display());
    }
    let (world, landmarks_path) = if extension == "json" {
        (plan::parse(&read_text(path, 32)?).with_context(|| path.display().to_string())?.into_world(), path.to_owned())
    } else {
        let landmarks_path = path.with_extension("landmarks.json");
        let (grid, (landmarks, zones)) = (ros_map::load(path)?, landmarks::load(&landmarks_path)?);
        (World::with_zones(grid, landmarks, zones), landmarks_path)
    };
    let is_kept_out = |index: usize| {
        world.zones.iter().any(|zone| zone.is_keep_out() && zone.distance_to(world.landmarks[index].position) == 0.0)
    };
    if let Some(index) = (0..world.footings.len()).find(|&index| world.footings[index].is_none() && !is_kept_out(index))
    {
        let landmark = &world.landmarks[index];
        bail!(
            "{}: landmark {} ({:?}): {}, {} is not on or beside the floor of {}",
            landmarks_path.display(),
            index + 1,
            landmark.names[0],
            landmark.position.x,
            landmark.position.y,
            path.display()
        );
    }
    Ok(world)
}
