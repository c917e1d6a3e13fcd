//! `sayway map show`: draws what is found in a map, and counts it.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use crate::io::picture::Picture;
use crate::io::storage::load_taught_world;
use crate::io::terminal;
use crate::map::world::SpotKind;

#[derive(clap::Args)]
pub struct Options {
    /// A ROS map's YAML file, a route graph's JSON file, or `demo`
    #[arg(long, value_name = "FILE")]
    map: PathBuf,
    /// The SVG picture to write
    #[arg(long, value_name = "FILE", default_value = "map.svg")]
    out: PathBuf,
}

pub fn run(Options { map, out }: &Options) -> Result<()> {
    let world = load_taught_world(map)?;
    terminal::write_picture(out, &Picture::new(&world).with_graph())?;
    let topology = &world.topology;
    terminal::json(&json!({
        "picture": out.to_string_lossy(),
        "rooms": topology.spots().filter(|&spot| matches!(topology[spot].kind, SpotKind::Room(_))).count(),
        "doors": world.doors.len(),
        "junctions": topology.spots().filter(|&spot| topology.is_junction(spot)).count(),
        "places": world.graph.node_count(),
        "landmarks": world.landmarks.len(),
        "zones": world.zones.len(),
        "keep_out_zones": world.zones.iter().filter(|zone| zone.is_keep_out()).count(),
    }))
}
