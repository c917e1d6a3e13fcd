//! Lists of phrases that are looked for in plain words, past the parser.

use serde::Deserialize;

use super::words::plain_words;

#[derive(Deserialize)]
#[serde(from = "Vec<String>")]
pub struct Patterns {
    /// As each is written, and its plain words.
    phrases: Vec<(String, Vec<String>)>,
}

impl From<Vec<String>> for Patterns {
    fn from(patterns: Vec<String>) -> Self {
        let with_words = |text: String| {
            let words = plain_words(&text);
            (text, words)
        };
        Self { phrases: patterns.iter().flat_map(|pattern| expand(pattern)).map(with_words).collect() }
    }
}

impl Patterns {
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.phrases.iter().map(|(text, _)| text.as_str())
    }

    /// The length of the longest phrase that `words` begins with.
    pub fn opening(&self, words: &[&str]) -> Option<usize> {
        let fits = |phrase: &&Vec<String>| words.get(..phrase.len()).is_some_and(|start| phrase[..] == *start);
        self.phrases.iter().map(|(_, phrase)| phrase).filter(fits).map(Vec::len).max()
    }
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
