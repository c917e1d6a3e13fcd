//! Whole conversations with a simulated chair, whose world or sensors may differ from what it expects.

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
mod loopback;

use std::sync::LazyLock;

use super::{Audio, Input, Rig, Session};
use crate::base::{Attitude, Chair, DistanceField, Grid, Occupancy, Point, Pose, Reading, Senses};
use crate::io::storage::{DEMO_MAP, Notebook, Settings, load_world};
use crate::map::locate::Start;
use crate::map::world::World;
use crate::safety::MotorCommand;
use crate::sim::Simulator;
use crate::talk::dialogue::Effect;
use crate::talk::language::{Heard, Language, Locale};

static WARD: LazyLock<World> = LazyLock::new(|| load_world(DEMO_MAP.as_ref()).unwrap());
static NAMES: LazyLock<Language> = LazyLock::new(|| Language::new(Locale::english(), WARD.names()));

/// In the corridor's west end, facing along it.
const START: [f64; 3] = [1.8, 10.1, 0.0];

/// The ward with a box from `low` to `high` in it.
fn ward_with_box(low: [f64; 2], high: [f64; 2]) -> DistanceField {
    let cell_at = |column: usize, row: usize| {
        let point = Point::new(column as f64 + 0.5, row as f64 + 0.5) * 0.05;
        let is_box = (low[0]..high[0]).contains(&point.x) && (low[1]..high[1]).contains(&point.y);
        if WARD.field.grid().is_free(point) && !is_box { Occupancy::Free } else { Occupancy::Occupied }
    };
    DistanceField::new(Grid::new((640, 440), 0.05, Pose::default(), cell_at))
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

/// Every cycle checks that the chair touches nothing.
struct Ride<'a> {
    session: Session<'a, Tapped<'a>>,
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
        let rig = Tapped { simulator, tap: |_, _| (), head: None, brain: None };
        let folder = tempfile::tempdir().unwrap();
        let notebook = Notebook::of(&folder.path().join("ward.yaml")).unwrap();
        let mut settings = Settings::default();
        settings.chair = chair;
        let session = Session::new(map.zip(Some(notebook)), start, settings.preferences(), rig);
        let mut ride = Self { session, audio: Audio::default(), replies: Vec::new(), folder };
        ride.wait(0.1);
        ride
    }

    fn in_ward() -> Self {
        Self::new(Some(&WARD), START)
    }

    fn pose(&self) -> [f64; 3] {
        self.session.rig.simulator.true_pose().into()
    }

    fn last_reply(&self) -> &str {
        self.replies.last().unwrap()
    }

    fn cycle(&mut self) {
        let told = self.session.cycle(self.audio).into_iter();
        self.replies.extend(told.filter_map(|effect| if let Effect::Say(text) = effect { Some(text) } else { None }));
        let simulator = &self.session.rig.simulator;
        assert!(
            simulator.field.outline_clearance(&Chair::default(), simulator.true_pose(), 0.1) > 0.0,
            "touched at {:?}",
            self.pose()
        );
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
            assert!(self.session.now() < end, "stuck at {:?} after {:?}", self.pose(), self.replies);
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
        assert!(
            x.contains(&self.pose()[0]) && y.contains(&self.pose()[1]),
            "at {:?} after {:?}",
            self.pose(),
            self.replies
        );
    }
}
