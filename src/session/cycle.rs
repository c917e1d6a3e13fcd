//! What is heard goes in, and one call runs one control cycle.

use super::input::{Audio, Entry, Input, Spoken};
use super::rig::Rig;
use super::state::Session;
use super::thoughts::{Matter, Thinking};
use super::vitals::Signs;
use crate::base::{Fix, Senses};
use crate::drive::RideEvent;
use crate::drive::controls::Signal;
use crate::safety::{Fault, Presses};
use crate::talk::dialogue::{Delivery, Dialogue, Effect, Event};
use crate::talk::language::Heard;

impl<R: Rig> Session<'_, R> {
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

    pub(super) fn apply_and_confirm(&mut self, effects: Vec<Effect>, presses: Presses) {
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
        self.finish_revision();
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
        self.begin_revision();
        self.sum_up();
        self.depart(audio.is_talking);
        self.rig.set_in_charge(self.pilot.is_under_way());
        self.cycles += 1;
        std::mem::take(&mut self.told)
    }

    pub(super) fn has_more_to_say(&self) -> bool {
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

    pub(super) fn report(&mut self, event: Event) {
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
