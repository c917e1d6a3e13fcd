//! Whole plans between random poses, on the office's map or on the one that `BENCH_MAP` names.

use std::time::Instant;

use fastrand::Rng;
use sayway::internals::base::{Chair, Pose};
use sayway::internals::drive::planning::{Effort, Leg, length_of, plan, reversed_in, seconds_of};
use sayway::internals::io::storage::load_world;
use sayway::internals::sim::random_place;

const PLANS: usize = 200;
const ROOM_AT_AN_END: f64 = 0.15;
const MOST_SECONDS_AT_P95: f64 = 0.05;

pub fn time_whole_plans() -> bool {
    let map = std::env::var("BENCH_MAP").unwrap_or("maps/office.yaml".into());
    let (world, chair) = (load_world(map.as_ref()).expect("the map loads"), Chair::default());
    let mut random = Rng::with_seed(1);
    let any_pose = || {
        let at = world.graph[random_place(&world, &mut random)].position;
        Pose::from_degrees(at.x, at.y, 360.0 * random.f64())
    };
    let has_room = |&pose: &Pose| world.field.outline_clearance(&chair, pose, 0.2) > ROOM_AT_AN_END;
    let poses: Vec<Pose> = std::iter::repeat_with(any_pose).filter(has_room).take(2 * PLANS).collect();
    let (mut found, mut failed, mut metres, mut seconds, mut reversing) = (Vec::new(), Vec::new(), 0.0, 0.0, 0);
    for ends in poses.chunks(2) {
        let began = Instant::now();
        let path = plan(&world, &chair, ends[0], &Leg::to(ends[1]), Effort::Full);
        if path.is_some() { &mut found } else { &mut failed }.push(began.elapsed().as_secs_f64());
        let path = path.unwrap_or_default();
        seconds += seconds_of(&path, &chair);
        (metres, reversing) = (metres + length_of(&path), reversing + usize::from(reversed_in(&path) > 0.0));
    }
    found.sort_by(f64::total_cmp);
    let [median, p95] = [50, 95].map(|percent| found[found.len() * percent / 100]);
    println!("whole plans on {map}: median {:.1} ms, p95 {:.1} ms", median * 1e3, p95 * 1e3);
    println!(
        "  {} found, of {:.0} m on average, at {:.3} m/s, {reversing} with reversing; {} not found, after {:.0} ms at most",
        found.len(),
        metres / found.len() as f64,
        metres / seconds,
        failed.len(),
        failed.iter().copied().fold(0.0, f64::max) * 1e3
    );
    p95 <= MOST_SECONDS_AT_P95
}
