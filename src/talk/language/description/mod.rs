//! The description reading: a route as one person describes it to another, in any order and with mistakes.
//!
//! Invariant: a word that finds no place is reported, and one that may change the meaning is a doubt.
//! Nothing here searches: each cue is taken once, and an action holds a bounded number of conditions.

mod draft;
mod drafting;
mod tidying;

use super::actions::{Aim, Condition, Description, Manner, Role, SpatialAction, Thing};
use super::command::{Command, Refusal, Utterance};
use super::grammar::{Cue, cues};
use super::meaning::Meaning;
use super::tokens::Token;
use drafting::Drafting;

const CUES_AHEAD: usize = 3;
const MOST_UNREAD_PERCENT: usize = 40;
/// So many moves make a route of words that the close reading refused.
const SEVERAL_MOVES: usize = 3;

/// None if nothing in it leads anywhere.
pub fn read(tokens: &[Token]) -> Option<Description> {
    let cues = cues(tokens);
    let mut drafting = Drafting::default();
    for (at, (cue, tokens)) in cues.iter().enumerate() {
        let unbroken = cues[at + 1..].iter().take(CUES_AHEAD).take_while(|(_, tokens)| !tokens[0].after_pause);
        let next = unbroken.map(|(cue, _)| cue).find(|cue| !matches!(cue, Cue::Idle | Cue::Onward));
        drafting.add(cue.clone(), tokens, next);
    }
    let mut description = drafting.finish();
    description.actions = tidying::tidy(description.actions)?;
    description.is_descriptive |= description.actions.iter().any(is_descriptive);
    let unread = description.skipped.len() + description.doubts.len() + description.unknown_names.len();
    let is_mostly_noise = unread * 100 > tokens.len() * MOST_UNREAD_PERCENT;
    description.actions.push(SpatialAction::Stop);
    (description.moves() > 0 && !is_mostly_noise).then_some(description)
}

/// Whether this reading takes in what the close one could not.
pub fn is_better(description: &Description, close: &Utterance, tokens: &[Token]) -> bool {
    let is_its_word = |token: &Token| {
        token.look.is_some() || token.is_strange && token.means_any(&[Meaning::Block, Meaning::Times, Meaning::Winding])
    };
    let (is_descriptive, moves) = (description.is_descriptive, description.moves());
    match &close.command {
        Command::Route(crd) if crd.unknown_name().is_some() => is_descriptive || moves >= SEVERAL_MOVES,
        Command::Route(_) => is_descriptive && (!close.skipped.is_empty() || tokens.iter().any(is_its_word)),
        Command::Refused(Refusal::NotUnderstood) if description.doubts.is_empty() => {
            is_descriptive || moves >= SEVERAL_MOVES
        }
        Command::Question if tokens[0].means(Meaning::Question) => is_descriptive && moves >= SEVERAL_MOVES,
        Command::Refused(_) | Command::Question if is_descriptive && description.doubts.is_empty() => true,
        Command::Refused(_) | Command::Question | Command::Stop => is_descriptive && moves >= 2,
        _ => false,
    }
}

fn is_descriptive(action: &SpatialAction) -> bool {
    let is_telling = |Condition { role, thing, .. }: &Condition| {
        thing.has_looks() || *thing == Thing::Nothing || matches!(role, Role::Away | Role::NotReached)
    };
    let limits = action.conditions().iter().filter(|condition| condition.is_limit()).count();
    action.conditions().iter().any(is_telling)
        || match action {
            SpatialAction::Travel(course) => {
                course.blocks.is_some() || course.is_winding || limits > 1 || course.manner == Manner::Stated
            }
            other => matches!(other, SpatialAction::Turn(Aim::Any, _) | SpatialAction::Annotate(_)),
        }
}

#[cfg(test)]
mod tests;
