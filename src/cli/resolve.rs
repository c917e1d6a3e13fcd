//! `sayway resolve`: sentences to goals, without driving.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::Pose;
use crate::io::storage::{Settings, load_taught_world};
use crate::io::{json_lines, terminal};
use crate::talk::dialogue::{Interpreter, language_of};

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    id: Value,
    from: Pose,
    say: String,
}

pub fn resolve(map: &Path, batch: Option<&Path>, from: Option<Pose>, say: &str, settings: &Settings) -> Result<()> {
    let world = load_taught_world(map)?;
    let language = language_of(settings.locale(), Some(&world));
    let interpreter = Interpreter { world: &world, chair: settings.chair, language: &language };
    let answer = |request: Request| -> Result<Value> {
        ensure!(
            world.field.grid().is_free(request.from.position),
            "`from` {} is inside a wall or off the map {}",
            request.from,
            map.display()
        );
        let utterance = language.understand(&request.say);
        let response = interpreter.respond(request.from, &utterance);
        let readings: Vec<Value> = response
            .plan()
            .iter()
            .flat_map(|plan| &plan.ranking.readings)
            .map(|reading| json!({"goal": reading.goal().pose, "score": (reading.score * 1e6).round() / 1e6}))
            .collect();
        Ok(json!({
            "id": request.id,
            "outcome": response.outcome,
            "goal": response.goal(),
            "score": rounded(response.confidence),
            "reply": response.reply,
            "crd": utterance.to_string(),
            "readings": readings,
        }))
    };
    let Some(batch) = batch else {
        return terminal::json(&answer(Request {
            id: Value::Null,
            from: from.unwrap_or_default(),
            say: say.to_owned(),
        })?);
    };
    json_lines::answer_each(batch, |request| answer(request).map(Some), || Ok(()))
}

fn rounded(score: f64) -> f64 {
    (score * 1000.0).round() / 1000.0
}
