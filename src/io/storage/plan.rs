//! Buildings given as a route graph alone: places, the segments between them, and landmarks.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::keys::{LANDMARKS, Notes, PLACES, SEGMENTS, ZONES};
use super::text::{LARGEST_NUMBER, read_each};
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

/// The index of each look, by its names.
type Looks = HashMap<Vec<String>, usize>;

/// An id may be written as text or as a number.
fn key(id: &Value) -> String {
    id.as_str().map_or_else(|| id.to_string(), |text| text.trim().to_owned())
}

pub fn parse(text: &str) -> Result<(Plan, Notes)> {
    let (file, notes) = keys::read(text, FORMAT, &[PLACES, SEGMENTS, LANDMARKS, ZONES])?;
    let list = |name: &str| {
        let list = file[name].as_array().filter(|list| !list.is_empty());
        list.with_context(|| format!("`{name}` is missing, empty or not a list"))
    };
    let (places, segments) = (list("places")?, list("segments")?);
    ensure!(places.len() <= MOST_PLACES, "more than the limit of {MOST_PLACES} places");
    let landmarks = file.get("landmarks").map_or(Ok(Vec::new()), landmarks::listed)?;
    let (zones, mut ids, mut looks) = (zones::listed_in(&file)?, HashMap::new(), Looks::new());
    let places = read_each(places, "place", |entry| place(entry, &mut ids))?;
    let stretches = read_each(segments, "segment", |entry| stretch(entry, &places, &ids, &mut looks))?;
    let length = |stretch: &Stretch| distance(places[stretch.ends[0]], places[stretch.ends[1]]) + stretch.width;
    let metres: f64 = stretches.iter().map(length).sum();
    ensure!(metres <= MOST_METRES, "the segments are longer in all than the limit of {} km", MOST_METRES / 1000.0);
    let in_order: BTreeMap<_, _> = looks.into_iter().map(|(names, index)| (index, names)).collect();
    let plan = Plan { places, stretches, looks: in_order.into_values().collect(), landmarks, zones };
    let least = LEAST_CELLS_ACROSS * plan.cell_size();
    if let Some(index) = plan.stretches.iter().position(|stretch| stretch.width < least) {
        bail!("segment {}: in a building this large, `width` must be at least {least:.1} m", index + 1);
    }
    Ok((plan, notes))
}

fn place(entry: &Value, ids: &mut HashMap<String, usize>) -> Result<Point> {
    let Place { id, x, y } = Place::deserialize(entry)?;
    ensure!(x.abs().max(y.abs()) < LARGEST_NUMBER, "{x}, {y} is too far from the origin");
    ensure!(ids.insert(key(&id), ids.len()).is_none(), "the id {id} is used twice");
    Ok(Point::new(x, y))
}

fn stretch(entry: &Value, places: &[Point], ids: &HashMap<String, usize>, looks: &mut Looks) -> Result<Stretch> {
    let Segment { from, to, width, floor, walls } = Segment::deserialize(entry)?;
    let index_of = |id: &Value| ids.get(&key(id)).with_context(|| format!("there is no place with the id {id}"));
    let ends = [*index_of(&from)?, *index_of(&to)?];
    let length = distance(places[ends[0]], places[ends[1]]);
    ensure!(length >= SHORTEST_SEGMENT_METRES, "{from} and {to} lie on the same spot");
    ensure!((0.5..=20.0).contains(&width), "`width` is {width}; it should be from 0.5 to 20 m");
    let mut look = |names: Vec<String>| {
        let count = looks.len();
        (!names.is_empty()).then(|| *looks.entry(names).or_insert(count))
    };
    Ok(Stretch { ends, width, looks: [look(landmarks::speakable(&floor)?), look(landmarks::speakable(&walls)?)] })
}
