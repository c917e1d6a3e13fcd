//! `sayway drive` and `sayway demo`: runs a session from a script, the keyboard or the microphone.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::mpsc::{TryRecvError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::arguments::{Cue, Ride};
use super::live::{self, Hearing};
use super::log::Log;
use super::session::{Audio, Input, Session};
use crate::dialogue::{Effect, Phrase};
use crate::geometry::Pose;
use crate::language::{Heard, Language};
use crate::sim::Simulator;
use crate::speech::{Focus, Recording};
use crate::storage::{DEMO_MAP, Notebook, Settings, load_crowd, load_world};

const STALL: Duration = Duration::from_millis(500);

pub fn demo(ride: &Ride, settings: &Settings) -> Result<()> {
    // In the rider's own room, facing the door.
    drive(Some(Path::new(DEMO_MAP)), None, Pose::from_degrees(3.5, 13.4, -90.0), ride, settings)
}

pub fn drive(
    map_path: Option<&Path>,
    world_path: Option<&Path>,
    from: Pose,
    ride: &Ride,
    settings: &Settings,
) -> Result<()> {
    let (map, other_world) = (map_path.map(load_world).transpose()?, world_path.map(load_world).transpose()?);
    let (world, world_path) =
        other_world.as_ref().zip(world_path).or(map.as_ref().zip(map_path)).context("give `--map` or `--world`")?;
    let check_fit = |option: &str, pose: Pose| {
        let fits = world.field.outline_clearance(&settings.chair, pose, 0.1) > 0.0;
        ensure!(
            fits,
            "{option} {pose}: there the chair is inside a wall, in a keep-out zone or unknown space, or off the map {}",
            world_path.display()
        );
        Ok(())
    };
    check_fit("--from", from)?;
    for cue in &ride.script.0 {
        if let Cue::To(goal) = cue {
            ensure!(map.is_some(), "--to {goal}: a goal needs `--map`");
            check_fit("--to", *goal)?;
        }
    }
    let notebook = map_path.map(Notebook::of).transpose()?;
    let mut simulator = Simulator::new(world.walls(), settings.chair, from);
    simulator.crowd = ride.crowd.as_deref().map(load_crowd).transpose()?.unwrap_or_default();
    let mut session = Session::new(map.as_ref().zip(notebook), settings, simulator);
    let language = session.language();
    session.confirms_itself = ride.yes;
    let mut run = Run { session, log: Log::new(ride, world, settings.chair)?, began: None, is_fast: ride.fast };
    if ride.script.0.is_empty() { run.live(ride, &language, settings) } else { run.scripted(ride, &language, settings) }
}

struct Run<'a> {
    session: Session<'a, Simulator<'a>>,
    log: Log<'a>,
    began: Option<Instant>,
    is_fast: bool,
}

impl Run<'_> {
    /// Whether the chair had something to tell.
    fn cycle(&mut self, is_deaf: bool) -> Result<bool> {
        let (now, began) = (self.session.now(), *self.began.get_or_insert_with(Instant::now));
        if !self.is_fast {
            let due = Duration::from_secs_f64(now);
            std::thread::sleep(due.saturating_sub(began.elapsed()));
            if let Some(late) = began.elapsed().checked_sub(due).filter(|late| *late > STALL) {
                self.began = Some(began + late);
                self.session.note_stall();
            }
        }
        let told = self.session.cycle(Audio { is_talking: !self.is_fast && self.log.voice.talking.now(), is_deaf });
        told.iter().try_for_each(|effect| self.log.tell(now, effect))?;
        self.log.pose(now, self.session.rig.true_pose())?;
        Ok(!told.is_empty())
    }

    fn until_idle(&mut self) -> Result<()> {
        while self.cycle(false)? || !self.session.is_idle() {}
        Ok(())
    }

    fn scripted(&mut self, ride: &Ride, language: &Language, settings: &Settings) -> Result<()> {
        // Every recording is read before the chair moves, so that a bad one cannot end a ride halfway.
        let paths = ride.script.0.iter().filter_map(|cue| if let Cue::Audio(path) = cue { Some(path) } else { None });
        let mut recordings: VecDeque<Recording> = paths.map(|path| Recording::load(path)).collect::<Result<_>>()?;
        let mut ear = (!recordings.is_empty()).then(|| ride.ear.open(language, settings)).transpose()?;
        self.until_idle()?;
        for cue in &ride.script.0 {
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
                self.session.give(Input::Heard(heard, self.session.stop_button().presses()));
                self.until_idle()?;
            }
            self.until_idle()?;
        }
        self.log.draw()
    }

    fn live(&mut self, ride: &Ride, language: &Language, settings: &Settings) -> Result<()> {
        let (sender, inputs) = channel();
        let ear = (!ride.keyboard).then(|| ride.ear.open(language, settings)).transpose()?;
        live::watch_keyboard(self.session.stop_button(), sender.clone());
        ride.switch.as_deref().map(|port| live::watch_switch(port, sender.clone())).transpose()?;
        let hearing = Hearing::new(self.session.stop_button(), self.log.voice.talking.clone());
        std::thread::scope(|scope| {
            let _ends_the_threads = ear.map(|ear| hearing.start(scope, ear, sender.clone())).transpose()?;
            drop(sender);
            if !ride.keyboard {
                eprintln!(
                    "sayway: listening. Begin with \"{}\", or press Enter; \"stop\" always works",
                    settings.hearing.wake_word
                );
            }
            self.log.tell(0.0, &Effect::Say(Phrase::Ready.text()))?;
            loop {
                if self.cycle(!ride.keyboard && hearing.is_deaf())? && self.session.is_idle() {
                    self.log.draw()?;
                }
                hearing.set_focus(self.session.focus());
                match inputs.try_recv() {
                    Ok(input) => self.session.give(input),
                    Err(TryRecvError::Disconnected) if self.session.is_idle() => return self.log.draw(),
                    Err(_) => {}
                }
            }
        })
    }
}
