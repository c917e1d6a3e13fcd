//! Joins dialogue, pilot and chair: what is heard goes in, and one call runs one control cycle.

use super::knowledge::Knowledge;
use crate::chair::Chair;
use crate::devices::Rig;
use crate::dialogue::{Dialogue, Effect, Interpreter, News, Order, Situation, Stored, language_of};
use crate::geometry::Pose;
use crate::language::{Heard, Language};
use crate::locate::Locator;
use crate::pilot::{CYCLE, Pilot};
use crate::safety::{Presses, StopButton};
use crate::speech::Focus;
use crate::storage::{Notebook, Settings};
use crate::world::{Grid, Lesson, Occupancy, World};

pub enum Input {
    /// With the stop button's count at the time.
    Heard(Heard, Presses),
    Goal(Pose),
    Switch,
}

/// The state of the chair's ear and voice.
#[derive(Clone, Copy, Default)]
pub struct Audio {
    pub is_talking: bool,
    pub is_deaf: bool,
}

pub struct Session<'a, R> {
    pub rig: R,
    pub confirms_itself: bool,
    /// None where there is no map.
    knowledge: Option<Knowledge<'a>>,
    /// These stand in for it then.
    local: World,
    language: Language,
    chair: Chair,
    dialogue: Dialogue,
    pilot: Pilot<'a>,
    /// An order that waits until the chair has finished talking.
    waiting: Option<(Order, Presses)>,
    cycles: u64,
    pose: Option<Pose>,
    is_still: bool,
    was_deaf: bool,
    /// What is for the rider's eyes and ears.
    told: Vec<Effect>,
}

impl<'a, R: Rig + Locator> Session<'a, R> {
    pub fn new(map: Option<(&'a World, Notebook)>, settings: &Settings, rig: R) -> Self {
        Self {
            pilot: Pilot::new(map.as_ref().map(|(map, _)| *map), settings.chair),
            rig,
            confirms_itself: false,
            knowledge: map.map(|(map, notebook)| Knowledge::new(map, notebook)),
            local: World::new(Grid::new((1, 1), 1.0, Pose::default(), |_, _| Occupancy::Unknown), Vec::new()),
            chair: settings.chair,
            language: language_of(None),
            dialogue: Dialogue::new(settings.hearing.answer_window),
            waiting: None,
            cycles: 0,
            pose: None,
            is_still: true,
            was_deaf: false,
            told: Vec::new(),
        }
    }

    /// The time of the next cycle, in seconds from the start.
    pub fn now(&self) -> f64 {
        self.cycles as f64 * CYCLE
    }

    pub fn is_idle(&self) -> bool {
        self.is_still && !self.dialogue.is_driving()
    }

    /// The language with the names that are known now.
    pub fn language(&self) -> Language {
        language_of(self.knowledge.as_ref().map(Knowledge::world))
    }

    pub fn stop_button(&self) -> StopButton {
        self.pilot.stop_button()
    }

    pub fn focus(&self) -> Focus {
        Focus {
            expecting: self.dialogue.expecting(),
            is_addressed: self.dialogue.is_addressed(self.now()),
            is_moving: self.dialogue.is_driving(),
        }
    }

    pub fn give(&mut self, input: Input) {
        let mut presses = self.stop_button().presses();
        let effects = match input {
            Input::Heard(heard, at_the_time) => {
                presses = at_the_time;
                if self.knowledge.is_none() && matches!(heard, Heard::Words(_)) {
                    self.local = self.pilot.local_world();
                }
                self.consult(|dialogue, situation| dialogue.hear(&heard, situation))
            }
            Input::Goal(goal) => self.consult(|dialogue, situation| dialogue.propose_goal(goal, situation)),
            Input::Switch => self.dialogue.press_switch(self.now()),
        };
        self.apply_and_confirm(effects, presses);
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
        let now = self.now();
        let is_talking = audio.is_talking || self.told.iter().any(|effect| matches!(effect, Effect::Say(_)));
        self.dialogue.pass_time(now, is_talking);
        let has_gone_deaf = !std::mem::replace(&mut self.was_deaf, audio.is_deaf) && audio.is_deaf;
        if has_gone_deaf || audio.is_deaf && self.dialogue.is_driving() {
            self.report(News::Deaf);
        }
        // "Stop" is heard best in silence, so the chair sets off only when it has had its say.
        if let Some((order, presses)) = self.waiting.take_if(|_| !is_talking || !self.is_still) {
            self.pilot.obey(order, presses, now);
        }
        let senses = self.rig.sense(now);
        self.pose = if self.knowledge.is_some() { self.rig.locate(&senses) } else { Some(senses.odometry.pose) };
        self.is_still = senses.odometry.twist.is_still();
        let (command, news) = self.pilot.cycle(now, senses, self.pose);
        self.rig.send(command);
        news.into_iter().for_each(|news| self.report(news));
        self.cycles += 1;
        std::mem::take(&mut self.told)
    }

    /// Planning takes its time at rest, but under way a late cycle means that the chair drove unwatched.
    pub fn note_stall(&mut self) {
        if !self.is_still && self.dialogue.is_driving() {
            self.report(News::Stalled);
        }
    }

    fn consult(&mut self, ask: impl FnOnce(&mut Dialogue, &Situation) -> Vec<Effect>) -> Vec<Effect> {
        let (world, language) =
            self.knowledge.as_ref().map_or((&self.local, &self.language), |known| (known.world(), &known.language));
        let interpreter = Interpreter { world, chair: self.chair, language };
        let situation = Situation {
            interpreter,
            pose: self.pose,
            has_map: self.knowledge.is_some(),
            last_lesson: self.knowledge.as_ref().and_then(Knowledge::last_lesson),
            now: self.now(),
        };
        ask(&mut self.dialogue, &situation)
    }

    fn report(&mut self, news: News) {
        let effects = self.consult(|dialogue, situation| dialogue.learn(news, situation));
        self.apply_and_confirm(effects, self.stop_button().presses());
    }

    fn store(&mut self, lesson: Option<Lesson>, presses: Presses) {
        let stored = self.knowledge.as_mut().map_or(Stored::Undone(None), |knowledge| knowledge.store(lesson));
        let effects = self.dialogue.stored(stored, self.now());
        self.apply(effects, presses);
    }

    fn apply(&mut self, effects: Vec<Effect>, presses: Presses) {
        for effect in effects {
            match effect {
                Effect::Drive(order) => self.waiting = Some((order, presses)),
                Effect::Pause => {
                    // An order that had not begun is still what "go on" goes on with.
                    if let Some((order, presses)) = self.waiting.take() {
                        self.pilot.obey(order, presses, self.now());
                    }
                    self.pilot.pause();
                }
                Effect::Halt => {
                    self.waiting = None;
                    self.pilot.halt();
                }
                Effect::Pace(pace) => self.pilot.set_pace(pace),
                Effect::Remember(lesson) => self.store(Some(lesson), presses),
                Effect::Undo => self.store(None, presses),
                Effect::Survey => {
                    let (offers, from) = self.pilot.offers(self.now());
                    let effects = self.dialogue.offer(&offers, from, self.now());
                    self.apply(effects, presses);
                }
                Effect::Understood(_) | Effect::Say(_) | Effect::Chime(_) | Effect::Hush => self.told.push(effect),
            }
        }
    }
}
