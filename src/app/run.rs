//! Runs a session in time, from a script, the keyboard or the microphone, until it is done or has to end.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{TryRecvError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::arguments::{Cue, Ride};
use super::ending::Ending;
use super::live::{self, Hearing};
use super::log::Log;
use super::recording::Recorder;
use super::session::{Audio, Input, Session};
use super::vehicle::{PoseKeeper, Vehicle};
use crate::devices::Trouble;
use crate::dialogue::{Effect, Phrase};
use crate::language::{Heard, Language};
use crate::pilot::CYCLE;
use crate::speech::{Focus, Recording};
use crate::storage::Settings;

const STALL: Duration = Duration::from_millis(500);
/// Seconds for which a script waits for the chair to find its place.
const SEEKING: f64 = 20.0;

#[derive(Debug, thiserror::Error)]
#[error("the run was ended from outside")]
struct Ended;

pub struct Run<'a> {
    session: Session<'a, Vehicle<'a>>,
    log: Log<'a>,
    ending: &'a Ending,
    recorder: Option<Recorder>,
    keeper: Option<PoseKeeper>,
    /// When the next cycle is due.
    due: Option<Instant>,
    is_fast: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        session: Session<'a, Vehicle<'a>>,
        log: Log<'a>,
        ending: &'a Ending,
        recorder: Option<Recorder>,
        keeper: Option<PoseKeeper>,
    ) -> Self {
        Self { session, log, ending, recorder, keeper, due: None, is_fast: false }
    }

    /// However it ends, the chair is stopped and handed back before anything is said.
    pub fn until_done(mut self, ride: &Ride, settings: &Settings) -> Result<()> {
        let language = self.session.language();
        self.is_fast = ride.fast;
        let run = || {
            if ride.script.0.is_empty() {
                self.live(ride, &language, settings)
            } else {
                self.scripted(ride, &language, settings)
            }
        };
        let result = catch_unwind(AssertUnwindSafe(run));
        self.ending.close_hardware();
        match result {
            Ok(Err(error)) if !error.is::<Ended>() => return Err(error),
            Ok(Ok(())) => {}
            Ok(Err(_)) if !self.ending.has_panicked() => {
                self.log.tell(self.session.now(), &Effect::Say(Phrase::ShuttingDown.text()))?
            }
            _ => {
                self.log.tell(self.session.now(), &Effect::Say(Phrase::Crashed.text()))?;
                bail!("this is a bug in Sayway; the chair has been stopped");
            }
        }
        self.log.draw()
    }

    fn start_up(&self) -> Option<Trouble> {
        if let Vehicle::Real(hardware) = &self.session.rig { hardware.start_up() } else { None }
    }

    /// Time that was lost is not made up: a burst of cycles would jolt a real chair.
    fn keep_time(&mut self) {
        let (due, cycle) = (*self.due.get_or_insert_with(Instant::now), Duration::from_secs_f64(CYCLE));
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        if due.elapsed() > STALL {
            self.session.give(Input::Late);
        }
        self.due = Some(if due.elapsed() > cycle / 2 { Instant::now() } else { due } + cycle);
    }

    /// Whether the chair had something to tell.
    fn cycle(&mut self, is_deaf: bool) -> Result<bool> {
        self.recorder.as_ref().map(|recorder| recorder.roll_over(&mut self.session)).transpose()?;
        if !self.is_fast {
            self.keep_time();
        }
        ensure!(!self.ending.is_due(), Ended);
        let now = self.session.now();
        let told = self.session.cycle(Audio { is_talking: !self.is_fast && self.log.voice.talking.now(), is_deaf });
        self.recorder.iter().for_each(|recorder| recorder.note(&mut self.session, now, &told));
        self.keeper.iter_mut().for_each(|keeper| keeper.note(now, self.session.pose()));
        told.iter().try_for_each(|effect| self.log.tell(now, effect))?;
        self.session.rig.true_pose().or(self.session.pose()).map(|pose| self.log.pose(now, pose)).transpose()?;
        Ok(!told.is_empty())
    }

    fn until_idle(&mut self) -> Result<()> {
        let began = self.session.now();
        while self.cycle(false)?
            || !self.session.is_idle()
            || self.session.pose().is_none() && self.session.now() - began < SEEKING
        {}
        Ok(())
    }

    fn scripted(&mut self, ride: &Ride, language: &Language, settings: &Settings) -> Result<()> {
        // Every recording is read before the chair moves, so that a bad one cannot end a ride halfway.
        let paths = ride.script.0.iter().filter_map(|cue| if let Cue::Audio(path) = cue { Some(path) } else { None });
        let mut recordings: VecDeque<Recording> = paths.map(|path| Recording::load(path)).collect::<Result<_>>()?;
        let mut ear = (!recordings.is_empty()).then(|| ride.ear.open(language, settings)).transpose()?;
        if let Some(trouble) = self.start_up().filter(|_| !self.ending.is_due()) {
            bail!("the chair cannot set off: {trouble}");
        }
        self.until_idle()?;
        for cue in &ride.script.0 {
            // After a fault only a person restarts the chair.
            ensure!(!self.session.has_had_trouble(), "the rest of the script is dropped, as the chair has had a fault");
            let mut heard = Vec::new();
            match (cue, &mut ear) {
                (Cue::Say(text), _) => heard.push(Heard::typed(text)),
                (Cue::To(goal), _) => self.session.give(Input::Goal(*goal)),
                (Cue::Audio(_), ear) => {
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

    fn live(&mut self, ride: &Ride, language: &Language, settings: &Settings) -> Result<()> {
        let (sender, inputs) = channel();
        let ear = (!ride.keyboard).then(|| ride.ear.open(language, settings)).transpose()?;
        let is_ready = self.start_up().is_none();
        live::watch_keyboard(self.session.button.clone(), sender.clone());
        ride.switch.as_deref().map(|port| live::watch_switch(port, sender.clone())).transpose()?;
        let mut hearing = Hearing::new(self.session.button.clone(), self.log.voice.talking.clone());
        hearing.recorder = self.recorder.as_ref().filter(|_| ride.record_audio).map(Recorder::microphone);
        std::thread::scope(|scope| {
            let _ends_the_threads = ear.map(|ear| hearing.start(scope, ear, sender.clone())).transpose()?;
            drop(sender);
            if !ride.keyboard {
                eprintln!(
                    "sayway: listening. Begin with \"{}\", or press Enter; \"stop\" always works",
                    settings.hearing.wake_word
                );
            }
            is_ready.then(|| self.log.tell(0.0, &Effect::Say(Phrase::Ready.text()))).transpose()?;
            loop {
                if self.cycle(!ride.keyboard && hearing.is_deaf())? && self.session.is_idle() {
                    self.log.draw()?;
                }
                hearing.set_focus(self.session.focus());
                match inputs.try_recv() {
                    Ok(input) => self.session.give(input),
                    Err(TryRecvError::Disconnected) if self.session.is_idle() => return Ok(()),
                    Err(_) => {}
                }
            }
        })
    }
}
