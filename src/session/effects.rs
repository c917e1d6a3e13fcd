//! Carries out what the conversation has decided.

use super::rig::Rig;
use super::state::{Departure, Session};
use crate::base::Direction;
use crate::drive::Order;
use crate::drive::controls::{Mode, Signal};
use crate::drive::perception::GOOD_FIT;
use crate::map::world::Lesson;
use crate::safety::Presses;
use crate::talk::dialogue::{Effect, Event, Stored};

impl<R: Rig> Session<'_, R> {
    /// Once a cycle.
    pub(super) fn depart(&mut self, is_talking: bool) {
        let Some(departure) = self.departure.as_mut().filter(|_| self.pilot.is_ready()) else { return };
        let (presses, announcement) = (departure.presses, std::mem::take(&mut departure.announcement));
        self.apply(announcement, presses);
        // "Stop" is heard best in silence, so the chair sets off only when it has had its say.
        if !self.is_still || !is_talking && !self.has_more_to_say() {
            self.departure = None;
            self.pilot.set_off(presses, self.now());
        }
    }

    pub(super) fn signal(&mut self, signal: Signal) {
        match signal {
            Signal::Light(direction) if !self.is_possible(direction) => self.report(Event::Impossible),
            _ => self.report(Event::Signal(signal)),
        }
    }

    /// A light counts only if a way leads in its direction, or if it is the brake.
    fn is_possible(&mut self, direction: Direction) -> bool {
        let (ways, from) = self.pilot.offers(self.now());
        direction == Direction::BACK && self.dialogue.is_driving()
            || ways.iter().any(|offer| offer.way.fit(from, direction) > GOOD_FIT)
    }

    fn store(&mut self, lesson: Option<Lesson>, presses: Presses) {
        let stored = self.knowledge.as_mut().map_or(Stored::Undone(None), |knowledge| knowledge.store(lesson));
        self.dialogue.forget_spots();
        let effects = self.dialogue.stored(stored, self.now());
        self.apply(effects, presses);
    }

    pub(super) fn apply(&mut self, effects: Vec<Effect>, presses: Presses) {
        let drives = effects.iter().any(|effect| matches!(effect, Effect::Drive(_)));
        let (mut announcement, effects): (Vec<Effect>, Vec<Effect>) =
            effects.into_iter().partition(|effect| drives && matches!(effect, Effect::Say(_) | Effect::Chime(_)));
        self.dashboard.note_effects(&effects);
        for effect in effects {
            match effect {
                Effect::Drive(order) => {
                    // The head that no longer steers must not end another ride by slumping.
                    if self.controls.mode == Mode::Head && order != Order::Head && !order.is_resumption() {
                        self.controls.select(Mode::Voice, false, self.now());
                    }
                    if self.is_still {
                        self.pilot.pause();
                    }
                    self.pilot.assign(order, self.now());
                    self.departure = Some(Departure { presses, announcement: std::mem::take(&mut announcement) });
                }
                Effect::LookFor(company) => {
                    let effects = self.dialogue.propose_company(self.pilot.company(company), self.now());
                    self.apply(effects, presses);
                }
                Effect::Select(mode, is_anew) => {
                    self.controls.select(mode, is_anew, self.now()).into_iter().for_each(|signal| self.signal(signal))
                }
                Effect::StandDown => self.controls.stand_down(self.now()),
                Effect::BeginTour => _ = self.tour.get_or_insert_default(),
                Effect::Note(teaching) => {
                    self.tour.iter_mut().for_each(|tour| tour.note(teaching.clone(), self.pilot.kept_company()))
                }
                Effect::TakeNoteBack => self.tour.iter_mut().for_each(|tour| tour.take_note_back()),
                Effect::EndTour => self.tour.iter_mut().for_each(|tour| tour.is_over = true),
                Effect::Pause => {
                    self.departure = None;
                    self.pilot.pause();
                }
                Effect::Halt => {
                    self.departure = None;
                    self.pilot.halt();
                }
                Effect::Pace(pace) => self.pilot.set_pace(pace),
                Effect::Remember(lesson) => self.store(Some(lesson), presses),
                Effect::Narrow(landmarks) => {
                    if let Some((locator, knowledge)) = self.locator.as_mut().zip(self.knowledge.as_ref()) {
                        locator
                            .narrow(|point| landmarks.iter().any(|&landmark| knowledge.world().is_at(landmark, point)));
                        self.vitals.await_place(self.now());
                    }
                }
                Effect::Settle(status) => self.settle(status),
                Effect::Undo => self.store(None, presses),
                Effect::Survey => {
                    let (offers, from) = self.pilot.offers(self.now());
                    let effects = self.dialogue.offer(&offers, from, self.now());
                    self.apply(effects, presses);
                }
                Effect::SwitchOn => self.rig.switch_on(),
                Effect::AwaitCall => self.dialogue.await_call(),
                Effect::Understood(_) | Effect::Say(_) | Effect::Chime(_) | Effect::Hush => self.told.push(effect),
            }
        }
    }
}
