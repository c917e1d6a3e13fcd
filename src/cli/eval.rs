//! `sayway eval`: how many sentences of a corpus lead to their goal, and each one that does not.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::resolve::check_on_the_floor;
use crate::base::{Point, Pose, angle_between, is_inside};
use crate::io::storage::{JsonLines, Settings, load_world, read_text};
use crate::io::terminal;
use crate::talk::dialogue::{Interpreter, Outcome, language_of};

const MOST_MEGABYTES: u64 = 64;
const HEADING_DEGREES: f64 = 30.0;

#[derive(clap::Args)]
pub struct Options {
    /// Lines of {"from", "say", "goal"}, or a folder that has them in cases.jsonl
    corpus: PathBuf,
    /// The building [default: the map of the same name, or the only one beside the corpus]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Print JSON lines
    #[arg(long)]
    json: bool,
}

#[derive(Deserialize)]
struct Case {
    #[serde(default)]
    id: Value,
    from: Pose,
    say: String,
    /// Null if the chair must stay; it may not be left out.
    #[serde(deserialize_with = "Option::deserialize")]
    goal: Option<Vec<[f64; 2]>>,
    heading: Option<f64>,
}

impl Case {
    fn is_met(&self, outcome: Outcome, pose: Pose) -> bool {
        let Some(goal) = &self.goal else { return outcome != Outcome::Go };
        let corners: Vec<Point> = goal.iter().map(|&corner| corner.into()).collect();
        let faces_right =
            |heading: f64| angle_between(heading.to_radians(), pose.heading) <= HEADING_DEGREES.to_radians();
        is_inside(pose.position, &corners) && self.heading.is_none_or(faces_right)
    }
}

fn cases(path: &Path) -> Result<Vec<(usize, Case)>> {
    let case = |value: Value| -> Result<Case> {
        let case = Case::deserialize(value)?;
        ensure!(case.goal.as_ref().is_none_or(|goal| goal.len() >= 3), "`goal` needs at least three corners");
        Ok(case)
    };
    let (mut values, mut cases) = (JsonLines::default(), Vec::new());
    for (line, number) in read_text(path, MOST_MEGABYTES)?.lines().zip(1..) {
        let found = values.parse(line).and_then(|value| value.map(case).transpose());
        cases.extend(found.with_context(|| format!("{}: line {number}", path.display()))?.map(|case| (number, case)));
    }
    values.finish().with_context(|| path.display().to_string())?;
    ensure!(!cases.is_empty(), "{}: it holds no sentence", path.display());
    Ok(cases)
}

/// The map of the same name, beside the corpus or in `maps` next to its folder; or else the only map beside it.
fn map_for(corpus: &Path) -> Result<PathBuf> {
    let folder = corpus.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let in_maps = folder.join("../maps").join(corpus.file_name().unwrap_or_default());
    let namesakes = [corpus, &in_maps]
        .into_iter()
        .flat_map(|path| ["yaml", "json"].map(|extension| path.with_extension(extension)));
    let is_map = |path: &PathBuf| {
        let is_json_alone = path.extension().is_some_and(|extension| extension == "json")
            && path.with_extension("").extension().is_none();
        is_json_alone || path.extension().is_some_and(|extension| extension == "yaml")
    };
    let beside: Vec<PathBuf> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).filter(is_map).collect();
    let found =
        namesakes.chain((beside.len() == 1).then(|| beside[0].clone())).find(|path| path.is_file() && path != corpus);
    found.with_context(|| format!("{}: it is not clear which map it is for; give `--map`", corpus.display()))
}

pub fn run(options: &Options, settings: &Settings) -> Result<()> {
    let corpus = if options.corpus.is_dir() { options.corpus.join("cases.jsonl") } else { options.corpus.clone() };
    let cases = cases(&corpus)?;
    let map = options.map.clone().map_or_else(|| map_for(&corpus), Ok)?;
    let world = load_world(&map)?;
    let language = language_of(settings.locale(), Some(&world));
    let interpreter = Interpreter { world: &world, chair: settings.chair, language: &language };
    let (mut right, mut sure, mut wrong) = (0, 0, 0);
    for (number, case) in &cases {
        check_on_the_floor(case.from, &world, &map).with_context(|| format!("{}: line {number}", corpus.display()))?;
        let utterance = language.understand(&case.say);
        let response = interpreter.respond(case.from, &utterance);
        let (is_right, goes) =
            (case.is_met(response.outcome, response.goal().unwrap_or(case.from)), response.outcome == Outcome::Go);
        (right, sure, wrong) =
            (right + usize::from(is_right), sure + usize::from(goes), wrong + usize::from(goes && !is_right));
        if is_right {
            continue;
        } else if options.json {
            terminal::json(&json!({
                "line": number, "id": case.id, "say": case.say, "crd": utterance.to_string(),
                "outcome": response.outcome, "goal": response.goal(), "reply": response.reply,
            }))?;
        } else {
            let goal = response.goal().map_or(String::new(), |goal| format!(" to {goal}"));
            terminal::line(&format!("line {number}: {}", case.say))?;
            terminal::line(&format!("  read as {utterance}"))?;
            terminal::line(&format!("  {}{goal}: {}", response.outcome, response.reply))?;
        }
    }
    let total = cases.len();
    if options.json {
        return terminal::json(&json!({"sentences": total, "right": right, "sure": sure, "sure_and_wrong": wrong}));
    }
    let percent = 100.0 * right as f64 / total as f64;
    terminal::line(&format!("Right: {right} of {total} ({percent:.1} %). Sure: {sure}, of which wrong: {wrong}."))
}
