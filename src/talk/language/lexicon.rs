//! Words by meaning, read from `lexicon/`.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Deserialize;

use super::cries::Cries;
use super::heard::Expecting;
use super::meaning::Meaning;
use super::patterns::{Patterns, begins_with, expand, is_made_of};
use super::words::{plain_words, split_words, texts};
use crate::base::LABELS;

/// In letters.
const SHORTEST_STEM: usize = 3;

#[derive(Deserialize)]
struct File {
    meanings: BTreeMap<Meaning, Vec<String>>,
    descriptions: BTreeMap<Meaning, Vec<String>>,
    conversation: BTreeMap<Meaning, Vec<String>>,
    times: BTreeMap<String, f64>,
    numbers: BTreeMap<String, f64>,
    amounts: BTreeMap<String, f64>,
    ordinals: BTreeMap<String, f64>,
    stop_words: BTreeMap<String, f64>,
    labels: BTreeMap<String, f64>,
    lengths: BTreeMap<String, f64>,
    durations: BTreeMap<String, f64>,
    names: Names,
    #[serde(flatten)]
    lists: Lexicon,
}

#[derive(Deserialize)]
struct SoundsLike {
    whoa: Vec<String>,
    ow: Patterns,
}

#[derive(Deserialize)]
struct BareAnswers {
    beside_yes: Patterns,
    beside_label: Patterns,
}

#[derive(Deserialize)]
struct Expected {
    confirming: Vec<Vec<String>>,
    driving: Vec<Vec<String>>,
}

#[derive(Deserialize)]
struct Names {
    alike: Vec<Vec<String>>,
    endings: Vec<[String; 2]>,
}

#[derive(Deserialize)]
pub struct Stairs {
    pub(super) flights: Patterns,
    pub(super) steps: Patterns,
    pub(super) taking: Patterns,
    pub(super) up_or_down: Patterns,
    pub(super) level: Patterns,
    pub(super) between: Patterns,
    pub(super) taking_them: Patterns,
    pub(super) taking_them_last: Patterns,
    pub(super) other_floor: Patterns,
}

impl Stairs {
    /// The phrases that a recogniser must be able to write, lest they be bent into a route.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        [&self.flights, &self.up_or_down, &self.other_floor].into_iter().flat_map(Patterns::texts)
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub words: Vec<String>,
    /// As it is written, for generating sentences.
    pub text: String,
    pub meaning: Meaning,
    pub value: f64,
}

#[derive(Deserialize)]
pub struct Lexicon {
    #[serde(skip)]
    entries: Vec<Entry>,
    #[serde(skip)]
    by_first_word: HashMap<String, Vec<usize>>,
    #[serde(skip)]
    vocabulary: HashSet<String>,
    misheard: HashMap<String, String>,
    keyboard: Vec<String>,
    expected: Expected,
    pub cries: Cries,
    pub stairs: Stairs,
    sounds_like: SoundsLike,
    bare_answers: BareAnswers,
    #[serde(skip)]
    pub alike_names: Vec<Vec<String>>,
    #[serde(skip)]
    endings: Vec<[String; 2]>,
}

