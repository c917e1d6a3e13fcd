//! Joins clauses into one command: fragments find their place, and corrections mend what was said.
//!
//! Invariant: a word is dropped only as a filler, an aside or corrected; any other is reported.

use super::command::{Command, Refusal};
use super::crd::Relation::*;
use super::crd::{Action, Crd, Kind, Ordinal, Place, Step, Travel};
use super::grammar::Clause;
use super::joining::{Opening, append, attach_afterthought, measure_from};
use super::meaning::Meaning;
use super::repair::repair;
use super::tokens::Token;
use crate::base::Direction;

/// A route that names a place may leave this many words unread, and one more in every few.
const SPARE_WORDS: usize = 6;
const WORDS_PER_SPARE_WORD: usize = 3;

#[derive(Default)]
struct Assembly {
    steps: Vec<Step>,
    skipped: Vec<String>,
    asked_about: Option<Place>,
    is_request: bool,
    is_question: bool,
    has_skipped_spatial: bool,
    is_after_extent: bool,
    describes_last_step: bool,
    /// The last clause was a word like "then" or "okay".
    ends_idly: bool,
    asides: Vec<String>,
    /// Whether the last step came with no verb or link word of its own.
    is_afterthought: bool,
    refusal: Option<Refusal>,
    /// How many steps came before a "but", and how many are to come last instead.
    but_after: Option<usize>,
    postponed: Option<usize>,
    /// What the clauses since the last step leave open for the next.
    pending: Pending,
}

#[derive(Default)]
struct Pending {
    correction: bool,
    then: bool,
    request: bool,
    halt: bool,
    all_the_way: bool,
    side: Option<Direction>,
    /// A phrase was begun and not finished: "go to the, no, ...".
    is_broken_off: bool,
}

/// The command, and the words that were skipped.
pub fn assemble(clauses: &[(Clause, &[Token])], is_polite: bool) -> (Command, Vec<String>) {
    let mut assembly = Assembly { is_request: is_polite, ..Assembly::default() };
    let sentences: Vec<_> = clauses.chunk_by(|_, (_, next)| !next[0].after_pause).collect();
    for sentence in &sentences {
        if sentences.len() > 1 && is_remark(sentence, assembly.steps.is_empty()) {
            assembly.asides.extend(sentence.iter().flat_map(|(_, tokens)| texts(tokens)));
            continue;
        }
        for (clause, tokens) in *sentence {
            assembly.add(clause.clone(), tokens, sentence.len() == 1 && sentences.len() > 1);
        }
    }
    assembly.finish(clauses.iter().map(|(_, tokens)| tokens.len()).sum())
}

/// A sentence of several words that says nothing about where or whether to go: "they have just called me".
fn is_remark(sentence: &[(Clause, &[Token])], is_opening: bool) -> bool {
    let tokens = || sentence.iter().flat_map(|(_, tokens)| *tokens);
    let is_idle = |clause: &Clause| {
        matches!(clause, Clause::Skipped | Clause::Chatter | Clause::Aside | Clause::Lead | Clause::Then)
    };
    let is_personal = tokens().any(|token| token.means_any(&[Meaning::Subject, Meaning::Chatter, Meaning::Aside]));
    let says_something = sentence.iter().any(|(clause, _)| !matches!(clause, Clause::Lead | Clause::Then));
    (is_personal || is_opening && tokens().count() > 1)
        && says_something
        && sentence.iter().all(|(clause, _)| is_idle(clause))
        && !tokens().any(Token::is_spatial)
}

fn texts(tokens: &[Token]) -> impl Iterator<Item = String> {
    tokens.iter().map(|token| token.text.clone())
}

