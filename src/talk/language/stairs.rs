//! Tells a wish to take stairs from stairs that are only a landmark.

use serde::Deserialize;

use super::lexicon::Lexicon;
use super::meaning::Meaning;
use super::names::Names;
use super::patterns::Patterns;
use super::words::{Word, texts};

/// As in "down the first short flight of stairs".
const MOST_WORDS_BETWEEN: usize = 5;

#[derive(Deserialize)]
pub struct Stairs {
    flights: Patterns,
    steps: Patterns,
    taking: Patterns,
    up_or_down: Patterns,
    level: Patterns,
    between: Patterns,
    taking_them: Patterns,
    taking_them_last: Patterns,
    other_floor: Patterns,
}

impl Stairs {
    /// The phrases that a recogniser must be able to write, lest they be bent into a route.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        [&self.flights, &self.up_or_down, &self.other_floor].into_iter().flat_map(Patterns::texts)
    }

    pub(super) fn are_taken(&self, words: &[Word], lexicon: &Lexicon, names: &Names) -> bool {
        let texts = texts(words);
        let (mut at, mut are_named) = (0, false);
        while at < texts.len() {
            let (rest, clause) =
                (&texts[at..], 1 + words[at + 1..].iter().take_while(|word| !word.after_pause).count());
            let takes_them = self.taking_them.opening(rest).is_some()
                || self.taking_them_last.opening(rest).is_some_and(|length| length == clause);
            // "The upstairs lounge" may be a place on this very map.
            let is_in_a_name = (at.saturating_sub(2)..=at).any(|start| {
                names.exact_length(&texts[start..]).is_some_and(|length| length > 1 && start + length > at)
            });
            if are_named && takes_them
                || !is_in_a_name && self.other_floor.opening(rest).is_some()
                || self.opens_with_taking(&rest[..clause], lexicon, names)
            {
                return true;
            }
            are_named |= self.flights.opening(rest).is_some()
                || means(lexicon, rest, Meaning::Definite) && self.steps.opening(&rest[1..]).is_some();
            at += self
                .level
                .opening(rest)
                .filter(|&length| !means(lexicon, &rest[length..], Meaning::Definite))
                .unwrap_or(1);
        }
        false
    }

    fn opens_with_taking(&self, words: &[&str], lexicon: &Lexicon, names: &Names) -> bool {
        let climbs = self.up_or_down.opening(words);
        let Some(verb) = climbs.or(self.taking.opening(words)) else { return false };
        let is_particular =
            means(lexicon, &words[verb..], Meaning::Determiner) && !means(lexicon, &words[verb..], Meaning::Article);
        for at in (verb..words.len()).take(MOST_WORDS_BETWEEN + 1) {
            let rest = &words[at..];
            if self.flights.opening(rest).is_some() {
                // In "take a left stairs are on your right", they are only seen.
                let is_a_turn =
                    [Meaning::Left, Meaning::Right].iter().any(|&side| means(lexicon, &words[at - 1..], side));
                return is_particular || !is_a_turn;
            } else if self.steps.opening(rest).is_some() {
                return is_particular || climbs.is_some();
            }
            let describes = [Meaning::Determiner, Meaning::Plain, Meaning::Nth, Meaning::Number, Meaning::Filler]
                .iter()
                .any(|&meaning| means(lexicon, rest, meaning));
            let is_strange = !lexicon.knows(rest[0]) && names.exact_length(&rest[..1]).is_none();
            if !describes && !is_strange && self.between.opening(rest).is_none() {
                break;
            }
        }
        false
    }
}

fn means(lexicon: &Lexicon, words: &[&str], meaning: Meaning) -> bool {
    lexicon.matches(words).any(|entry| entry.meaning == meaning)
}
