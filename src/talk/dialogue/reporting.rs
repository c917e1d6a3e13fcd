//! What the chair says and does when a ride ends or goes wrong.

use super::events::{Effect, Event, Situation};
use super::plan::NUDGE_METRES;
use super::response::{Awaited, Outcome};
use super::state::{Dialogue, REPORTED_TWICE_SECONDS};
use super::wording::{Reply, fill};
use crate::base::Trouble;
use crate::drive::{Allowance, Company, Failure, Order, Progress, RideEvent};
use crate::safety::Fault;
use crate::talk::language::Phrase;

/// Up to this departure from what was asked, it is still much the same move.
const SLIGHT_DEPARTURE_METRES: f64 = 1.5;

impl Dialogue {
    pub fn learn(&mut self, event: Event, situation: &Situation) -> Vec<Effect> {
        let effects = match event {
            Event::Ride(event) => self.report_ride(event, situation),
            Event::Adrift => self.drop_plans(),
            Event::Unsure => vec![self.say(Phrase::Unsure)],
            Event::Found => self.tell_place(situation),
            Event::Trouble(Trouble::ChairOff) => self.lose_power(situation.now),
            Event::Trouble(trouble) => self.report_trouble(trouble, situation.now),
            Event::Mended => {
                self.proposal.take_if(|proposal| matches!(proposal.awaited, Awaited::Power));
                vec![self.say(Phrase::Mended)]
            }
            Event::LowBattery(charge) => vec![Effect::Say(fill!(self.words, Phrase::LowBattery, count = charge))],
            Event::Impossible => vec![self.say(Phrase::NoWayThatSide)],
            Event::TourFull => vec![self.say(Phrase::TourFull)],
            Event::Signal(signal) => self.take_signal(signal, situation),
            Event::ChargerDue => self.offer_charger(situation),
            Event::Stalled => self.end(Phrase::Stalled),
            Event::Deaf => self.end(Phrase::Deaf),
            Event::HearsAgain => vec![self.say(Phrase::HearsAgain)],
            Event::Voiceless => self.lose_voice(),
            Event::SpeaksAgain => self.regain_voice(),
            Event::TalkSwitch(true) => vec![self.say(Phrase::TalkSwitchBack)],
            Event::TalkSwitch(false) => vec![self.say(Phrase::TalkSwitchGone)],
        };
        // The stop switch must put the lights out as the word does.
        let is_a_fault = matches!(
            event,
            Event::Trouble(_) | Event::Ride(RideEvent::Fault(_)) | Event::Deaf | Event::Voiceless | Event::Stalled
        );
        self.kept_for_repeat(is_a_fault.then_some(Effect::StandDown).into_iter().chain(effects).collect())
    }

    fn report_ride(&mut self, event: RideEvent, situation: &Situation) -> Vec<Effect> {
        match event {
            RideEvent::Progress(progress) => self.report_progress(progress, situation),
            RideEvent::Failed(failure) => self.report_failure(failure, situation),
            RideEvent::Stopped => self.stop(situation.now),
            RideEvent::Blocked => vec![self.say(Phrase::Blocked)],
            RideEvent::BlockedByMemory => self.ask_to_go_on(
                Awaited::Order(Order::Allow(Allowance::Trying)),
                false,
                Phrase::Remembered,
                situation.now,
            ),
            RideEvent::Fault(Fault::NoScan) => self.end(Phrase::NoScan),
            RideEvent::Fault(Fault::Blind) => self.end(Phrase::Blind),
            RideEvent::Fault(Fault::NoOdometry) => self.end(Phrase::NoOdometry),
            RideEvent::Fault(Fault::BadWish) => self.end(Phrase::BadWish),
            RideEvent::Fault(Fault::Disobedient) => self.end(Phrase::Disobedient),
            RideEvent::Covered => vec![self.say(Phrase::Covered)],
            RideEvent::Unseen => vec![self.say(Phrase::Unseen)],
        }
    }

    fn report_progress(&mut self, progress: Progress, situation: &Situation) -> Vec<Effect> {
        let (interpreter, from) = (situation.interpreter, situation.pose.unwrap_or_default());
        match progress {
            Progress::Reached(index) => self.arrive(index, situation),
            Progress::Detour { metres } => {
                let question = fill!(self.words, Phrase::Detour, distance = self.words.about(metres));
                self.ask_to_go_on(Awaited::Order(Order::Resume), true, question, situation.now)
            }
            Progress::Differs { departure, metres, reversed } => {
                let backwards = fill!(self.words, Phrase::Backwards, distance = self.words.about(reversed));
                let remark = if reversed > 0.0 { &backwards } else { "" };
                let question = fill!(self.words, Phrase::Differs, distance = self.words.about(metres), remark = remark);
                let order = Order::Allow(Allowance::Departure(departure));
                self.ask_to_go_on(Awaited::Order(order), departure < SLIGHT_DEPARTURE_METRES, question, situation.now)
            }
            Progress::GoingToLook(at) => vec![self.say(interpreter.about_passage(Phrase::GoingToLook, from, at, 0.0))],
            Progress::SeenThrough { at, metres } => {
                let question = interpreter.about_passage(Phrase::IsItOpen, from, at, metres);
                self.ask_to_go_on(Awaited::Opening, false, question, situation.now)
            }
            Progress::WayEnded => then_offer_ways(self.end(Phrase::WayEnded)),
            Progress::Joined => vec![self.say(Phrase::Joined)],
        }
    }

