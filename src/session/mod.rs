//! Joins dialogue, pilot and chair: what is heard goes in, and one call runs one control cycle.

mod checkpoint;
mod dashboard;
mod effects;
mod hearing;
mod knowledge;
mod rig;
#[cfg(test)]
mod tests;
mod thinking;
mod tour;
mod view;
mod vitals;

pub use checkpoint::Checkpoint;
pub use hearing::{Focus, Onset, Spoken};
pub use knowledge::Lessons;
pub use rig::Rig;
pub use tour::{Tour, TouredMap};
pub use view::{Listening, OfferView, View, centimetres};

use std::sync::Arc;

use dashboard::Dashboard;
use effects::Departure;
use serde::{Deserialize, Serialize};
use thinking::{Matter, Thinking};
use vitals::{Signs, Vitals};

use crate::base::{CYCLE, Chair, Errands, Fix, Grid, Occupancy, Pose, Senses, Twist};
use crate::drive::RideEvent;
use crate::drive::controls::{Controls, HeadSettings, Signal};
use crate::drive::pilot::Pilot;
use crate::map::locate::{Locator, Reckoner, Start};
use crate::map::world::World;
use crate::safety::{Fault, Presses, StopButton};
use crate::talk::dialogue::{Delivery, Dialogue, Effect, Event, language_of};
use crate::talk::language::{Heard, Language, Locale};
use knowledge::Knowledge;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    /// Typed or scripted, with the stop button's count at the time.
    Heard(Heard, Presses),
    Spoken(Spoken),
    Goal(Pose),
    Switch,
    /// Whether the talk switch is connected.
    SwitchLink(bool),
    /// Pointed at on the screen, by index.
    Place(usize),
    Reading(usize),
    /// The control loop has fallen behind.
    Late,
}

/// The state of the chair's ear and voice.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Audio {
    pub is_talking: bool,
    pub is_deaf: bool,
    #[serde(default)]
    pub is_voiceless: bool,
}

