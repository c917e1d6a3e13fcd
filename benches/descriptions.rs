//! Times descriptions in free wording in a made-up building of 10,000 places: `cargo bench --bench descriptions`.

use std::process::ExitCode;
use std::time::Instant;

use fastrand::Rng;
use sayway::{Building, Outcome, Pose};
use serde_json::{Value, json};

const SIDE: i32 = 100;
const BLOCK: f64 = 4.0;
const MOST_SECONDS: f64 = 0.020;
const FLOORS: [&str; 7] = ["marble", "parquet", "purple", "orange", "slate", "cork", "linoleum"];
const THINGS: [&str; 8] =
    ["statue", "fountain", "piano", "aquarium", "locker", "vending machine", "noticeboard", "fern"];
const HEADINGS: [(i32, i32); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

/// The same for the same place, every time.
fn chance(x: i32, y: i32, salt: u64) -> usize {
    Rng::with_seed((x as u64) << 40 ^ (y as u64) << 20 ^ salt).usize(..1000)
}

/// The floor from a place to its neighbour, unless a wall is between them.
fn floor((x, y): (i32, i32), (east, north): (i32, i32)) -> Option<&'static str> {
    let (low_x, low_y) = (x.min(x + east), y.min(y + north));
    let is_inside = low_x >= 0 && low_y >= 0 && x.max(x + east) < SIDE && y.max(y + north) < SIDE;
    let hall = if east == 0 { chance(x, low_y / 5, 1) } else { chance(low_x / 5, y, 2) };
    (is_inside && chance(low_x, low_y, 3 + east.unsigned_abs() as u64) >= 120).then(|| FLOORS[hall % FLOORS.len()])
}

/// A quarter of the places have a thing, and one in twenty a name that no other has.
fn thing((x, y): (i32, i32)) -> Option<String> {
    const SOUNDS: [&str; 12] = ["bar", "cal", "dov", "fen", "gor", "hil", "kes", "lum", "mor", "nat", "pim", "ros"];
    let index = (x * SIDE + y) as usize;
    match chance(x, y, 5) {
        draw @ ..250 => Some(THINGS[draw % THINGS.len()].to_owned()),
        ..300 => Some(format!("{} suite", [1, 12, 144, 1728].map(|place| SOUNDS[index / place % 12]).concat())),
        _ => None,
    }
}

fn building() -> Value {
    let all = || (0..SIDE).flat_map(|x| (0..SIDE).map(move |y| (x, y)));
    let is_joined = |place: &(i32, i32)| HEADINGS.iter().any(|&heading| floor(*place, heading).is_some());
    let (id, metres) = (|(x, y): (i32, i32)| x * SIDE + y, |blocks: i32| f64::from(blocks) * BLOCK);
    let segment = |place: (i32, i32), (east, north): (i32, i32)| {
        let to = id((place.0 + east, place.1 + north));
        Some(json!({"from": id(place), "to": to, "width": 2.4, "floor": [floor(place, (east, north))?]}))
    };
    let landmark =
        |(x, y): (i32, i32)| Some(json!({"names": [thing((x, y))?], "kind": "object", "x": metres(x), "y": metres(y)}));
    json!({
        "format": 1,
        "places": all().map(|(x, y)| json!({"id": id((x, y)), "x": metres(x), "y": metres(y)})).collect::<Vec<_>>(),
        "segments": all().flat_map(|place| [segment(place, (1, 0)), segment(place, (0, 1))]).flatten().collect::<Vec<_>>(),
        "landmarks": all().filter(is_joined).filter_map(landmark).collect::<Vec<_>>(),
    })
}

/// A walk of up to five stretches: its start, its description and its end.
fn walk(random: &mut Rng) -> Option<(Pose, String, [f64; 2])> {
    let (mut place, mut heading) = ((random.i32(0..SIDE), random.i32(0..SIDE)), random.usize(..4));
    let from = Pose::from_degrees(f64::from(place.0) * BLOCK, f64::from(place.1) * BLOCK, 90.0 * heading as f64);
    let mut sentences: Vec<String> = Vec::new();
    for stretch in 0..random.usize(2..=5) {
        if stretch > 0 {
            let is_left = random.bool();
            heading = (heading + if is_left { 1 } else { 3 }) % 4;
            sentences.push(format!("turn {}", if is_left { "left" } else { "right" }));
        }
        let (step, blocks) = (HEADINGS[heading], random.usize(1..=4));
        let underfoot = floor(place, step)?;
        for _ in 0..blocks {
            floor(place, step)?;
            place = (place.0 + step.0, place.1 + step.1);
        }
        sentences.push(match (thing(place), floor(place, HEADINGS[(heading + 1) % 4])) {
            (Some(thing), _) => format!("follow the {underfoot} hall until you come to the {thing}"),
            (_, Some(left)) => format!("go forward {blocks} blocks. there should be {left} flooring to your left"),
            _ => format!("walk {blocks} segments along the {underfoot} corridor"),
        });
    }
    Some((from, sentences.join(". "), [place.0, place.1].map(|blocks| f64::from(blocks) * BLOCK)))
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (work(), began.elapsed().as_secs_f64())
}

fn main() -> ExitCode {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let map = folder.path().join("campus.json");
    std::fs::write(&map, building().to_string()).expect("the map is written");
    let (building, load) = timed(|| Building::load(&map).expect("the map loads"));
    let mut random = Rng::with_seed(1);
    let walks: Vec<_> = std::iter::repeat_with(|| walk(&mut random)).flatten().take(300).collect();
    let (mut times, mut right): (Vec<f64>, usize) = (Vec::new(), 0);
    for (from, text, [x, y]) in &walks {
        let (answer, seconds) = timed(|| building.resolve(*from, text));
        let goal: Option<[f64; 3]> = answer.goal.map(Into::into);
        right += usize::from(goal.is_some_and(|goal| (goal[0] - x).hypot(goal[1] - y) < 1.6));
        times.push(seconds);
    }
    times.sort_by(f64::total_cmp);
    let [median, p95] = [50, 95].map(|percent| times[times.len() * percent / 100]);
    println!(
        "{} places: loaded in {load:.1} s; {right} of {} descriptions right, median {:.1} ms, p95 {:.1} ms",
        SIDE * SIDE,
        walks.len(),
        median * 1e3,
        p95 * 1e3
    );
    let rubbish: Vec<String> =
        (0..10_000).map(|_| (0..random.usize(1..9)).map(|_| random.lowercase()).collect()).collect();
    let rubbish = rubbish.join(" ");
    let (answer, refusal) = timed(|| building.resolve(walks[0].0, &rubbish));
    println!("10,000 words of rubbish: {} in {:.3} ms", answer.outcome, refusal * 1e3);
    let holds = p95 < MOST_SECONDS && refusal < median && answer.outcome == Outcome::Refuse;
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