    fn report_failure(&mut self, failure: Failure, situation: &Situation) -> Vec<Effect> {
        let (interpreter, from) = (situation.interpreter, situation.pose.unwrap_or_default());
        match failure {
            Failure::WayGone => then_offer_ways(self.end(Phrase::WayGone)),
            Failure::NoSuchWay => then_offer_ways(self.end(Phrase::NoWayThatSide)),
            Failure::GaveUp => self.end(Phrase::GaveUp),
            Failure::NoPath => self.end(Phrase::NoPath),
            Failure::Narrow(pinch) => self.end(interpreter.too_narrow(from, pinch)),
            Failure::SeenShut(at) => self.end(interpreter.about_passage(Phrase::SeenShut, from, at, 0.0)),
            Failure::SaidToBeShut(at) => self.end(interpreter.about_passage(Phrase::SaidToBeShut, from, at, 0.0)),
            Failure::PoseLost => self.end(Phrase::Unsure),
            Failure::Fenced => self.end(Phrase::Fenced),
            Failure::GuideLost => self.end(Phrase::GuideLost),
            Failure::GuideInDoubt => {
                [self.end(Phrase::GuideLost), vec![Effect::LookFor(Company::Guide), Effect::AwaitCall]].concat()
            }
            Failure::GroupGone => self.end(Phrase::GroupGone),
            Failure::HeadIdle => self.end(Phrase::HeadIdle),
        }
    }

    /// The rider has not asked for it, so nothing but their own yes accepts it.
    fn offer_charger(&mut self, situation: &Situation) -> Vec<Effect> {
        let (interpreter, Some(from)) = (situation.interpreter, situation.pose) else { return Vec::new() };
        let wish = interpreter.language.understand(&self.words.text(Phrase::ChargerRoute));
        let response = interpreter.respond(from, &wish);
        let metres = response.plan().filter(|_| response.outcome == Outcome::Go).map(|plan| plan.metres_from(from));
        let Some(metres) = metres.filter(|&metres| metres > NUDGE_METRES) else { return Vec::new() };
        self.memory.note(&response.awaited);
        let question = fill!(self.words, Phrase::OfferCharger, distance = self.words.about(metres));
        self.propose_unasked(response.awaited, false, question, situation.now)
    }

    fn ask_to_go_on(&mut self, awaited: Awaited, is_sure: bool, question: impl Reply, now: f64) -> Vec<Effect> {
        // A question that comes straight after the rider's yes is part of that exchange.
        let is_prompted = self.moved_at == self.set_off_at;
        let ask = if is_prompted { Self::propose } else { Self::propose_unasked };
        [self.break_off(), ask(self, awaited, is_sure, question, now)].concat()
    }

    fn arrive(&mut self, index: usize, situation: &Situation) -> Vec<Effect> {
        let Some(Order::Route(stops) | Order::Move(stops)) = &self.ride else { return Vec::new() };
        self.memory.route.iter_mut().for_each(|(_, reached)| *reached = index + 1);
        let name = stops[index].landmark.map(|landmark| situation.interpreter.landmark(landmark));
        let named = name.map(|name| fill!(self.words, Phrase::ArrivedAt, place = name));
        if index + 1 < stops.len() {
            return named.map(Effect::Say).into_iter().collect();
        }
        [self.end(named.unwrap_or(self.words.text(Phrase::Arrived))), self.offer_to_learn(situation)].concat()
    }

    fn report_trouble(&mut self, trouble: Trouble, now: f64) -> Vec<Effect> {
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
        let reply = fill!(self.words, phrase, count = code);
        // The safety layer may have noticed it first.
        let is_told = !self.is_driving && now - self.drove_at < REPORTED_TWICE_SECONDS && self.last_reply == reply;
        if is_told { Vec::new() } else { self.end(reply) }
    }
}

fn then_offer_ways(effects: Vec<Effect>) -> Vec<Effect> {
    [effects, vec![Effect::Survey, Effect::AwaitCall]].concat()
}
