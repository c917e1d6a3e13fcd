//! `sayway resolve`: sentences to goals, without driving.

use std::io::{BufRead, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::output;
use crate::dialogue::{Interpreter, language_of};
use crate::geometry::Pose;
use crate::storage::{Settings, decode, load_taught_world, lower_keys, read_limited, read_text};

const MOST_MEGABYTES: u64 = 64;

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    id: Value,
    from: Pose,
    say: String,
}

pub fn resolve(map: &Path, batch: Option<&Path>, from: Option<Pose>, say: &str, settings: &Settings) -> Result<()> {
    let world = load_taught_world(map)?;
    let language = language_of(Some(&world));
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
        return output::json(&answer(Request {
            id: Value::Null,
            from: from.unwrap_or_default(),
            say: say.to_owned(),
        })?);
    };
    let is_piped = batch == Path::new("-");
    let name = if is_piped { "standard input".to_owned() } else { batch.display().to_string() };
    let mut bad_lines = 0;
    for (line, number) in lines(batch, is_piped).with_context(|| name.clone())?.zip(1..) {
        let line = line.with_context(|| format!("{name}: line {number}"))?;
        if line.trim().is_empty() {
            continue;
        }
        let request = serde_json::from_str(&line).and_then(|value| Request::deserialize(lower_keys(value)));
        // One bad line does not cost the others their answers.
        match request.map_err(anyhow::Error::from).and_then(answer) {
            Ok(answer) => output::json(&answer)?,
            Err(error) => {
                eprintln!(
                    "sayway: {name}: line {number}: {}",
                    output::printable(&error.to_string().replace("line 1 ", ""), false)
                );
                bad_lines += 1;
            }
        }
    }
    if bad_lines > 0 {
        bail!("{name}: {bad_lines} of the lines got no answer");
    }
    Ok(())
}

/// Piped UTF-8 is answered line by line, so that a program can wait for each answer.
fn lines(batch: &Path, is_piped: bool) -> Result<Box<dyn Iterator<Item = Result<String>>>> {
    let whole = |text: String| Box::new(text.lines().map(|line| Ok(line.to_owned())).collect::<Vec<_>>().into_iter());
    if !is_piped {
        return Ok(whole(read_text(batch, MOST_MEGABYTES).map_err(|error| anyhow::anyhow!("{}", error.root_cause()))?));
    }
    let mut input = std::io::stdin().lock();
    if input.fill_buf()?.iter().take(4).any(|&byte| byte == 0) {
        return Ok(whole(decode(&read_limited(input, MOST_MEGABYTES)?)?));
    }
    let next_line = move || {
        let mut line = Vec::new();
        match input.by_ref().take((MOST_MEGABYTES << 20) + 1).read_until(b'\n', &mut line) {
            Ok(0) => None,
            Ok(_) => Some(read_limited(line.as_slice(), MOST_MEGABYTES).and_then(|line| decode(&line))),
            Err(error) => Some(Err(error.into())),
        }
    };
    Ok(Box::new(std::iter::from_fn(next_line)))
}

fn rounded(score: f64) -> f64 {
    (score * 1000.0).round() / 1000.0
}
