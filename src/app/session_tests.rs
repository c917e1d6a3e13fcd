//! Whole rides against a simulator whose world or sensors differ from what the chair expects.

use super::session::{Input, Session};
use crate::chair::Chair;
use crate::devices::{Rig, Senses};
use crate::dialogue::{Interpreter, Phrase};
use crate::geometry::{Point, Pose, distance};
use crate::language::Language;
use crate::locate::Locator;
use crate::safety::MotorCommand;
use crate::sim::Simulator;
use crate::storage::{DEMO_MAP, load_world};
use crate::world::{DistanceField, Grid, Occupancy};

const START: [f64; 3] = [1.8, 10.1, 0.0];

type Tap = fn(f64, &mut Senses);

/// The simulator behind a tap that may spoil what it senses.
struct Tapped<'a> {
    simulator: Simulator<'a>,
    tap: Tap,
}

impl Rig for Tapped<'_> {
    fn sense(&mut self, now: f64) -> Senses {
        let mut senses = self.simulator.sense(now);
        (self.tap)(now, &mut senses);
        senses
    }

    fn send(&mut self, command: MotorCommand) {
        self.simulator.send(command);
    }
}

impl Locator for Tapped<'_> {
    fn locate(&mut self, senses: &Senses) -> Option<Pose> {
        self.simulator.locate(senses)
    }
}

struct Outcome {
    replies: Vec<String>,
    end: Pose,
    least_clearance: f64,
}

/// Rides for a minute in the ward, with a wall of boxes across the corridor if `is_blocked`.
fn ride(said: &[(f64, &str)], is_blocked: bool, tap: Tap) -> Outcome {
    let (world, chair) = (load_world(DEMO_MAP.as_ref()).unwrap(), Chair::default());
    let cell_at = |column: usize, row: usize| {
        let point = Point::new(column as f64 + 0.5, row as f64 + 0.5) * 0.05;
        let is_box = is_blocked && (6.0..6.3).contains(&point.x);
        if world.field.grid().is_free(point) && !is_box { Occupancy::Free } else { Occupancy::Occupied }
    };
    let truth = DistanceField::new(Grid::new((640, 440), 0.05, Pose::default(), cell_at));
    let language = Language::new(world.names());
    let rig = Tapped { simulator: Simulator::new(&truth, chair, START.try_into().unwrap()), tap };
    let mut session = Session::new(Interpreter { world: &world, chair, language: &language }, rig, false);
    let mut outcome = Outcome { replies: Vec::new(), end: Pose::default(), least_clearance: f64::MAX };
    let mut said = said.iter().peekable();
    while session.now() < 60.0 {
        outcome.replies.extend(session.cycle());
        if let Some((_, text)) = said.next_if(|(time, _)| *time <= session.now()) {
            session.give(Input::Words(text.to_string()));
        }
        outcome.end = session.rig.simulator.true_pose();
        outcome.least_clearance = outcome.least_clearance.min(truth.outline_clearance(&chair, outcome.end, 0.5));
    }
    outcome
}

const TO_THE_KITCHEN: [(f64, &str); 2] = [(0.0, "go to the kitchen"), (1.0, "yes")];

fn has_stayed(outcome: &Outcome) -> bool {
    <[f64; 3]>::from(outcome.end) == START
}

#[test]
fn a_route_is_driven_only_after_a_timely_yes() {
    let driven = ride(&TO_THE_KITCHEN, false, |_, _| ());
    assert!(distance(driven.end.position, Point::new(11.0, 12.7)) < 0.1);
    assert_eq!(driven.replies.last().unwrap(), "We are at the kitchen.");
    for answers in [
        &[][..],
        &[(1.0, "no"), (2.0, "yes")],
        &[(40.0, "yes")],
        &[(1.0, "nice weather"), (2.0, "yes")],
        &[(1.0, "stop"), (2.0, "yes")],
    ] {
        assert!(has_stayed(&ride(&[&TO_THE_KITCHEN[..1], answers].concat(), false, |_, _| ())), "{answers:?}");
    }
}

#[test]
fn any_stop_word_ends_the_ride_and_a_yes_does_not_restart_it() {
    let outcome =
        ride(&[&TO_THE_KITCHEN[..], &[(4.0, "oh do stop at the lift"), (8.0, "yes")]].concat(), false, |_, _| ());
    assert!((2.5..4.5).contains(&outcome.end.position.x), "{}", outcome.end);
}

#[test]
fn an_obstacle_that_is_not_on_the_map_is_never_touched_and_is_reported() {
    let outcome = ride(&TO_THE_KITCHEN, true, |_, _| ());
    assert!(outcome.least_clearance > 0.0 && outcome.end.position.x > 4.5);
    assert!(outcome.replies.ends_with(&[Phrase::Blocked.text(), Phrase::GaveUp.text()]), "{:?}", outcome.replies);
}

#[test]
fn a_sensor_that_fails_for_a_moment_ends_the_ride_and_says_why() {
    let faults: [(Tap, Phrase); 3] = [
        (|now, senses| senses.scan = senses.scan.take().filter(|_| !(4.0..5.0).contains(&now)), Phrase::NoScan),
        (
            |now, senses| {
                senses.scan.iter_mut().filter(|_| (4.0..5.0).contains(&now)).for_each(|scan| scan.ranges.fill(None))
            },
            Phrase::Blind,
        ),
        (|now, senses| senses.odometry.time = if (4.0..5.0).contains(&now) { 4.0 } else { now }, Phrase::NoOdometry),
    ];
    for (tap, reason) in faults {
        let outcome = ride(&TO_THE_KITCHEN, false, tap);
        assert!((2.5..4.5).contains(&outcome.end.position.x), "{reason:?}: {}", outcome.end);
        assert_eq!(outcome.replies.last(), Some(&reason.text()));
    }
}
