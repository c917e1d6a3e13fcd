//! The conversation, as a state machine: events in, replies and orders out.
//!
//! Invariant: a chair at rest moves only on a yes to what was read back, on the label of a way that
//! was described, or on "go on".

mod attention;
mod choice;
mod events;
mod interpret;
mod phrases;
mod wording;

pub use events::{Chime, Effect, News, Order};
pub use interpret::{Interpreter, Outcome, Response, language_of};
pub use phrases::Phrase;

use attention::Attention;
use choice::{Choice, choose};

use crate::geometry::Pose;
use crate::language::{Command, Direction, Expecting, Heard, Refusal};
use crate::resolve::Stop;
use crate::safety::Fault;
use crate::survey::Offer;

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
    pub now: f64,
}

struct Proposal {
    order: Order,
    is_sure: bool,
    since: f64,
}

pub struct Dialogue {
    attention: Attention,
    /// What was read back and waits for a yes.
    proposal: Option<Proposal>,
    /// What is being driven, or was until a stop.
    ride: Option<Order>,
    is_driving: bool,
    /// The label and id of each way that was described.
    offered: Vec<(usize, u64)>,
    /// When the chair last talked or drove.
    active_at: f64,
    pace: usize,
    last_reply: String,
    stopped_at: f64,
}

fn say(phrase: Phrase) -> Effect {
    Effect::Say(phrase.text())
}

impl Dialogue {
    pub fn new(answer_window: f64) -> Self {
        Self {
            attention: Attention::new(answer_window),
            proposal: None,
            ride: None,
            is_driving: false,
            offered: Vec::new(),
            active_at: 0.0,
            pace: PACES.len() - 1,
            last_reply: Phrase::NothingAsked.text(),
            stopped_at: f64::MIN,
        }
    }

    pub fn is_driving(&self) -> bool {
        self.is_driving
    }

    pub fn is_addressed(&self, now: f64) -> bool {
        self.attention.is_open(now)
    }

    pub fn expecting(&self) -> Expecting {
        match () {
            () if self.proposal.is_some() => Expecting::Confirming,
            () if !self.offered.is_empty() => Expecting::Offering,
            () if self.is_driving => Expecting::Driving,
            () => Expecting::Idle,
        }
    }

    /// To be called every cycle.
    pub fn pass_time(&mut self, now: f64, is_talking: bool) {
        if is_talking {
            self.attention.hold(now);
            self.proposal.iter_mut().for_each(|proposal| proposal.since = now);
        }
        self.proposal.take_if(|proposal| now - proposal.since > PATIENCE);
        if is_talking || self.is_driving {
            self.active_at = now;
        } else if now - self.active_at > PATIENCE {
            self.offered.clear();
        }
    }

    /// The talk switch also wakes a chair that sleeps.
    pub fn press_switch(&mut self, now: f64) -> Vec<Effect> {
        self.attention.is_asleep = false;
        self.attention.open(now);
        vec![Effect::Hush, Effect::Chime(Chime::Listening)]
    }

    pub fn hear(&mut self, heard: &Heard, situation: &Situation) -> Vec<Effect> {
        let effects = match heard {
            Heard::Stop => self.stop(situation.now),
            Heard::Called if self.attention.is_asleep => Vec::new(),
            Heard::Called => self.press_switch(situation.now),
            Heard::Words(alternatives) => {
                match choose(&situation.interpreter, situation.pose.unwrap_or_default(), alternatives) {
                    Some(choice) => {
                        [vec![Effect::Understood(choice.text.clone())], self.answer(choice, situation)].concat()
                    }
                    None if self.attention.is_asleep => Vec::new(),
                    None => self.refuse(Phrase::NotCaught.text(), situation.now),
                }
            }
        };
        self.remembered(effects)
    }

