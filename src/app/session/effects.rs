//! Carries out what the conversation has decided.

use super::Session;
use crate::controls::{Mode, Signal};
use crate::devices::Rig;
use crate::dialogue::{Effect, News, Order, Stored};
use crate::language::Direction;
use crate::safety::Presses;
use crate::world::Lesson;

impl<R: Rig> Session<'_, R> {
    pub(super) fn signal(&mut self, signal: Signal) {
        match signal {
            Signal::Light(direction) if !self.is_possible(direction) => self.report(News::Impossible),
            Signal::Nod(_) if self.knowledge.is_none() => {
                self.local = self.pilot.local_world();
                self.report(News::Signal(signal));
            }
            _ => self.report(News::Signal(signal)),
        }
    }

    /// A light counts only if a way leads in its direction, or if it is the brake.
    fn is_possible(&mut self, direction: Direction) -> bool {
        let (ways, from) = self.pilot.offers(self.now());
        direction == Direction::BACK && self.dialogue.is_driving()
            || ways.iter().any(|offer| offer.way.fit(from, direction) > 0.5)
    }

    fn store(&mut self, lesson: Option<Lesson>, presses: Presses) {
        let stored = self.knowledge.as_mut().map_or(Stored::Undone(None), |knowledge| knowledge.store(lesson));
        let effects = self.dialogue.stored(stored, self.now());
        self.apply(effects, presses);
    }

    pub(super) fn apply(&mut self, effects: Vec<Effect>, presses: Presses) {
        self.dashboard.note_effects(&effects);
        for effect in effects {
            match effect {
                Effect::Drive(order) => {
                    // The head that no longer steers must not end another ride by slumping.
                    if self.controls.mode == Mode::Head && !matches!(order, Order::Head | Order::Resume) {
                        self.controls.select(Mode::Voice, false, self.now());
                    }
                    self.waiting = Some((order, presses));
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
                    self.tour.iter_mut().for_each(|tour| tour.note(teaching.clone(), self.pilot.guide()))
                }
                Effect::TakeNoteBack => self.tour.iter_mut().for_each(|tour| tour.take_note_back()),
                Effect::EndTour => self.tour.iter_mut().for_each(|tour| tour.is_over = true),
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
                Effect::Narrow(landmarks) => {
                    if let Some((locator, knowledge)) = self.locator.as_mut().zip(self.knowledge.as_ref()) {
                        locator
                            .narrow(|point| landmarks.iter().any(|&landmark| knowledge.world().is_at(landmark, point)));
                        self.vitals.await_place(self.now());
                    }
                }
                Effect::Undo => self.store(None, presses),
                Effect::Survey => {
                    let (offers, from) = self.pilot.offers(self.now());
                    let effects = self.dialogue.offer(&offers, from, self.now());
                    self.apply(effects, presses);
                }
                Effect::AwaitCall => self.dialogue.await_call(),
                Effect::Understood(_) | Effect::Say(_) | Effect::Chime(_) | Effect::Hush => self.told.push(effect),
            }
        }
    }
}
