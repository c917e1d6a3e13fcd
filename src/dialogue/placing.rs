//! Talk about where the chair is, when it does not know or may be wrong.

use super::follow_up::Memory;
use super::interpret::{Awaited, Interpreter, Outcome, Response};
use super::{Dialogue, Effect, Order, Phrase, Situation, explaining, wording};
use crate::geometry::Pose;
use crate::language::Name;

impl Interpreter<'_> {
    /// For a chair that is sure of its pose.
    pub(super) fn we_are_in(&self, from: Pose, name: &Name) -> Response {
        let (landmarks, believed): (Vec<usize>, _) =
            (name.likeliest().collect(), explaining::whereabouts(self.world, from));
        match landmarks.first() {
            Some(&first) if !landmarks.iter().any(|&landmark| self.world.is_at(landmark, from.position)) => {
                let reply =
                    Phrase::AskToSeek.with(&[("remark", &believed), ("place", &wording::landmark(self.world, first))]);
                Response { awaited: Awaited::Hint(landmarks), ..Response::plain(Outcome::Answer, reply) }
            }
            _ => Response::plain(Outcome::Answer, believed),
        }
    }
}

impl Dialogue {
    pub(super) fn seek_at(&mut self, landmarks: Vec<usize>) -> Vec<Effect> {
        [self.end(Phrase::Seeking), vec![Effect::Narrow(landmarks)]].concat()
    }

    /// Whatever was planned from a pose that is now in doubt must not be driven. A route under way ends by itself.
    pub(super) fn drop_plans(&mut self) -> Vec<Effect> {
        self.proposal.take_if(|proposal| !matches!(proposal.awaited, Awaited::Order(Order::Direction(_))));
        self.memory = Memory::default();
        self.ride
            .take_if(|ride| matches!(ride, Order::Route(_)) && !self.is_driving)
            .map(|_| Effect::Halt)
            .into_iter()
            .collect()
    }

    pub(super) fn tell_place(&self, situation: &Situation) -> Vec<Effect> {
        let place = situation.pose.map(|pose| explaining::whereabouts(situation.interpreter.world, pose));
        place.map(|place| Effect::Say(Phrase::Found.with(&[("remark", &place)]))).into_iter().collect()
    }
}
