//! Consults the conversation. Whatever needs a route resolved is thought about away from the control thread.
//!
//! Invariant: a thought is had on a copy of the conversation, and counts only if nothing has happened to the real one
//! since. Otherwise it is had again. A stop drops whatever was said before it.

use std::sync::Arc;

use super::rig::Rig;
use super::state::Session;
use super::thoughts::{Matter, Thought};
use super::tour::Tour;
use crate::base::{Chair, Point, Pose};
use crate::drive::doubts::Sightings;
use crate::map::Stop;
use crate::map::changes::SharedWorld;
use crate::map::world::{Lesson, World};
use crate::safety::Presses;
use crate::talk::dialogue::{Dialogue, Effect, Interpreter, Situation};
use crate::talk::language::Language;

/// A situation that can be sent to another thread.
struct Facts<'a> {
    map: Option<SharedWorld<'a>>,
    sightings: Arc<Sightings>,
    in_sight: Arc<World>,
    language: Arc<Language>,
    chair: Chair,
    pose: Option<Pose>,
    reckoned: Pose,
    is_chair_off: bool,
    gaze: Option<Point>,
    tour_notes: Option<usize>,
    last_lesson: Option<Lesson>,
    stops_left: Option<Vec<Stop>>,
    presses: Presses,
    now: f64,
}

impl Facts<'_> {
    fn situation(&self) -> Situation<'_> {
        let world = self.map.as_deref().map_or(&*self.in_sight, |map| map);
        Situation {
            interpreter: Interpreter { world, chair: self.chair, language: &self.language },
            pose: self.pose,
            has_map: self.map.is_some(),
            sightings: self.map.is_some().then_some(&self.sightings),
            is_chair_off: self.is_chair_off,
            in_sight: (&self.in_sight, self.reckoned),
            gaze: self.gaze,
            tour_notes: self.tour_notes,
            last_lesson: self.last_lesson.as_ref(),
            stops_left: self.stops_left.as_deref(),
            presses: self.presses,
            now: self.now,
        }
    }
}

impl<'a, R: Rig> Session<'a, R> {
    fn facts(&self) -> Facts<'a> {
        Facts {
            map: self.knowledge.as_ref().map(|known| known.world.clone()),
            sightings: self.pilot.sightings(),
            in_sight: self.in_sight.clone(),
            language: self.knowledge.as_ref().map_or(&self.language, |known| &known.language).clone(),
            chair: self.chair,
            pose: self.pose,
            reckoned: self.reckoned,
            is_chair_off: self.vitals.is_chair_off(),
            gaze: self.controls.gaze(),
            tour_notes: self.tour.as_ref().map(Tour::notes),
            last_lesson: self.knowledge.as_ref().and_then(|known| known.lessons().last()).cloned(),
            stops_left: self.pilot.stops_left(),
            presses: self.pilot.stop_button().presses(),
            now: self.now(),
        }
    }

    /// For what needs no search.
    pub(super) fn consult(&mut self, ask: impl FnOnce(&mut Dialogue, &Situation) -> Vec<Effect>) -> Vec<Effect> {
        self.thinking.start_over();
        let facts = self.facts();
        ask(&mut self.dialogue, &facts.situation())
    }

    pub(super) fn ponder(&mut self, matter: Matter, presses: Presses) {
        self.thinking.matters.push_back((matter, presses));
        self.begin_thought();
    }

    /// Once a cycle.
    pub(super) fn think(&mut self) {
        let presses = self.pilot.stop_button().presses();
        let thought = self.errands.collect(&mut self.thinking.errand).filter(|thought| thought.presses == presses);
        if let Some((thought, (matter, then))) =
            thought.and_then(|thought| Some((thought, self.thinking.matters.pop_front()?)))
        {
            self.dialogue.take_over(thought.dialogue, self.now());
            self.in_sight = thought.in_sight;
            match matter {
                Matter::Words(..) if then != presses => self.apply(thought.effects, then),
                _ => self.apply_and_confirm(thought.effects, then),
            }
        }
        self.begin_thought();
    }

    fn begin_thought(&mut self) {
        let Some((matter, _)) = self.thinking.matters.front().filter(|_| self.thinking.errand.is_none()).cloned()
        else {
            return;
        };
        let (mut facts, mut dialogue) = (self.facts(), self.dialogue.clone());
        let floor = (facts.map.is_none() || facts.pose.is_none()).then(|| self.pilot.floor_in_sight());
        self.thinking.errand = Some(self.errands.begin(move || {
            facts.in_sight = floor.map_or(facts.in_sight, |grid| Arc::new(World::new(grid, Vec::new())));
            let situation = &facts.situation();
            let effects = match matter {
                Matter::Words(heard, delivery) => dialogue.hear(&heard, delivery, situation),
                Matter::Goal(goal) => dialogue.propose_goal(goal, situation),
                Matter::Place(index) => dialogue.point_at_place(index, situation),
                Matter::Reading(index) => dialogue.point_at_reading(index, situation),
                Matter::Event(event) => dialogue.learn(event, situation),
            };
            Thought { dialogue, effects, in_sight: facts.in_sight, presses: facts.presses }
        }));
    }
}
