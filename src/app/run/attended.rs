//! A run that takes its input from a person: by microphone, keyboard or screen.

use std::thread::JoinHandle;

use anyhow::Result;

use super::Run;
use crate::app::live::Hearing;
use crate::app::recording::Recorder;
use crate::dialogue::{Effect, Phrase};
use crate::language::Language;

impl Run<'_, '_> {
    pub(super) fn attended(&mut self, language: &Language) -> Result<()> {
        let (ride, settings) = (self.ride, self.settings);
        let mut hearing = Hearing::new(self.session.button.clone(), self.station.log.voice.talking.clone());
        hearing.recorder = self.recorder.as_ref().filter(|_| ride.record_audio).map(Recorder::microphone);
        let sender = self.station.sender.clone();
        let ear = (!ride.keyboard).then(|| ride.ear.open(language, settings));
        let is_ready = self.start_up().is_none();
        std::thread::scope(|scope| {
            let threads = match ear.map(|ear| hearing.start(scope, ear?, sender)).transpose() {
                // Nobody sits in a simulated chair, so it may as well be tried without a voice.
                Err(error) if self.station.screen.is_some() && self.is_simulated() => {
                    eprintln!("sayway: {error:#}; going on without hearing");
                    None
                }
                threads => threads?,
            };

            if threads.is_some() {
                eprintln!(
                    "sayway: listening. Begin with \"{}\", or press Enter; \"stop\" always works",
                    settings.hearing.wake_word
                );
            }
            is_ready.then(|| self.station.log.tell(0.0, &Effect::Say(Phrase::Ready.text()))).transpose()?;
            while self.pace.reload.is_none() || !self.session.is_idle() {
                if self.cycle(threads.as_ref().map(|_| hearing.is_deaf()))? && self.session.is_idle() {
                    self.station.log.draw(self.world)?;
                }
                hearing.set_focus(self.session.focus());
                let has_keyboard_ended = self.station.keyboard.as_ref().is_none_or(JoinHandle::is_finished);
                match self.station.inputs.try_recv() {
                    Ok(input) => {
                        self.station.screen.iter().for_each(|screen| screen.note_other_input());
                        self.session.give(input);
                    }
                    Err(_) => {
                        let has_no_input = threads.is_none()
                            && self.station.screen.is_none()
                            && self.ride.switch.is_none()
                            && has_keyboard_ended;
                        if has_no_input && self.session.is_idle() {
                            break;
                        }
                    }
                }
            }
            Ok(())
        })
    }
}
