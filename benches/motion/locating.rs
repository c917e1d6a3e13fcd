//! The cost of a tracking update, how RouteLoc's grows with the building, and its error on the campus.

use std::path::Path;
use std::time::Instant;

use sayway::internals::base::{Point, Pose, Twist};
use sayway::internals::io::storage::{DEMO_MAP, load_world};
use sayway::internals::map::locate::{Locator, Start, campus};
use sayway::internals::map::world::{Plan, Stretch, World};
use sayway::internals::session::Rig;
use sayway::internals::sim::Simulator;

const MOST_SECONDS: f64 = 0.005;
/// How much more a junction may cost in the largest building than in the smallest.
const MOST_GROWTH: f64 = 2.0;
const RIDES: u64 = 20;

fn percentile(sorted: &[f64], percent: usize) -> f64 {
    sorted[(sorted.len() - 1) * percent / 100]
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

fn load(map: &str) -> World {
    load_world(Path::new(map)).expect("the project's own map loads")
}

/// To and fro along the ward's corridor.
pub fn time_tracking() -> bool {
    let (world, start) = (load(DEMO_MAP), Pose::from_degrees(2.0, 10.1, 0.0));
    let (mut simulator, mut locator) =
        (Simulator::of(world.walls(), start, &Default::default()), Locator::new(&world, Start::Known(start)));
    let times = sorted((0..5000).map(|scan: u32| {
        let senses = simulator.sense(f64::from(scan) * 0.1);
        simulator.drive(Twist { forward: if (scan / 200).is_multiple_of(2) { 0.9 } else { -0.9 }, turn: 0.0 });
        let began = Instant::now();
        let pose = locator.locate(senses.odometry.pose, senses.scan.as_ref());
        pose.map_or(f64::INFINITY, |_| began.elapsed().as_secs_f64())
    }));
    println!(
        "Tracking update: median {:.2} ms, p99 {:.2} ms",
        percentile(&times, 50) * 1e3,
        percentile(&times, 99) * 1e3
    );
    percentile(&times, 99) < MOST_SECONDS
}

/// A lattice with blocks of uneven size.
fn town(side: usize) -> World {
    let street = |index: usize| 14.0 * index as f64 + (index * index % 7) as f64;
    let places = (0..side * side).map(|place| Point::new(street(place % side), street(place / side))).collect();
    let onward = |place: usize| {
        [
            (place % side + 1 < side).then_some([place, place + 1]),
            (place / side + 1 < side).then_some([place, place + side]),
        ]
    };
    let stretches = (0..side * side)
        .flat_map(onward)
        .flatten()
        .map(|ends| Stretch { ends, width: 3.0, looks: [None; 2] })
        .collect();
    Plan { places, stretches, looks: Vec::new(), landmarks: Vec::new(), zones: Vec::new() }.into_world()
}

pub fn time_routeloc() -> bool {
    let each = [8, 16, 32, 64].map(|side: usize| {
        let world = town(side);
        let skeleton = world.skeleton.as_ref().expect("it is a route graph");
        let mut degrees = vec![0_usize; skeleton.places.len()];
        skeleton.stretches.iter().flat_map(|stretch| stretch.ends).for_each(|place| degrees[place] += 1);
        let junctions: usize = degrees.iter().map(|degree| degree * (degree - 1)).sum();
        let (ride, began) = (campus::ride(skeleton, 500.0, 1), Instant::now());
        campus::locate(&world, &ride);
        let seconds = began.elapsed().as_secs_f64() / 500.0;
        println!(
            "RouteLoc with {junctions} junctions: {:.2} ms a metre, {:.2} µs for each junction",
            seconds * 1e3,
            seconds * 1e6 / junctions as f64
        );
        seconds / junctions as f64
    });
    each[3] < MOST_GROWTH * each[0]
}

pub fn ride_the_campus() -> bool {
    let world = load(concat!(env!("CARGO_MANIFEST_DIR"), "/maps/campus.json"));
    let skeleton = world.skeleton.as_ref().expect("it is a route graph");
    let outcomes: Vec<_> =
        (0..RIDES).map(|seed| campus::locate(&world, &campus::ride(skeleton, 2000.0, seed))).collect();
    let errors = sorted(outcomes.iter().flat_map(|outcome| outcome.errors.iter().copied()));
    let median = |of: fn(&campus::Outcome) -> f64| percentile(&sorted(outcomes.iter().map(of)), 50);
    println!(
        "{RIDES} campus rides of 2 km, medians: sure after {:.0} m, then for {:.1} % of the way; odometry ends {:.0} m off",
        median(|outcome| outcome.metres_until_sure),
        median(|outcome| outcome.share_sure) * 100.0,
        median(|outcome| outcome.odometry_error)
    );
    let [median, p95, p99, worst] = [50, 95, 99, 100].map(|percent| percentile(&errors, percent));
    println!("RouteLoc's error: median {median:.1} m, p95 {p95:.1} m, p99 {p99:.1} m, worst {worst:.1} m");
    p99 < 10.0
}