    fn answer(&mut self, Choice { utterance, response, .. }: Choice, situation: &Situation) -> Vec<Effect> {
        let (now, command) = (situation.now, &utterance.command);
        let objects = matches!(command, Command::No | Command::Refused(Refusal::Negated));
        if objects && !self.is_driving {
            self.offered.clear();
        }
        if *command == Command::Stop || self.is_driving && (utterance.has_stop_word || objects) {
            return self.stop(now);
        } else if self.attention.is_asleep && *command != Command::WakeUp {
            return Vec::new();
        }
        let proposal = self.proposal.take();
        match (command, proposal) {
            (Command::Yes | Command::Resume, Some(proposal)) => self.set_off(proposal.order, Phrase::Going.text()),
            (Command::No, Some(_)) | (Command::Cancel, _) => self.end(Phrase::Cancelled),
            (Command::Repeat | Command::Help | Command::Slower | Command::Faster, proposal) => {
                self.proposal = proposal.filter(|_| *command == Command::Repeat);
                self.assist(command, now)
            }
            (Command::Resume, _) if self.ride.is_some() && !self.is_driving => {
                self.set_off(Order::Resume, Phrase::GoingOn.text())
            }
            (Command::Resume, _) if self.is_driving => vec![Effect::Chime(Chime::Accepted)],
            (Command::Sleep, _) => {
                self.attention.is_asleep = true;
                self.end(Phrase::Asleep)
            }
            (Command::WakeUp, _) => [self.press_switch(now), vec![say(Phrase::Ready)]].concat(),
            (Command::WhereTo, _) => vec![Effect::Survey],
            (Command::Label(label), _) => match self.offered.iter().find(|(offered, _)| offered == label) {
                Some(&(_, id)) => {
                    self.set_off(Order::Way(id), Phrase::Taking.with(&[("place", &wording::label(*label))]))
                }
                None => self.refuse(Phrase::NotOnOffer.with(&[("place", &wording::label(*label))]), now),
            },
            _ => match command.direction().filter(|_| utterance.skipped.is_empty()) {
                Some(direction) if self.is_driving => {
                    self.set_off(Order::Direction(direction), wording::heading(direction))
                }
                Some(Direction::FRONT) if !situation.has_map => {
                    self.propose(Order::Direction(Direction::FRONT), true, Phrase::ReadBackOnward.text(), now)
                }
                _ if self.is_driving && response.outcome != Outcome::Answer => self.refuse(Phrase::Busy.text(), now),
                _ if situation.pose.is_none() => self.refuse(Phrase::Lost.text(), now),
                _ => self.pass_on(response, now),
            },
        }
    }

    fn assist(&mut self, command: &Command, now: f64) -> Vec<Effect> {
        let (pace, changed, unchanged) = match command {
            Command::Slower => (self.pace.saturating_sub(1), Phrase::Slower, Phrase::Slowest),
            Command::Faster => ((self.pace + 1).min(PACES.len() - 1), Phrase::Faster, Phrase::Fastest),
            _ => {
                self.attention.open(now);
                return vec![if *command == Command::Help {
                    say(Phrase::Help)
                } else {
                    Effect::Say(self.last_reply.clone())
                }];
            }
        };
        self.attention.close();
        let phrase = if std::mem::replace(&mut self.pace, pace) == pace { unchanged } else { changed };
        vec![Effect::Pace(PACES[pace]), Effect::Chime(Chime::Accepted), say(phrase)]
    }

    fn pass_on(&mut self, Response { outcome, stops, reply, .. }: Response, now: f64) -> Vec<Effect> {
        match outcome {
            Outcome::Go | Outcome::Ask => self.propose(Order::Route(stops), outcome == Outcome::Go, reply, now),
            Outcome::Refuse => self.refuse(reply, now),
            Outcome::Answer => {
                self.attention.open_after_a_miss(now);
                vec![Effect::Say(reply)]
            }
        }
    }

    fn propose(&mut self, order: Order, is_sure: bool, reply: String, now: f64) -> Vec<Effect> {
        self.proposal = Some(Proposal { order, is_sure, since: now });
        // Talk nearby that happens to name places must not keep the window open.
        if is_sure {
            self.attention.open(now);
        } else {
            self.attention.open_after_a_miss(now);
        }
        vec![Effect::Say(reply)]
    }

