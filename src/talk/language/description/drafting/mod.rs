//! Gathers cues into actions. A verb begins an action, and a preposition sets the role of the things after it.

mod prepositions;
mod state;
mod verbs;

pub use state::Drafting;

use super::draft::{Draft, Verb};
use crate::talk::language::actions::{Condition, Description, Manner, Role, SpatialAction, Thing};
use crate::talk::language::crd::{Kind, Link, Place, Step, Travel};
use crate::talk::language::grammar::Cue;
use crate::talk::language::meaning::Meaning;
use crate::talk::language::tokens::Token;

/// How many actions back "you have gone too far" can reach.
const TOO_FAR_REACH: usize = 4;

fn texts(tokens: &[Token]) -> Vec<String> {
    tokens.iter().map(|token| token.as_said.clone()).collect()
}

fn may_lead_to_a_thing(cue: &Cue) -> bool {
    use Cue::*;
    matches!(cue, Thing(..) | Idle | Skipped | Unknown | In | At | Be | See | Negation | Correction)
}

impl Drafting {
    pub fn add(&mut self, cue: Cue, tokens: &[Token], next: Option<&Cue>) {
        if tokens[0].begins_sentence && !tokens[0].means(Meaning::Correction) {
            self.end_sentence();
        }
        if tokens[0].after_pause || matches!(cue, Cue::Then) {
            self.end_clause();
        }
        let is_negated = !self.negation.is_empty();
        self.is_forbidden |= is_negated && !may_lead_to_a_thing(&cue);
        if self.is_forbidden {
            return self.negation.extend(texts(tokens).into_iter().filter(|_| is_negated));
        }
        if !self.correction.is_empty() && !matches!(cue, Cue::Idle | Cue::Correction) {
            let correction = std::mem::take(&mut self.correction);
            if self.draft.as_mut().is_some_and(|draft| draft.correct(&cue)) {
                return;
            }
            self.description.doubts.extend(correction);
        }
        let is_silent = matches!(cue, Cue::Idle | Cue::Skipped | Cue::Unknown | Cue::And | Cue::Then);
        match cue {
            Cue::Idle => {}
            Cue::Unknown => self.description.unknown_names.push(texts(&tokens[1..]).join(" ")),
            Cue::Skipped if tokens[0].is_spatial() || !tokens[0].phrases.is_empty() => {
                self.description.doubts.extend(texts(tokens))
            }
            Cue::Skipped => self.description.skipped.extend(texts(tokens)),
            // "Three blocks, or until the lift" says one thing twice.
            Cue::Or if matches!(next, Some(Cue::Until | Cue::To)) => {}
            Cue::Or | Cue::Doubt => self.description.doubts.extend(texts(tokens)),
            Cue::Correction | Cue::Negation
                if tokens[0].means(Meaning::Correction) && !matches!(next, Some(Cue::Thing(..))) =>
            {
                self.correction.extend(texts(tokens))
            }
            Cue::Correction => self.description.doubts.extend(texts(tokens)),
            Cue::Negation => self.negation = texts(tokens),
            Cue::And => {
                self.is_after_break |= !self.is(Draft::awaits_thing);
                self.draft.iter_mut().for_each(Draft::begin_conjunct);
            }
            Cue::Choice(side) => self.add_choice(side, next),
            Cue::Winding => self.as_travel(Manner::Told).course.is_winding = true,
            Cue::Passing => self.add_role(&Cue::Passing),
            Cue::Then | Cue::Halt => self.close(),
            Cue::If => {
                self.close();
                self.supposition = Some((texts(tokens), self.description.actions.len()));
            }
            Cue::TooFar => self.went_too_far(tokens),
            Cue::Literal(steps) => {
                self.draft.take_if(|draft| draft.is_bare_travel());
                self.close();
                self.description.actions.extend(steps.into_iter().map(SpatialAction::Literal));
            }
            Cue::Thing(thing, ordinal) => {
                let is_stating = |draft: &Draft| draft.verb == Verb::Note || draft.is_facing() || draft.is_subordinate;
                // Only a statement can say that a thing is not there.
                let is_denied = !self.negation.is_empty() && self.is(is_stating);
                self.negation.retain(|_| !is_denied);
                let takes_it = |draft: &Draft| is_stating(draft) || draft.course.manner == Manner::Implied;
                if self.is_after_break && matches!(next, Some(Cue::Be | Cue::Goal)) && !self.is(takes_it) {
                    self.close();
                }
                self.current().add_thing(thing, ordinal, is_denied);
            }
            Cue::It => self.add_pronoun(tokens[0].means(Meaning::Here)),
            Cue::Direction(side) => self.add_direction(side, &cue),
            Cue::Sides(sides) => self.add_sides(sides),
            Cue::Blocks(count) => {
                // A step is a block to some, and a stride to others.
                let lengths = tokens.iter().filter(|token| token.means(Meaning::Length));
                self.description.doubts.extend(lengths.map(|token| token.text.clone()));
                self.add_blocks(count, next);
            }
            Cue::Count(count) if self.add_count(count, next) => {}
            Cue::Count(_) => self.description.skipped.extend(texts(tokens)),
            Cue::Be | Cue::See | Cue::Goal | Cue::With => self.add_statement(&cue),
            Cue::To | Cue::Until | Cue::At | Cue::Arriving | Cue::Reach => self.add_limit(&cue),
            Cue::In | Cue::After | Cue::Before | Cue::Role(_) => self.add_role(&cue),
            verb => self.add_verb(verb),
        }
        self.is_after_break &= is_silent;
    }

