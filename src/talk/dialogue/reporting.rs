//! What the chair says and does when a ride ends or goes wrong.

use super::interpret::{Awaited, Outcome};
use super::{Allowance, Company, Dialogue, Effect, News, Order, Situation, say, wording};
use crate::io::devices::Trouble;
use crate::safety::Fault;
use crate::talk::language::Phrase;

/// Metres of departure from what was asked, up to which it is still much the same move.
const SLIGHT: f64 = 1.5;

impl Dialogue {
    pub fn learn(&mut self, news: News, situation: &Situation) -> Vec<Effect> {
        let and_offer = |effects: Vec<Effect>| [effects, vec![Effect::Survey, Effect::AwaitCall]].concat();
        let effects = match news {
            News::Reached(index) => self.arrive(index, situation),
            News::Stopped => self.stop(situation.now),
            News::Blocked => vec![say(Phrase::Blocked)],
            News::Detour { metres } => {
                let question = Phrase::Detour.with(&[("distance", &wording::about(metres))]);
                self.ask_to_go_on(Order::Resume, true, question, situation.now)
            }
            News::Differs { departure, metres, reversed } => {
                let backwards = Phrase::Backwards.with(&[("distance", &wording::about(reversed))]);
                let remark = if reversed > 0.0 { &backwards } else { "" };
                let question = Phrase::Differs.with(&[("distance", &wording::about(metres)), ("remark", remark)]);
                let order = Order::Allow(Allowance::Departure(departure));
                self.ask_to_go_on(order, departure < SLIGHT, question, situation.now)
            }
            News::Remembered => {
                self.ask_to_go_on(Order::Allow(Allowance::Trying), false, Phrase::Remembered.text(), situation.now)
            }
            News::WayEnded => and_offer(self.end(Phrase::WayEnded)),
            News::WayGone => and_offer(self.end(Phrase::WayGone)),
            News::NoSuchWay => and_offer(self.end(Phrase::NoWayThatSide)),
            News::GaveUp => self.end(Phrase::GaveUp),
            News::NoPath => self.end(Phrase::NoPath),
            News::Lost => self.end(Phrase::Unsure),
            News::Adrift => self.drop_plans(),
            News::Unsure => vec![say(Phrase::Unsure)],
            News::Found => self.tell_place(situation),
            News::Fenced => self.end(Phrase::Fenced),
            News::Trouble(Trouble::ChairOff) => self.lose_power(situation.now),
            // The safety layer may have noticed it first.
            News::Trouble(trouble) if self.has_just_ended_with(&explained(trouble), situation.now) => Vec::new(),
            News::Trouble(trouble) => self.end_with(explained(trouble)),
            News::Mended => {
                self.proposal.take_if(|proposal| matches!(proposal.awaited, Awaited::Power));
                vec![say(Phrase::Mended)]
            }
            News::LowBattery(charge) => vec![Effect::Say(Phrase::LowBattery.with(&[("count", &charge.to_string())]))],
            News::GuideLost => self.end(Phrase::GuideLost),
            News::GuideInDoubt => {
                [self.end(Phrase::GuideLost), vec![Effect::LookFor(Company::Guide), Effect::AwaitCall]].concat()
            }
            News::Joined => vec![say(Phrase::Joined)],
            News::GroupGone => self.end(Phrase::GroupGone),
            News::HeadIdle => self.end(Phrase::HeadIdle),
            News::Impossible => vec![say(Phrase::NoWayThatSide)],
            News::TourFull => vec![say(Phrase::TourFull)],
            News::Signal(signal) => self.take_signal(signal, situation),
            News::ChargerDue => self.offer_charger(situation),
            News::Stalled => self.end(Phrase::Stalled),
            News::Deaf => self.end(Phrase::Deaf),
            News::HearsAgain => vec![say(Phrase::HearsAgain)],
            News::Voiceless => self.lose_voice(),
            News::SpeaksAgain => self.regain_voice(),
            News::TalkSwitch(true) => vec![say(Phrase::TalkSwitchBack)],
            News::TalkSwitch(false) => vec![say(Phrase::TalkSwitchGone)],
            News::Fault(Fault::NoScan) => self.end(Phrase::NoScan),
            News::Fault(Fault::Blind) => self.end(Phrase::Blind),
            News::Fault(Fault::NoOdometry) => self.end(Phrase::NoOdometry),
            News::Fault(Fault::BadWish) => self.end(Phrase::BadWish),
            News::Fault(Fault::Disobedient) => self.end(Phrase::Disobedient),
            News::Unseen => vec![say(Phrase::Unseen)],
        };
        // The stop switch must put the lights out as the word does.
        let is_a_fault =
            matches!(news, News::Trouble(_) | News::Fault(_) | News::Deaf | News::Voiceless | News::Stalled);
        self.remembered(is_a_fault.then_some(Effect::StandDown).into_iter().chain(effects).collect())
    }

