//! `sayway map build`: a ROS map from a logged run.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::locate::Logged;
use crate::io::storage::MapFiles;
use crate::io::{json_lines, terminal};
use crate::map::mapping::Mapper;
use crate::map::world::Annotations;

#[derive(clap::Args)]
pub struct Options {
    /// Lines of {"odometry", "angle_min", "angle_step", "ranges"}, as for `locate`
    #[arg(long, value_name = "FILE")]
    log: PathBuf,
    /// The YAML file to write; it must not exist yet
    #[arg(long, value_name = "FILE", default_value = "map.yaml")]
    out: PathBuf,
}

/// Prints where each line of the log lies on the map.
pub fn run(Options { log, out }: &Options) -> Result<()> {
    let is_yaml = out
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("yaml") || extension.eq_ignore_ascii_case("yml"));
    ensure!(is_yaml, "--out {}: give a name that ends in .yaml", out.display());
    ensure!(
        !out.exists() && !out.with_extension("landmarks.json").exists(),
        "--out {}: there is a map of that name already",
        out.display()
    );
    let (mut mapper, mut marks) = (Mapper::default(), Vec::new());
    let take = |logged: Logged| {
        ensure!(mapper.add(logged.odometry, &logged.scan()?), "the run is longer than one map can hold");
        marks.push(mapper.mark(logged.odometry));
        Ok(None)
    };
    json_lines::answer_each(log, take, || Ok(()))?;
    let built = mapper.build().with_context(|| log.display().to_string())?;
    MapFiles::create(out, &built.grid, &Annotations::default())?;
    tracing::info!("the map is {}", out.display());
    marks.into_iter().try_for_each(|mark| terminal::json(&json!({"pose": mark.map(|mark| built.pose_of(mark))})))
}