    fn end_clause(&mut self) {
        self.description.doubts.append(&mut self.negation);
        (self.is_after_break, self.is_forbidden) = (true, false);
        self.draft.iter_mut().for_each(Draft::end_phrase);
    }

    fn end_sentence(&mut self) {
        self.end_clause();
        self.close();
        // "If the lift is on your left, you are there" is evidence; any other "if" is a condition on the ride.
        if let Some((words, from)) = self.supposition.take() {
            let is_evidence = |action: &SpatialAction| match action {
                SpatialAction::Travel(course) => course.manner != Manner::Told,
                other => matches!(other, SpatialAction::Annotate(_)),
            };
            let supposed = &self.description.actions[from..];
            if !supposed.iter().all(is_evidence) || supposed.iter().all(|action| action.conditions().is_empty()) {
                self.description.doubts.extend(words);
            }
        }
    }

    /// What was supposed just before marks the limit of the travel before that.
    fn went_too_far(&mut self, tokens: &[Token]) {
        self.close();
        let Some((_, from)) = self.supposition.take() else { return self.description.doubts.extend(texts(tokens)) };
        let supposed = self.description.actions.split_off(from);
        let things = supposed.iter().flat_map(SpatialAction::conditions).map(|condition| &condition.thing);
        let mut limits = things.filter(|thing| !thing.is_vague());
        let is_a_move =
            |action: &&mut SpatialAction| matches!(action, SpatialAction::Travel(_) | SpatialAction::Literal(_));
        let last_move = self.description.actions.iter_mut().rev().take(TOO_FAR_REACH).find(is_a_move);
        match (last_move, limits.next_back()) {
            (Some(SpatialAction::Travel(course)), Some(limit)) => {
                course.conditions.push(Condition::new(Role::NotReached, limit.clone()))
            }
            (Some(SpatialAction::Literal(Step::Travel(Travel::Mark(_, place)))), Some(Thing::Landmark(name)))
                if place.links.is_empty() =>
            {
                place.links.push((Link::ShortOf, Place::new(Kind::Named(name.clone()))));
            }
            _ => self.description.skipped.extend(texts(tokens)),
        }
        self.description.is_descriptive = true;
    }

    pub fn finish(mut self) -> Description {
        self.end_sentence();
        self.description.doubts.append(&mut self.correction);
        self.description
    }
}