    /// The rider has not asked for it, so nothing but their own yes accepts it.
    fn offer_charger(&mut self, situation: &Situation) -> Vec<Effect> {
        let (interpreter, Some(from)) = (situation.interpreter, situation.pose) else { return Vec::new() };
        let response = interpreter.respond(from, &interpreter.language.understand(&Phrase::ChargerRoute.text()));
        let metres = response.plan().filter(|_| response.outcome == Outcome::Go).map(|plan| plan.metres_from(from));
        let Some(metres) = metres.filter(|&metres| metres > 1.0) else { return Vec::new() };
        self.memory.note(&response.awaited);
        self.volunteer(
            response.awaited,
            false,
            Phrase::OfferCharger.with(&[("distance", &wording::about(metres))]),
            situation.now,
        )
    }

    fn has_just_ended_with(&self, reply: &str, now: f64) -> bool {
        !self.is_driving && now - self.drove_at < 1.0 && self.last_reply == reply
    }

    fn ask_to_go_on(&mut self, order: Order, is_sure: bool, question: String, now: f64) -> Vec<Effect> {
        // A question that comes straight after the rider's yes is part of that exchange.
        let (is_prompted, awaited) = (self.moved_at == self.set_off_at, Awaited::Order(order));
        let ask = if is_prompted { Self::propose } else { Self::volunteer };
        [self.break_off(), ask(self, awaited, is_sure, question, now)].concat()
    }

    pub(super) fn volunteer(&mut self, awaited: Awaited, is_sure: bool, question: String, now: f64) -> Vec<Effect> {
        let effects = self.propose(awaited, is_sure, format!("{question} {}", Phrase::CallToAnswer.text()), now);
        self.await_call();
        effects
    }

    fn arrive(&mut self, index: usize, situation: &Situation) -> Vec<Effect> {
        let Some(Order::Route(stops) | Order::Move(stops)) = &self.ride else { return Vec::new() };
        self.memory.route.iter_mut().for_each(|(_, reached)| *reached = index + 1);
        let name = stops[index].landmark.map(|landmark| wording::landmark(situation.interpreter.world, landmark));
        let named = name.map(|name| Phrase::ArrivedAt.with(&[("place", &name)]));
        if index + 1 < stops.len() {
            return named.map(Effect::Say).into_iter().collect();
        }
        [self.end_with(named.unwrap_or(Phrase::Arrived.text())), self.offer_to_learn(situation)].concat()
    }
}

fn explained(trouble: Trouble) -> String {
    let (phrase, code) = match trouble {
        Trouble::LidarSilent => (Phrase::NoScan, 0),
        Trouble::LidarBlind => (Phrase::Blind, 0),
        Trouble::LidarUnplugged => (Phrase::LidarUnplugged, 0),
        Trouble::LidarError(code) => (Phrase::LidarError, code),
        Trouble::ChairSilent => (Phrase::NoOdometry, 0),
        Trouble::ChairUnplugged => (Phrase::ChairUnplugged, 0),
        Trouble::ChairError(code) => (Phrase::ChairError, code.into()),
        Trouble::ChairOff => (Phrase::ChairOff, 0),
        Trouble::SwitchOpen => (Phrase::SwitchOpen, 0),
        Trouble::SwitchUnplugged => (Phrase::SwitchUnplugged, 0),
        Trouble::Joystick => (Phrase::Joystick, 0),
        Trouble::Stalled => (Phrase::Stalled, 0),
    };
    phrase.with(&[("count", &code.to_string())])
}