impl Lexicon {
    pub fn parse(text: &str) -> Result<Self, toml::de::Error> {
        let file: File = toml::from_str(text)?;
        let lists = file.meanings.into_iter().chain(file.descriptions).chain(file.conversation);
        let plain =
            lists.flat_map(|(meaning, patterns)| patterns.into_iter().map(move |pattern| (pattern, meaning, 0.0)));
        let tables = [
            (Meaning::Number, file.numbers),
            (Meaning::Times, file.times),
            (Meaning::Amount, file.amounts),
            (Meaning::Nth, file.ordinals),
            (Meaning::StopWord, file.stop_words),
            (Meaning::Label, file.labels),
            (Meaning::Length, file.lengths),
            (Meaning::Duration, file.durations),
        ];
        let valued = tables
            .into_iter()
            .flat_map(|(meaning, table)| table.into_iter().map(move |(pattern, value)| (pattern, meaning, value)));
        let mut lexicon = Self { alike_names: file.names.alike, endings: file.names.endings, ..file.lists };
        for (pattern, meaning, value) in plain.chain(valued) {
            for text in expand(&pattern) {
                let words = plain_words(&text);
                lexicon.by_first_word.entry(words[0].clone()).or_default().push(lexicon.entries.len());
                lexicon.vocabulary.extend(words.clone());
                lexicon.entries.push(Entry { words, text, meaning, value });
            }
        }
        Ok(lexicon)
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn phrases(&self, meaning: Meaning) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.meaning == meaning)
    }

    pub fn stop_words(&self) -> impl Iterator<Item = &Entry> {
        self.phrases(Meaning::StopWord)
    }

    pub fn is_stop_word(&self, word: &str) -> bool {
        self.stop_words().any(|entry| entry.text == word)
    }

    /// Whether a typed text holds a stop word or a cry.
    pub fn stops_a_ride(&self, text: &str) -> bool {
        plain_words(text).iter().any(|word| self.is_stop_word(word)) || self.cries.find(text).is_some()
    }

    /// Whether a recogniser's text holds "whoa, whoa", however that is spelt.
    pub fn sounds_like_whoa_whoa(&self, text: &str) -> bool {
        let words =
            text.split(|letter: char| !letter.is_alphabetic() && letter != '\'').filter(|word| !word.is_empty());
        let is_whoa: Vec<bool> = words.map(|word| self.sounds_like.whoa.contains(&word.to_lowercase())).collect();
        is_whoa.windows(2).any(|pair| pair == [true, true])
    }

    /// Whether a recogniser's whole text may be "ow!".
    pub fn sounds_like_ow(&self, text: &str) -> bool {
        let words = split_words(text);
        !words.is_empty() && is_made_of(&texts(&words), |rest| self.sounds_like.ow.opening(rest))
    }

    /// Whether a text is a yes, a "go on" or a label, and no more than that: not "hi Charlie".
    pub fn is_bare_answer(&self, text: &str) -> bool {
        let words = split_words(text);
        let is_only = |meanings: &[Meaning], beside: &Patterns| {
            let mut has_answer = false;
            let is_whole = is_made_of(&texts(&words), |rest| {
                let answers = self.matches(rest).filter(|entry| meanings.contains(&entry.meaning));
                let answer = answers.map(|entry| entry.words.len()).max();
                has_answer |= answer.is_some();
                answer.or_else(|| beside.opening(rest))
            });
            is_whole && has_answer
        };
        is_only(&[Meaning::Yes, Meaning::Resume], &self.bare_answers.beside_yes)
            || is_only(&[Meaning::Label], &self.bare_answers.beside_label)
    }

    /// The plainest word for stopping.
    pub fn stop(&self) -> &str {
        self.phrases(Meaning::Halt).next().map_or("", |entry| &entry.text)
    }

    pub fn number(&self, count: usize) -> Option<&str> {
        self.phrases(Meaning::Number)
            .find(|entry| entry.value == count as f64 && count < 100)
            .map(|entry| entry.text.as_str())
    }

    /// The spellings of a label of the ways on offer.
    pub fn label(&self, label: usize) -> Vec<String> {
        self.phrases(Meaning::Label)
            .filter(|entry| entry.value == label as f64)
            .map(|entry| entry.text.clone())
            .collect()
    }

    /// The short answers that are likely now, each with its spellings.
    pub fn short_answers(&self, expecting: Expecting) -> Vec<Vec<String>> {
        match expecting {
            Expecting::Idle => Vec::new(),
            Expecting::Confirming => self.expected.confirming.clone(),
            Expecting::Driving => self.expected.driving.clone(),
            Expecting::Offering => {
                (0..LABELS).map(|label| self.label(label)).chain(self.expected.driving.clone()).collect()
            }
        }
    }

    /// The entries that `words` begins with.
    pub fn matches<'a>(&'a self, words: &'a [&str]) -> impl Iterator<Item = &'a Entry> {
        let candidates = words.first().and_then(|&first| self.by_first_word.get(first)).into_iter().flatten();
        candidates.map(|&index| &self.entries[index]).filter(|entry| begins_with(words, &entry.words))
    }

    pub fn means(&self, words: &[&str], meaning: Meaning) -> bool {
        self.matches(words).any(|entry| entry.meaning == meaning)
    }

    /// Whether a word means something by itself.
    pub fn stands_alone(&self, word: &str) -> bool {
        self.matches(&[word])
            .any(|entry| !matches!(entry.meaning, Meaning::RoomType | Meaning::Label) && !entry.meaning.is_extra())
    }

    /// "The kitchen", but "my room", "Anna's room" and "room 12".
    pub fn takes_article(&self, name: &str) -> bool {
        let words = plain_words(name);
        let is_determined = words.first().is_some_and(|first| self.means(&[first], Meaning::Determiner));
        let is_numbered = words.last().is_some_and(|last| self.means(&[last], Meaning::Number));
        let is_owned = name.split(' ').next().is_some_and(|first| first.chars().rev().nth(1) == Some('\''));
        !is_determined && !is_numbered && !is_owned && !name.ends_with(|letter: char| letter.is_ascii_digit())
    }

    /// Whether a word is another with an ending: "grassy", "butterflies".
    pub fn is_inflection(&self, word: &str, of: &str) -> bool {
        let fits = |[plain, inflected]: &[String; 2]| {
            word.strip_suffix(inflected)
                .is_some_and(|stem| stem.len() >= SHORTEST_STEM && of.strip_suffix(plain) == Some(stem))
        };
        self.endings.iter().any(fits)
    }

    pub fn knows(&self, word: &str) -> bool {
        self.vocabulary.contains(word)
    }

    /// The lexicon's own copy of a word that it knows.
    pub fn word(&self, word: &str) -> Option<&str> {
        self.vocabulary.get(word).map(String::as_str)
    }

    /// Whether a word is written with an apostrophe.
    pub fn is_contraction(&self, word: &str) -> bool {
        let mut written = self.entries.iter().flat_map(|entry| entry.text.split(' '));
        written.any(|text| text.contains('\'') && text.replace('\'', "") == word)
    }

    pub fn homophone(&self, word: &str) -> Option<&str> {
        self.misheard.get(word).map(String::as_str)
    }

    pub fn are_neighbouring_keys(&self, a: char, b: char) -> bool {
        self.keyboard.iter().any(|row| row.contains(&format!("{a}{b}")) || row.contains(&format!("{b}{a}")))
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;
    use crate::talk::language::{Control, Locale};

    #[test]
    fn every_meaning_has_words() {
        for meaning in Meaning::iter().chain(Control::iter().map(Meaning::Control)) {
            assert!(Locale::english().lexicon.phrases(meaning).next().is_some(), "{meaning:?}");
        }
    }
}
