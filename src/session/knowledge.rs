//! The building as the conversation knows it: the map, how it has changed, and what the rider has taught about it.

use std::borrow::Cow;
use std::sync::Arc;

use crate::base::{Errand, Errands};
use crate::map::changes::{Change, Revision, SharedWorld};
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

type Taught<'a> = (SharedWorld<'a>, Arc<Language>);

pub struct Knowledge<'a> {
    map: &'a World,
    notebook: Box<dyn Lessons>,
    pub revision: Revision<'a>,
    /// The changes that it lacks.
    pub waiting: Vec<Change>,
    /// The next one, with as many of those as there were when it was begun.
    revising: Option<Errand<(Revision<'a>, Taught<'a>)>>,
    /// The revision's own until something is taught, which spares a copy.
    pub world: SharedWorld<'a>,
    pub language: Arc<Language>,
    /// How often the world has been replaced.
    pub version: u64,
}

impl<'a> Knowledge<'a> {
    pub fn new(map: &'a World, notebook: Box<dyn Lessons>, locale: &'static Locale) -> Self {
        let revision = Revision::of(map, Vec::new());
        let (world, language) = taught(&revision.world, notebook.lessons(), locale);
        Self { map, notebook, revision, waiting: Vec::new(), revising: None, world, language, version: 0 }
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
        self.teach();
        stored
    }

    /// These are all the changes.
    pub fn recall(&mut self, changes: Vec<Change>) {
        (self.waiting, self.revising) = (Vec::new(), None);
        if changes != self.revision.changes {
            self.revision = Revision::of(self.map, changes);
            self.teach();
        }
    }

    fn teach(&mut self) {
        (self.world, self.language) = taught(&self.revision.world, self.lessons(), self.language.locale);
        (self.version, self.revising) = (self.version + 1, None);
    }

    pub fn is_settled(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn begin_revision(&mut self, errands: &Errands<'a>) {
        if self.is_settled() || self.revising.is_some() {
            return;
        }
        let (map, lessons, locale) = (self.map, self.lessons().to_vec(), self.language.locale);
        let changes = [&self.revision.changes[..], &self.waiting].concat();
        self.revising = Some(errands.begin(move || {
            let revision = Revision::of(map, changes);
            let taught = taught(&revision.world, &lessons, locale);
            (revision, taught)
        }));
    }

    /// Whether there is a new one.
    pub fn finish_revision(&mut self, errands: &Errands<'a>) -> bool {
        let Some((revision, taught)) = errands.collect(&mut self.revising) else { return false };
        self.waiting.drain(..revision.changes.len() - self.revision.changes.len());
        (self.revision, (self.world, self.language), self.version) = (revision, taught, self.version + 1);
        true
    }
}

fn taught<'a>(map: &SharedWorld<'a>, lessons: &[Lesson], locale: &'static Locale) -> Taught<'a> {
    let world = if lessons.is_empty() { map.clone() } else { Arc::new(Cow::Owned(World::clone(map).taught(lessons))) };
    let language = language_of(locale, Some(&world));
    (world, language.into())
}