impl Assembly {
    fn add(&mut self, clause: Clause, tokens: &[Token], stands_alone: bool) {
        let is_extent =
            matches!(&clause, Clause::Steps(steps) if matches!(steps[..], [Step::Travel(Travel::Metres(_))]));
        let follows_extent = std::mem::replace(&mut self.is_after_extent, is_extent) && !tokens[0].after_pause;
        self.ends_idly = matches!(clause, Clause::Lead | Clause::Then);
        match clause {
            // In "take the door two metres before the stairs" the distance describes the door, which no step can hold.
            Clause::Steps(steps) if follows_extent && matches!(steps[0].relation(), Some(Before | After)) => {
                if self.describes_last_step || measure_from(&mut self.steps, &steps).is_none() {
                    self.refusal.get_or_insert(Refusal::NotUnderstood);
                }
            }
            Clause::Steps(steps) => {
                let Pending { request, then, halt, correction, .. } = self.pending;
                let has_own_verb = request || then || halt || tokens[0].means(Meaning::Onward);
                self.describes_last_step = correction || !has_own_verb && !self.steps.is_empty();
                if self.describes_last_step && steps.iter().any(|step| step.relation() == Some(Halfway)) {
                    self.refusal.get_or_insert(Refusal::NotUnderstood);
                }
                let is_preposition = tokens[0].means_any(&[Meaning::To, Meaning::At, Meaning::Into, Meaning::Be]);
                self.is_request |= !is_preposition && steps[0].relation() != Some(Arrive);
                self.push(steps);
            }
            Clause::Bare(place) => self.push_bare(place),
            Clause::BareTurn(direction) => {
                let is_opening_word = stands_alone && self.steps.is_empty() && tokens[0].means(Meaning::Exactly);
                let turn = if is_opening_word { Action::MaybeTurn } else { Action::Turn };
                self.push(vec![Step::Act(turn(direction))]);
            }
            Clause::TurnOrEmphasis(direction) => {
                let is_in_doubt = self.pending.request || !self.pending.then;
                let turn = if is_in_doubt { Action::MaybeTurn } else { Action::Turn };
                self.push(vec![Step::Act(turn(direction))]);
            }
            Clause::Side(side) => self.push_side(side),
            Clause::Links(links) => match self.open_place().filter(|place| place.links.is_empty()) {
                Some(place) => place.links = links,
                None => self.push_bare(Place { links, ..Place::new(Kind::Any) }),
            },
            Clause::Request => (self.is_request, self.pending.request) = (true, true),
            Clause::AllTheWay => self.pending.all_the_way = true,
            Clause::KeepOut => self.keep_out(tokens),
            Clause::Thither => match self.asked_about.take() {
                Some(place) => self.add(Clause::Steps(vec![Step::mark(To, place)]), tokens, false),
                // "I have a meeting in the library, take me there": the rest only led up to the name.
                None if self.is_only_a_name() && !self.has_skipped_spatial => {
                    self.asides.append(&mut self.skipped);
                    self.is_request = true;
                }
                None => self.is_request = true,
            },
            Clause::Halt => {
                if self.pending.correction {
                    self.steps.clear();
                }
                self.pending.halt = true;
            }
            Clause::Then => {
                self.flush();
                self.pending.then = true;
            }
            Clause::Lead if tokens[0].means(Meaning::But) => self.but_after = Some(self.steps.len()),
            Clause::Lead if tokens[0].means(Meaning::First) => self.postponed = self.but_after,
            Clause::Lead => {}
            Clause::AndBack if self.steps.is_empty() => self.refusal = Some(Refusal::NotUnderstood),
            Clause::AndBack => self.steps.extend([Step::STOP, Step::Travel(Travel::Return)]),
            Clause::Correction => self.begin_correction(tokens),
            Clause::Contrast(other) => {
                let said = self.steps.last().map(|last| last.as_mark().map(|(_, place)| place));
                if said.is_none_or(|place| place == Some(&other)) || self.pending.then {
                    self.refusal = Some(Refusal::Negated);
                }
            }
            Clause::WhereIs(place) => self.asked_about = Some(place),
            Clause::Question => self.is_question = true,
            Clause::Negation => self.refusal = Some(Refusal::Negated),
            Clause::NotNow => _ = self.refusal.get_or_insert(Refusal::NotNow),
            Clause::Chatter => _ = self.refusal.get_or_insert(Refusal::NotUnderstood),
            Clause::Aside => self.asides.extend(texts(tokens)),
            // "The toilet is down the hall" may be a wish or a remark, and its way comes before its goal.
            Clause::Skipped if tokens[0].means(Meaning::Be) && !self.is_request && self.is_only_a_name() => {
                self.postponed = Some(1);
                self.skipped.extend(texts(tokens));
            }
            Clause::Skipped if tokens[0].means(Meaning::SmallWord) => {
                self.pending.is_broken_off = true;
                self.asides.extend(texts(tokens));
            }
            Clause::Skipped => {
                self.has_skipped_spatial |= tokens[0].is_spatial();
                self.skipped.extend(texts(tokens));
            }
        }
    }

