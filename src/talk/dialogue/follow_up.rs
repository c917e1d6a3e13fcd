//! Utterances that refer to what came before: answers, corrections, "go back", "how far is it?", "undo".

use super::asking::chosen_answer;
use super::deciding::Misgivings;
use super::events::{Effect, Situation};
use super::plan::Plan;
use super::response::{Awaited, Response};
use super::state::{Dialogue, Proposal};
use super::wording::fill;
use crate::base::Pose;
use crate::drive::Order;
use crate::map::Stop;
use crate::map::world::Lesson;
use crate::talk::language::{Command, Location, Phrase, Pick, Teaching, Utterance, Which};

/// What became of a lesson.
pub enum Stored {
    Added(Lesson),
    Undone(Option<Lesson>),
    Failed,
}

impl Dialogue {
    /// Whether the words answer the chair's question, or correct its route.
    pub(super) fn expects(&self, pick: &Pick) -> bool {
        let awaited = self.awaited();
        let is_a_correction = pick.contradicts
            || self.memory.has_objected
            || pick.is_elliptic && (self.is_driving || matches!(awaited, Some(Awaited::Yes(_))));
        let is_a_route_itself = matches!(pick.which, Which::Named(_) | Which::Earlier(Some(_)) | Which::Later(Some(_)));
        matches!(awaited, Some(Awaited::Answer(..)))
            || is_a_correction && !is_a_route_itself && self.memory.route.is_some()
    }

    /// None if the utterance stands by itself.
    pub(super) fn follow_up(&mut self, utterance: &Utterance, situation: &Situation) -> Option<Vec<Effect>> {
        let (interpreter, from, now, words) = (&situation.interpreter, situation.pose?, situation.now, self.words);
        if let Some(pick) = utterance.pick.as_ref().filter(|pick| self.expects(pick)) {
            return self.take_pick(pick, from, situation);
        }
        let response = match &utterance.command {
            Command::HowFar(None) => {
                let left = words.about(self.metres_to_go(from, situation)?);
                return Some(self.reply_and_listen(fill!(words, Phrase::DistanceLeft, distance = left), now));
            }
            Command::GoBack { .. } => {
                let stop = Stop::at(self.memory.origin?);
                let approached = stop.approached_from(interpreter.world, from).filter(|_| situation.has_map);
                let plan = Plan::through(from, vec![approached.unwrap_or(stop)]);
                let reply = fill!(words, Phrase::ReadBackReturn, distance = words.about(plan.metres_from(from)));
                self.memory.wanted_name = None;
                return Some([self.break_off(), self.pass_on(Response::sure(plan, reply), now)].concat());
            }
            Command::GoThere if !self.is_driving => {
                let plan = interpreter.plan(from, self.memory.topic.take()?.steps).ok()?;
                interpreter.propose(from, plan, Misgivings::default())
            }
            Command::Undo if !self.is_driving && self.proposal.is_none() => match situation.last_lesson {
                Some(lesson) => {
                    let question = self.about_lesson(lesson, Phrase::AskForget, Phrase::AskRecall);
                    Response { awaited: Awaited::Undo, ..interpreter.answer(question) }
                }
                None => interpreter.answer(Phrase::NothingToUndo),
            },
            _ => return None,
        };
        Some(self.pass_on(response, now))
    }

    fn take_pick(&mut self, pick: &Pick, from: Pose, situation: &Situation) -> Option<Vec<Effect>> {
        let (interpreter, now) = (&situation.interpreter, situation.now);
        if let Some(Proposal { awaited: Awaited::Answer(plan, split), .. }) = &self.proposal {
            let ranking = plan.ranking.answered(split, chosen_answer(interpreter.world, split, &pick.which)?)?;
            let response = interpreter.propose(from, Plan { ranking, ..plan.clone() }, Misgivings::default());
            return Some(self.pass_on(response, now));
        }
        let (plan, reached) = self.memory.route.as_ref()?;
        let response = match plan.corrected(interpreter, &pick.which, from, *reached) {
            Some(plan) => interpreter.propose(from, plan, Misgivings::default()),
            None => interpreter.refusal(Phrase::NoOtherOne),
        };
        Some([self.break_off(), self.pass_on(response, now)].concat())
    }

    fn metres_to_go(&self, from: Pose, situation: &Situation) -> Option<f64> {
        let (plan, reached) = match (&self.memory.topic, &self.memory.route) {
            (Some(plan), _) => (plan, 0),
            (_, Some((plan, reached))) if self.ride.is_some() || self.proposal.is_some() => (plan, *reached),
            _ => return None,
        };
        let mut stops = plan.stops().get(reached..)?.to_vec();
        if from != plan.origin && !stops.first()?.is_measured {
            stops[0] = stops[0].approached_from(situation.interpreter.world, from)?;
        }
        Some(Plan::through(from, stops).metres_from(from))
    }

    /// At the end of a ride that the rider gave for a place that the chair did not know.
    pub(super) fn offer_to_learn(&mut self, situation: &Situation) -> Vec<Effect> {
        let Some((name, pose)) = self.memory.wanted_name.clone().zip(situation.pose) else { return Vec::new() };
        self.pass_on(situation.interpreter.teach(pose, &Teaching { name, location: Location::Here }), situation.now)
    }

    /// Only now, with the lesson on the disk, does the chair confirm it.
    pub fn stored(&mut self, stored: Stored, now: f64) -> Vec<Effect> {
        self.memory.wanted_name = None;
        if !matches!(stored, Stored::Added(Lesson::Learn(_)) | Stored::Failed | Stored::Undone(None)) {
            // The landmarks have new numbers.
            (self.memory.route, self.memory.topic) = (None, None);
            if let Some(Order::Route(stops)) = &mut self.ride {
                stops.iter_mut().for_each(|stop| stop.landmark = None);
            }
        }
        self.attention.open(now);
        self.kept_for_repeat(vec![match stored {
            Stored::Added(lesson) => self.say(self.about_lesson(&lesson, Phrase::Learnt, Phrase::Forgotten)),
            Stored::Undone(Some(lesson)) => self.say(self.about_lesson(&lesson, Phrase::Forgotten, Phrase::Learnt)),
            Stored::Undone(None) => self.say(Phrase::NothingToUndo),
            Stored::Failed => self.say(Phrase::NotStored),
        }])
    }

    fn about_lesson(&self, lesson: &Lesson, if_learnt: Phrase, if_forgotten: Phrase) -> String {
        let (Lesson::Learn(landmark) | Lesson::Forget(landmark)) = lesson;
        let phrase = if matches!(lesson, Lesson::Learn(_)) { if_learnt } else { if_forgotten };
        fill!(self.words, phrase, place = self.words.name(&landmark.names[0]))
    }
}
