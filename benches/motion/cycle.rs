//! A session's whole cycle (locating, tracking, planning, giving way, steering and the safety layer) in a crowd.

use std::alloc::System;
use std::time::Instant;

use fastrand::Rng;
use sayway::internals::base::{Chair, Grid, Occupancy, Point, Pose, Senses, Vector, distance};
use sayway::internals::io::storage::Settings;
use sayway::internals::map::locate::Start;
use sayway::internals::map::world::World;
use sayway::internals::safety::MotorCommand;
use sayway::internals::session::{Audio, Input, Rig, Session};
use sayway::internals::sim::{Crowd, Simulator};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const PEOPLE: usize = 110;
const SECONDS: f64 = 900.0;
/// Under way. At rest the chair plans, which a real one does on another thread.
const MOST_SECONDS: f64 = 0.002;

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

/// The simulator runs before each cycle, so that its own time does not count.
struct Sensed<'a> {
    simulator: Simulator<'a>,
    senses: Senses,
}

impl Rig for Sensed<'_> {
    fn sense(&mut self, _: f64) -> Senses {
        std::mem::take(&mut self.senses)
    }

    fn send(&mut self, command: MotorCommand) {
        self.simulator.send(command);
    }
}

pub fn time_in_a_crowd() -> bool {
    let world = World::new(Grid::new((600, 600), 0.05, Pose::default(), |_, _| Occupancy::Free), Vec::new());
    let ends = [Pose::from_degrees(9.0, 15.0, 180.0), Pose::from_degrees(21.0, 15.0, 0.0)];
    let mut simulator = Simulator::of(&world.field, ends[0], &Chair::default());
    simulator.crowd = crowd(&mut Rng::with_seed(2));
    let (rig, preferences) = (Sensed { simulator, senses: Senses::default() }, Settings::default().preferences());
    let mut session = Session::new(Some((&world, Vec::new())), Start::Known(ends[0]), preferences, rig);
    session.confirms_itself = true;
    let (mut all, mut under_way, mut allocations, mut trips) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while session.now() < SECONDS {
        session.rig.senses = session.rig.simulator.sense(session.now());
        let (is_moving, region, began) =
            (!session.rig.senses.odometry.twist.is_still(), Region::new(ALLOCATOR), Instant::now());
        session.cycle(Audio::default());
        // A chair that is lost in a bare square finds no place again, so the count ends there.
        if session.pose().is_none() {
            println!("lost after {:.0} s", session.now());
            break;
        } else if session.is_idle() {
            trips += 1;
            session.give(Input::Goal(ends[trips % 2]));
        }
        let (seconds, change) = (began.elapsed().as_secs_f64(), region.change());
        all.push(seconds);
        if is_moving {
            under_way.push(seconds);
            allocations.push(change.allocations + change.reallocations);
        }
    }
    let summary = |what: &str, times: &mut [f64]| {
        times.sort_by(f64::total_cmp);
        let [median, p99, worst] = [50, 99, 100].map(|percent| times[(times.len() - 1) * percent / 100] * 1e3);
        println!("{} cycles {what}: median {median:.2} ms, p99 {p99:.2} ms, worst {worst:.0} ms", times.len());
        p99 / 1e3
    };
    summary(&format!("among {PEOPLE} people, with the planning of {trips} trips"), &mut all);
    let p99 = summary("under way", &mut under_way);
    allocations.sort_unstable();
    let usual = allocations[allocations.len() / 2];
    println!("Allocations in a cycle under way: median {usual}, p99 {}", allocations[allocations.len() * 99 / 100]);
    p99 < MOST_SECONDS && usual == 0
}
