//! The building as the conversation knows it: the map, and what the rider has taught about it.

use crate::dialogue::{Stored, language_of};
use crate::language::Language;
use crate::storage::Notebook;
use crate::world::{Lesson, World};

pub struct Knowledge<'a> {
    map: &'a World,
    notebook: Notebook,
    /// None until something is taught, which spares a copy of the map.
    taught: Option<World>,
    pub language: Language,
    pub changes: u64,
}

impl<'a> Knowledge<'a> {
    pub fn new(map: &'a World, notebook: Notebook) -> Self {
        let mut knowledge = Self { map, notebook, taught: None, language: language_of(None), changes: 0 };
        knowledge.refresh();
        knowledge
    }

    pub fn world(&self) -> &World {
        self.taught.as_ref().unwrap_or(self.map)
    }

    pub fn lessons(&self) -> &[Lesson] {
        &self.notebook.lessons
    }

    pub fn last_lesson(&self) -> Option<&Lesson> {
        self.notebook.lessons.last()
    }

    fn refresh(&mut self) {
        let lessons = &self.notebook.lessons;
        self.taught = (!lessons.is_empty()).then(|| self.map.clone().taught(lessons));
        self.language = language_of(Some(self.world()));
    }

    /// With no lesson, takes the last one back.
    pub fn store(&mut self, lesson: Option<Lesson>) -> Stored {
        let stored = match lesson {
            Some(lesson) => self.notebook.add(lesson.clone()).map(|()| Stored::Added(lesson)),
            None => self.notebook.undo().map(Stored::Undone),
        };
        self.refresh();
        self.changes += 1;
        stored.unwrap_or_else(|error| {
            eprintln!("sayway: {}", super::output::printable(&format!("{error:#}"), false));
            Stored::Failed
        })
    }
}
