//! The building as the conversation knows it: the map, and what the rider has taught about it.

use std::borrow::Cow;
use std::sync::Arc;

use crate::io::storage::Notebook;
use crate::io::terminal;
use crate::map::world::{Lesson, World};
use crate::talk::dialogue::{Stored, language_of};
use crate::talk::language::Language;

pub struct Knowledge<'a> {
    map: &'a World,
    notebook: Notebook,
    /// The map itself until something is taught, which spares a copy.
    pub world: Arc<Cow<'a, World>>,
    pub language: Arc<Language>,
    pub changes: u64,
}

impl<'a> Knowledge<'a> {
    pub fn new(map: &'a World, notebook: Notebook) -> Self {
        let (world, language) = taught(map, &notebook.lessons);
        Self { map, notebook, world, language, changes: 0 }
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    pub fn lessons(&self) -> &[Lesson] {
        &self.notebook.lessons
    }

    pub fn last_lesson(&self) -> Option<&Lesson> {
        self.notebook.lessons.last()
    }

    /// With no lesson, takes the last one back.
    pub fn store(&mut self, lesson: Option<Lesson>) -> Stored {
        let stored = match lesson {
            Some(lesson) => self.notebook.add(lesson.clone()).map(|()| Stored::Added(lesson)),
            None => self.notebook.undo().map(Stored::Undone),
        };
        (self.world, self.language) = taught(self.map, &self.notebook.lessons);
        self.changes += 1;
        stored.unwrap_or_else(|error| {
            eprintln!("sayway: {}", terminal::printable(&format!("{error:#}"), false));
            Stored::Failed
        })
    }
}

fn taught<'a>(map: &'a World, lessons: &[Lesson]) -> (Arc<Cow<'a, World>>, Arc<Language>) {
    let world = if lessons.is_empty() { Cow::Borrowed(map) } else { Cow::Owned(map.clone().taught(lessons)) };
    let language = language_of(Some(&world));
    (world.into(), language.into())
}
