//! The conversation, as a state machine: events in, replies and orders out.
//!
//! Invariant: a chair at rest moves only on a yes to what was read back, on the label of a way that
//! was described, or on "go on" soon after it stopped.

mod answering;
mod asking;
mod attention;
mod bearings;
mod care;
mod choice;
mod consent;
mod deciding;
mod events;
mod explaining;
mod follow_up;
mod locating;
mod modes;
mod plan;
mod pointing;
mod power;
mod reporting;
mod teaching;
mod voicing;
mod wording;

use super::language::Phrase;
pub use bearings::Bearings;
pub use consent::Delivery;
pub use deciding::{Interpreter, Outcome, language_of};
pub use events::{Chime, Effect, Event};
pub use follow_up::Stored;
pub use pointing::{Sketch, steps_to};

use attention::Attention;
use care::Care;
use choice::choose;
use consent::Asked;
use deciding::{Awaited, Response};
use follow_up::Memory;
use plan::Plan;
use voicing::Voicing;
use wording::{Reply, Wording, capitalised, fill};

use super::language::{Alternative, Command, Expecting, Heard};
use super::resolve::Ranking;
use crate::base::{Point, Pose, distance};
use crate::drive::controls::Mode;
use crate::map::Stop;

use super::language::Locale;
use crate::drive::Order;
use crate::drive::perception::Offer;
use crate::map::world::{Lesson, World};

/// Seconds at rest after which a read-back or an offer lapses.
const PATIENCE: f64 = 30.0;
/// Shares of the top speed.
const PACES: [f64; 4] = [0.3, 0.5, 0.75, 1.0];

/// Where the chair is at this moment.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    /// On the map, or without one on what the lidar has shown.
    pub interpreter: Interpreter<'a>,
    pub pose: Option<Pose>,
    pub has_map: bool,
    pub is_chair_off: bool,
    /// For a chair that is lost: what the lidar has shown, and the pose there.
    pub in_sight: (&'a World, Pose),
    pub last_lesson: Option<&'a Lesson>,
    /// In look-and-go, the spot that the rider faces, from the chair.
    pub gaze: Option<Point>,
    /// On a tour, how many places have been noted.
    pub tour_notes: Option<usize>,
    /// What remains of a route that is under way or stopped.
    pub stops_left: Option<&'a [Stop]>,
    pub presses: crate::safety::Presses,
    pub now: f64,
}

#[derive(Clone)]
struct Proposal {
    awaited: Awaited,
    is_sure: bool,
    takes_a_nod: bool,
    since: f64,
}

#[derive(Clone)]
pub struct Dialogue {
    words: Wording,
    attention: Attention,
    /// What was read back or asked, and waits for the rider.
    proposal: Option<Proposal>,
    /// What is being driven, or was until a stop.
    ride: Option<Order>,
    is_driving: bool,
    memory: Memory,
    /// The label and id of each way that was described.
    offered: Vec<(usize, u64)>,
    /// When the chair last talked or drove.
    active_at: f64,
    pace: usize,
    last_reply: String,
    stopped_at: f64,
    /// When a ride was last under way, and when it last moved or was consented to.
    drove_at: f64,
    moved_at: f64,
    set_off_at: f64,
    asked: Asked,
    care: Option<Care>,
    voicing: Voicing,
}

impl Dialogue {
    pub fn new(locale: &'static Locale, answer_window: f64) -> Self {
        Self {
            words: Wording(locale),
            attention: Attention::new(answer_window),
            proposal: None,
            ride: None,
            is_driving: false,
            memory: Memory::default(),
            offered: Vec::new(),
            active_at: 0.0,
            pace: PACES.len() - 1,
            last_reply: locale.replies.text(Phrase::NothingAsked),
            stopped_at: f64::MIN,
            drove_at: f64::MIN,
            moved_at: f64::MIN,
            set_off_at: f64::MIN,
            asked: Asked { at: f64::MIN, is_unprompted: false },
            care: None,
            voicing: Voicing::default(),
        }
    }

    pub fn is_driving(&self) -> bool {
        self.is_driving
    }

    /// Only then is a direction taken with no read-back. With company, or steered by the head, the chair may be at rest.
    fn is_finding_its_way(&self) -> bool {
        self.is_driving
            && matches!(self.ride, Some(Order::Route(_) | Order::Way(_) | Order::Direction(_) | Order::Corridor))
    }

    pub fn is_addressed(&self, now: f64) -> bool {
        self.attention.is_open(now)
    }

