//! The whole control cycle (locating, tracking, giving way, steering and the safety layer) while 50 people are in view.

use std::alloc::System;
use std::time::Instant;

use fastrand::Rng;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

use crate::base::{Chair, Fix, Errands, Point, Pose, Vector, distance, CYCLE, Grid, Occupancy};
use crate::io::devices::Rig;
use crate::talk::dialogue::{News, Order};
use crate::map::locate::{Locator, Reckoner, Start};
use crate::drive::pilot::Pilot;
use crate::talk::resolve::Stop;
use crate::sim::{Crowd, Simulator};
use crate::map::world::World;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const PEOPLE: usize = 110;
const IN_VIEW: usize = 50;
const SECONDS: f64 = 900.0;
const MOST_SECONDS: f64 = 0.002;
const MOST_ALLOCATIONS: f64 = 0.05;

/// People who cross a hall of 30 by 30 m from one random point to the next.
fn crowd(random: &mut Rng) -> Crowd {
    let mut walk = || {
        let (mut walk, speed) = (
            vec![(0.0, Point::new(15.0, 15.0) + Vector::new(random.f64() - 0.5, random.f64() - 0.5) * 29.0)],
            0.7 + 0.7 * random.f64(),
        );
        while let Some(&(time, last)) = walk.last().filter(|(time, _)| *time < SECONDS) {
            let next = Point::new(0.5 + 29.0 * random.f64(), 0.5 + 29.0 * random.f64());
            walk.push((time + distance(last, next) / speed, next));
        }
        walk
    };
    Crowd::new((0..PEOPLE).map(|_| walk()).collect())
}

pub fn time_in_a_crowd() -> bool {
    let (chair, world) = (
        Chair::default(),
        World::new(Grid::new((600, 600), 0.05, Pose::default(), |_, _| Occupancy::Free), Vec::new()),
    );
    let ends = [Pose::from_degrees(9.0, 15.0, 180.0), Pose::from_degrees(21.0, 15.0, 0.0)];
    let (mut simulator, mut pilot) = (Simulator::new(&world.field, ends[0]), Pilot::new(Some(&world), chair));
    let (mut locator, mut reckoner) = (Locator::new(&world, Start::Known(ends[0])), Reckoner::default());
    let errands = Errands::default();
    simulator.crowd = crowd(&mut Rng::with_seed(2));
    let (mut times, mut allocations, mut trips, mut needs_order, mut in_view): (
        Vec<f64>,
        Vec<usize>,
        usize,
        bool,
        usize,
    ) = (Vec::new(), Vec::new(), 0, true, 0);
    for now in (2..(SECONDS / CYCLE) as u32).map(|cycle| f64::from(cycle) * CYCLE) {
        let (mut senses, pose) = (simulator.sense(now), simulator.true_pose());
        if let Some(scan) = &senses.scan {
            let on_map: Vec<Point> =
                scan.points().map(|point| pose.to_world(senses.odometry.pose.to_local(point))).collect();
            in_view = simulator
                .crowd
                .at(now)
                .filter(|&person| on_map.iter().any(|&point| distance(point, person) < 0.27))
                .count();
        }
        if needs_order && senses.scan.is_some() {
            (trips, needs_order) = (trips + 1, false);
            pilot.assign(Order::Route(vec![Stop::at(ends[trips % 2])]), now);
            pilot.set_off(pilot.stop_button().presses(), now);
        }
        let (is_moving, region, began) = (!senses.odometry.twist.is_still(), Region::new(ALLOCATOR), Instant::now());
        errands.set_unfinished(0);
        reckoner.correct(&mut senses.odometry, senses.scan.as_mut()).into_iter().for_each(|travel| pilot.feel(travel));
        let located = locator.locate(senses.odometry.pose, senses.scan.as_ref());
        let fix = located.map(|pose| Fix { pose, doubt: locator.doubt() });
        let (command, news) = pilot.cycle(now, senses, fix, &errands);
        let (seconds, change) = (began.elapsed().as_secs_f64(), region.change());
        // Here paths are planned on the spot, at rest; a real chair plans on another thread.
        if in_view >= IN_VIEW && is_moving {
            times.push(seconds);
            allocations.push(change.allocations + change.reallocations);
        }
        simulator.send(command);
        needs_order |= !matches!(news, None | Some(News::Blocked | News::Unseen));
    }
    times.sort_by(f64::total_cmp);
    let ([median, p99], each) = (
        [50, 99].map(|percent| times[times.len() * percent / 100]),
        allocations.iter().sum::<usize>() as f64 / times.len() as f64,
    );
    println!(
        "{} cycles under way with at least {IN_VIEW} people in view: median {:.2} ms, p99 {:.2} ms, {each:.3} allocations each",
        times.len(),
        median * 1e3,
        p99 * 1e3
    );
    p99 < MOST_SECONDS && each < MOST_ALLOCATIONS
}
