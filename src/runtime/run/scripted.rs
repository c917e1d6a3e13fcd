//! A run that takes its input from the command line.

use std::collections::VecDeque;

use anyhow::{Context, Result, bail, ensure};

use super::Run;
use crate::io::speech::Recording;
use crate::runtime::options::Cue;
use crate::session::{Focus, Input};
use crate::talk::language::{Heard, Language};

/// Seconds for which a script waits for the chair to find its place.
const SEEKING: f64 = 20.0;
const KEEPING_COMPANY: f64 = 60.0;
/// Seconds that the lidar gets before the first order: it takes more than one scan to tell a person.
const LOOKING: f64 = 0.4;

impl Run<'_, '_> {
    pub(super) fn until_idle(&mut self) -> Result<()> {
        let began = self.session.now();
        while self.cycle(None)?
            || self.session.now() < LOOKING
            || !self.session.is_idle()
            || self.session.pose().is_none() && self.session.now() - began < SEEKING
        {
            // Nobody is there to stop it, so keeping company ends with the people's file.
            let people_end = self.session.rig.simulator().and_then(|simulator| simulator.crowd.end());
            if self.session.is_with_company() && self.session.now() > people_end.unwrap_or(began + KEEPING_COMPANY) {
                self.session.give(Input::Heard(Heard::Stop, self.session.button.presses()));
            }
        }
        Ok(())
    }

    pub(super) fn scripted(&mut self, language: &Language) -> Result<()> {
        let (ride, settings) = (self.ride, self.settings);
        // Every recording is read before the chair moves, so that a bad one cannot end a ride halfway.
        let paths = ride.script.0.iter().filter_map(|cue| if let Cue::Audio(path) = cue { Some(path) } else { None });
        let mut recordings: VecDeque<Recording> = paths.map(|path| Recording::load(path)).collect::<Result<_>>()?;
        let mut ear = (!recordings.is_empty()).then(|| ride.ear.open(language, settings)).transpose()?;
        if let Some(trouble) = self.start_up().filter(|_| !self.equipment.shutdown.is_due()) {
            bail!("the chair cannot set off: {trouble}");
        }
        self.until_idle()?;
        for cue in &ride.script.0 {
            // After a fault only a person restarts the chair.
            ensure!(!self.session.has_had_trouble(), "the rest of the script is dropped, as the chair has had a fault");
            let mut heard = Vec::new();
            match cue {
                Cue::Say(text) => heard.push(Heard::typed(text)),
                Cue::To(goal) => self.session.give(Input::Goal(*goal)),
                Cue::Audio(_) => {
                    let (ear, recording) =
                        ear.as_mut().zip(recordings.pop_front()).context("a recording was not read")?;
                    let focus = Focus { is_addressed: true, ..self.session.focus() };
                    heard.extend(ear.hear(&recording, focus, |_| false)?.into_iter().map(|timed| timed.heard));
                    heard.extend(heard.is_empty().then_some(Heard::Words(Vec::new())));
                }
            }
            for heard in heard {
                self.session.give(Input::Heard(heard, self.session.button.presses()));
                self.until_idle()?;
            }
            self.until_idle()?;
        }
        Ok(())
    }
}
