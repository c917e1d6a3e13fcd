//! Where maps and the user's data are kept.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The name that stands for the built-in building.
pub const DEMO_MAP: &str = "demo";
const MOST_MAPS: usize = 10_000;

pub fn data_folder() -> PathBuf {
    dirs::data_dir().unwrap_or_default().join("sayway")
}

/// A name for a building that has no file yet.
pub fn new_map_path() -> Result<PathBuf> {
    let folder = data_folder().join("maps");
    std::fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
    unused_path(|number| folder.join(format!("building-{number}.yaml"))).context("there are too many maps")
}

pub fn unused_path(numbered: impl Fn(usize) -> PathBuf) -> Option<PathBuf> {
    (1..MOST_MAPS).map(numbered).find(|path| !path.exists())
}

/// A map's name that holds in any working folder.
pub fn full_name(map: &Path) -> PathBuf {
    std::fs::canonicalize(map).ok().filter(|_| map != Path::new(DEMO_MAP)).unwrap_or_else(|| map.to_owned())
}
