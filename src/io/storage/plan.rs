//! Buildings given as a route graph alone: places, the segments between them, and landmarks.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::keys::{LANDMARKS, Notes, PLACES, SEGMENTS, ZONES};
use super::text::LARGEST_NUMBER;
use super::{keys, landmarks, zones};
use crate::base::{Point, distance};
use crate::map::world::{Plan, Stretch};

const FORMAT: u64 = 1;
const MOST_PLACES: usize = 20_000;
const MOST_METRES: f64 = 200_000.0;
const SHORTEST_SEGMENT_METRES: f64 = 0.1;
const LEAST_CELLS_ACROSS: f64 = 4.0;

#[derive(Deserialize)]
struct Place {
    id: Value,
    x: f64,
    y: f64,
}

#[derive(Deserialize)]
struct Segment {
    from: Value,
    to: Value,
    width: f64,
    #[serde(default)]
    floor: Vec<String>,
    #[serde(default)]
    walls: Vec<String>,
}

/// An id may be written as text or as a number.
fn key(id: &Value) -> String {
    id.as_str().map_or_else(|| id.to_string(), |text| text.trim().to_owned())
}

pub fn parse(text: &str) -> Result<(Plan, Notes)> {
    let (file, notes) = keys::read(text, FORMAT, &[PLACES, SEGMENTS, LANDMARKS, ZONES])?;
    let list = |name: &str| {
        file[name]
            .as_array()
            .filter(|list| !list.is_empty())
            .with_context(|| format!("`{name}` is missing, empty or not a list"))
    };
    let (places, segments) = (list("places")?, list("segments")?);
    ensure!(places.len() <= MOST_PLACES, "more than the limit of {MOST_PLACES} places");
    let landmarks = if file.get("landmarks").is_some() { landmarks::listed_in(&file)? } else { Vec::new() };
    let mut plan = Plan {
        places: Vec::new(),
        stretches: Vec::new(),
        looks: Vec::new(),
        landmarks,
        zones: zones::listed_in(&file)?,
    };
    let mut ids = HashMap::new();
    for (place, number) in places.iter().zip(1..) {
        add_place(&mut plan, &mut ids, place).with_context(|| format!("place {number}"))?;
    }
    let mut looks = HashMap::new();
    for (segment, number) in segments.iter().zip(1..) {
        add_segment(&mut plan, &ids, &mut looks, segment).with_context(|| format!("segment {number}"))?;
    }
    let metres: f64 = plan
        .stretches
        .iter()
        .map(|stretch| distance(plan.places[stretch.ends[0]], plan.places[stretch.ends[1]]) + stretch.width)
        .sum();
    ensure!(metres <= MOST_METRES, "the segments are longer in all than the limit of {} km", MOST_METRES / 1000.0);
    let least = LEAST_CELLS_ACROSS * plan.cell_size();
    if let Some(index) = plan.stretches.iter().position(|stretch| stretch.width < least) {
        anyhow::bail!("segment {}: in a building this large, `width` must be at least {least:.1} m", index + 1);
    }
    Ok((plan, notes))
}

fn add_place(plan: &mut Plan, ids: &mut HashMap<String, usize>, place: &Value) -> Result<()> {
    let Place { id, x, y } = Place::deserialize(place)?;
    ensure!(x.abs().max(y.abs()) < LARGEST_NUMBER, "{x}, {y} is too far from the origin");
    ensure!(ids.insert(key(&id), plan.places.len()).is_none(), "the id {id} is used twice");
    plan.places.push(Point::new(x, y));
    Ok(())
}

fn add_segment(
    plan: &mut Plan,
    ids: &HashMap<String, usize>,
    looks: &mut HashMap<Vec<String>, usize>,
    segment: &Value,
) -> Result<()> {
    let Segment { from, to, width, floor, walls } = Segment::deserialize(segment)?;
    let index_of =
        |id: &Value| ids.get(&key(id)).copied().with_context(|| format!("there is no place with the id {id}"));
    let ends = [index_of(&from)?, index_of(&to)?];
    let length = distance(plan.places[ends[0]], plan.places[ends[1]]);
    ensure!(length >= SHORTEST_SEGMENT_METRES, "{from} and {to} lie on the same spot");
    ensure!((0.5..=20.0).contains(&width), "`width` is {width}; it should be from 0.5 to 20 m");
    let mut look = |names: &[String]| -> Result<Option<usize>> {
        let names = landmarks::speakable(names)?;
        Ok((!names.is_empty()).then(|| {
            *looks.entry(names).or_insert_with_key(|names| {
                plan.looks.push(names.clone());
                plan.looks.len() - 1
            })
        }))
    };
    let looks = [look(&floor)?, look(&walls)?];
    plan.stretches.push(Stretch { ends, width, looks });
    Ok(())
}
