//! Simulated rides, in which the chair may be unsure of its place but never wrong.

use std::sync::LazyLock;

use super::*;
use crate::base::{Twist, angle_between, distance};
use crate::io::storage::load_world;
use crate::session::Rig;
use crate::sim::{Crowd, Simulator};

static WARD: LazyLock<World> = LazyLock::new(|| load_world("demo".as_ref()).unwrap());

struct Trial<'a> {
    simulator: Simulator<'a>,
    locator: Locator<'a>,
    now: f64,
}

impl<'a> Trial<'a> {
    fn new(world: &'a World, at: Pose, start: Start) -> Self {
        Self { simulator: Simulator::new(world.walls(), at), locator: Locator::new(world, start), now: 0.0 }
    }

    /// The error in metres after each cycle, where it is sure.
    fn drive(&mut self, forward: f64, seconds: f64) -> Vec<Option<f64>> {
        let mut cycle = || {
            self.now += 0.05;
            let senses = self.simulator.sense(self.now);
            self.simulator.drive(Twist { forward, turn: 0.0 });
            let (found, truth) =
                (self.locator.locate(senses.odometry.pose, senses.scan.as_ref())?, self.simulator.true_pose());
            Some(distance(found.position, truth.position) + angle_between(found.heading, truth.heading))
        };
        (0..(seconds / 0.05) as usize).map(|_| cycle()).collect()
    }
}

fn is_found(errors: &[Option<f64>]) -> bool {
    assert!(errors.iter().flatten().all(|&error| error < 0.1), "sure and wrong: {errors:?}");
    errors.last().unwrap().is_some()
}

#[test]
fn a_rough_start_is_corrected_and_people_do_not_mislead() {
    let start = Pose::from_degrees(1.8, 10.1, 0.0);
    let mut trial = Trial::new(&WARD, start, Start::Known(Pose::from_degrees(2.0, 9.9, 8.0)));
    // An escort on all sides, two of whom brush the walls.
    let escort = [[1.6, 0.3], [1.7, -0.3], [0.6, 0.75], [0.5, -0.75], [-0.7, 0.0]].map(Point::from);
    let walk = |place: Point| vec![(1.0, start.to_world(place)), (26.0, start.advanced(20.0).to_world(place))];
    trial.simulator.crowd = Crowd::new(escort.map(walk).to_vec());
    trial.drive(0.0, 1.0);
    let errors = trial.drive(0.8, 25.0);
    assert!(errors.iter().all(|error| error.is_some_and(|error| error < 0.1)), "{errors:?}");
}

#[test]
fn with_no_start_it_is_found_or_unsure_but_never_wrong() {
    let (mut random, mut found) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..12 {
        let place = WARD.graph[crate::sim::random_place(&WARD, &mut random)].position;
        let at = Pose::new(place, random.f64() * 7.0).advanced(-0.6);
        found += usize::from(is_found(&Trial::new(&WARD, at, Start::Unknown).drive(0.0, 4.0)));
    }
    assert!(found >= 6, "{found}");
}

#[test]
fn a_chair_that_is_carried_off_doubts_at_once_and_finds_itself() {
    let start = Pose::from_degrees(1.8, 10.1, 0.0);
    // The day room looks much like another, so there it has to stay unsure.
    for (to, is_distinct) in [([17.9, 10.1, 100.0], true), ([27.0, 10.1, 170.0], true), ([21.0, 13.5, 40.0], false)] {
        let mut trial = Trial::new(&WARD, start, Start::Known(start));
        trial.drive(0.0, 1.0);
        trial.simulator.carry_to(to.try_into().unwrap());
        assert_eq!(is_found(&trial.drive(0.0, 10.0)[4..]), is_distinct, "{to:?}");
    }
}

#[test]
fn a_remembered_pose_is_checked_before_it_is_believed() {
    let (bedroom, corridor) = (Pose::from_degrees(3.5, 13.4, -90.0), Pose::from_degrees(17.9, 10.1, 100.0));
    for at in [bedroom, corridor] {
        assert!(is_found(&Trial::new(&WARD, at, Start::Remembered(bedroom)).drive(0.0, 10.0)), "{at}");
    }
}

#[test]
fn routeloc_finds_and_keeps_the_chair_on_a_campus_by_odometry_alone() {
    let world = load_world(concat!(env!("CARGO_MANIFEST_DIR"), "/maps/campus.json").as_ref()).unwrap();
    for seed in 0..3 {
        let ride = campus::ride(world.skeleton.as_ref().unwrap(), 2000.0, seed);
        let campus::Outcome { metres_until_sure, share_sure, errors, odometry_error } = campus::locate(&world, &ride);
        let [median, p99] = [50, 99].map(|percent| errors[errors.len() * percent / 100]);
        assert!(
            metres_until_sure < 600.0 && share_sure > 0.9 && median < 2.5 && p99 < 10.0 && odometry_error > 30.0,
            "seed {seed}: {metres_until_sure} m, {share_sure}, {median} m, {p99} m, {odometry_error} m"
        );
    }
}

#[test]
fn corners_are_found_where_the_track_turns_and_turns_round_but_not_where_it_weaves() {
    let mut track = generalising::Generaliser::new(Pose::default());
    let east = (1..=50).map(|step| Point::new(0.2 * f64::from(step), 0.15 * (0.3 * f64::from(step)).sin()));
    let north_and_back = (1..=80).map(|step| Point::new(10.0, 8.0 - (8.0 - 0.2 * f64::from(step)).abs()));
    let legs: Vec<_> = east.chain(north_and_back).filter_map(|point| track.add(point)).collect();
    let (open, _) = track.open_leg(Pose::from_degrees(10.0, 0.0, 0.0));
    let rounded: Vec<_> =
        legs.iter().chain([&open]).map(|leg| ((leg.turn.abs() / 1.57).round(), leg.length.round())).collect();
    assert_eq!(rounded, [(0.0, 10.0), (1.0, 8.0), (2.0, 8.0)]);
}
