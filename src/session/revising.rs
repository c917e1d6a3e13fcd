//! Keeps the session's map up with the building. A changed world is derived on the worker, and then replaces the old
//! one for the conversation, the planner and the safety layer at once.
//!
//! Invariant: no path is planned while a change waits, and the chair finds its place on the map as it was given.

use super::rig::Rig;
use super::state::Session;
use crate::drive::doubts::differences;
use crate::map::changes::{Change, Status};

/// So many cycles pass between two summaries of how the building differs from its map.
const SUMMARY_CYCLES: u64 = 200;

impl<R: Rig> Session<'_, R> {
    /// What has been confirmed or denied before. The world is derived on the spot.
    pub fn recall_changes(&mut self, changes: Vec<Change>) {
        let Some(knowledge) = &mut self.knowledge else { return };
        knowledge.recall(changes);
        self.pilot.revise(&knowledge.revision);
    }

    /// What the rider has answered since the last call.
    pub fn take_answers(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.answers)
    }

    /// How the building was last seen to differ from the map, if that is news.
    pub fn take_differences(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.differences)
    }

    /// The rider's answer to whether something that was seen through has gone.
    pub(super) fn settle(&mut self, status: Status) {
        let answer = self.pilot.in_question().map(|outline| Change::gone(outline.clone(), status));
        self.answers.extend(answer.clone());
        self.knowledge.iter_mut().for_each(|knowledge| knowledge.waiting.extend(answer.clone()));
        self.begin_revision();
    }

    /// Once a cycle, before any thought is taken over.
    pub(super) fn finish_revision(&mut self) {
        self.differences = self.errands.collect(&mut self.summary).unwrap_or(std::mem::take(&mut self.differences));
        let Some(knowledge) = &mut self.knowledge else { return };
        if knowledge.finish_revision(&self.errands) {
            self.pilot.revise(&knowledge.revision);
            self.dialogue.forget_spots();
            self.thinking.start_over();
        }
        self.pilot.awaits_map = !knowledge.is_settled();
    }

    /// Once a cycle, after the pilot has looked.
    pub(super) fn begin_revision(&mut self) {
        let Some(knowledge) = &mut self.knowledge else { return };
        knowledge.waiting.extend(self.pilot.take_specks().map(Change::clearing));
        // A route goes round what it was planned round, and the worker is better kept free for the rider's words.
        if self.is_still || !self.pilot.is_on_a_route() {
            knowledge.begin_revision(&self.errands);
        }
        self.pilot.awaits_map = !knowledge.is_settled();
    }

    /// Once a cycle.
    pub(super) fn sum_up(&mut self) {
        let is_due = self.cycles % SUMMARY_CYCLES == SUMMARY_CYCLES - 1 && self.pose.is_some();
        let Some(knowledge) = self.knowledge.as_ref().filter(|known| is_due && known.world.skeleton.is_none()) else {
            return;
        };
        let (world, sightings, things) =
            (knowledge.world.clone(), self.pilot.sightings(), self.pilot.things().to_vec());
        self.summary = Some(self.errands.begin(move || differences(world.walls().grid(), &sightings, &things)));
    }
}
