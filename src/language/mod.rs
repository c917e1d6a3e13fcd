//! Words to commands and coarse route descriptions. Knows a building's names, but no map.
//!
//! Invariant: every English word comes from `lexicon/`, and a partial parse says what it skipped.

mod assemble;
mod crd;
#[cfg(test)]
pub mod ebnf;
mod grammar;
mod joining;
mod lexicon;
mod meaning;
mod names;
mod repair;
mod tokens;
mod words;

pub use crd::{Action, Crd, Direction, Kind, Link, Ordinal, Place, Relation, Step, Travel};
pub use lexicon::Lexicon;
pub use names::Name;

use std::fmt;

use meaning::Meaning;
use names::Names;
use tokens::Token;

/// Longer utterances are refused unread.
pub const MOST_WORDS: usize = 400;
const MOST_BYTES: usize = 20 * MOST_WORDS;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Route(Crd),
    Stop,
    Yes,
    No,
    WhereIs(Place),
    /// Any other question.
    Question,
    Refused(Refusal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Refusal {
    NotUnderstood,
    Negated,
    /// A condition, a choice or another time.
    NotNow,
    TooLong,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Utterance {
    pub command: Command,
    /// Words that were not understood. A route with any is only ever a question to the rider.
    pub skipped: Vec<String>,
    /// While the chair moves, any stop word stops it, whatever else was said.
    pub has_stop_word: bool,
}

pub struct Language {
    lexicon: &'static Lexicon,
    names: Names,
}

impl Language {
    /// `landmarks` yields each landmark's names; a `Name` refers to them by position.
    pub fn new<'a>(landmarks: impl IntoIterator<Item = &'a [String]>) -> Self {
        let lexicon = Lexicon::english();
        Self { lexicon, names: Names::new(lexicon, landmarks) }
    }

    pub fn understand(&self, text: &str) -> Utterance {
        let words = Some(text).filter(|text| text.len() <= MOST_BYTES).map(words::split_words);
        let Some(words) = words.filter(|words| words.len() <= MOST_WORDS) else {
            return Utterance {
                command: Command::Refused(Refusal::TooLong),
                skipped: Vec::new(),
                has_stop_word: false,
            };
        };
        let (tokens, is_polite) = tokens::tokenise(words, self.lexicon, &self.names);
        let (command, skipped) = match short_command(&tokens) {
            Some(command) => (command, Vec::new()),
            None => assemble::assemble(&grammar::clauses(&tokens), is_polite),
        };
        Utterance { command, skipped, has_stop_word: tokens.iter().any(|token| token.means(Meaning::Halt)) }
    }
}

/// The command whose phrases make up the whole utterance: "yes", "no, no".
fn short_command(tokens: &[Token]) -> Option<Command> {
    const COMMANDS: [(Meaning, Command); 2] = [(Meaning::Yes, Command::Yes), (Meaning::No, Command::No)];
    let covers = |meaning: Meaning| {
        let mut at = 0;
        while let Some(phrase) = tokens.get(at).and_then(|token| token.phrase(meaning)) {
            at += phrase.length;
        }
        at > 0 && at == tokens.len()
    };
    COMMANDS.into_iter().find(|(meaning, _)| covers(*meaning)).map(|(_, command)| command)
}

impl fmt::Display for Utterance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.command {
            Command::Route(crd) if self.skipped.is_empty() => write!(out, "{crd}"),
            Command::Route(crd) => write!(out, "{crd} skipped({})", self.skipped.join(" ")),
            Command::WhereIs(place) => write!(out, "where-is({place})"),
            Command::Refused(refusal) => write!(out, "refused({refusal})"),
            simple => write!(out, "{}", format!("{simple:?}").to_lowercase()),
        }
    }
}

#[cfg(test)]
mod tests;