    pub fn expecting(&self) -> Expecting {
        match () {
            () if self.care.is_some() => Expecting::Confirming,
            () if self.proposal.as_ref().is_some_and(|proposal| !matches!(proposal.awaited, Awaited::Answer(..))) => {
                Expecting::Confirming
            }
            () if !self.offered.is_empty() => Expecting::Offering,
            () if self.is_driving => Expecting::Driving,
            () => Expecting::Idle,
        }
    }

    /// To be called every cycle.
    pub fn pass_time(&mut self, now: f64, is_talking: bool, is_still: bool) -> Vec<Effect> {
        if self.is_driving {
            (self.drove_at, self.moved_at) = (now, if is_still { self.moved_at } else { now });
        }
        if is_talking {
            self.attention.hold(now);
            self.proposal.iter_mut().for_each(|proposal| proposal.since = now);
        }
        self.proposal.take_if(|proposal| now - proposal.since > PATIENCE);
        if is_talking || self.is_driving {
            self.active_at = now;
        } else if now - self.active_at > PATIENCE {
            self.offered.clear();
            self.memory.lapse(self.ride.is_some());
        }
        let effects = self.keep_watch(now, is_talking);
        self.remembered(effects)
    }

    /// The talk switch also wakes a chair that sleeps.
    pub fn press_switch(&mut self, now: f64) -> Vec<Effect> {
        self.attention.is_asleep = false;
        self.attention.open(now);
        self.attention.is_summoned = true;
        vec![Effect::Hush, Effect::Chime(Chime::Listening)]
    }

    pub fn hear(&mut self, heard: &Heard, delivery: Delivery, situation: &Situation) -> Vec<Effect> {
        let effects = match heard {
            Heard::Stop => self.stop(situation.now),
            Heard::Called if self.attention.is_asleep => Vec::new(),
            Heard::Called => self.press_switch(situation.now),
            Heard::Cry(cry) => self.hear_cry(*cry, situation.now),
            Heard::Words(alternatives) => self.hear_words(alternatives, delivery, situation),
        };
        self.remembered(effects)
    }

    fn hear_words(&mut self, alternatives: &[Alternative], delivery: Delivery, situation: &Situation) -> Vec<Effect> {
        let (now, is_called) = (situation.now, std::mem::take(&mut self.attention.is_summoned) || delivery.is_called);
        let from = situation.pose.unwrap_or_default();
        let Some(choice) = choose(&situation.interpreter, from, alternatives, |pick| self.takes(pick)) else {
            return if self.attention.is_asleep { Vec::new() } else { self.refuse(Phrase::NotCaught, now) };
        };
        let understood = Effect::Understood(choice.text.clone());
        let effects = self
            .take_care(&choice.utterance, is_called, now)
            .or_else(|| self.withhold(&choice, alternatives, Delivery { is_called, ..delivery }, situation))
            .or_else(|| self.ask_for_power(&choice, situation))
            .unwrap_or_else(|| self.answer(choice, situation));
        [vec![understood], effects].concat()
    }

    fn pass_on(&mut self, Response { outcome, reply, awaited, .. }: Response, now: f64) -> Vec<Effect> {
        self.memory.note(&awaited);
        self.proposal = None;
        match awaited {
            Awaited::Yes(_) | Awaited::Answer(..) | Awaited::Lesson(_) | Awaited::Undo | Awaited::Hint(_) => {
                self.propose(awaited, outcome == Outcome::Go, reply, now)
            }
            _ if outcome == Outcome::Refuse => self.refuse(reply, now),
            _ => {
                self.attention.open_after_a_miss(now);
                vec![Effect::Say(reply)]
            }
        }
    }

