//! Talk about where the chair is, when it does not know or may be wrong.

use super::events::{Effect, Situation};
use super::interpreter::Interpreter;
use super::memory::Memory;
use super::response::{Awaited, Outcome};
use super::state::Dialogue;
use super::wording::fill;
use crate::base::Zone;
use crate::drive::Order;
use crate::talk::language::{Command, Phrase, Utterance};

/// The most metres of one move, for a chair that is lost on a map with a keep-out zone.
const BLIND_MOVE_METRES: f64 = 1.01;

impl Dialogue {
    pub(super) fn seek_at(&mut self, landmarks: Vec<usize>) -> Vec<Effect> {
        [self.end(Phrase::Seeking), vec![Effect::Narrow(landmarks)]].concat()
    }

    /// A chair that is lost still makes moves by distance and angle, on what its lidar shows.
    pub(super) fn propose_move(&mut self, utterance: &Utterance, situation: &Situation) -> Vec<Effect> {
        let ((world, from), now) = (situation.in_sight, situation.now);
        let is_measured = match &utterance.command {
            Command::Route(crd) => crd.steps().iter().all(|step| step.as_mark().is_none()),
            command => matches!(command, Command::GoBack { may_reverse: true }),
        };
        if !is_measured {
            return self.refuse(Phrase::Unsure, now);
        }
        let response = Interpreter { world, ..situation.interpreter }.respond(from, utterance);
        let is_fenced = situation.interpreter.world.zones.iter().any(Zone::is_keep_out);
        let Awaited::Yes(plan) = &response.awaited else {
            let is_refused = response.outcome == Outcome::Refuse;
            return self.refuse(if is_refused { response.reply } else { self.words.text(Phrase::Unsure) }, now);
        };
        if is_fenced && plan.metres_from(from) > BLIND_MOVE_METRES {
            return self.refuse(Phrase::Fenced, now);
        }
        let (order, is_sure) = (Order::Move(plan.stops().to_vec()), response.outcome == Outcome::Go && !is_fenced);
        let warned = fill!(self.words, Phrase::MindTheDrop, remark = response.reply);
        self.pause_to_ask(order, is_sure, if is_fenced { warned } else { response.reply }, now)
    }

    /// Whatever was planned from a pose that is now in doubt must not be driven. A route under way ends by itself.
    pub(super) fn drop_plans(&mut self) -> Vec<Effect> {
        self.proposal
            .take_if(|proposal| !matches!(proposal.awaited, Awaited::Order(Order::Direction(_) | Order::Move(_))));
        self.memory = Memory::default();
        let dropped = self.ride.take_if(|ride| matches!(ride, Order::Route(_)) && !self.is_driving);
        Vec::from_iter(dropped.map(|_| Effect::Halt))
    }

    pub(super) fn tell_place(&self, situation: &Situation) -> Vec<Effect> {
        let place = situation.pose.map(|pose| situation.interpreter.whereabouts(pose));
        place.map(|place| Effect::Say(fill!(self.words, Phrase::Found, remark = place))).into_iter().collect()
    }
}
