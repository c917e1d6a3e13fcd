//! The `zones` of a landmarks file or a route graph.

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::text::{LARGEST_NUMBER, read_each};
use crate::base::Zone;

const MOST_CORNERS: usize = 2000;
const SLOW_METRES_A_SECOND: f64 = 0.3;

#[derive(Deserialize)]
struct Entry {
    kind: String,
    corners: Vec<[f64; 2]>,
    speed: Option<f64>,
}

pub fn listed_in(file: &Value) -> Result<Vec<Zone>> {
    let Some(entries) = file.get("zones") else { return Ok(Vec::new()) };
    let zones = read_each(entries.as_array().context("`zones` is not a list")?, "zone", zone)?;
    let corners: usize = zones.iter().map(|zone| zone.corners.len()).sum();
    ensure!(corners <= MOST_CORNERS, "the zones have more than the limit of {MOST_CORNERS} corners");
    Ok(zones)
}

pub fn written(zone: &Zone) -> Value {
    match zone.is_keep_out() {
        true => json!({"kind": "keep-out", "corners": zone.corners}),
        false => json!({"kind": "slow", "speed": zone.top_speed, "corners": zone.corners}),
    }
}

pub fn zone(entry: &Value) -> Result<Zone> {
    let Entry { kind, corners, speed } = Entry::deserialize(entry)?;
    ensure!(corners.len() >= 3, "`corners` needs at least three points");
    let is_near = corners.as_flattened().iter().all(|metres| metres.abs() < LARGEST_NUMBER);
    ensure!(is_near, "a corner is too far from the origin");
    let plain_kind = kind.trim().to_lowercase().replace([' ', '_'], "-");
    let top_speed = match (plain_kind.as_str(), speed.unwrap_or(SLOW_METRES_A_SECOND)) {
        ("keep-out", _) => 0.0,
        ("slow", speed @ 0.1..=2.0) => speed,
        ("slow", speed) => bail!("`speed` is {speed}; it should be from 0.1 to 2 metres a second"),
        _ => bail!("`kind` is {kind:?}; it should be keep-out or slow"),
    };
    Ok(Zone { corners: corners.into_iter().map(Into::into).collect(), top_speed })
}
