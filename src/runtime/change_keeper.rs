//! Writes down what a session learns about its map.

use std::path::Path;

use anyhow::Result;

use crate::base::Grid;
use crate::io::storage::{ChangeBook, today};
use crate::map::changes::Change;
use crate::map::world::World;
use crate::session::{Rig, Session};

/// So many sightings wait for the chair to come to rest.
const MOST_WAITING: usize = 100;

pub struct ChangeKeeper<'a> {
    book: ChangeBook,
    grid: &'a Grid,
    waiting: Vec<Change>,
    /// A script is no part of the building's daily life, and a disk that has failed is not tried all day.
    notes_sightings: bool,
}

impl<'a> ChangeKeeper<'a> {
    pub fn new((path, map): (&Path, &'a World), notes_sightings: bool) -> Result<Self> {
        Ok(Self { book: ChangeBook::of(path)?, grid: map.walls().grid(), waiting: Vec::new(), notes_sightings })
    }

    pub fn settled(&self) -> Vec<Change> {
        self.book.settled(self.grid)
    }

    /// After each cycle. The disk is written only while the chair stands, as it does for an answer.
    pub fn note<R: Rig>(&mut self, session: &mut Session<R>) {
        let answers = session.take_answers();
        if !answers.is_empty()
            && let Err(error) = self.book.note_answers(self.grid, &answers, today())
        {
            tracing::error!("{error:#}; the rider's answer holds only until the next start");
        }
        for seen in session.take_differences().into_iter().filter(|_| self.notes_sightings) {
            self.waiting.retain(|known| !known.is_same_as(&seen));
            self.waiting.extend((self.waiting.len() < MOST_WAITING).then_some(seen));
        }
        if !self.waiting.is_empty()
            && session.is_idle()
            && let Err(error) = self.book.note_sightings(self.grid, &std::mem::take(&mut self.waiting), today())
        {
            tracing::warn!("{error:#}; changes to the building are not noted");
            self.notes_sightings = false;
        }
    }
}
