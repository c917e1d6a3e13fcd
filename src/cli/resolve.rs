//! `sayway resolve`: sentences to goals, without driving.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::Pose;
use crate::io::storage::{Settings, load_taught_world};
use crate::io::{json_lines, terminal};
use crate::map::world::World;
use crate::session::rounded;
use crate::talk::dialogue::{Interpreter, language_of};

#[derive(clap::Args)]
pub struct Options {
    /// A ROS map's YAML file, a route graph's JSON file, or `demo`
    #[arg(long, value_name = "FILE")]
    map: PathBuf,
    /// Lines of {"id", "from", "say"}; `-` is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "words"], required_unless_present = "from")]
    batch: Option<PathBuf>,
    /// Where the chair stands: x,y,heading in metres and degrees
    #[arg(long, value_name = "POSE", allow_hyphen_values = true, requires = "words")]
    from: Option<Pose>,
    /// The sentence
    words: Vec<String>,
}

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    id: Value,
    from: Pose,
    say: String,
}

pub fn check_on_the_floor(from: Pose, world: &World, map: &Path) -> Result<()> {
    let is_free = world.field.grid().is_free(from.position);
    ensure!(is_free, "`from` {from} is inside a wall or off the map {}", map.display());
    Ok(())
}

pub fn run(Options { map, batch, from, words }: &Options, settings: &Settings) -> Result<()> {
    let world = load_taught_world(map)?;
    let language = language_of(settings.locale(), Some(&world));
    let interpreter = Interpreter { world: &world, chair: settings.chair, language: &language };
    let answer = |request: Request| -> Result<Value> {
        check_on_the_floor(request.from, &world, map)?;
        let utterance = language.understand(&request.say);
        let response = interpreter.respond(request.from, &utterance);
        let readings: Vec<Value> = response
            .plan()
            .iter()
            .flat_map(|plan| &plan.ranking.readings)
            .map(|reading| json!({"goal": reading.goal().pose, "score": rounded(reading.score, 6)}))
            .collect();
        Ok(json!({
            "id": request.id,
            "outcome": response.outcome,
            "goal": response.goal(),
            "score": rounded(response.confidence, 3),
            "reply": response.reply,
            "crd": utterance.to_string(),
            "readings": readings,
        }))
    };
    match batch {
        Some(batch) => json_lines::answer_each(batch, |request| answer(request).map(Some), || Ok(())),
        None => {
            terminal::json(&answer(Request { id: Value::Null, from: from.unwrap_or_default(), say: words.join(" ") })?)
        }
    }
}
