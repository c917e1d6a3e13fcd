//! The files of a ROS map, read and replaced as one.
//!
//! Invariant: a crash during a save leaves the old map or the new. A new image gets a new name; then both texts go into
//! one journal file, which from that moment is the map. An image that Sayway did not write is never touched.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::json::stored_json;
use super::landmarks;
use super::masks::Masks;
use super::paths::unused_path;
use super::ros_map::{self, Description};
use super::text::{LARGE_MEGABYTES, LIST_MEGABYTES, SMALL_MEGABYTES, read_if_there, read_text, write_atomically};
use crate::base::Grid;
use crate::map::world::Annotations;

const FORMAT: u64 = 1;
const JOURNAL: &str = "saving.json";
const PREVIOUS: &str = "previous.json";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MapFiles {
    format: u64,
    yaml: String,
    /// A map need not have any.
    landmarks: Option<String>,
}

pub fn landmarks_path(map: &Path) -> PathBuf {
    map.with_extension("landmarks.json")
}

impl MapFiles {
    /// Finishes a save that was cut short.
    pub fn read(map: &Path) -> Result<Self> {
        if let Some(files) = Self::packed(map, JOURNAL)? {
            _ = files.unpack(map);
            return Ok(files);
        }
        let yaml = read_text(map, SMALL_MEGABYTES)?;
        let landmarks = read_if_there(&landmarks_path(map), LIST_MEGABYTES, |text| Ok(text.to_owned()))?;
        Ok(Self { format: FORMAT, yaml, landmarks })
    }

    /// As they were before the last save.
    pub fn previous(map: &Path) -> Result<Option<Self>> {
        Self::packed(map, PREVIOUS)
    }

    fn packed(map: &Path, extension: &str) -> Result<Option<Self>> {
        let parse = |text: &str| Ok(serde_json::from_value(stored_json(text, FORMAT)?)?);
        read_if_there(&map.with_extension(extension), LARGE_MEGABYTES, parse)
    }

    /// The masks' zones are not among the annotations, which a save writes.
    pub fn contents(&self, map: &Path) -> Result<(Grid, Annotations, Masks)> {
        let description = Description::parse(&self.yaml).with_context(|| map.display().to_string())?;
        let masks = Masks::of(map, &description)?;
        let (grid, path) = (description.with_image(map, |image| description.grid(image))?, landmarks_path(map));
        let parsed = self.landmarks.as_deref().map(landmarks::parse).transpose();
        let (annotations, notes) = parsed.with_context(|| path.display().to_string())?.unwrap_or_default();
        notes.warn(&path);
        Ok((grid, annotations, masks))
    }

    /// Writes a map that has no files yet.
    pub fn create(map: &Path, grid: &Grid, annotations: &Annotations) -> Result<Self> {
        Self::store(map, None, store_image(map, grid, None)?, annotations)
    }

    /// Replaces the landmarks. The YAML and the image stay.
    pub fn save_annotations(&self, map: &Path, annotations: &Annotations) -> Result<Self> {
        Self::store(map, Some(self), self.yaml.clone(), annotations)
    }

    /// Replaces the whole map. Its YAML keeps its comments, and names the `masks` if they are given.
    pub fn save(&self, map: &Path, grid: &Grid, masks: Option<&[String]>, annotations: &Annotations) -> Result<Self> {
        let comment_at = |line: &str| format!(" {line}").replace('\t', " ").find(" #");
        let comments = self.yaml.lines().filter_map(|line| Some(format!("{}\n", &line[comment_at(line)?..])));
        Self::store(map, Some(self), comments.chain([store_image(map, grid, masks)?]).collect(), annotations)
    }

    fn store(map: &Path, old: Option<&Self>, yaml: String, annotations: &Annotations) -> Result<Self> {
        let landmarks = Some(landmarks::text_of(annotations, old.and_then(|old| old.landmarks.as_deref()))?);
        let (new, dropped) = (Self { format: FORMAT, yaml, landmarks }, Self::previous(map).ok().flatten());
        if old != Some(&new) {
            old.map(|old| write_atomically(&map.with_extension(PREVIOUS), &serde_json::to_vec(old)?)).transpose()?;
            write_atomically(&map.with_extension(JOURNAL), &serde_json::to_vec(&new)?)?;
            new.unpack(map)?;
            let unused = dropped.and_then(|dropped| dropped.own_image(map)).filter(|image| {
                old.is_some_and(|old| [old, &new].iter().all(|kept| kept.own_image(map).as_ref() != Some(image)))
            });
            _ = unused.map(std::fs::remove_file);
        }
        Ok(new)
    }

    /// Keeps a building that is being replaced as a map of its own, `NAME.old-N.yaml`.
    pub fn shelve(&self, map: &Path, grid: &Grid, masks: &Masks, annotations: &Annotations) -> Result<()> {
        let free = unused_path(|number| map.with_extension(format!("old-{number}.yaml")));
        let free = free.context("there are too many old maps")?;
        Self::store(&free, None, store_image(&free, grid, masks.names_at(&free).as_deref())?, annotations)?;
        // As it was written, with its notes.
        self.landmarks.iter().try_for_each(|text| write_atomically(&landmarks_path(&free), text.as_bytes()))
    }

    fn unpack(&self, map: &Path) -> Result<()> {
        if read_text(map, SMALL_MEGABYTES).ok().as_ref() != Some(&self.yaml) {
            write_atomically(map, self.yaml.as_bytes())?;
        }
        self.landmarks.as_ref().map(|text| write_atomically(&landmarks_path(map), text.as_bytes())).transpose()?;
        Ok(std::fs::remove_file(map.with_extension(JOURNAL))?)
    }

    fn own_image(&self, map: &Path) -> Option<PathBuf> {
        let image = Description::parse(&self.yaml).ok()?.image;
        (image.starts_with(&own_prefix(map)) && !image.contains(['/', '\\'])).then(|| map.with_file_name(image))
    }
}

/// Gives the text of the YAML file that describes it.
fn store_image(map: &Path, grid: &Grid, masks: Option<&[String]>) -> Result<String> {
    let image = ros_map::image_of(grid)?;
    let name = format!("{}{:.12x}.png", own_prefix(map), Sha256::digest(&image));
    write_atomically(&map.with_file_name(&name), &image)?;
    Ok(ros_map::text_of(grid, &name) + &masks.map(ros_map::masks_line).unwrap_or_default())
}

fn own_prefix(map: &Path) -> String {
    format!("{}.saved-", map.file_stem().unwrap_or_default().to_string_lossy())
}
