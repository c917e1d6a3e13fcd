//! Whether words that would set the chair going are the rider's consent to it.
//!
//! Invariant: consent begins after its question and after the last stop. Without the wake word it is
//! the whole utterance, and answers only what the rider asked for.

use super::choice::Choice;
use super::events::{Chime, Effect, Situation};
use super::plan::{NUDGE_METRES, Plan};
use super::response::Awaited;
use super::state::{Dialogue, Proposal};
use super::wording::{capitalised, fill, legs};
use crate::base::{Pose, distance};
use crate::drive::Order;
use crate::drive::controls::Mode;
use crate::map::Stop;
use crate::map::changes::Status;
use crate::safety::Presses;
use crate::talk::language::{Alternative, Phrase};

/// Seconds that a ride may stand before "go on" has it read back.
const STALE_AFTER: f64 = 30.0;

/// How words came to the chair.
#[derive(Clone, Copy)]
pub struct Delivery {
    /// When the speech began. Typed words come all at once.
    pub began: Option<f64>,
    /// With the wake word, or typed.
    pub is_called: bool,
    /// The stop button's count when they began.
    pub presses: Presses,
}

impl Dialogue {
    /// What happens instead, if the words would move the chair and may not.
    pub(super) fn withhold(
        &mut self,
        choice: &Choice,
        alternatives: &[Alternative],
        delivery: Delivery,
        situation: &Situation,
    ) -> Option<Vec<Effect>> {
        let (command, now) = (&choice.utterance.command, situation.now);
        let steers = self.is_driving && command.direction().is_some();
        if delivery.presses != situation.presses && (command.is_consent() || steers) {
            return Some(self.stop(now));
        } else if !command.is_consent() || self.attention.is_asleep {
            return None;
        }
        let is_bare = |text: &str| self.words.0.lexicon.is_bare_answer(text);
        let is_whole = is_bare(&choice.text) && alternatives.first().is_some_and(|best| is_bare(&best.text));
        if delivery.began.is_some_and(|began| began <= self.asked.at) || !delivery.is_called && !is_whole {
            Some(self.refuse(Phrase::NotCaught, now))
        } else if !delivery.is_called && self.asked.is_unprompted {
            self.attention.close();
            Some(vec![self.say(Phrase::CallToAnswer)])
        } else {
            None
        }
    }

    /// Goes on from a copy that has been thinking. What that asks is put to the rider only now.
    pub fn take_over(&mut self, mut copy: Self, now: f64) {
        if copy.asked.at != self.asked.at {
            copy.asked.at = now;
        }
        *self = copy;
    }

    pub(super) fn accept(&mut self, proposal: Proposal, situation: &Situation) -> Vec<Effect> {
        let order = match proposal.awaited {
            Awaited::Lesson(lesson) => return vec![Effect::Chime(Chime::Accepted), Effect::Remember(lesson)],
            Awaited::Undo => return vec![Effect::Chime(Chime::Accepted), Effect::Undo],
            Awaited::Hint(landmarks) => return self.seek_at(landmarks),
            Awaited::Lights => return vec![Effect::Chime(Chime::Accepted), Effect::Select(Mode::Lights, false)],
            Awaited::Opening => {
                let going = self.set_off(Order::Resume, Phrase::Going, situation.now);
                return [vec![Effect::Settle(Status::Confirmed)], going].concat();
            }
            Awaited::Power => {
                return vec![Effect::Chime(Chime::Accepted), self.say(Phrase::SwitchingOn), Effect::SwitchOn];
            }
            // "Yes" does not answer "left or right?".
            Awaited::Answer(..) => {
                self.proposal = Some(proposal);
                return self.reply_and_listen(self.last_reply.clone(), situation.now);
            }
            Awaited::Yes(plan) => {
                // Neither a nudge nor a correction begins a ride.
                let is_a_nudge = distance(plan.goal().pose.position, plan.origin.position) < NUDGE_METRES;
                self.memory.origin = self.memory.origin.filter(|_| is_a_nudge).or(situation.pose.map(|_| plan.origin));
                Order::Route(plan.stops().to_vec())
            }
            Awaited::Order(order) => {
                self.memory.origin = if order.is_resumption() { self.memory.origin } else { situation.pose };
                order
            }
            Awaited::Nothing | Awaited::Way(_) | Awaited::Topic(_) => return Vec::new(),
        };
        self.set_off(order, Phrase::Going, situation.now)
    }

    /// A yes that was given without words. It never answers a question.
    pub fn go_ahead(&mut self, situation: &Situation) -> Vec<Effect> {
        let sure = self.proposal.take_if(|proposal| proposal.is_sure);
        sure.map_or_else(Vec::new, |proposal| self.accept(proposal, situation))
    }

    /// After a while the rider may have forgotten where the ride leads.
    pub(super) fn go_on(&mut self, situation: &Situation) -> Vec<Effect> {
        if situation.now - self.moved_at < STALE_AFTER {
            return self.set_off(Order::Resume, Phrase::GoingOn, situation.now);
        }
        let remark = match (&self.ride, situation.stops_left.zip(situation.pose)) {
            (Some(Order::Route(_)), Some((stops @ [_, ..], from))) => rest_of_route(stops, from, situation),
            (Some(Order::Corridor), _) => self.words.text(Phrase::ReadBackCorridor),
            (Some(Order::Head), _) => self.words.text(Phrase::ReadBackHead),
            (Some(Order::Follow(_) | Order::Join(_)), _) => self.words.text(Phrase::ReadBackSameCompany),
            _ => self.words.text(Phrase::ReadBackSameWay),
        };
        let reply = fill!(self.words, Phrase::ReadBackStale, remark = remark);
        self.propose(Awaited::Order(Order::Resume), true, reply, situation.now)
    }
}

fn rest_of_route(stops: &[Stop], from: Pose, situation: &Situation) -> String {
    let (world, words) = (situation.interpreter.world, situation.interpreter.words());
    let from_its_start = |(start, stop): (Pose, &Stop)| {
        let by_places = (situation.has_map && !stop.is_measured).then(|| stop.approached_from(world, start)).flatten();
        by_places.unwrap_or_else(|| {
            let mut measured = stop.clone();
            measured.is_measured = true;
            measured
        })
    };
    let plan = Plan::through(from, legs(from, stops).map(from_its_start).collect());
    let (route, length) = (words.route(world, from, plan.stops()), words.about(plan.metres_from(from)));
    if route.is_empty() {
        return words.text(Phrase::ReadBackSameWay);
    }
    capitalised(&fill!(words, Phrase::ReadBack, route = route, distance = length))
}
