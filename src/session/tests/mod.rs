//! Whole conversations with a simulated chair, whose world or sensors may differ from what it expects.

mod by_changes;
mod by_company;
mod by_consent;
mod by_consent_to_move;
mod by_conversation;
mod by_devices;
mod by_ear;
mod by_faults;
mod by_head;
mod by_hostile_wishes;
mod by_lidar;
mod by_obstacles;
mod by_place;
mod by_replay;
mod by_text;
mod by_tight_places;
mod home;
mod loopback;

use std::sync::LazyLock;

use super::{Audio, Input, Preferences, Rig, Session};
use crate::base::{Attitude, Chair, DistanceField, Grid, Occupancy, Point, Pose, Reading, Senses};
use crate::io::storage::{DEMO_MAP, Notebook, Settings, load_world};
use crate::map::locate::Start;
use crate::map::world::World;
use crate::safety::MotorCommand;
use crate::sim::{Crowd, Simulator};
use crate::talk::dialogue::Effect;
use crate::talk::language::{Heard, Language, Locale, Phrase};

static WARD: LazyLock<World> = LazyLock::new(|| load_world(DEMO_MAP.as_ref()).unwrap());
static NAMES: LazyLock<Language> = LazyLock::new(|| Language::new(Locale::english(), WARD.names()));
static HALL: LazyLock<World> = LazyLock::new(|| World::new(floor((400, 300), |_| true), Vec::new()));

/// In the corridor's west end, facing along it.
const START: [f64; 3] = [1.8, 10.1, 0.0];

/// So many cells of 5 cm, each judged at its middle.
fn floor(cells: (usize, usize), is_free: impl Fn(Point) -> bool) -> Grid {
    Grid::new(cells, 0.05, Pose::default(), |column, row| {
        let middle = Point::new(column as f64 + 0.5, row as f64 + 0.5) * 0.05;
        if is_free(middle) { Occupancy::Free } else { Occupancy::Occupied }
    })
}

fn is_in_box(point: Point, low: [f64; 2], high: [f64; 2]) -> bool {
    (low[0]..high[0]).contains(&point.x) && (low[1]..high[1]).contains(&point.y)
}

fn ward_with_box(low: [f64; 2], high: [f64; 2]) -> DistanceField {
    DistanceField::new(floor((640, 440), |point| WARD.field.grid().is_free(point) && !is_in_box(point, low, high)))
}

/// A person's way, as times with x and y.
fn walk(points: &[(f64, f64, f64)]) -> Vec<(f64, Point)> {
    points.iter().map(|&(time, x, y)| (time, Point::new(x, y))).collect()
}

fn cover_the_front(senses: &mut Senses, is_covered: bool) {
    if let Some(scan) = senses.scan.as_mut().filter(|_| is_covered) {
        (0..60).chain(300..360).for_each(|beam| scan.ranges[beam] = None);
    }
}

type Tap = fn(f64, &mut Senses);

/// The simulator behind a tap that may spoil what it senses.
struct Tapped<'a> {
    simulator: Simulator<'a>,
    tap: Tap,
    head: Option<Attitude>,
    brain: Option<Reading>,
}

impl Rig for Tapped<'_> {
    fn sense(&mut self, now: f64) -> Senses {
        let mut senses = Senses { head: self.head, brain: self.brain.take(), ..self.simulator.sense(now) };
        (self.tap)(now, &mut senses);
        senses
    }

    fn send(&mut self, command: MotorCommand) {
        self.simulator.send(command);
    }
}

impl<'a> AsRef<Simulator<'a>> for Tapped<'a> {
    fn as_ref(&self) -> &Simulator<'a> {
        &self.simulator
    }
}

/// Every cycle checks that the chair touches nothing. Replies are printed, so a test that fails shows them.
struct Ride<'a, R = Tapped<'a>> {
    session: Session<'a, R>,
    audio: Audio,
    replies: Vec<String>,
    /// What is taught is kept here.
    folder: tempfile::TempDir,
}

impl<'a> Ride<'a> {
    fn new(map: Option<&'a World>, start: [f64; 3]) -> Self {
        Self::with(map, &WARD.field, Chair::default(), start)
    }

    fn with(map: Option<&'a World>, real: &'a DistanceField, chair: Chair, start: [f64; 3]) -> Self {
        let start = start.try_into().unwrap();
        Self::of(map, Simulator::new(real, start), chair, Start::Known(start))
    }

    fn of(map: Option<&'a World>, simulator: Simulator<'a>, chair: Chair, start: Start) -> Self {
        let mut ride = Self::on(map, Tapped { simulator, tap: |_, _| (), head: None, brain: None }, chair, start);
        ride.wait(0.1);
        ride
    }

    fn in_ward() -> Self {
        Self::new(Some(&WARD), START)
    }

    fn simulator_mut(&mut self) -> &mut Simulator<'a> {
        &mut self.session.rig.simulator
    }
}

impl<'a, R: Rig + AsRef<Simulator<'a>>> Ride<'a, R> {
    fn on(map: Option<&'a World>, rig: R, chair: Chair, start: Start) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let notebook = Notebook::of(&folder.path().join("ward.yaml")).unwrap();
        let preferences = Preferences { chair, ..Settings::default().preferences() };
        let session = Session::new(map.zip(Some(notebook)), start, preferences, rig);
        Self { session, audio: Audio::default(), replies: Vec::new(), folder }
    }

    fn simulator(&self) -> &Simulator<'a> {
        self.session.rig.as_ref()
    }

    fn pose(&self) -> [f64; 3] {
        self.simulator().true_pose().into()
    }

    fn speed(&self) -> f64 {
        self.simulator().true_twist().forward
    }

    fn is_still(&self) -> bool {
        self.simulator().true_twist().is_still()
    }

    fn last_reply(&self) -> &str {
        self.replies.last().unwrap()
    }

    fn cycle(&mut self) {
        for effect in self.session.cycle(self.audio) {
            if let Effect::Say(text) = effect {
                println!("{:.2} s: {text}", self.session.now());
                self.replies.push(text);
            }
        }
        let pose = self.simulator().true_pose();
        assert!(self.simulator().field.outline_clearance(&Chair::default(), pose, 0.1) > 0.0, "touched at {pose}");
    }

    fn wait(&mut self, seconds: f64) -> &mut Self {
        let end = self.session.now() + seconds;
        while self.session.now() < end {
            self.cycle();
        }
        self
    }

    fn until(&mut self, is_there: impl Fn(&Self) -> bool) -> &mut Self {
        let end = self.session.now() + 120.0;
        while !is_there(self) {
            assert!(self.session.now() < end, "stuck at {:?}", self.pose());
            self.cycle();
        }
        self
    }

    fn until_idle(&mut self) -> &mut Self {
        self.until(|ride| ride.session.is_idle()).wait(0.1)
    }

    fn say(&mut self, text: &str) -> &mut Self {
        self.session.give(Input::Heard(Heard::typed(text), self.session.button.presses()));
        self.wait(0.2)
    }

    #[track_caller]
    fn assert_in(&self, x: std::ops::Range<f64>, y: std::ops::Range<f64>) {
        assert!(x.contains(&self.pose()[0]) && y.contains(&self.pose()[1]), "at {:?}", self.pose());
    }
}
