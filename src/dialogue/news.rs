//! What the chair says and does when a ride ends or goes wrong.

use super::interpret::Awaited;
use super::{Dialogue, Effect, News, Order, Phrase, Situation, say, wording};
use crate::safety::Fault;

impl Dialogue {
    pub fn learn(&mut self, news: News, situation: &Situation) -> Vec<Effect> {
        let and_offer = |effects: Vec<Effect>| [effects, vec![Effect::Survey]].concat();
        let effects = match news {
            News::Reached(index) => self.arrive(index, situation),
            News::Stopped => self.stop(situation.now),
            News::Blocked => vec![say(Phrase::Blocked)],
            News::Detour { metres } => {
                self.is_driving = false;
                let reply = Phrase::Detour.with(&[("distance", &wording::about(metres))]);
                [vec![Effect::Pause], self.propose(Awaited::Order(Order::Resume), true, reply, situation.now)].concat()
            }
            News::WayEnded => and_offer(self.end(Phrase::WayEnded)),
            News::WayGone => and_offer(self.end(Phrase::WayGone)),
            News::NoSuchWay => and_offer(self.end(Phrase::NoWayThatSide)),
            News::GaveUp => self.end(Phrase::GaveUp),
            News::NoPath => self.end(Phrase::NoPath),
            News::Lost => self.end(Phrase::Lost),
            News::Stalled => self.end(Phrase::Stalled),
            News::Deaf => self.end(Phrase::Deaf),
            News::Fault(Fault::NoScan) => self.end(Phrase::NoScan),
            News::Fault(Fault::Blind) => self.end(Phrase::Blind),
            News::Fault(Fault::NoOdometry) => self.end(Phrase::NoOdometry),
            News::Fault(Fault::BadWish) => self.end(Phrase::BadWish),
        };
        self.remembered(effects)
    }

    fn arrive(&mut self, index: usize, situation: &Situation) -> Vec<Effect> {
        let Some(Order::Route(stops)) = &self.ride else { return Vec::new() };
        self.memory.route.iter_mut().for_each(|(_, reached)| *reached = index + 1);
        let name = stops[index].landmark.map(|landmark| wording::landmark(situation.interpreter.world, landmark));
        let named = name.map(|name| Phrase::ArrivedAt.with(&[("place", &name)]));
        if index + 1 < stops.len() {
            return named.map(Effect::Say).into_iter().collect();
        }
        [self.end_with(named.unwrap_or(Phrase::Arrived.text())), self.offer_to_learn(situation)].concat()
    }
}
