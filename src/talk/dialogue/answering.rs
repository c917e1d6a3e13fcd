//! What one utterance does to the conversation, given what was asked and whether the chair is driving.

use super::choice::Choice;
use super::events::{Chime, Effect, Situation};
use super::response::{Awaited, Outcome};
use super::state::{Dialogue, PACES, Proposal};
use super::wording::fill;
use crate::base::Direction;
use crate::drive::Order;
use crate::drive::controls::Mode;
use crate::map::changes::Status;
use crate::talk::language::{Command, Phrase, Refusal};

impl Dialogue {
    pub(super) fn answer(&mut self, Choice { utterance, response, .. }: Choice, situation: &Situation) -> Vec<Effect> {
        let (now, command) = (situation.now, &utterance.command);
        let is_awake = !self.attention.is_asleep && !utterance.has_stop_word;
        self.active_at = now;
        let is_plain = utterance.skipped.is_empty();
        let controlled = if is_awake && is_plain { self.control(command, situation) } else { None };
        let followed_up = controlled.or_else(|| if is_awake { self.follow_up(&utterance, situation) } else { None });
        self.memory.has_objected = *command == Command::No;
        if let Some(effects) = followed_up {
            return effects;
        }
        let objects = utterance.pick.as_ref().is_some_and(|pick| pick.contradicts) && self.is_driving
            || matches!(command, Command::GoBack { .. } | Command::No | Command::Refused(Refusal::Negated));
        if objects && !self.is_driving {
            self.offered.clear();
        }
        if *command == Command::Stop || self.is_driving && (utterance.has_stop_word || objects) {
            return self.stop(now);
        } else if self.attention.is_asleep && *command != Command::WakeUp {
            return Vec::new();
        }
        let needs_a_yes =
            matches!(response.awaited, Awaited::Lesson(_) | Awaited::Hint(_)) || *command == Command::Undo;
        // "Go on" says nothing about glass, and a word after "yes" may say the opposite.
        let is_no_answer = matches!(command, Command::Resume | Command::Refused(Refusal::NotUnderstood))
            || *command == Command::Yes && !is_plain;
        let evades_the_question = is_no_answer && matches!(self.awaited(), Some(Awaited::Opening));
        match (command, self.proposal.take()) {
            (_, proposal) if *command == Command::Repeat || evades_the_question => {
                self.proposal = proposal;
                self.reply_and_listen(self.last_reply.clone(), now)
            }
            (Command::No, Some(Proposal { awaited: Awaited::Opening, .. })) => {
                [vec![Effect::Settle(Status::Denied)], self.end(Phrase::KeptShut)].concat()
            }
            (Command::Yes | Command::Resume, Some(proposal)) => self.accept(proposal, situation),
            (
                Command::No | Command::Cancel | Command::Undo,
                Some(Proposal { awaited: Awaited::Lesson(_) | Awaited::Undo | Awaited::Hint(_), .. }),
            ) => {
                self.memory.wanted_name = None;
                vec![self.say(Phrase::NotLearnt)]
            }
            (Command::No | Command::Undo, Some(_)) => self.end(Phrase::Cancelled),
            (Command::Cancel, _) => {
                self.memory.wanted_name = None;
                self.end(Phrase::Cancelled)
            }
            (Command::Help, _) => self.reply_and_listen(Phrase::Help, now),
            (Command::Slower, _) => self.change_pace(self.pace.saturating_sub(1), Phrase::Slower, Phrase::Slowest),
            (Command::Faster, _) => {
                self.change_pace((self.pace + 1).min(PACES.len() - 1), Phrase::Faster, Phrase::Fastest)
            }
            (Command::Resume, _) if self.can_go_on() => self.go_on(situation),
            (Command::Refused(Refusal::Stairs), _) => [self.break_off(), self.refuse(Phrase::NoStairs, now)].concat(),
            (Command::Resume, _) if self.is_driving => vec![Effect::Chime(Chime::Accepted)],
            (Command::Sleep, _) => {
                self.attention.is_asleep = true;
                [self.end(Phrase::Asleep), vec![Effect::Select(Mode::Voice, false)]].concat()
            }
            (Command::WakeUp, _) => [self.press_switch(now), vec![self.say(Phrase::Ready)]].concat(),
            (Command::WeAreIn(name), _) if situation.pose.is_none() => self.seek_at(name.likeliest().collect()),
            (Command::WhereTo, _) => vec![Effect::Survey],
            (Command::Label(label), _) => match self.offered.iter().find(|(offered, _)| offered == label) {
                Some(&(_, id)) => {
                    self.memory.origin = situation.pose.filter(|_| !self.is_driving).or(self.memory.origin);
                    let reply = fill!(self.words, Phrase::Taking, place = self.words.label(*label));
                    self.set_off(Order::Way(id), reply, now)
                }
                None => self.refuse(fill!(self.words, Phrase::NotOnOffer, place = self.words.label(*label)), now),
            },
            _ => match command.direction().filter(|_| is_plain) {
                Some(direction) if self.is_finding_its_way() => {
                    self.set_off(Order::Direction(direction), self.words.heading(direction), now)
                }
                Some(Direction::FRONT) if !situation.has_map || situation.pose.is_none() => {
                    self.pause_to_ask(Order::Direction(Direction::FRONT), true, Phrase::ReadBackOnward, now)
                }
                _ if !situation.has_map && matches!(command, Command::Teach(_) | Command::WhereAmI) => {
                    self.refuse(Phrase::NoMap, now)
                }
                _ if situation.pose.is_none() => self.propose_move(&utterance, situation),
                _ if !self.is_driving => self.pass_on(response, now),
                _ if response.outcome == Outcome::Go => [self.break_off(), self.pass_on(response, now)].concat(),
                _ if response.outcome != Outcome::Answer || needs_a_yes => self.refuse(Phrase::Busy, now),
                _ => self.pass_on(response, now),
            },
        }
    }

    fn change_pace(&mut self, pace: usize, changed: Phrase, unchanged: Phrase) -> Vec<Effect> {
        self.attention.close();
        let phrase = if std::mem::replace(&mut self.pace, pace) == pace { unchanged } else { changed };
        vec![self.set_pace(), Effect::Chime(Chime::Accepted), self.say(phrase)]
    }
}
