//! Joins dialogue, pilot and chair: what is heard goes in, and one call runs one control cycle.

use crate::devices::Rig;
use crate::dialogue::{Dialogue, Effect, Interpreter, News};
use crate::geometry::Pose;
use crate::locate::Locator;
use crate::pilot::{CYCLE, Pilot};

pub enum Input {
    Words(String),
    Goal(Pose),
    Deaf,
}

pub struct Session<'a, R> {
    pub rig: R,
    dialogue: Dialogue<'a>,
    pilot: Pilot<'a>,
    confirms_itself: bool,
    cycles: u64,
    pose: Option<Pose>,
    is_still: bool,
    replies: Vec<String>,
}

impl<'a, R: Rig + Locator> Session<'a, R> {
    pub fn new(interpreter: Interpreter<'a>, rig: R, confirms_itself: bool) -> Self {
        let (dialogue, pilot) = (Dialogue::new(interpreter), Pilot::new(interpreter.world, interpreter.chair));
        Self { rig, dialogue, pilot, confirms_itself, cycles: 0, pose: None, is_still: true, replies: Vec::new() }
    }

    /// The time of the next cycle, in seconds from the start.
    pub fn now(&self) -> f64 {
        self.cycles as f64 * CYCLE
    }

    pub fn is_idle(&self) -> bool {
        self.is_still && !self.dialogue.is_driving()
    }

    pub fn give(&mut self, input: Input) {
        let effects = match input {
            Input::Words(text) => self.dialogue.hear(&text, self.pose, self.now()),
            Input::Goal(goal) => self.dialogue.propose(goal, self.now()),
            Input::Deaf => self.dialogue.learn(News::Deaf),
        };
        self.apply(effects);
        if self.confirms_itself {
            let effects = self.dialogue.go_ahead();
            self.apply(effects);
        }
    }

    /// Gives what the chair has to say since the last cycle.
    pub fn cycle(&mut self) -> Vec<String> {
        let senses = self.rig.sense(self.now());
        (self.pose, self.is_still) = (self.rig.locate(&senses), senses.odometry.twist.is_still());
        let (command, news) = self.pilot.cycle(self.now(), &senses, self.pose);
        self.rig.send(command);
        if let Some(news) = news {
            let effects = self.dialogue.learn(news);
            self.apply(effects);
        }
        self.cycles += 1;
        std::mem::take(&mut self.replies)
    }

    fn apply(&mut self, effects: Vec<Effect>) {
        for effect in effects {
            match effect {
                Effect::Say(text) => self.replies.push(text),
                Effect::Drive(stops) => self.pilot.set_off(stops),
                Effect::Halt => self.pilot.halt(),
            }
        }
    }
}
