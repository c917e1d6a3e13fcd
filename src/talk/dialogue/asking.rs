//! Puts a choice between readings into words, and finds which the rider's answer means.

use super::interpreter::Interpreter;
use super::wording::{capitalised, fill};
use crate::base::Direction;
use crate::map::world::World;
use crate::talk::language::{Name, Ordinal, Phrase, Which};
use crate::talk::resolve::{By, Split};

/// Ways that part nearer than this are asked about with no distance.
const PARTS_HERE_METRES: f64 = 1.5;
/// How well a name in the answer must match a landmark's.
const LEAST_NAME_SCORE: f64 = 0.5;

impl Interpreter<'_> {
    pub(super) fn question(&self, split: &Split) -> String {
        let words = self.words();
        let goings = [Phrase::GoingLeft, Phrase::GoingRight, Phrase::SideBehind, Phrase::GoingStraight];
        let ways = |sides: [Direction; 2]| sides.map(|side| words.by_side(side, goings));
        let either = |phrase: Phrase, [first, second]: [String; 2], other: &str| {
            fill!(words, phrase, first = first, second = second, distance = other)
        };
        capitalised(&match split.by {
            By::Name(landmarks) => either(Phrase::WhichName, landmarks.map(|landmark| self.landmark(landmark)), ""),
            By::Landmark { landmark, are_doors } => {
                let noun = words.text(if are_doors { Phrase::Door } else { Phrase::Any });
                fill!(words, Phrase::BeforeOrAfter, place = noun, other = self.landmark(landmark))
            }
            By::Way { sides, is_outside: true, .. } => either(Phrase::WhichWayOutside, ways(sides), ""),
            By::Way { sides, metres: ..PARTS_HERE_METRES, .. } => either(Phrase::WhichWay, ways(sides), ""),
            By::Way { sides, metres, .. } => {
                either(Phrase::WhichWayThere, ways(sides), &words.distance(metres.round()))
            }
            By::Distance(metres) => either(Phrase::NearerOrFarther, metres.map(|metres| words.distance(metres)), ""),
        })
    }
}

/// The first of the two, the second, or neither.
pub fn chosen_answer(world: &World, split: &Split, which: &Which) -> Option<usize> {
    let name_of = |landmark: usize| &world.landmarks[landmark].names[0];
    let is_called = |name: &Name, landmark: usize| {
        name.meant.iter().any(|&(meant, score)| score > LEAST_NAME_SCORE && name_of(meant) == name_of(landmark))
    };
    match (split.by, which) {
        (_, Which::Counted(Ordinal::Nth(nth @ 1..=2))) => Some(*nth as usize - 1),
        (_, Which::Counted(Ordinal::FromEnd(1))) => Some(1),
        (By::Name(landmarks), Which::Named(name)) => landmarks.iter().position(|&landmark| is_called(name, landmark)),
        (By::Way { sides, .. }, Which::Side(said)) => sides.iter().position(|side| side.hour() == said.hour()),
        (By::Landmark { landmark, .. }, Which::Earlier(name) | Which::Later(name)) => {
            let is_this_landmark = name.as_ref().is_none_or(|name| is_called(name, landmark));
            is_this_landmark.then_some(usize::from(matches!(which, Which::Later(_))))
        }
        (By::Distance(_), Which::Earlier(None)) => Some(0),
        (By::Distance(_), Which::Later(None)) => Some(1),
        _ => None,
    }
}