    fn refuse(&mut self, reply: String, now: f64) -> Vec<Effect> {
        self.attention.open_after_a_miss(now);
        vec![Effect::Chime(Chime::Refused), Effect::Say(reply)]
    }

    /// A goal given as a pose is read back like any other.
    pub fn propose_goal(&mut self, goal: Pose, now: f64) -> Vec<Effect> {
        let route = Phrase::GoTo.with(&[("place", &goal.to_string())]);
        self.propose(
            Order::Route(vec![Stop::at(goal)]),
            true,
            wording::capitalised(&Phrase::ReadBackShort.with(&[("route", &route)])),
            now,
        )
    }

    /// A yes that was given without words. It never answers a question.
    pub fn go_ahead(&mut self) -> Vec<Effect> {
        self.proposal
            .take_if(|proposal| proposal.is_sure)
            .map(|proposal| self.set_off(proposal.order, Phrase::Going.text()))
            .unwrap_or_default()
    }

    /// Describes the ways that `Effect::Survey` found.
    pub fn offer(&mut self, offers: &[Offer], from: Pose, now: f64) -> Vec<Effect> {
        self.active_at = now;
        self.offered = offers.iter().map(|offer| (offer.label, offer.id)).collect();
        self.attention.open(now);
        self.remembered(vec![Effect::Say(wording::offers(offers, from))])
    }

    fn set_off(&mut self, order: Order, reply: String) -> Vec<Effect> {
        if matches!(order, Order::Route(_)) {
            self.offered.clear();
        }
        if order != Order::Resume {
            self.ride = Some(order.clone());
        }
        self.is_driving = true;
        self.attention.close();
        vec![Effect::Chime(Chime::Accepted), Effect::Say(reply), Effect::Drive(order)]
    }

    /// Anyone may stop the chair, so a stop opens no window: only the rider restarts it.
    fn stop(&mut self, now: f64) -> Vec<Effect> {
        // One stop arrives twice: from the safety layer, and as a word.
        let is_news = self.is_driving || self.proposal.is_some() || now - self.stopped_at > 1.0;
        (self.is_driving, self.proposal, self.stopped_at) = (false, None, now);
        self.attention.close();
        let reply = [Effect::Hush, say(Phrase::Halted)].into_iter().filter(|_| is_news && !self.attention.is_asleep);
        [Effect::Pause].into_iter().chain(reply).collect()
    }

    fn end(&mut self, phrase: Phrase) -> Vec<Effect> {
        self.end_with(phrase.text())
    }

    fn end_with(&mut self, reply: String) -> Vec<Effect> {
        (self.is_driving, self.ride, self.proposal) = (false, None, None);
        self.offered.clear();
        self.attention.close();
        vec![Effect::Halt, Effect::Say(reply)]
    }

    pub fn learn(&mut self, news: News, situation: &Situation) -> Vec<Effect> {
        let and_offer = |effects: Vec<Effect>| [effects, vec![Effect::Survey]].concat();
        let effects = match news {
            News::Reached(index) => self.arrive(index, situation),
            News::Stopped => self.stop(situation.now),
            News::Blocked => vec![say(Phrase::Blocked)],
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
        let name = stops[index].landmark.map(|landmark| wording::landmark(situation.interpreter.world, landmark));
        let named = name.map(|name| Phrase::ArrivedAt.with(&[("place", &name)]));
        if index + 1 < stops.len() {
            return named.map(Effect::Say).into_iter().collect();
        }
        self.end_with(named.unwrap_or(Phrase::Arrived.text()))
    }

    fn remembered(&mut self, effects: Vec<Effect>) -> Vec<Effect> {
        if let Some(Effect::Say(reply)) = effects.iter().rfind(|effect| matches!(effect, Effect::Say(_))) {
            self.last_reply.clone_from(reply);
        }
        effects
    }
}
