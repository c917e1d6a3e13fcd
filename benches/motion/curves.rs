//! Both searches on the same scenes: turns into doors, and random pairs of poses, in three buildings.

use std::time::Instant;

use fastrand::Rng;

use crate::baseline::Baseline;
use sayway::internals::base::{Budget, Chair, Point, Pose, bearing, distance, unit};
use sayway::internals::drive::planning::{Breadth, Move, Pace, Space, best_curve};
use sayway::internals::io::storage::load_world;
use sayway::internals::map::world::World;
use sayway::internals::parts;
use sayway::internals::sim::random_place;

const SCENES_EACH: usize = 100;
const LEAST_RATIO: f64 = 100.0;
const MOST_COST: f64 = 1.02;

fn scene(world: &World, random: &mut Rng) -> Option<(Pose, Pose)> {
    let door = &world.doors[random.usize(..world.doors.len())];
    let from = world.graph[random_place(world, random)].position;
    let (to, heading) = match random.bool() {
        true => (parts(door.centre).0 + unit(door.heading_from(from)), door.heading_from(from)),
        false => (world.graph[random_place(world, random)].position, random.f64() * 7.0),
    };
    let pose = |at: Point, heading: f64| Pose::from_degrees(at.x, at.y, heading.to_degrees());
    let (metres, from, to) =
        (distance(from, to), pose(from, bearing(from, to) + 2.0 * random.f64() - 1.0), pose(to, heading));
    let fits = |pose: Pose| world.field.outline_clearance(&Chair::default(), pose, 0.5) > 0.12;
    ((1.5..5.0).contains(&metres) && fits(from) && fits(to)).then_some((from, to))
}

pub fn compare() -> bool {
    let (chair, mut random) = (Chair::default(), Rng::with_seed(1));
    let (mut seconds, mut costs, mut found, mut ratios) = ([0.0; 2], [0.0; 2], [0; 2], Vec::new());
    for name in ["ward", "office", "flat"] {
        let world = load_world(format!("maps/{name}.yaml").as_ref()).expect("the map loads");
        let distances: Vec<f64> =
            (0..world.field.grid().cells().len()).map(|cell| world.field.cell_clearance(cell)).collect();
        for (from, to) in std::iter::repeat_with(|| scene(&world, &mut random)).flatten().take(SCENES_EACH) {
            let space = Space {
                field: &world.field,
                zones: &[],
                chair: &chair,
                pace: Pace::of(&chair),
                margin: 0.07,
                tight_places: &[],
                budget: &Budget::of(u64::MAX),
            };
            let (baseline, began) = (Baseline::new(&space, &distances), Instant::now());
            let theirs = baseline.search(from, to);
            let between = Instant::now();
            let ours = best_curve(&space, from, to, 1.0, Breadth::All, f64::MAX).map(|(_, cost)| cost);
            seconds = [seconds[0] + (between - began).as_secs_f64(), seconds[1] + between.elapsed().as_secs_f64()];
            // Its outline is coarser, so its curve is the best one that the exact outline passes too.
            let theirs = theirs.into_iter().find_map(|curve| space.cost(&Move::Curve(curve), f64::MAX));
            found = [found[0] + usize::from(theirs.is_some()), found[1] + usize::from(ours.is_some())];
            if let Some((theirs, ours)) = theirs.zip(ours) {
                costs = [costs[0] + theirs, costs[1] + ours];
                ratios.push(ours / theirs);
            }
        }
    }
    let (speed_up, cost, worst) =
        (seconds[0] / seconds[1], costs[1] / costs[0], ratios.iter().copied().fold(0.0, f64::max));
    let [theirs, ours] = seconds.map(|seconds| seconds * 1e3 / (3 * SCENES_EACH) as f64);
    println!(
        "curve search in {} scenes: the thesis's {theirs:.2} ms, ours {ours:.3} ms, {speed_up:.0} times faster",
        3 * SCENES_EACH
    );
    println!(
        "  found by the thesis's {}, by ours {}, by both {}; our cost {cost:.3} times theirs, at worst {worst:.3}",
        found[0],
        found[1],
        ratios.len()
    );
    speed_up >= LEAST_RATIO && cost <= MOST_COST
}