    fn is_only_a_name(&self) -> bool {
        matches!(&self.steps[..], [Step::Travel(Travel::Mark(_, place))] if place.is_named())
    }

    fn begin_correction(&mut self, tokens: &[Token]) {
        let is_false_start = self.pending.is_broken_off;
        // "No, wait, ..." is no order to stop.
        self.pending.halt = false;
        if !self.steps.is_empty() && !is_false_start {
            self.pending.correction = true;
        } else if tokens[0].means(Meaning::Negation) && !is_false_start && !self.pending.correction {
            // "No kitchen" and "no, the kitchen" sound alike.
            self.skipped.extend(texts(tokens));
        }
    }

    /// The place of the last step, while the speaker may still be describing it.
    fn open_place(&mut self) -> Option<&mut Place> {
        let is_open = !self.pending.then && !self.pending.request && !self.pending.correction;
        self.steps.last_mut().filter(|_| is_open)?.place_mut()
    }

    fn push_side(&mut self, side: Direction) {
        let is_correction = self.pending.correction;
        match self.open_place() {
            Some(place) if place.side.is_none() => place.side = Some(side),
            _ if is_correction => self.push(vec![Step::turn(side)]),
            _ => self.pending.side = Some(side),
        }
    }

    fn push_bare(&mut self, place: Place) {
        let follows_name = self.open_place().is_some_and(|last| last.is_named());
        let last = self.steps.last().and_then(Step::relation);
        let relation = match place.kind {
            Kind::Named(_) if self.open_place().is_some() && last == Some(Into) => Arrive,
            Kind::Door | Kind::Room | Kind::Any if follows_name && last == Some(To) => Arrive,
            Kind::Door | Kind::Room | Kind::Any | Kind::Corridor | Kind::Turning => Into,
            _ => To,
        };
        self.push(vec![Step::mark(relation, place)]);
    }

    fn keep_out(&mut self, tokens: &[Token]) {
        match self.steps.iter_mut().rfind(|step| **step != Step::STOP) {
            Some(Step::Travel(Travel::Mark(relation @ (To | UpTo | Into | Arrive), _))) => *relation = Until,
            Some(Step::Travel(Travel::Mark(..))) => {}
            _ if tokens[0].means(Meaning::Negation) => self.refusal = Some(Refusal::Negated),
            _ => self.pending.halt = true,
        }
    }

    fn push(&mut self, mut steps: Vec<Step>) {
        if let Some(side) = self.pending.side.take() {
            match steps[0].place_mut().filter(|place| place.side.is_none()) {
                Some(place) => place.side = Some(side),
                None => self.steps.push(Step::turn(side)),
            }
        }
        let relation = steps[0].relation();
        let is_a_spot = matches!(relation, Some(Until | Before | After | Into | Between | Halfway));
        let says_where_to_stop =
            self.pending.halt && (is_a_spot || matches!(steps[0], Step::Travel(Travel::Metres(_))));
        let is_on_the_way = relation == Some(Along) || steps[0] == Step::Travel(Travel::Onward);
        self.pending.halt &= !says_where_to_stop;
        let goes_all_the_way = is_on_the_way && self.pending.all_the_way;
        let is_a_door_there = steps[0].as_mark().is_some_and(|(relation, place)| {
            matches!(relation, Into | Arrive) && !place.is_named() && !matches!(place.ordinal, Some(Ordinal::Nth(_)))
        });
        self.pending.all_the_way &= relation.is_none() && !is_on_the_way || is_a_door_there;
        self.flush();
        if !self.pending.correction {
            let without_then = if self.pending.request { Opening::Verb } else { Opening::Bare };
            let opening = if self.pending.then { Opening::Then } else { without_then };
            self.is_afterthought = opening == Opening::Bare;
            append(&mut self.steps, steps, opening);
        } else if !repair(&mut self.steps, steps) {
            self.refusal.get_or_insert(Refusal::NotUnderstood);
        }
        self.pending = Pending { halt: says_where_to_stop, all_the_way: goes_all_the_way, ..Pending::default() };
        if says_where_to_stop {
            self.flush();
        }
    }

