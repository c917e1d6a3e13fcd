//! Words to commands and coarse route descriptions. Knows a building's names, but no map.
//!
//! Invariant: every English word comes from `lexicon/`, and a partial parse says what it skipped.

mod actions;
mod assemble;
mod command;
mod conversation;
mod crd;
mod cries;
mod description;
#[cfg(any(test, feature = "vosk"))]
pub mod ebnf;
mod grammar;
mod heard;
mod joining;
mod lexicon;
mod locale;
mod meaning;
mod names;
mod patterns;
mod phrases;
mod repair;
mod spelling;
mod stairs;
mod tokens;
mod words;

pub use actions::{Aim, Condition, Course, Description, Length, Manner, Role, SpatialAction, Thing};
pub use command::{Command, Refusal, Utterance};
pub use conversation::{Location, Pick, Teaching, Which};
pub use crd::{Action, Crd, Kind, Link, Ordinal, Place, Relation, Step, Travel};
pub use cries::{Cry, Cut};
pub use grammar::A_BIT;
pub use heard::{Alternative, Expecting, Heard};
pub use lexicon::Lexicon;
pub use locale::Locale;
pub use meaning::Control;
pub use names::Name;
pub use phrases::Phrase;
pub use words::plain_words;

use meaning::Meaning;
use names::Names;
use spelling::{Mending, mend_spelling};
use strum::IntoEnumIterator;
use tokens::{Token, Vocabulary};
use words::Word;

/// Longer utterances are refused unread.
pub const MOST_WORDS: usize = 400;
const MOST_BYTES: usize = 20 * MOST_WORDS;

/// A locale with the names of one building.
pub struct Language {
    pub locale: &'static Locale,
    vocabulary: Vocabulary,
    spelled_names: Vec<String>,
}

impl Language {
    /// `landmarks` yields each landmark's names; a `Name` refers to them by position.
    pub fn new<'a>(locale: &'static Locale, landmarks: impl IntoIterator<Item = &'a [String]>) -> Self {
        let lexicon = &locale.lexicon;
        let landmarks: Vec<&[String]> = landmarks.into_iter().collect();
        let (names, looks) = (Names::new(lexicon, landmarks.iter().copied()), Names::new(lexicon, []));
        Self { locale, vocabulary: Vocabulary { lexicon, names, looks }, spelled_names: landmarks.concat() }
    }

    /// Adds the names of each look that the building's corridors have.
    pub fn with_looks(mut self, looks: &[Vec<String>]) -> Self {
        self.spelled_names.extend(looks.concat());
        self.vocabulary.looks = Names::new(self.vocabulary.lexicon, looks.iter().map(Vec::as_slice));
        self
    }

    pub fn names(&self) -> &[String] {
        &self.spelled_names
    }

    pub fn understand(&self, text: &str) -> Utterance {
        let words = Some(text).filter(|text| text.len() <= MOST_BYTES).map(words::split_words);
        let Some(mut words) = words.filter(|words| words.len() <= MOST_WORDS) else {
            return Utterance { command: Command::Refused(Refusal::TooLong), ..Utterance::default() };
        };
        let cry = self.vocabulary.lexicon.cries.find(text);
        if tokens::is_idiom(&words, self.vocabulary.lexicon) {
            let command = if cry.is_some() { Command::Stop } else { Command::Refused(Refusal::NotUnderstood) };
            return Utterance { command, cry, ..Utterance::default() };
        }
        let takes_stairs = stairs::are_taken(&words, self.vocabulary.lexicon, &self.vocabulary.names);
        mend_spelling(&mut words, &self.vocabulary, Mending::Sure);
        let as_typed = self.read_safely(&words, cry, takes_stairs);
        if as_typed.unread().is_none() {
            return as_typed;
        }
        let guessed = mend_spelling(&mut words, &self.vocabulary, Mending::Guessed);
        if guessed.is_empty() {
            as_typed
        } else {
            as_typed.or_guess(self.read_safely(&words, cry, takes_stairs), guessed)
        }
    }

    /// A cry or a wish to take stairs, before or after the spelling was mended, overrules a route.
    fn read_safely(&self, words: &[Word], cry: Option<Cry>, took_stairs: bool) -> Utterance {
        let takes_stairs = took_stairs || stairs::are_taken(words, self.vocabulary.lexicon, &self.vocabulary.names);
        let read = Utterance { cry, ..self.read(words) };
        let is_no_ride = matches!(
            read.command,
            Command::Teach(_) | Command::Forget(_) | Command::WeAreIn(_) | Command::Refused(Refusal::Negated)
        );
        let command = match () {
            () if read.cry.is_some() && (takes_stairs || !read.has_a_wish()) => Command::Stop,
            () if takes_stairs && !is_no_ride && read.command != Command::Stop => Command::Refused(Refusal::Stairs),
            () => return read,
        };
        Utterance { command, cry: read.cry, has_stop_word: read.has_stop_word, ..Utterance::default() }
    }

    fn read(&self, words: &[Word]) -> Utterance {
        let (tokens, is_polite) = tokens::tokenise(words, &self.vocabulary);
        let (has_stop_word, pick) =
            (tokens.iter().any(|token| token.means(Meaning::Halt)), grammar::conversation::pick(&tokens));
        if let Some(command) = short_command(&tokens).or_else(|| grammar::conversation::command(&tokens)) {
            let is_unfinished = command == Command::Control(Control::GoNow);
            return Utterance { command, has_stop_word, is_unfinished, pick, ..Utterance::default() };
        }
        let clauses = grammar::clauses(&tokens);
        let (command, skipped) = assemble::assemble(&clauses, is_polite);
        let is_unfinished = command != Command::Stop
            && pick.as_ref().is_none_or(|pick| !pick.is_elliptic && !pick.contradicts)
            && assemble::is_unfinished(&clauses);
        let close = Utterance { command, skipped, has_stop_word, cry: None, is_unfinished, fallback: None, pick };
        match description::read(&tokens) {
            Some(description) if description::is_better(&description, &close, &tokens) => {
                Utterance { skipped: description.skipped.clone(), command: Command::Described(description), ..close }
            }
            fallback => Utterance { fallback, ..close },
        }
    }
}