/// All that a session takes from outside, with the stop button's count then, and what it made of it.
pub enum Entry {
    Input(Presses, Input),
    Cycle { presses: Presses, audio: Audio, unfinished: u64, senses: Box<Senses>, pose: Option<Pose>, command: Twist },
}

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
    thinking: Thinking,
    reckoner: Reckoner,
    controls: Controls,
    map: Option<&'a World>,
    locator: Option<Locator<'a>>,
    vitals: Vitals,
    dashboard: Dashboard,
    /// None where there is no map.
    knowledge: Option<Knowledge<'a>>,
    /// These stand in for it then; the first also while the chair is lost.
    in_sight: Arc<World>,
    language: Arc<Language>,
    chair: Chair,
    dialogue: Dialogue,
    pilot: Pilot<'a>,
    departure: Option<Departure>,
    cycles: u64,
    pose: Option<Pose>,
    reckoned: Pose,
    is_still: bool,
    /// What is for the rider's eyes and ears.
    told: Vec<Effect>,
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

    pub fn is_idle(&self) -> bool {
        self.is_still && self.thinking.is_idle() && !self.dialogue.is_driving() && !self.controls.is_calibrating()
    }

    /// The language with the names that are known now.
    pub fn language(&self) -> Language {
        language_of(self.language.locale, self.knowledge.as_ref().map(Knowledge::world))
    }

    /// On the map, if the chair is sure of it; without a map, by odometry.
    pub fn pose(&self) -> Option<Pose> {
        self.pose
    }

    /// With what the rider has taught, and how many lessons have been stored or taken back.
    pub fn building(&self) -> Option<(&World, u64)> {
        self.knowledge.as_ref().map(|knowledge| (knowledge.world(), knowledge.changes))
    }

    /// Following and joining go on until they are stopped.
    pub fn is_with_company(&self) -> bool {
        self.pilot.kept_company().is_some() && self.dialogue.is_driving()
    }

    pub fn has_had_trouble(&self) -> bool {
        self.vitals.has_had_trouble
    }

    fn catch_up(&self) -> Presses {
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

    pub fn give(&mut self, input: Input) {
        let presses = self.catch_up();
        self.journal.iter_mut().for_each(|journal| journal.push(Entry::Input(presses, input.clone())));
        match input {
            Input::Heard(heard, presses) => self.hear(heard, Delivery { began: None, is_called: true, presses }),
            Input::Spoken(Spoken { heard, onset, is_called }) => {
                self.hear(heard, Delivery { began: Some(onset.time), is_called, presses: onset.presses })
            }
            Input::Goal(goal) => self.ponder(Matter::Goal(goal), presses),
            Input::Place(index) => self.ponder(Matter::Place(index), presses),
            Input::Reading(index) => self.ponder(Matter::Reading(index), presses),
            Input::SwitchLink(is_connected) => self.report(Event::TalkSwitch(is_connected)),
            Input::Switch => {
                let effects = self.consult(|dialogue, situation| dialogue.press_switch(situation.now));
                self.apply(effects, presses)
            }
            // Under way, a late cycle means that the chair drove unwatched.
            Input::Late if !self.is_still && self.dialogue.is_driving() => self.report(Event::Stalled),
            Input::Late => {}
        }
    }

    /// The safety layer holds words to the stop button's count when they began, whatever is made of them.
    fn hear(&mut self, heard: Heard, delivery: Delivery) {
        let presses = delivery.presses;
        match heard {
            Heard::Words(_) | Heard::Called => self.ponder(Matter::Words(heard, delivery), presses),
            Heard::Stop | Heard::Cry(_) => {
                self.thinking = Thinking::default();
                let effects = self.consult(|dialogue, situation| dialogue.hear(&heard, delivery, situation));
                self.apply(effects, presses);
            }
        }
    }

    fn apply_and_confirm(&mut self, effects: Vec<Effect>, presses: Presses) {
        self.apply(effects, presses);
        if self.confirms_itself {
            let effects = self.consult(Dialogue::go_ahead);
            self.apply(effects, presses);
        }
    }

    /// Gives what the rider is to see and hear since the last cycle.
    pub fn cycle(&mut self, audio: Audio) -> Vec<Effect> {
        let (now, unfinished) = (self.now(), self.unfinished.take().unwrap_or_else(|| self.errands.unfinished()));
        self.errands.set_unfinished(unfinished);
        let (mut senses, presses) = (self.rig.sense(now), self.catch_up());
        let noted = self.journal.is_some().then(|| Box::new(senses.clone()));
        self.think();
        let is_talking = audio.is_talking || self.has_more_to_say();
        let effects = self.dialogue.pass_time(now, is_talking, self.is_still);
        if !effects.is_empty() {
            self.thinking.start_over();
            self.apply(effects, presses);
        }
        self.dialogue.event_of_voice(audio.is_voiceless).into_iter().for_each(|event| self.report(event));
        self.take_stock(&mut senses, audio.is_deaf, is_talking);
        let fix = self.locator.as_ref().zip(self.pose).map(|(locator, pose)| Fix { pose, doubt: locator.doubt() });
        let (command, event) = self.pilot.cycle(now, senses, fix, &self.errands);
        if let Some((journal, senses)) = self.journal.as_mut().zip(noted) {
            journal.push(Entry::Cycle {
                presses,
                audio,
                unfinished,
                senses,
                pose: self.pose,
                command: command.twist(),
            });
        }
        self.rig.send(command);
        event.into_iter().for_each(|event| self.report(Event::Ride(event)));
        self.depart(audio.is_talking);
        self.rig.set_in_charge(self.pilot.is_under_way());
        self.cycles += 1;
        std::mem::take(&mut self.told)
    }

    fn has_more_to_say(&self) -> bool {
        self.told.iter().any(|effect| matches!(effect, Effect::Say(_)))
    }

    fn take_stock(&mut self, senses: &mut Senses, is_deaf: bool, is_talking: bool) {
        if let Some(travel) = self.reckoner.correct(&mut senses.odometry, senses.scan.as_mut()) {
            self.pilot.feel(travel);
        }
        let reckoned = senses.odometry.pose;
        self.reckoned = reckoned;
        self.pose =
            self.locator.as_mut().map_or(Some(reckoned), |locator| locator.locate(reckoned, senses.scan.as_ref()));
        self.is_still = senses.odometry.twist.is_still();
        self.dashboard.note_senses(senses);
        let signs = Signs {
            now: self.now(),
            trouble: senses.trouble,
            battery: senses.battery,
            is_deaf,
            is_lost: self.pose.is_none(),
            is_driving: self.dialogue.is_driving(),
            is_at_leisure: !is_talking && self.thinking.is_idle() && self.dialogue.is_at_leisure(),
        };
        self.vitals.check(&signs).for_each(|event| self.report(event));
        self.controls
            .sense(senses, [is_talking, self.dialogue.is_driving()], self.now())
            .into_iter()
            .for_each(|signal| self.signal(signal));
        self.pilot.stick = (self.controls.stick, self.controls.settings.assistant);
        if self.tour.as_mut().zip(senses.scan.as_ref()).is_some_and(|(tour, scan)| tour.see(reckoned, scan)) {
            self.report(Event::TourFull);
        }
    }

    fn report(&mut self, event: Event) {
        self.vitals.note(event);
        if event == Event::Ride(RideEvent::Fault(Fault::Disobedient)) {
            let now = self.now();
            self.locator.iter_mut().for_each(|locator| locator.distrust_the_wheels(now));
        }
        if matches!(event, Event::ChargerDue | Event::Signal(Signal::Nod(_))) {
            return self.ponder(Matter::Event(event), self.pilot.stop_button().presses());
        }
        let effects = self.consult(|dialogue, situation| dialogue.learn(event, situation));
        self.dashboard.note_event(event, &effects);
        self.apply_and_confirm(effects, self.pilot.stop_button().presses());
    }
}