    /// Turns what was left open into steps.
    fn flush(&mut self) {
        if let Some(side) = self.pending.side.take() {
            self.steps.push(Step::turn(side));
        }
        if std::mem::take(&mut self.pending.all_the_way) {
            self.steps.push(Step::mark(To, Place::new(Kind::End)));
        }
        if std::mem::take(&mut self.pending.halt) && self.steps.last() != Some(&Step::STOP) {
            self.steps.push(Step::STOP);
        }
    }

    fn finish(mut self, words: usize) -> (Command, Vec<String>) {
        // "Go left and then to the": the sentence was cut off.
        if self.pending.is_broken_off {
            self.skipped.extend(self.asides.pop());
        }
        let is_unfinished_correction = self.pending.correction && !self.pending.halt;
        if self.is_afterthought {
            attach_afterthought(&mut self.steps);
        }
        self.flush();
        if let Some(count) = self.postponed.filter(|&count| 0 < count && count < self.steps.len()) {
            let later: Vec<Step> = self.steps.drain(..count).filter(|step| *step != Step::STOP).collect();
            append(&mut self.steps, later, Opening::Then);
        }
        while self.steps.len() > 1 && self.steps[0] == Step::STOP {
            self.steps.remove(0);
        }
        // "Halfway down, take the door on the left" is too rough a place to count from.
        if self.steps.windows(2).any(|pair| pair[0].relation() == Some(Halfway) && pair[1] != Step::STOP) {
            self.refusal.get_or_insert(Refusal::NotUnderstood);
        }
        let is_vague = |step: &Step| match step.as_mark() {
            Some((relation, place)) => relation == Arrive && place.ordinal.is_none() && place.links.is_empty(),
            None => matches!(step, Step::Act(Action::MaybeTurn(_))),
        };
        let mut places = self.steps.iter().filter_map(Step::as_mark).map(|(_, place)| place);
        let names_a_place = places.any(|place| place.is_named() && place.unknown_name().is_none());
        let is_idle_talk = !self.is_request && (!self.asides.is_empty() || !self.skipped.is_empty());
        let is_mostly_noise = if names_a_place {
            self.skipped.len() > SPARE_WORDS + words / WORDS_PER_SPARE_WORD
        } else {
            is_idle_talk || self.skipped.len() * 2 > words
        };
        if is_idle_talk && self.skipped.is_empty() {
            self.skipped = std::mem::take(&mut self.asides);
        }
        // "Right then", and "there is a fridge in the kitchen".
        let is_remark = !self.is_request
            && (self.ends_idly && matches!(self.steps[..], [Step::Act(_)])
                || self.steps.first().is_some_and(|first| first.as_mark().is_some() && is_vague(first)));
        let command = match (self.refusal, self.asked_about) {
            _ if self.steps == [Step::STOP] => Command::Stop,
            (Some(Refusal::Negated), _) => Command::Refused(Refusal::Negated),
            (_, Some(place)) if self.steps.is_empty() => Command::WhereIs(place),
            (_, Some(_)) => Command::Question,
            _ if self.is_question => Command::Question,
            (Some(refusal), _) => Command::Refused(refusal),
            _ if is_unfinished_correction => Command::Refused(Refusal::Negated),
            _ if is_mostly_noise || is_remark || self.steps.iter().all(is_vague) => {
                Command::Refused(Refusal::NotUnderstood)
            }
            _ => Command::Route(Crd::from_steps(self.steps)),
        };
        (command, self.skipped)
    }
}

/// Whether the last clause calls for more.
pub fn is_unfinished(clauses: &[(Clause, &[Token])]) -> bool {
    let lacks_side = |place: &Place| {
        place.kind.has_a_side() && place.ordinal.is_some() && place.side.is_none() && place.links.is_empty()
    };
    clauses.last().is_none_or(|(clause, tokens)| match clause {
        Clause::Request | Clause::Then | Clause::Correction | Clause::Negation => true,
        Clause::Lead => {
            clauses.iter().all(|(clause, _)| !matches!(clause, Clause::Steps(_) | Clause::Bare(_)))
                || tokens[0].means_any(&[Meaning::SideLead, Meaning::Subject])
        }
        Clause::Skipped => !tokens[0].is_strange,
        Clause::Bare(place) => lacks_side(place),
        // "At the lift" still lacks what to do there.
        Clause::Steps(steps) => matches!(steps.last().and_then(Step::as_mark), Some((relation, place))
    if lacks_side(place) || clauses.len() == 1 && relation == Until),
        _ => false,
    })
}
