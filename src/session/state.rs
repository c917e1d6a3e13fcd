//! All that a session holds, and what it tells of itself.

use std::sync::Arc;

use super::dashboard::Dashboard;
use super::input::{Entry, Focus};
use super::knowledge::{Knowledge, Lessons};
use super::rig::Rig;
use super::thoughts::Thinking;
use super::tour::Tour;
use super::vitals::Vitals;
use crate::base::{CYCLE, Chair, Errand, Errands, Grid, Occupancy, Pose};
use crate::drive::controls::{Controls, HeadSettings};
use crate::drive::pilot::Pilot;
use crate::map::changes::Change;
use crate::map::locate::{Locator, Reckoner, Start};
use crate::map::world::World;
use crate::safety::{Presses, StopButton};
use crate::talk::dialogue::{Dialogue, Effect, language_of};
use crate::talk::language::{Language, Locale};

/// The settings that a session goes by.
#[derive(Clone, Copy)]
pub struct Preferences {
    pub chair: Chair,
    pub head: HeadSettings,
    pub locale: &'static Locale,
    /// In percent.
    pub battery_warning: u8,
    /// Seconds for which an answer needs no wake word.
    pub answer_window: f64,
}

/// An order that the pilot is getting ready for.
pub struct Departure {
    pub presses: Presses,
    /// "Going." is kept back until there is a way.
    pub announcement: Vec<Effect>,
}

pub struct Session<'a, R> {
    pub rig: R,
    pub confirms_itself: bool,
    /// Any thread may press it. The safety layer's own is brought up to it at known moments, so that a ride replays.
    pub button: StopButton,
    /// Filled only if it is there.
    pub journal: Option<Vec<Entry>>,
    pub tour: Option<Tour>,
    /// Resolving and planning. They are done on the spot unless these are given a worker.
    pub errands: Errands<'a>,
    /// For a replay: how many of them were unfinished as this cycle began.
    pub unfinished: Option<u64>,
    pub(super) thinking: Thinking,
    pub(super) reckoner: Reckoner,
    pub(super) controls: Controls,
    pub(super) map: Option<&'a World>,
    pub(super) locator: Option<Locator<'a>>,
    pub(super) vitals: Vitals,
    pub(super) dashboard: Dashboard,
    /// None where there is no map.
    pub(super) knowledge: Option<Knowledge<'a>>,
    /// For the rim to keep: what the rider has said of the map, and how the building differs from it.
    pub(super) answers: Vec<Change>,
    pub(super) differences: Vec<Change>,
    pub(super) summary: Option<Errand<Vec<Change>>>,
    /// These stand in for a map where there is none; the first also while the chair is lost.
    pub(super) in_sight: Arc<World>,
    pub(super) language: Arc<Language>,
    pub(super) chair: Chair,
    pub(super) dialogue: Dialogue,
    pub(super) pilot: Pilot<'a>,
    pub(super) departure: Option<Departure>,
    pub(super) cycles: u64,
    pub(super) pose: Option<Pose>,
    pub(super) reckoned: Pose,
    pub(super) is_still: bool,
    /// What is for the rider's eyes and ears.
    pub(super) told: Vec<Effect>,
}

impl<'a, R: Rig> Session<'a, R> {
    pub fn new(map: Option<(&'a World, impl Lessons + 'static)>, start: Start, settings: Preferences, rig: R) -> Self {
        Self {
            pilot: Pilot::new(map.as_ref().map(|(map, _)| *map), settings.chair),
            rig,
            confirms_itself: false,
            button: StopButton::default(),
            journal: None,
            tour: None,
            errands: Errands::default(),
            unfinished: None,
            thinking: Thinking::default(),
            reckoner: Reckoner::default(),
            controls: Controls::new(settings.head),
            dashboard: Dashboard::default(),
            map: map.as_ref().map(|(map, _)| *map),
            locator: map.as_ref().map(|(map, _)| Locator::new(map, start)),
            vitals: Vitals::new(settings.battery_warning),
            knowledge: map.map(|(map, notebook)| Knowledge::new(map, Box::new(notebook), settings.locale)),
            answers: Vec::new(),
            differences: Vec::new(),
            summary: None,
            in_sight: World::new(Grid::new((1, 1), 1.0, Pose::default(), |_, _| Occupancy::Unknown), Vec::new()).into(),
            chair: settings.chair,
            language: language_of(settings.locale, None).into(),
            dialogue: Dialogue::new(settings.locale, settings.answer_window),
            departure: None,
            cycles: 0,
            pose: None,
            reckoned: Pose::default(),
            is_still: true,
            told: Vec::new(),
        }
    }

    /// The time of the next cycle, in seconds from the start.
    pub fn now(&self) -> f64 {
        self.cycles as f64 * CYCLE
    }

    pub fn is_still(&self) -> bool {
        self.is_still
    }

    pub fn is_idle(&self) -> bool {
        let is_thinking = !self.thinking.is_idle() || self.pilot.awaits_map;
        self.is_still && !is_thinking && !self.dialogue.is_driving() && !self.controls.is_calibrating()
    }

    /// The language with the names that are known now.
    pub fn language(&self) -> Language {
        language_of(self.language.locale, self.knowledge.as_ref().map(Knowledge::world))
    }

    /// On the map, if the chair is sure of it; without a map, by odometry.
    pub fn pose(&self) -> Option<Pose> {
        self.pose
    }

    /// With its changes and what the rider has taught, and a number that grows with each of those.
    pub fn building(&self) -> Option<(&World, u64)> {
        self.knowledge.as_ref().map(|knowledge| (knowledge.world(), knowledge.version))
    }

    /// Following and joining go on until they are stopped.
    pub fn is_with_company(&self) -> bool {
        self.pilot.kept_company().is_some() && self.dialogue.is_driving()
    }

    pub fn has_had_trouble(&self) -> bool {
        self.vitals.has_had_trouble
    }

    pub(super) fn catch_up(&self) -> Presses {
        let presses = self.button.presses();
        self.pilot.stop_button().press_until(presses);
        presses
    }

    pub fn focus(&self) -> Focus {
        Focus {
            expecting: self.dialogue.expecting(),
            is_addressed: self.dialogue.is_addressed(self.now()),
            is_moving: self.dialogue.is_driving(),
            now: self.now(),
        }
    }
}
