//! What a session at rest carries from one recording into the next.
//!
//! Invariant: the live session and its replay both go on from the checkpoint alone, so they cannot differ.

use serde::{Deserialize, Serialize};

use super::knowledge::Knowledge;
use super::rig::Rig;
use super::state::Session;
use super::vitals::Vitals;
use crate::base::{CYCLE, Point, Pose};
use crate::drive::Order;
use crate::drive::controls::{Calibration, Controls, Mode};
use crate::drive::pilot::Pilot;
use crate::map::Stop;
use crate::map::changes::Change;
use crate::map::locate::{Locator, Start};
use crate::map::world::Lesson;
use crate::safety::Presses;
use crate::talk::dialogue::Bearings;

#[derive(Clone, Serialize, Deserialize)]
pub struct Checkpoint {
    cycles: u64,
    presses: Presses,
    start: Start,
    pub lessons: Vec<Lesson>,
    /// To the map, the specks that were cleared among them.
    #[serde(default)]
    changes: Vec<Change>,
    bearings: Bearings,
    vitals: Vitals,
    calibration: Option<Calibration>,
    /// The rest of a ride that was stopped.
    paused: Option<Vec<Stop>>,
    /// What the safety layer knows to be near, some of it in the blind zone.
    returns: Option<Vec<Point>>,
    /// What the lidar has added to the wheels' reckoning.
    #[serde(default)]
    correction: Pose,
}

impl Checkpoint {
    /// In seconds of the session.
    pub fn now(&self) -> f64 {
        self.cycles as f64 * CYCLE
    }
}

impl<R: Rig> Session<'_, R> {
    /// Whether going on from a checkpoint now would lose nothing that the rider could notice.
    pub fn is_at_rest(&self) -> bool {
        self.is_idle()
            && self.tour.is_none()
            && matches!(self.controls.mode, Mode::Voice | Mode::Head)
            && self.told.is_empty()
            && self.dialogue.has_lapsed(self.now())
    }

    /// `start` stands for the pose before the first cycle.
    pub fn checkpoint(&self, start: Start) -> Checkpoint {
        Checkpoint {
            cycles: self.cycles,
            presses: self.catch_up(),
            start: self.pose.map_or(start, Start::Known),
            lessons: self.knowledge.as_ref().map(Knowledge::lessons).unwrap_or_default().to_vec(),
            changes: self.knowledge.as_ref().map(|known| known.revision.changes.clone()).unwrap_or_default(),
            bearings: self.dialogue.bearings(),
            vitals: self.vitals.clone(),
            calibration: self.controls.calibration,
            paused: self.pilot.stops_left(),
            returns: Some(self.pilot.returns()),
            correction: self.reckoner.correction,
        }
    }

    pub fn bearings(&self) -> Bearings {
        self.dialogue.bearings()
    }

    /// Takes over the pace and the like from a session on another map.
    pub fn adopt(&mut self, bearings: Bearings) {
        let effects = self.dialogue.resume(bearings.without_places(), None);
        self.apply(effects, self.button.presses());
    }

    pub fn resume(&mut self, checkpoint: Checkpoint) {
        let Checkpoint { cycles, presses, start, bearings, vitals, calibration, paused, returns, correction, .. } =
            checkpoint;
        self.controls = Controls::new(self.controls.settings);
        self.controls.calibration = calibration;
        (self.cycles, self.vitals, self.departure, self.pose, self.is_still) = (cycles, vitals, None, None, true);
        (self.locator, self.pilot) = (self.map.map(|map| Locator::new(map, start)), Pilot::new(self.map, self.chair));
        self.recall_changes(checkpoint.changes);
        self.button.press_until(presses);
        (self.reckoner, self.thinking, self.summary) = Default::default();
        self.reckoner.correction = correction;
        self.pilot.recall(returns.unwrap_or_default(), self.now());
        if let Some(stops) = &paused {
            self.pilot.assign(Order::Route(stops.clone()), self.now());
            self.pilot.pause();
        }
        let effects = self.dialogue.resume(bearings, paused);
        self.apply(effects, presses);
    }
}
