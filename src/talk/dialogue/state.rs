//! The state of the conversation, and the steps by which every other file changes it.

use serde::{Deserialize, Serialize};

use super::attention::Attention;
use super::events::{Chime, Effect};
use super::memory::Memory;
use super::response::{Awaited, Outcome, Response};
use super::wording::{Reply, Wording};
use crate::drive::Order;
use crate::talk::language::{Expecting, Locale, Phrase};

/// Seconds at rest after which a read-back or an offer lapses.
pub const LAPSE_AFTER: f64 = 30.0;
/// Shares of the top speed.
pub const PACES: [f64; 4] = [0.3, 0.5, 0.75, 1.0];
/// One stop or fault is reported twice within this time: by the safety layer, and as a word or by its device.
pub const REPORTED_TWICE_SECONDS: f64 = 1.0;

#[derive(Clone)]
pub struct Proposal {
    pub(super) awaited: Awaited,
    pub(super) is_sure: bool,
    pub(super) takes_a_nod: bool,
    pub(super) since: f64,
}

/// What the chair last put to the rider.
#[derive(Clone, Copy)]
pub struct Asked {
    pub at: f64,
    pub is_unprompted: bool,
}

#[derive(Clone, Copy)]
pub enum Care {
    /// Whether the rider is all right; `is_grave` if their silence would be a bad sign.
    Asking { at: f64, is_grave: bool },
    /// Aloud, for help.
    Calling { quiet_since: f64 },
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Voicing {
    #[default]
    Works,
    Failed,
    DoneWithout,
}

#[derive(Clone)]
pub struct Dialogue {
    pub(super) words: Wording,
    pub(super) attention: Attention,
    /// What was read back or asked, and waits for the rider.
    pub(super) proposal: Option<Proposal>,
    /// What is being driven, or was until a stop.
    pub(super) ride: Option<Order>,
    pub(super) is_driving: bool,
    pub(super) memory: Memory,
    /// The label and id of each way that was described.
    pub(super) offered: Vec<(usize, u64)>,
    /// When the chair last talked or drove.
    pub(super) active_at: f64,
    pub(super) pace: usize,
    pub(super) last_reply: String,
    pub(super) stopped_at: f64,
    /// When a ride was last under way, and when it last moved or was consented to.
    pub(super) drove_at: f64,
    pub(super) moved_at: f64,
    pub(super) set_off_at: f64,
    pub(super) asked: Asked,
    pub(super) care: Option<Care>,
    pub(super) voicing: Voicing,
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

    pub fn is_asleep(&self) -> bool {
        self.attention.is_asleep
    }

    pub fn can_go_on(&self) -> bool {
        self.ride.is_some() && !self.is_driving
    }

    /// Only then is a direction taken with no read-back. With company, or steered by the head, the chair may be at rest.
    pub(super) fn is_finding_its_way(&self) -> bool {
        self.is_driving
            && matches!(self.ride, Some(Order::Route(_) | Order::Way(_) | Order::Direction(_) | Order::Corridor))
    }

    pub fn is_addressed(&self, now: f64) -> bool {
        self.attention.is_open(now)
    }

    pub(super) fn awaited(&self) -> Option<&Awaited> {
        self.proposal.as_ref().map(|proposal| &proposal.awaited)
    }

    pub fn expecting(&self) -> Expecting {
        match () {
            () if self.care.is_some() => Expecting::Confirming,
            () if self.awaited().is_some_and(|awaited| !matches!(awaited, Awaited::Answer(..))) => {
                Expecting::Confirming
            }
            () if !self.offered.is_empty() => Expecting::Offering,
            () if self.is_driving => Expecting::Driving,
            () => Expecting::Idle,
        }
    }

    /// The talk switch also wakes a chair that sleeps.
    pub fn press_switch(&mut self, now: f64) -> Vec<Effect> {
        self.attention.is_asleep = false;
        self.attention.open(now);
        self.attention.is_summoned = true;
        vec![Effect::Hush, Effect::Chime(Chime::Listening)]
    }

    pub(super) fn pass_on(&mut self, Response { outcome, reply, awaited, .. }: Response, now: f64) -> Vec<Effect> {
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

    pub(super) fn reply_and_listen(&mut self, reply: impl Reply, now: f64) -> Vec<Effect> {
        self.attention.open(now);
        vec![self.say(reply)]
    }

    pub(super) fn say(&self, reply: impl Reply) -> Effect {
        Effect::Say(reply.worded(self.words))
    }

    pub(super) fn propose(&mut self, awaited: Awaited, is_sure: bool, reply: impl Reply, now: f64) -> Vec<Effect> {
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

    pub(super) fn refuse(&mut self, reply: impl Reply, now: f64) -> Vec<Effect> {
        self.attention.open_after_a_miss(now);
        vec![Effect::Chime(Chime::Refused), self.say(reply)]
    }

    pub(super) fn set_off(&mut self, order: Order, reply: impl Reply, now: f64) -> Vec<Effect> {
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
    pub(super) fn stop(&mut self, now: f64) -> Vec<Effect> {
        if self.care.is_some() {
            // The chair stands already, and its question or its call goes on.
            return vec![Effect::StandDown, Effect::Pause];
        }
        let is_first_report =
            self.is_driving || self.proposal.is_some() || now - self.stopped_at > REPORTED_TWICE_SECONDS;
        (self.is_driving, self.proposal, self.stopped_at) = (false, None, now);
        self.attention.close();
        let reply = (is_first_report && !self.attention.is_asleep).then(|| [Effect::Hush, self.say(Phrase::Halted)]);
        [Effect::StandDown, Effect::Pause].into_iter().chain(reply.into_iter().flatten()).collect()
    }

    pub(super) fn end(&mut self, reply: impl Reply) -> Vec<Effect> {
        (self.is_driving, self.ride, self.proposal) = (false, None, None);
        self.offered.clear();
        self.attention.close();
        vec![Effect::Halt, self.say(reply)]
    }

    pub(super) fn kept_for_repeat(&mut self, effects: Vec<Effect>) -> Vec<Effect> {
        if let Some(Effect::Say(reply)) = effects.iter().rfind(|effect| matches!(effect, Effect::Say(_))) {
            self.last_reply.clone_from(reply);
        }
        effects
    }

    /// Under way the chair stands still first, and the new route is read back like any other.
    pub(super) fn break_off(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.is_driving).then_some(Effect::Pause).into_iter().collect()
    }

    pub(super) fn pause_to_ask(&mut self, order: Order, is_sure: bool, reply: impl Reply, now: f64) -> Vec<Effect> {
        [self.break_off(), self.propose(Awaited::Order(order), is_sure, reply, now)].concat()
    }

    pub(super) fn propose_unasked(
        &mut self,
        awaited: Awaited,
        is_sure: bool,
        reply: impl Reply,
        now: f64,
    ) -> Vec<Effect> {
        let question = format!("{} {}", reply.worded(self.words), self.words.text(Phrase::CallToAnswer));
        let effects = self.propose(awaited, is_sure, question, now);
        self.await_call();
        effects
    }

    /// Nobody nearby knows that the chair's own offer is waiting, so their "yeah" must not take it.
    pub fn await_call(&mut self) {
        self.asked.is_unprompted = true;
        self.attention.close();
    }

    pub fn is_held_by_its_voice(&self) -> bool {
        self.voicing == Voicing::Failed
    }
}
