//! Puts a choice between readings into words, and finds which the rider's answer means.

use super::wording;
use crate::map::world::World;
use crate::talk::language::{Name, Ordinal, Phrase, Which};
use crate::talk::resolve::{By, Split};

pub fn question(world: &World, split: &Split) -> String {
    let either = |phrase: Phrase, [first, second]: [String; 2], other: &str| {
        phrase.with(&[("first", &first), ("second", &second), ("distance", other)])
    };
    wording::capitalised(&match split.by {
        By::Name(landmarks) => {
            either(Phrase::WhichName, landmarks.map(|landmark| wording::landmark(world, landmark)), "")
        }
        By::Landmark { landmark, are_doors } => Phrase::BeforeOrAfter.with(&[
            ("place", &if are_doors { Phrase::Door } else { Phrase::Any }.text()),
            ("other", &wording::landmark(world, landmark)),
        ]),
        By::Way { sides, is_outside: true, .. } => either(Phrase::WhichWayOutside, sides.map(wording::way_to_go), ""),
        By::Way { sides, metres: ..1.5, .. } => either(Phrase::WhichWay, sides.map(wording::way_to_go), ""),
        By::Way { sides, metres, .. } => {
            either(Phrase::WhichWayThere, sides.map(wording::way_to_go), &wording::distance(metres.round()))
        }
        By::Distance(metres) => either(Phrase::NearerOrFarther, metres.map(wording::distance), ""),
    })
}

/// The first of the two, the second, or neither.
pub fn answer(world: &World, split: &Split, which: &Which) -> Option<usize> {
    let is_called = |name: &Name, landmark: usize| {
        name.meant
            .iter()
            .any(|&(meant, score)| score > 0.5 && world.landmarks[meant].names[0] == world.landmarks[landmark].names[0])
    };
    match (split.by, which) {
        (_, Which::Counted(Ordinal::Nth(nth @ 1..=2))) => Some(*nth as usize - 1),
        (_, Which::Counted(Ordinal::FromEnd(1))) => Some(1),
        (By::Name(landmarks), Which::Named(name)) => landmarks.iter().position(|&landmark| is_called(name, landmark)),
        (By::Way { sides, .. }, Which::Side(said)) => sides.iter().position(|side| side.hour() == said.hour()),
        (By::Landmark { landmark, .. }, Which::Earlier(Some(name)) | Which::Later(Some(name)))
            if !is_called(name, landmark) =>
        {
            None
        }
        (By::Landmark { .. }, Which::Earlier(_)) | (By::Distance(_), Which::Earlier(None)) => Some(0),
        (By::Landmark { .. }, Which::Later(_)) | (By::Distance(_), Which::Later(None)) => Some(1),
        _ => None,
    }
}
