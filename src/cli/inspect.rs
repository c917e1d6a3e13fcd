//! `sayway parse` and `sayway map show`: a look at what one stage makes of its input.

use std::path::Path;

use anyhow::Result;
use serde_json::json;

use crate::io::picture::Picture;
use crate::io::storage::{Settings, load_taught_world};
use crate::io::terminal;
use crate::map::world::SpotKind;
use crate::talk::language::Command;

pub fn parse(map: Option<&Path>, as_json: bool, text: &str, settings: &Settings) -> Result<()> {
    let utterance = super::language_for(map, settings)?.understand(text);
    if !as_json {
        return terminal::line(&utterance.to_string());
    }
    let segments = if let Command::Route(crd) = &utterance.command { crd.segments.as_slice() } else { &[] };
    let segments: Vec<_> = segments
        .iter()
        .map(|segment| {
            let controllers: Vec<String> = segment.controllers.iter().map(ToString::to_string).collect();
            json!({"controllers": controllers, "router": segment.router.as_ref().map(ToString::to_string), "action": segment.action.to_string()})
        })
        .collect();
    let actions =
        if let Command::Described(description) = &utterance.command { description.actions.as_slice() } else { &[] };
    let actions: Vec<String> = actions.iter().map(ToString::to_string).collect();
    terminal::json(
        &json!({"meaning": utterance.to_string(), "segments": segments, "actions": actions, "skipped": utterance.skipped}),
    )
}

pub fn show_map(map: &Path, out: &Path) -> Result<()> {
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