/// The command whose phrases make up the whole utterance: "yes", "no, no", "take bravo".
fn short_command(tokens: &[Token]) -> Option<Command> {
    const COMMANDS: [(Meaning, Command); 18] = [
        (Meaning::Alarm, Command::Stop),
        (Meaning::Thither, Command::GoThere),
        (Meaning::WhereAmI, Command::WhereAmI),
        (Meaning::HowFarNow, Command::HowFar(None)),
        (Meaning::GoBack, Command::GoBack { may_reverse: true }),
        (Meaning::Retrace, Command::GoBack { may_reverse: false }),
        (Meaning::Undo, Command::Undo),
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
        let longest = |token: &Token| meanings.iter().filter_map(|&meaning| Some(token.phrase(meaning)?.length)).max();
        std::iter::successors(Some(0), |&at| Some(at + longest(tokens.get(at)?)?)).last().unwrap_or(0)
    };
    let controls = Control::iter().map(|control| (Meaning::Control(control), Command::Control(control)));
    let mut commands = COMMANDS.into_iter().chain(controls);
    let command = commands.find(|(meaning, _)| !tokens.is_empty() && covered(&[*meaning]) == tokens.len());
    // "We are in the hall", where the map has a place of that name.
    let is_named = tokens.iter().any(|token| token.name_score() >= 1.0);
    let command = command.filter(|(meaning, _)| *meaning != Meaning::Control(Control::InCorridor) || !is_named);
    // "No, I'm fine" and "yes, I'm fine" say the same.
    let is_said = |meaning| tokens.iter().any(|token| token.means(meaning));
    let wellbeing = [(Meaning::Unharmed, Command::Unharmed), (Meaning::Harmed, Command::Harmed)]
        .into_iter()
        .find(|&(meaning, _)| is_said(meaning) && covered(&[meaning, Meaning::Yes, Meaning::No]) == tokens.len());
    command.or(wellbeing).map(|(_, command)| command).or_else(|| {
        let rest = &tokens[covered(&[Meaning::Take, Meaning::Go, Meaning::To, Meaning::Lead])..];
        let label = rest.first().filter(|token| token.name_score() < 1.0)?.phrase(Meaning::Label)?;
        (label.length == rest.len()).then_some(Command::Label(label.value as usize))
    })
}

#[cfg(test)]
mod spelling_tests;
#[cfg(test)]
mod tests;
