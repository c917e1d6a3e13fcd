//! Mends slips of the finger: letters swapped, doubled, left out or wrong, and words split or run together.
//!
//! Invariant: a stop word is never changed, and what may be an ordinary word is only ever guessed at.

use std::cmp::Ordering;

use super::lexicon::{Entry, Lexicon};
use super::meaning::Meaning::*;
use super::names::{Names, PLAUSIBLE, SYNONYM};
use super::tokens::{Vocabulary, WORDS_AHEAD};
use super::words::{Word, texts};

/// In letters. The shorter a word, the more others are one slip away from it.
const SHORTEST_WITH_A_LETTER_LOST: usize = 3;
const SHORTEST_WITH_A_STRAY_LETTER: usize = 4;
const SHORTEST_WITH_ANY_WRONG_LETTER: usize = 5;
const SHORTEST_SURE: usize = 7;
const SHORTEST_RUN_TOGETHER: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Mending {
    Sure,
    /// What was typed may be a word in its own right: "thirsty" is one slip from "thirty".
    Guessed,
}

/// The commonest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    Swapped,
    Doubled,
    LeftOut,
    Stray,
}

/// What takes the place of so many words.
struct Mend<'a> {
    replaced: usize,
    words: Vec<&'a str>,
    mending: Mending,
}

/// Makes the mends that are no bolder than `boldest`. Gives what it guessed at, as that was typed.
pub fn mend_spelling(words: &mut Vec<Word>, vocabulary: &Vocabulary, boldest: Mending) -> Vec<String> {
    let (mut guessed, mut at) = (Vec::new(), 0);
    while at < words.len() {
        let ahead = texts(&words[at..words.len().min(at + WORDS_AHEAD)]);
        if let Some(length) = vocabulary.names.exact_length(&ahead).or_else(|| vocabulary.looks.exact_length(&ahead)) {
            at += length;
            continue;
        }
        let mend = homophone(&ahead, vocabulary.lexicon)
            .or_else(|| joined(&words[at..], vocabulary))
            .or_else(|| misspelt(&words[..at], ahead[0], vocabulary));
        let Some(Mend { replaced, words: meant, mending }) = mend.filter(|mend| mend.mending <= boldest) else {
            at += 1;
            continue;
        };
        let typed = ahead[..replaced].join(" ");
        let mut mended: Vec<Word> = meant.iter().map(|&text| Word { text: text.into(), ..Word::default() }).collect();
        let as_said = words[at].as_said.clone().filter(|_| replaced == 1).or_else(|| Some(typed.clone()));
        mended[0] = Word { text: meant[0].into(), as_said, ..words[at] };
        guessed.extend((mending == Mending::Guessed).then_some(typed));
        let count = mended.len();
        words.splice(at..at + replaced, mended);
        at += count;
    }
    guessed
}

fn is_unknown(word: &str, lexicon: &Lexicon) -> bool {
    !lexicon.knows(word)
        && word.chars().all(char::is_alphabetic)
        && !lexicon.alike_names.iter().flatten().any(|name| name == word)
}

fn is_like_a_name(word: &str, Vocabulary { names, looks, .. }: &Vocabulary) -> bool {
    let likeness = |names: &Names| names.find(&[word]).map_or(0.0, |(_, name)| name.score());
    likeness(names) >= PLAUSIBLE || likeness(looks) >= SYNONYM
}

fn homophone<'a>(words: &[&str], lexicon: &'a Lexicon) -> Option<Mend<'a>> {
    let meant = lexicon.homophone(words[0])?;
    let begins_phrase = lexicon.matches(words).any(|entry| entry.words.len() > 1);
    (!begins_phrase).then(|| Mend { replaced: 1, words: vec![meant], mending: Mending::Sure })
}

/// "Corri dor", "it s".
fn joined(words: &[Word], vocabulary: &Vocabulary) -> Option<Mend<'static>> {
    let ([first, second, ..], lexicon) = (words, vocabulary.lexicon) else { return None };
    let parts = [first.text.as_str(), &second.text];
    let whole = lexicon.word(&parts.concat()).filter(|_| !second.after_pause)?;
    let is_a_scrap = |part: &&str| is_unknown(part, lexicon) && !is_like_a_name(part, vocabulary);
    if parts.iter().any(|part| lexicon.is_stop_word(part)) || !parts.iter().any(is_a_scrap) {
        return None;
    }
    let is_contraction = lexicon.is_contraction(whole) && lexicon.knows(parts[0]);
    let is_sure = is_contraction || whole.len() >= SHORTEST_SURE || lexicon.is_stop_word(whole);
    Some(Mend { replaced: 2, words: vec![whole], mending: if is_sure { Mending::Sure } else { Mending::Guessed } })
}

