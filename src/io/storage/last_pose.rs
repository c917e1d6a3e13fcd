//! Where a real chair last was, kept in the user's data folder from one run to the next.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::json;

use super::json::stored_json;
use super::paths::{data_folder, full_name};
use super::text::{SMALL_MEGABYTES, read_if_there, write_atomically};
use crate::base::Pose;

const FORMAT: u64 = 1;

pub struct LastPose {
    path: PathBuf,
    map: String,
}

impl LastPose {
    pub fn on(map: &Path) -> Self {
        Self { path: data_folder().join("last-pose.json"), map: full_name(map).display().to_string() }
    }

    /// None if there is none, or it is on another map.
    pub fn load(&self) -> Result<Option<Pose>> {
        let parse = |text: &str| {
            let file = stored_json(text, FORMAT)?;
            Ok(Option::<Pose>::deserialize(&file["pose"]).context("`pose`")?.filter(|_| file["map"] == *self.map))
        };
        Ok(read_if_there(&self.path, SMALL_MEGABYTES, parse)?.flatten())
    }

    pub fn store(&self, pose: Option<Pose>) -> Result<()> {
        _ = std::fs::create_dir_all(data_folder());
        let file = json!({"format": FORMAT, "map": self.map, "pose": pose});
        write_atomically(&self.path, format!("{file}\n").as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::storage::tests::stored;

    #[test]
    fn a_stored_pose_opens_on_its_own_map_alone() {
        let on = |map: &str| LastPose { path: stored("last-pose.json"), map: map.to_owned() }.load().unwrap();
        assert_eq!(on("demo"), Some(Pose::from_degrees(17.90247, 10.0999, 89.95609)));
        assert_eq!(on("other.yaml"), None);
    }
}
