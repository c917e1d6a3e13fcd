//! Tells a wish to take stairs from stairs that are only a landmark.

use super::lexicon::Lexicon;
use super::meaning::Meaning;
use super::names::Names;
use super::words::{Word, texts};

/// As in "down the first short flight of stairs".
const MOST_WORDS_BETWEEN: usize = 5;

pub fn are_taken(words: &[Word], lexicon: &Lexicon, names: &Names) -> bool {
    let (texts, stairs) = (texts(words), &lexicon.stairs);
    let (mut at, mut are_named) = (0, false);
    while at < texts.len() {
        let (rest, clause) = (&texts[at..], 1 + words[at + 1..].iter().take_while(|word| !word.after_pause).count());
        let takes_them = stairs.taking_them.opening(rest).is_some()
            || stairs.taking_them_last.opening(rest).is_some_and(|length| length == clause);
        // "The upstairs lounge" may be a place on this very map.
        let is_in_a_name = (at.saturating_sub(2)..=at)
            .any(|start| names.exact_length(&texts[start..]).is_some_and(|length| length > 1 && start + length > at));
        if are_named && takes_them
            || !is_in_a_name && stairs.other_floor.opening(rest).is_some()
            || opens_with_taking(&rest[..clause], lexicon, names)
        {
            return true;
        }
        are_named |= stairs.flights.opening(rest).is_some()
            || lexicon.means(rest, Meaning::Definite) && stairs.steps.opening(&rest[1..]).is_some();
        at += stairs
            .level
            .opening(rest)
            .filter(|&length| !lexicon.means(&rest[length..], Meaning::Definite))
            .unwrap_or(1);
    }
    false
}

fn opens_with_taking(words: &[&str], lexicon: &Lexicon, names: &Names) -> bool {
    let stairs = &lexicon.stairs;
    let climbs = stairs.up_or_down.opening(words);
    let Some(verb) = climbs.or(stairs.taking.opening(words)) else { return false };
    let is_particular =
        lexicon.means(&words[verb..], Meaning::Determiner) && !lexicon.means(&words[verb..], Meaning::Article);
    for at in (verb..words.len()).take(MOST_WORDS_BETWEEN + 1) {
        let rest = &words[at..];
        if stairs.flights.opening(rest).is_some() {
            // In "take a left stairs are on your right", they are only seen.
            let is_a_turn = [Meaning::Left, Meaning::Right].iter().any(|&side| lexicon.means(&words[at - 1..], side));
            return is_particular || !is_a_turn;
        } else if stairs.steps.opening(rest).is_some() {
            return is_particular || climbs.is_some();
        }
        let describes = [Meaning::Determiner, Meaning::Plain, Meaning::Nth, Meaning::Number, Meaning::Filler]
            .iter()
            .any(|&meaning| lexicon.means(rest, meaning));
        let is_strange = !lexicon.knows(rest[0]) && names.exact_length(&rest[..1]).is_none();
        if !describes && !is_strange && stairs.between.opening(rest).is_none() {
            break;
        }
    }
    false
}
