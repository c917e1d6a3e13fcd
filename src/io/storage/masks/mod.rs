//! Nav2's keep-out masks: maps of their own, whose black cells fence the floor of the map that they belong to.
//!
//! Invariant: a mask beside a map is used or is named in a warning, and one that cannot be read refuses the map.
//! Masks are only ever read.

mod polygons;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use super::named_file::{files_in, find};
use super::paths::full_name;
use super::ros_map::{Description, pixels};
use super::text::{SMALL_MEGABYTES, read_parsed};
use crate::base::{Grid, Zone};

const MOST_MASKS: usize = 8;
/// What a mask's file name holds besides the name of its map.
const MASK_WORDS: [&str; 5] = ["keepout", "mask", "filter", "zones", "zone"];

/// The masks of one map.
#[derive(Clone, Default)]
pub struct Masks {
    /// As the map's YAML names them; none if it leaves them to be found by their own names.
    pub named: Option<Vec<String>>,
    pub files: Vec<PathBuf>,
    grids: Arc<Vec<Grid>>,
}

impl Masks {
    pub fn of(map: &Path, description: &Description) -> Result<Self> {
        let (beside, named) = (Beside::of(map), description.masks.clone());
        beside.check_is_no_mask(map)?;
        let files: Vec<PathBuf> = match &named {
            Some(names) => names.iter().map(|name| find(map, name)).collect(),
            None => beside.masks.iter().filter(|mask| is_named_for(mask, map)).cloned().collect(),
        };
        ensure!(files.len() <= MOST_MASKS, "{}: more than the limit of {MOST_MASKS} keep-out masks", map.display());
        for mask in beside.masks.iter().filter(|mask| full_name(mask) != full_name(map)) {
            let is_used = files.iter().any(|file| full_name(file) == full_name(mask));
            let is_for_another =
                beside.maps.iter().any(|other| letters(other) == owner(mask) && letters(other) != letters(map));
            if is_used && named.is_none() {
                tracing::warn!("{}: keeping out of what {} marks", map.display(), mask.display());
            } else if !is_used && !is_for_another && describe(mask).is_ok() {
                let (map, mask) = (map.display(), mask.display());
                tracing::warn!(
                    "{map}: {mask} is not used; if it is this map's keep-out mask, name it under `keepout_mask`"
                );
            }
        }
        let read = |file: &PathBuf| {
            ensure!(full_name(file) != full_name(map), "it is the map itself");
            let mask = describe(file)?;
            mask.with_image(file, |image| marked(&mask, image, &file.display().to_string()))
        };
        let grids = files.iter().map(read).collect::<Result<_>>();
        Ok(Self {
            named,
            grids: Arc::new(grids.with_context(|| format!("{}: its keep-out mask", map.display()))?),
            files,
        })
    }

    /// Of files that were sent to the screen: each one's description and image.
    pub fn sent(masks: &[(Description, Vec<u8>)]) -> Result<Self> {
        ensure!(masks.len() <= MOST_MASKS, "more than the limit of {MOST_MASKS} keep-out masks");
        let grids = masks.iter().map(|(mask, image)| marked(mask, image, &mask.image)).collect::<Result<_>>()?;
        Ok(Self { grids: Arc::new(grids), ..Self::default() })
    }

    /// The names that tie just these masks to a map in the folder of `map`, if it needs any.
    pub fn names_at(&self, map: &Path) -> Option<Vec<String>> {
        let own_name = |file: &PathBuf| Some(file.file_name()?.to_string_lossy().into_owned());
        let is_in_doubt = !self.files.is_empty() || Beside::of(map).masks.iter().any(|mask| is_named_for(mask, map));
        self.named.clone().or_else(|| is_in_doubt.then(|| self.files.iter().filter_map(own_name).collect()))
    }

    /// What they fence on a map's grid.
    pub fn zones(&self, grid: &Grid) -> Result<Vec<Zone>> {
        if self.grids.is_empty() { Ok(Vec::new()) } else { polygons::zones(grid, &self.grids) }
    }
}

fn describe(path: &Path) -> Result<Description> {
    read_parsed(path, SMALL_MEGABYTES, Description::parse)
}

fn marked(mask: &Description, image: &[u8], name: &str) -> Result<Grid> {
    let pixels = pixels(image)?;
    if pixels.pixels().any(|&pixel| mask.is_shade(pixel)) {
        tracing::warn!("{name}: its shades between free and occupied fence nothing; paint in black what is forbidden");
    }
    Ok(mask.cells(&pixels))
}

/// The letters and digits of a file's name, in lower case.
fn letters(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
        .replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// The map that a mask's name speaks of; empty for a plain `keepout_mask`.
fn owner(mask: &Path) -> String {
    MASK_WORDS.iter().fold(letters(mask), |name, word| name.replace(word, ""))
}

fn is_named_for(mask: &Path, map: &Path) -> bool {
    let is_for_it = owner(mask).is_empty() || owner(mask) == owner(map);
    letters(mask).contains("keepout") && !letters(map).contains("keepout") && is_for_it
}

/// The YAML files in a map's folder, by what their names make them.
struct Beside {
    masks: Vec<PathBuf>,
    maps: Vec<PathBuf>,
}

impl Beside {
    fn of(map: &Path) -> Self {
        let is_yaml = |path: &PathBuf| {
            path.extension().is_some_and(|end| ["yaml", "yml"].iter().any(|yaml| end.eq_ignore_ascii_case(yaml)))
        };
        let is_mask = |path: &PathBuf| ["keepout", "mask"].iter().any(|word| letters(path).contains(word));
        let (masks, maps) = files_in(&map.with_file_name("")).into_iter().filter(is_yaml).partition(is_mask);
        Self { masks, maps }
    }

    /// A mask need not hold the walls, so nothing may drive by one.
    fn check_is_no_mask(&self, given: &Path) -> Result<()> {
        if let Some(map) = self.maps.iter().find(|map| is_named_for(given, map) && describe(map).is_ok()) {
            bail!(
                "{}: by its name this is a keep-out mask; give the map that it belongs to, such as {}",
                given.display(),
                map.display()
            );
        } else if letters(given).contains("keepout") {
            tracing::warn!(
                "{}: by its name this is a keep-out mask, but it is read as the building's map",
                given.display()
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
