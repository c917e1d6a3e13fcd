//! `sayway locate`: where a recorded run was on a map, scan by scan.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::json;

use crate::base::{Pose, Scan};
use crate::io::storage::load_world;
use crate::io::{json_lines, terminal};
use crate::map::locate::{Locator, Start};

const MOST_RANGES: usize = 20_000;

#[derive(clap::Args)]
pub struct Options {
    /// A ROS map's YAML file, a route graph's JSON file, or `demo`
    #[arg(long, value_name = "FILE")]
    map: PathBuf,
    /// Lines of {"odometry", "angle_min", "angle_step", "ranges"}; `-` is standard input
    #[arg(long, value_name = "FILE")]
    log: PathBuf,
    /// Where the run began: x,y,heading in metres and degrees
    #[arg(long, value_name = "POSE", allow_hyphen_values = true)]
    from: Option<Pose>,
}

/// In degrees. The lidar sits at the odometry's point.
#[derive(Deserialize)]
pub struct Logged {
    pub odometry: Pose,
    #[serde(default)]
    angle_min: f64,
    angle_step: Option<f64>,
    #[serde(default)]
    ranges: Vec<Option<f64>>,
}

impl Logged {
    pub fn scan(&self) -> Result<Scan> {
        ensure!(self.ranges.len() <= MOST_RANGES, "more than the limit of {MOST_RANGES} ranges");
        let angle_step = self.angle_step.unwrap_or(0.0).to_radians();
        ensure!(self.ranges.is_empty() || angle_step != 0.0, "`angle_step` is missing or 0");
        let ranges = self.ranges.iter().map(|range| range.filter(|&range| range > 0.0)).collect();
        Ok(Scan { origin: self.odometry.turned(self.angle_min.to_radians()), angle_step, ranges, ..Scan::default() })
    }
}

pub fn run(Options { map, log, from }: &Options) -> Result<()> {
    let world = load_world(map)?;
    if let Some(from) = from {
        ensure!(
            world.walls().grid().cell_at(from.position).is_some(),
            "--from {from} is off the map {}",
            map.display()
        );
    }
    let mut locator = Locator::new(&world, from.map_or(Start::Unknown, Start::Known));
    let answer = |logged: Logged| Ok(Some(json!({"pose": locator.locate(logged.odometry, Some(&logged.scan()?))})));
    // Answers are matched to lines by their order, so a bad line gets one too.
    json_lines::answer_each(log, answer, || terminal::json(&json!({"pose": null})))
}
