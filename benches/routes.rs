//! Times loading a map and resolving sentences: `cargo bench --bench routes -- [MAP ...]`.
//!
//! Each map is loaded; sentences come from `corpus/`, or for another map from a fixed set of
//! descriptions, said from every start in the `cases.jsonl` beside it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use sayway::{Building, Pose};
use serde_json::Value;

const MOST_LOAD_SECONDS: f64 = 1.0;
const MOST_RESOLVE_SECONDS: f64 = 0.005;
/// Route graphs come with descriptions of several sentences.
const MOST_DESCRIPTION_SECONDS: f64 = 0.020;
const ANYWHERE: [&str; 4] = [
    "take the second door on the left",
    "go to the end of the corridor, turn right and take the first door",
    "turn around, take the second left, then the next right and stop at the junction",
    "leave the room, turn left and go forward five metres",
];

fn sentences(map: &Path) -> Vec<(Pose, String)> {
    let own = Path::new("corpus").join(map.with_extension("jsonl").file_name().unwrap_or_default());
    let text = std::fs::read_to_string(own)
        .or_else(|_| std::fs::read_to_string(map.with_file_name("cases.jsonl")))
        .expect("no cases for the map");
    let said = |line: &str| {
        let case: Value = serde_json::from_str(line).expect("a case is JSON");
        let from: Pose = serde_json::from_value(case["from"].clone()).expect("a case has a pose");
        case["say"]
            .as_str()
            .map_or(ANYWHERE.to_vec(), |say| vec![say])
            .into_iter()
            .map(|say| (from, say.to_owned()))
            .collect::<Vec<_>>()
    };
    text.lines().flat_map(said).collect()
}

fn seconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

fn main() -> ExitCode {
    let given = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).map(PathBuf::from);
    let mut holds = true;
    for map in ["maps/ward.yaml", "maps/clinic.yaml"].map(PathBuf::from).into_iter().chain(given) {
        let mut building = None;
        let load = seconds(|| building = Some(Building::load(&map).expect("the map loads")));
        let building = building.expect("it was just loaded");
        let mut times: Vec<f64> =
            sentences(&map).iter().map(|(from, say)| seconds(|| drop(building.resolve(*from, say)))).collect();
        times.sort_by(f64::total_cmp);
        let [median, p95] = [50, 95].map(|percent| times[times.len() * percent / 100]);
        println!(
            "{}: loaded in {load:.2} s; {} sentences, median {:.2} ms, p95 {:.2} ms",
            map.display(),
            times.len(),
            median * 1e3,
            p95 * 1e3
        );
        let is_route_graph = map.extension().is_some_and(|extension| extension == "json");
        let most_seconds = if is_route_graph { MOST_DESCRIPTION_SECONDS } else { MOST_RESOLVE_SECONDS };
        holds &= load < MOST_LOAD_SECONDS && p95 < most_seconds;
    }
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
