//! Runs a session in time, until it is done, has to end, or is given a new map.

mod attended;
mod scripted;
mod touring;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};

use super::change_keeper::ChangeKeeper;
use super::equipment::Equipment;
use super::inputs::Hearing;
use super::options::Ride;
use super::recording::Recorder;
use super::vehicle::{PoseKeeper, Vehicle, Wheels};
use crate::base::{CYCLE, Pose, Trouble};
use crate::io::screen::Request;
use crate::io::storage::Settings;
use crate::map::world::World;
use crate::session::{Audio, Input, Session, View};
use crate::talk::dialogue::Bearings;
use crate::talk::language::{Heard, Phrase};

const STALL: Duration = Duration::from_millis(500);
const SHOWING: Duration = Duration::from_millis(70);

#[derive(Debug, thiserror::Error)]
#[error("the run was ended from outside")]
struct Ended;

/// How to go on with a building that has just been saved.
pub struct Relocation {
    pub map: PathBuf,
    /// Where the carer says that the chair is, where it believed to be, and where a simulated one is.
    pub position: Option<Pose>,
    pub believed: Option<Pose>,
    pub true_pose: Option<Pose>,
    pub bearings: Bearings,
}

/// What is due when.
#[derive(Default)]
pub struct Schedule {
    cycle: Option<Instant>,
    shown_at: Option<Instant>,
    /// The building's version when the screen last got it.
    building: Option<u64>,
    reload: Option<(PathBuf, Option<Pose>)>,
    is_tour_saved: bool,
}

pub struct Run<'a, 'b> {
    pub session: Session<'a, Vehicle<'a>>,
    pub equipment: &'a mut Equipment<'b>,
    pub recorder: Option<Recorder>,
    pub keeper: Option<PoseKeeper>,
    pub changes: Option<ChangeKeeper<'a>>,
    pub map: Option<&'a Path>,
    /// For the picture.
    pub world: Option<&'a World>,
    pub ride: &'a Ride,
    pub settings: &'a Settings,
    pub schedule: Schedule,
}

impl Run<'_, '_> {
    /// However it ends, the chair is stopped and handed back before anything is said.
    pub fn until_done(mut self) -> Result<Option<Relocation>> {
        let (language, is_live) = (self.session.language(), self.ride.script.0.is_empty());
        let result =
            catch_unwind(AssertUnwindSafe(
                || if is_live { self.attended(&language) } else { self.scripted(&language) },
            ));
        let (now, reload) = (self.session.now(), self.schedule.reload.take());
        if let Some((map, position)) = reload.filter(|_| is_live && matches!(result, Ok(Ok(())))) {
            self.rescue_tour();
            self.equipment.log.earlier += now;
            return Ok(Some(Relocation {
                map,
                position,
                believed: self.session.pose(),
                true_pose: self.session.rig.true_pose(),
                bearings: self.session.bearings(),
            }));
        }
        self.equipment.shutdown.close_hardware();
        self.rescue_tour();
        let Equipment { shutdown, log, .. } = self.equipment;
        match result {
            Ok(Err(error)) if !error.is::<Ended>() => return Err(error),
            Ok(Ok(())) => {}
            Ok(Err(_)) if !shutdown.has_panicked() => log.say(now, Phrase::ShuttingDown, &[])?,
            _ => {
                log.say(now, Phrase::Crashed, &[])?;
                bail!("this is a bug in Sayway; the chair has been stopped");
            }
        }
        log.draw(self.world).map(|()| None)
    }

    fn is_simulated(&self) -> bool {
        self.session.rig.simulator().is_some()
    }

    fn start_up(&self) -> Option<Trouble> {
        if let Wheels::Real(hardware) = &self.session.rig.wheels { hardware.start_up() } else { None }
    }

    /// Time that was lost is not made up: a burst of cycles would jolt a real chair.
    fn keep_time(&mut self) {
        let (due, cycle) = (*self.schedule.cycle.get_or_insert_with(Instant::now), Duration::from_secs_f64(CYCLE));
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        if due.elapsed() > STALL {
            self.session.give(Input::Late);
        }
        self.schedule.cycle = Some(if due.elapsed() > cycle / 2 { Instant::now() } else { due } + cycle);
    }

    /// `hearing` is none with no microphone. Gives whether the chair had something to tell.
    fn cycle(&mut self, hearing: Option<&Hearing>) -> Result<bool> {
        self.recorder.as_ref().map(|recorder| recorder.roll_over(&mut self.session)).transpose()?;
        if !self.ride.fast {
            self.keep_time();
        }
        ensure!(!self.equipment.shutdown.is_due(), Ended);
        let (now, log) = (self.session.now(), &mut self.equipment.log);
        // A script on a machine that never had sound counts as muted.
        let relies_on_voice = self.ride.script.0.is_empty() || log.voice.has_spoken();
        // A voice cannot keep up with a fast simulation, so that does not go by it.
        let audio = Audio {
            is_talking: !self.ride.fast && log.voice.talking.now(),
            is_deaf: hearing.is_some_and(Hearing::is_deaf),
            is_voiceless: !self.ride.fast && relies_on_voice && log.voice.has_failed(),
        };
        let told = self.session.cycle(audio);
        self.recorder.iter().for_each(|recorder| recorder.note(&mut self.session, now, &told));
        self.keeper.iter_mut().for_each(|keeper| keeper.note(now, self.session.pose()));
        self.changes.iter_mut().for_each(|changes| changes.note(&mut self.session));
        told.iter().try_for_each(|effect| log.tell(now, effect))?;
        self.session.rig.true_pose().or(self.session.pose()).map(|pose| log.pose(now, pose)).transpose()?;
        self.finish_tour()?;
        self.attend_screen(hearing.map(|_| audio))?;
        Ok(!told.is_empty())
    }

    fn attend_screen(&mut self, audio: Option<Audio>) -> Result<()> {
        let Some(screen) = &self.equipment.screen else { return Ok(()) };
        let (building, version) = self.session.building().unzip();
        // A speck may be cleared under way, and drawing the whole map would hold the cycle up.
        if self.schedule.building != version.or(Some(0)) && self.session.is_still() {
            self.schedule.building = version.or(Some(0));
            screen.show_building(self.map.zip(building))?;
        }
        if self.schedule.shown_at.is_none_or(|time| time.elapsed() > SHOWING) {
            self.schedule.shown_at = Some(Instant::now());
            screen.show(View {
                wake_word: self.settings.hearing.wake_word.clone(),
                is_simulated: self.is_simulated(),
                has_head_sensor: self.ride.head.is_some() || self.settings.devices.head.is_some(),
                lights: (self.ride.eeg.is_some() || self.settings.devices.eeg.is_some())
                    .then_some(self.settings.devices.lights),
                ..self.session.view(audio)
            });
        }
        let input = match screen.request() {
            None => return Ok(()),
            Some(Request::Say(text, presses)) => Input::Heard(Heard::typed(&text), presses),
            Some(Request::Stop) => Input::Heard(Heard::Stop, self.session.button.presses()),
            Some(Request::Talk) => Input::Switch,
            Some(Request::Place(index)) => Input::Place(index),
            Some(Request::Reading(index)) => Input::Reading(index),
            Some(Request::Reload(map, position)) => {
                self.schedule.reload = Some((map, position));
                self.session.button.press();
                return Ok(());
            }
        };
        self.session.give(input);
        Ok(())
    }
}
