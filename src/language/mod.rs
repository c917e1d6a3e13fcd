//! Words to commands and coarse route descriptions. Knows a building's names, but no map.
//!
//! Invariant: every English word comes from `lexicon/`, and a partial parse says what it skipped.

mod assemble;
mod crd;
#[cfg(any(test, feature = "vosk"))]
pub mod ebnf;
mod grammar;
mod heard;
mod joining;
mod lexicon;
mod meaning;
mod names;
mod repair;
mod tokens;
mod words;

pub use crd::{Action, Crd, Direction, Kind, Link, Ordinal, Place, Relation, Step, Travel};
pub use heard::{Alternative, Expecting, Heard};
pub use lexicon::{LABELS, Lexicon};
pub use names::Name;

use std::fmt;

use meaning::Meaning;
use names::Names;
use tokens::Token;
pub use words::plain_words;

/// Longer utterances are refused unread.
pub const MOST_WORDS: usize = 400;
const MOST_BYTES: usize = 20 * MOST_WORDS;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Route(Crd),
    Stop,
    Yes,
    No,
    Resume,
    Cancel,
    Repeat,
    Help,
    Slower,
    Faster,
    Sleep,
    WakeUp,
    /// "Where can I go?"
    WhereTo,
    /// One of the ways on offer.
    Label(usize),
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
    /// Whether the speaker is likely to go on: "take me to the".
    pub is_unfinished: bool,
}

pub struct Language {
    lexicon: &'static Lexicon,
    names: Names,
    looks: Names,
    spelled_names: Vec<String>,
}

impl Language {
    /// `landmarks` yields each landmark's names; a `Name` refers to them by position.
    pub fn new<'a>(landmarks: impl IntoIterator<Item = &'a [String]>) -> Self {
        let lexicon = Lexicon::english();
        let landmarks: Vec<&[String]> = landmarks.into_iter().collect();
        Self {
            lexicon,
            names: Names::new(lexicon, landmarks.iter().copied()),
            looks: Names::new(lexicon, []),
            spelled_names: landmarks.concat(),
        }
    }

    /// Adds the names of each look that the building's corridors have.
    pub fn with_looks(mut self, looks: &[Vec<String>]) -> Self {
        self.spelled_names.extend(looks.concat());
        Self { looks: Names::new(self.lexicon, looks.iter().map(Vec::as_slice)), ..self }
    }

    pub fn names(&self) -> &[String] {
        &self.spelled_names
    }

    pub fn understand(&self, text: &str) -> Utterance {
        let words = Some(text).filter(|text| text.len() <= MOST_BYTES).map(words::split_words);
        let Some(words) = words.filter(|words| words.len() <= MOST_WORDS) else {
            return Utterance {
                command: Command::Refused(Refusal::TooLong),
                skipped: Vec::new(),
                has_stop_word: false,
                is_unfinished: false,
            };
        };
        let (tokens, is_polite) = tokens::tokenise(words, self.lexicon, &self.names, &self.looks);
        let has_stop_word = tokens.iter().any(|token| token.means(Meaning::Halt));
        if let Some(command) = short_command(&tokens) {
            return Utterance { command, skipped: Vec::new(), has_stop_word, is_unfinished: false };
        }
        let clauses = grammar::clauses(&tokens);
        let (command, skipped) = assemble::assemble(&clauses, is_polite);
        Utterance {
            is_unfinished: command != Command::Stop && assemble::is_unfinished(&clauses),
            command,
            skipped,
            has_stop_word,
        }
    }
}

/// The command whose phrases make up the whole utterance: "yes", "no, no", "take bravo".
fn short_command(tokens: &[Token]) -> Option<Command> {
    const COMMANDS: [(Meaning, Command); 11] = [
        (Meaning::Yes, Command::Yes),
        (Meaning::No, Command::No),
        (Meaning::Resume, Command::Resume),
        (Meaning::Cancel, Command::Cancel),
        (Meaning::Repeat, Command::Repeat),
        (Meaning::Help, Command::Help),
        (Meaning::Slower, Command::Slower),
        (Meaning::Faster, Command::Faster),
        (Meaning::Sleep, Command::Sleep),
        (Meaning::WakeUp, Command::WakeUp),
        (Meaning::WhereTo, Command::WhereTo),
    ];
    let covered = |meanings: &[Meaning]| {
        let mut at = 0;
        while let Some(length) = tokens
            .get(at)
            .and_then(|token| meanings.iter().filter_map(|&meaning| Some(token.phrase(meaning)?.length)).max())
        {
            at += length;
        }
        at
    };
    let command = COMMANDS.into_iter().find(|(meaning, _)| !tokens.is_empty() && covered(&[*meaning]) == tokens.len());
    command.map(|(_, command)| command).or_else(|| {
        let rest = &tokens[covered(&[Meaning::Take, Meaning::Go, Meaning::To, Meaning::Lead])..];
        let label = rest
            .first()
            .filter(|token| token.name.as_ref().is_none_or(|(_, name)| name.score() < 1.0))?
            .phrase(Meaning::Label)?;
        (label.length == rest.len()).then_some(Command::Label(label.value as usize))
    })
}

impl Command {
    /// The direction, if that is all that was said: "left", "straight on", "turn around".
    pub fn direction(&self) -> Option<Direction> {
        let Self::Route(crd) = self else { return None };
        match &crd.steps()[..] {
            [Step::Travel(Travel::Onward), _] => Some(Direction::FRONT),
            [Step::Act(Action::Turn(direction)), _]
            | [Step::Travel(Travel::Onward), Step::Act(Action::Turn(direction)), _] => {
                Some(*direction).filter(|direction| direction.grain <= 4)
            }
            [Step::Travel(Travel::Mark(Relation::Into, way)), _]
                if way.kind == Kind::Turning && way.links.is_empty() =>
            {
                way.side.filter(|_| way.ordinal == Some(Ordinal::Nth(1)))
            }
            _ => None,
        }
    }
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
