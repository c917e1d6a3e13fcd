//! Lists of phrases that are looked for in plain words, past the parser.

use serde::Deserialize;

use super::words::plain_words;

#[derive(Deserialize)]
#[serde(from = "Vec<String>")]
pub struct Patterns {
    texts: Vec<String>,
    words: Vec<Vec<String>>,
}

impl From<Vec<String>> for Patterns {
    fn from(patterns: Vec<String>) -> Self {
        let texts: Vec<String> = patterns.iter().flat_map(|pattern| expand(pattern)).collect();
        Self { words: texts.iter().map(|text| plain_words(text)).collect(), texts }
    }
}

impl Patterns {
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(String::as_str)
    }

    /// The length of the longest phrase that `words` begins with.
    pub fn opening(&self, words: &[&str]) -> Option<usize> {
        self.words.iter().filter(|phrase| begins_with(words, phrase)).map(Vec::len).max()
    }
}

pub fn begins_with(words: &[&str], phrase: &[String]) -> bool {
    words.get(..phrase.len()).is_some_and(|start| phrase == start)
}

/// Whether the words are nothing but phrases, whose length at the start of any words `opening` gives.
pub fn is_made_of(mut words: &[&str], mut opening: impl FnMut(&[&str]) -> Option<usize>) -> bool {
    while let Some(length) = opening(words) {
        words = &words[length..];
    }
    words.is_empty()
}

/// Every phrase that a pattern stands for.
pub fn expand(pattern: &str) -> Vec<String> {
    pattern.split(' ').fold(vec![String::new()], |phrases, slot| {
        let extended = |phrase: &String, choice: &str| {
            format!("{phrase} {}", choice.replace('_', "").replace('+', " ")).trim().to_owned()
        };
        phrases.iter().flat_map(|phrase| slot.split('|').map(move |choice| extended(phrase, choice))).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_expand_to_every_choice() {
        assert_eq!(expand("_|go in|out+of it"), ["in it", "out of it", "go in it", "go out of it"]);
    }
}
