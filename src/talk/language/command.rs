//! What an utterance asks of the chair.

use std::fmt;

use super::actions::Description;
use super::conversation::{Pick, Teaching};
use super::crd::{Action, Crd, Kind, Ordinal, Place, QUARTER_GRAIN, Relation, Step, Travel};
use super::cries::Cry;
use super::meaning::Control;
use super::names::Name;
use crate::base::Direction;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Command {
    /// Read closely, word for word.
    Route(Crd),
    /// Read as a description, because the close reading cannot take it all.
    Described(Description),
    #[default]
    Stop,
    Yes,
    No,
    /// "I am fine", and "I am not".
    Unharmed,
    Harmed,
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
    WhereAmI,
    /// With no place, to the one last spoken of.
    HowFar(Option<Place>),
    /// To where the ride began. "Go back" may also mean to reverse; "take me back" may not.
    GoBack {
        may_reverse: bool,
    },
    /// A place that the map has.
    WeAreIn(Name),
    Teach(Teaching),
    Forget(Name),
    Undo,
    Control(Control),
    /// To the place last asked about.
    GoThere,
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
    /// A wish to take stairs, steps or an escalator.
    Stairs,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Utterance {
    pub command: Command,
    /// Words that were not understood, or only guessed at. A route with any is only ever a question to the rider.
    pub skipped: Vec<String>,
    /// While the chair moves, any stop word stops it, whatever else was said.
    pub has_stop_word: bool,
    /// So does a cry.
    pub cry: Option<Cry>,
    /// Whether the speaker is likely to go on: "take me to the".
    pub is_unfinished: bool,
    /// The route read as a description, for when the close one does not fit the building.
    pub fallback: Option<Description>,
    /// What the words mean if they answer a question or correct a route.
    pub pick: Option<Pick>,
}

impl Utterance {
    /// How many words found no place in a route; None if it is no route, and no failure to read one.
    pub(super) fn unread(&self) -> Option<usize> {
        let words = |name: &String| name.split(' ').count();
        match &self.command {
            Command::Route(crd) => Some(self.skipped.len() + crd.unknown_name().map_or(0, |name| words(&name.said))),
            Command::Described(read) => {
                Some(read.skipped.len() + read.doubts.len() + read.unknown_names.iter().map(words).sum::<usize>())
            }
            Command::Refused(Refusal::NotUnderstood) => Some(usize::MAX),
            _ => None,
        }
    }

    /// This reading, or else one of the words as they were guessed to be meant, which can only stop the chair or ask.
    pub(super) fn or_guess(self, mut guess: Self, guessed: Vec<String>) -> Self {
        use Command::*;
        let names_the_unknown = |read: &Self| matches!(&read.command, Route(crd) if crd.unknown_name().is_some());
        let has_failed = self.unread() > Some(0) && !names_the_unknown(&self);
        let is_better = match guess.command {
            _ if names_the_unknown(&guess) => false,
            // The typed word was passed over, as part of a remark or as some verb, and may have mattered.
            Route(_) | Described(_) if self.unread() == Some(0) => {
                guess.unread() == Some(0) && guess.command != self.command
            }
            Route(_) | Described(_) => guess.unread() < self.unread(),
            Refused(Refusal::Negated | Refusal::Stairs | Refusal::NotNow) | Stop | No | Cancel | Slower => has_failed,
            Repeat | Help | WhereAmI | WhereIs(_) | HowFar(_) => has_failed,
            _ => false,
        };
        if !is_better {
            return self;
        }
        guess.skipped.extend(guessed.clone());
        if let Described(description) = &mut guess.command {
            description.doubts.extend(guessed.clone());
            description.guessed = guessed;
        }
        Self { has_stop_word: self.has_stop_word || guess.has_stop_word, pick: self.pick, ..guess }
    }

    /// Whether it asks for something besides any cry in it: "my leg hurts, take me to the nurse".
    pub fn has_a_wish(&self) -> bool {
        match &self.command {
            Command::Route(crd) => crd.unknown_name().is_none(),
            Command::Described(description) => description.unknown_names.is_empty(),
            Command::Refused(_) | Command::Question => self.pick.as_ref().is_some_and(|pick| pick.is_elliptic),
            Command::Teach(_) | Command::Stop => false,
            _ => true,
        }
    }
}

impl Command {
    /// Whether it can set a chair at rest going, with no further question.
    pub fn is_consent(&self) -> bool {
        matches!(self, Self::Yes | Self::Resume | Self::Label(_))
    }

    /// The direction, if that is all that was said: "left", "straight on", "turn around".
    pub fn direction(&self) -> Option<Direction> {
        let Self::Route(crd) = self else { return None };
        match &crd.steps()[..] {
            [Step::Travel(Travel::Onward), _] => Some(Direction::FRONT),
            [Step::Act(Action::Turn(side)), _] | [Step::Travel(Travel::Onward), Step::Act(Action::Turn(side)), _] => {
                Some(*side).filter(|side| side.grain <= QUARTER_GRAIN)
            }
            [Step::Travel(Travel::Mark(Relation::Into, way)), _] if way.kind == Kind::Turning => {
                way.side.filter(|_| way.links.is_empty() && way.ordinal == Some(Ordinal::Nth(1)))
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
            Command::Described(description) => write!(out, "{description}"),
            Command::HowFar(None) => write!(out, "how-far"),
            Command::HowFar(Some(place)) => write!(out, "how-far({place})"),
            Command::GoBack { .. } => write!(out, "go-back"),
            Command::Forget(name) => write!(out, "forget('{}')", name.said),
            Command::WeAreIn(name) => write!(out, "we-are-in('{}')", name.said),
            Command::Teach(teaching) => write!(out, "{teaching}"),
            Command::WhereIs(place) => write!(out, "where-is({place})"),
            Command::Refused(_) if self.pick.as_ref().is_some_and(|pick| pick.is_elliptic) => {
                write!(out, "answer-or-correction")
            }
            Command::Control(control) => write!(out, "{control}"),
            Command::WhereAmI => write!(out, "where-am-i"),
            Command::Refused(refusal) => write!(out, "refused({refusal})"),
            simple => write!(out, "{}", format!("{simple:?}").to_lowercase()),
        }
    }
}
