//! The building as the conversation knows it: the map, and what the rider has taught about it.

use std::borrow::Cow;
use std::sync::Arc;

use crate::map::world::{Lesson, World};
use crate::talk::dialogue::{Stored, language_of};
use crate::talk::language::{Language, Locale};

/// Where the rider's lessons are kept.
pub trait Lessons {
    /// The oldest first.
    fn lessons(&self) -> &[Lesson];

    /// With no lesson, takes the last one back.
    fn store(&mut self, lesson: Option<Lesson>) -> Stored;
}

/// For a replay, which writes nothing.
impl Lessons for Vec<Lesson> {
    fn lessons(&self) -> &[Lesson] {
        self
    }

    fn store(&mut self, lesson: Option<Lesson>) -> Stored {
        self.extend(lesson.clone());
        lesson.map_or_else(|| Stored::Undone(self.pop()), Stored::Added)
    }
}

pub struct Knowledge<'a> {
    map: &'a World,
    notebook: Box<dyn Lessons>,
    /// The map itself until something is taught, which spares a copy.
    pub world: Arc<Cow<'a, World>>,
    pub language: Arc<Language>,
    pub changes: u64,
}

impl<'a> Knowledge<'a> {
    pub fn new(map: &'a World, notebook: Box<dyn Lessons>, locale: &'static Locale) -> Self {
        let (world, language) = taught(map, notebook.lessons(), locale);
        Self { map, notebook, world, language, changes: 0 }
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    pub fn lessons(&self) -> &[Lesson] {
        self.notebook.lessons()
    }

    /// With no lesson, takes the last one back.
    pub fn store(&mut self, lesson: Option<Lesson>) -> Stored {
        let stored = self.notebook.store(lesson);
        (self.world, self.language) = taught(self.map, self.lessons(), self.language.locale);
        self.changes += 1;
        stored
    }
}

fn taught<'a>(map: &'a World, lessons: &[Lesson], locale: &'static Locale) -> (Arc<Cow<'a, World>>, Arc<Language>) {
    let world = if lessons.is_empty() { Cow::Borrowed(map) } else { Cow::Owned(map.clone().taught(lessons)) };
    let language = language_of(locale, Some(&world));
    (world.into(), language.into())
}
