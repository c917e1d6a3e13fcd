//! A run that takes its input from a person: by microphone, keyboard or screen.

use std::sync::atomic::Ordering::SeqCst;
use std::thread::JoinHandle;

use anyhow::Result;

use super::Run;
use crate::runtime::inputs::Hearing;
use crate::runtime::recording::Recorder;
use crate::talk::language::{Language, Phrase};

impl Run<'_, '_> {
    pub(super) fn attended(&mut self, language: &Language) -> Result<()> {
        let (ride, settings) = (self.ride, self.settings);
        let mut hearing = Hearing::new(self.session.button.clone(), self.equipment.log.voice.talking.clone());
        hearing.recorder = self.recorder.as_ref().filter(|_| ride.record_audio).map(Recorder::microphone);
        let sender = self.equipment.sender.clone();
        let ear = (!ride.keyboard).then(|| ride.ear.open(language, settings));
        let is_ready = self.start_up().is_none();
        std::thread::scope(|scope| {
            // Nobody sits in a simulated chair, so with a screen it may as well be tried without a microphone.
            let may_be_deaf = self.equipment.screen.is_some() && self.is_simulated();
            let threads = match ear.transpose() {
                Err(error) if may_be_deaf => {
                    tracing::warn!("{error:#}; going on without hearing");
                    None
                }
                ear => ear?.map(|ear| hearing.start(scope, ear, sender)),
            };
            let is_missing = || threads.is_some() && !hearing.has_had_a_microphone();
            let mut does_without = may_be_deaf && is_missing();
            if threads.is_some() && !is_missing() {
                tracing::info!(
                    "listening. Begin with \"{}\", or press Enter; \"stop\" always works",
                    settings.hearing.wake_word
                );
            }
            if is_ready && (may_be_deaf || !is_missing()) {
                self.announce(Phrase::Ready)?;
            }
            does_without.then(|| self.announce(Phrase::NoMicrophone)).transpose()?;
            while self.schedule.reload.is_none() || !self.session.is_idle() {
                if does_without && !is_missing() {
                    does_without = false;
                    self.announce(Phrase::HearsAgain)?;
                }
                let hears = threads.is_some() && !does_without;
                if self.cycle(hears.then_some(&hearing))? && self.session.is_idle() {
                    self.equipment.log.draw(self.world)?;
                }
                let focus = self.session.focus();
                hearing.set_focus(focus);
                self.equipment.is_driving.store(focus.is_moving, SeqCst);
                let has_keyboard_ended = self.equipment.keyboard.as_ref().is_none_or(JoinHandle::is_finished);
                let has_no_input =
                    threads.is_none() && self.equipment.screen.is_none() && ride.switch.is_none() && has_keyboard_ended;
                if let Ok(input) = self.equipment.inputs.try_recv() {
                    self.equipment.screen.iter().for_each(|screen| screen.note_other_input());
                    self.session.give(input);
                } else if has_no_input && self.session.is_idle() {
                    break;
                }
            }
            Ok(())
        })
    }

    fn announce(&mut self, phrase: Phrase) -> Result<()> {
        self.equipment.log.say(self.session.now(), phrase, &[])
    }
}
