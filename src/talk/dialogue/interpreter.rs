//! The building, the chair and the language that an utterance is read against.

use super::wording::Wording;
use crate::base::Chair;
use crate::map::world::World;
use crate::talk::language::{Language, Locale};

#[derive(Clone, Copy)]
pub struct Interpreter<'a> {
    pub world: &'a World,
    pub chair: Chair,
    pub language: &'a Language,
}

impl Interpreter<'_> {
    pub(super) fn words(&self) -> Wording {
        Wording(self.language.locale)
    }

    pub(super) fn landmark(&self, index: usize) -> String {
        self.words().landmark(self.world, index)
    }
}

/// The language with a building's own words, if there is a map.
pub fn language_of(locale: &'static Locale, map: Option<&World>) -> Language {
    map.map_or_else(|| Language::new(locale, []), |world| Language::new(locale, world.names()).with_looks(&world.looks))
}