    fn accept(&mut self, proposal: Proposal, situation: &Situation) -> Vec<Effect> {
        let order = match proposal.awaited {
            Awaited::Lesson(lesson) => return vec![Effect::Chime(Chime::Accepted), Effect::Remember(lesson)],
            Awaited::Undo => return vec![Effect::Chime(Chime::Accepted), Effect::Undo],
            Awaited::Hint(landmarks) => return self.seek_at(landmarks),
            Awaited::Lights => return vec![Effect::Chime(Chime::Accepted), Effect::Select(Mode::Lights, false)],
            Awaited::Power => {
                return vec![Effect::Chime(Chime::Accepted), self.say(Phrase::SwitchingOn), Effect::SwitchOn];
            }
            // "Yes" does not answer "left or right?".
            Awaited::Answer(..) => {
                self.proposal = Some(proposal);
                return self.assist(&Command::Repeat, situation.now);
            }
            Awaited::Yes(plan) => {
                // Neither a nudge nor a correction begins a ride.
                let is_a_nudge = distance(plan.goal().pose.position, plan.origin.position) < 1.0;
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

    fn say(&self, reply: impl Reply) -> Effect {
        Effect::Say(reply.worded(self.words))
    }

    fn propose(&mut self, awaited: Awaited, is_sure: bool, reply: impl Reply, now: f64) -> Vec<Effect> {
        self.proposal = Some(Proposal { awaited, is_sure, takes_a_nod: false, since: now });
        (self.asked, self.care) = (Asked { at: now, is_unprompted: false }, None);
        // Talk nearby that happens to name places must not keep the window open.
        if is_sure {
            self.attention.open(now);
        } else {
            self.attention.open_after_a_miss(now);
        }
        vec![self.say(reply)]
    }

    fn refuse(&mut self, reply: impl Reply, now: f64) -> Vec<Effect> {
        self.attention.open_after_a_miss(now);
        vec![Effect::Chime(Chime::Refused), self.say(reply)]
    }

    /// A goal given as a pose is read back like any other.
    pub fn propose_goal(&mut self, goal: Pose, situation: &Situation) -> Vec<Effect> {
        let route = fill!(self.words, Phrase::GoTo, place = goal);
        let reply = capitalised(&fill!(self.words, Phrase::ReadBackShort, route = route));
        let awaited = Awaited::Yes(Plan::of(situation.pose.unwrap_or_default(), Ranking::of(vec![Stop::at(goal)])));
        self.pass_on(Response { outcome: Outcome::Go, confidence: 1.0, reply, awaited }, situation.now)
    }

    /// A yes that was given without words. It never answers a question.
    pub fn go_ahead(&mut self, situation: &Situation) -> Vec<Effect> {
        self.proposal
            .take_if(|proposal| proposal.is_sure)
            .map(|proposal| self.accept(proposal, situation))
            .unwrap_or_default()
    }

    /// Describes the ways that `Effect::Survey` found.
    pub fn offer(&mut self, offers: &[Offer], from: Pose, now: f64) -> Vec<Effect> {
        (self.active_at, self.asked) = (now, Asked { at: now, is_unprompted: false });
        self.offered = offers.iter().map(|offer| (offer.label, offer.id)).collect();
        self.attention.open(now);
        self.remembered(vec![Effect::Say(self.words.offers(offers, from))])
    }

    fn set_off(&mut self, order: Order, reply: impl Reply, now: f64) -> Vec<Effect> {
        if self.is_held_by_its_voice() {
            return self.refuse(Phrase::Voiceless, now);
        }
        if matches!(order, Order::Route(_) | Order::Move(_)) {
            self.offered.clear();
        }
        if matches!(order, Order::Way(_) | Order::Direction(_)) {
            self.memory.route = None;
        }
        if !order.is_resumption() {
            self.ride = Some(order.clone());
        }
        (self.is_driving, self.moved_at, self.set_off_at, self.care) = (true, now, now, None);
        self.attention.close();
        vec![Effect::Chime(Chime::Accepted), self.say(reply), Effect::Drive(order)]
    }

    /// Anyone may stop the chair, so a stop opens no window: only the rider restarts it.
    fn stop(&mut self, now: f64) -> Vec<Effect> {
        if self.care.is_some() {
            // The chair stands already, and its question or its call goes on.
            return vec![Effect::StandDown, Effect::Pause];
        }
        // One stop arrives twice: from the safety layer, and as a word.
        let is_news = self.is_driving || self.proposal.is_some() || now - self.stopped_at > 1.0;
        (self.is_driving, self.proposal, self.stopped_at) = (false, None, now);
        self.attention.close();
        let reply =
            [Effect::Hush, self.say(Phrase::Halted)].into_iter().filter(|_| is_news && !self.attention.is_asleep);
        [Effect::StandDown, Effect::Pause].into_iter().chain(reply).collect()
    }

    fn end(&mut self, reply: impl Reply) -> Vec<Effect> {
        (self.is_driving, self.ride, self.proposal) = (false, None, None);
        self.offered.clear();
        self.attention.close();
        vec![Effect::Halt, self.say(reply)]
    }

    fn remembered(&mut self, effects: Vec<Effect>) -> Vec<Effect> {
        if let Some(Effect::Say(reply)) = effects.iter().rfind(|effect| matches!(effect, Effect::Say(_))) {
            self.last_reply.clone_from(reply);
        }
        effects
    }
}

#[cfg(test)]
mod tests;