fn misspelt<'a>(before: &[Word], word: &'a str, vocabulary: &Vocabulary) -> Option<Mend<'a>> {
    let lexicon = vocabulary.lexicon;
    if !is_unknown(word, lexicon) {
        return None;
    }
    let is_a_noun = before.last().is_some_and(|last| lexicon.means(&[&last.text], Determiner));
    let mut slips = slips(word, is_a_noun, lexicon);
    if is_like_a_name(word, vocabulary) {
        // "Lefft" sounds like "lift".
        slips.retain(|(slip, _)| *slip <= Slip::Doubled);
        return respelt(word, &slips, lexicon).map(|mend| Mend { mending: Mending::Guessed, ..mend });
    }
    let is_part = |part: &str| {
        part.len() >= SHORTEST_RUN_TOGETHER
            && (lexicon.matches(&[part]).next().is_some() || vocabulary.names.exact_length(&[part]).is_some())
    };
    let splits = word.char_indices().map(|(at, _)| <[&str; 2]>::from(word.split_at(at)));
    let is_a_phrase = |parts: &[&str; 2]| lexicon.matches(parts).any(|entry| entry.words.len() == parts.len());
    let splits: Vec<_> = splits.filter(|parts| parts.iter().copied().all(is_part) || is_a_phrase(parts)).collect();
    let split = |parts: &[&'a str; 2]| Mend { replaced: 1, words: parts.to_vec(), mending: Mending::Guessed };
    let with_a_stop = splits.iter().find(|parts| !is_a_noun && parts.iter().any(|part| lexicon.is_stop_word(part)));
    let only = splits.first().filter(|_| splits.len() == 1 && slips.is_empty());
    with_a_stop.or(only).map(split).or_else(|| respelt(word, &slips, lexicon))
}

/// The route words that `word` is one slip away from. "The shop" is no order to stop.
fn slips<'a>(word: &str, is_a_noun: bool, lexicon: &'a Lexicon) -> Vec<(Slip, &'a Entry)> {
    let is_route_word = |entry: &&Entry| {
        entry.words.len() == 1
            && entry.words[0].len().abs_diff(word.len()) <= 1
            && !matches!(entry.meaning, Chatter | Filler | Label)
    };
    let slips = lexicon.entries().iter().filter(is_route_word);
    let slips = slips.filter_map(|entry| Some((slip(&entry.words[0], word, lexicon)?, entry)));
    let is_far_fetched = |entry: &Entry| {
        let says_little = matches!(entry.meaning, Plain | Idle | Lead | SmallWord);
        says_little && word.len() < SHORTEST_WITH_ANY_WRONG_LETTER || is_a_noun && lexicon.is_stop_word(&entry.text)
    };
    slips.filter(|(slip, entry)| *slip <= Slip::Doubled || !is_far_fetched(entry)).collect()
}

/// The word of the likeliest slips, if they all mean the same. A stop word wins over any other.
fn respelt<'a>(word: &str, slips: &[(Slip, &'a Entry)], lexicon: &Lexicon) -> Option<Mend<'a>> {
    let stop = slips.iter().find(|(_, entry)| entry.meaning == StopWord);
    let &(slip, best) = slips.iter().min_by_key(|(slip, _)| *slip)?;
    let rivals = || slips.iter().filter(|(other, _)| *other == slip).map(|(_, entry)| entry);
    let means_the_same = |rival: &&Entry| {
        rivals().any(|entry| entry.words == rival.words && (entry.meaning, entry.value) == (best.meaning, best.value))
    };
    let (slip, meant) = match stop {
        Some(&(slip, entry)) => (slip, entry.words[0].as_str()),
        None => (slip, rivals().all(means_the_same).then_some(best.words[0].as_str())?),
    };
    let is_harmless = stop.is_some() || lexicon.means(&[meant], Definite);
    let is_sure = slip == Slip::Swapped && is_harmless || slip != Slip::Stray && word.len() >= SHORTEST_SURE;
    Some(Mend { replaced: 1, words: vec![meant], mending: if is_sure { Mending::Sure } else { Mending::Guessed } })
}

fn slip(meant: &str, typed: &str, lexicon: &Lexicon) -> Option<Slip> {
    if strsim::osa_distance(meant, typed) != 1 {
        return None;
    }
    let (meant, typed): (Vec<char>, Vec<char>) = (meant.chars().collect(), typed.chars().collect());
    let at = meant.iter().zip(&typed).take_while(|(a, b)| a == b).count();
    let (slip, is_likely) = match typed.len().cmp(&meant.len()) {
        Ordering::Less => (Slip::LeftOut, at > 0 && typed.len() >= SHORTEST_WITH_A_LETTER_LOST),
        Ordering::Greater if at > 0 && typed[at] == typed[at - 1] => (Slip::Doubled, meant.len() > 1),
        Ordering::Greater => (Slip::Stray, at > 0 && meant.len() >= SHORTEST_WITH_A_STRAY_LETTER),
        Ordering::Equal if meant[at + 1..] != typed[at + 1..] => (Slip::Swapped, true),
        Ordering::Equal => {
            // Another first or last letter mostly makes another word: "light" is not "right", nor "closed" "closer".
            let is_inner = (1..typed.len() - 1).contains(&at) && typed.len() >= SHORTEST_WITH_ANY_WRONG_LETTER;
            let is_next_key = lexicon.are_neighbouring_keys(meant[at], typed[at]);
            (Slip::Stray, is_inner || is_next_key && typed.len() >= SHORTEST_WITH_A_STRAY_LETTER)
        }
    };
    is_likely.then_some(slip)
}
