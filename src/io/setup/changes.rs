//! The carer's word on how the building differs from its map. It is a part of the draft until that is saved.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::draft::Draft;
use crate::base::{Point, distance};
use crate::io::storage::{ChangeBook, Entry, today};
use crate::map::changes::{Change, ChangeKind, Status};
use crate::map::world::World;

/// A wall that is drawn this near to a change touches it. It is tried at so many points.
const TOUCHING_METRES: f64 = 0.1;
const MOST_WALL_POINTS: f64 = 2000.0;

impl Draft {
    /// Read afresh, as the chair notes what it sees meanwhile. `map` is the one that the chair runs on.
    fn book(&self, map: Option<&Path>) -> Result<Option<ChangeBook>> {
        let book = map.filter(|_| self.is_same_building).map(ChangeBook::of).transpose()?;
        Ok(book.map(|book| book.with(&self.grid, &self.verdicts, today())))
    }

    /// In an order that a verdict does not alter.
    pub(super) fn changes(&self, map: Option<&Path>) -> Result<Vec<Entry>> {
        let mut listed = self.book(map)?.map(|book| book.listed(&self.grid, today())).unwrap_or_default();
        listed.sort_by(|a, b| a.change.outline.middle().x.total_cmp(&b.change.outline.middle().x));
        Ok(listed)
    }

    pub(super) fn settled(&self, map: Option<&Path>) -> Result<Vec<Change>> {
        Ok(self.book(map)?.map(|book| book.settled(&self.grid)).unwrap_or_default())
    }

    /// `world` is made from this draft.
    pub(super) fn changed(&self, map: Option<&Path>, world: &World) -> Result<World> {
        Ok(world.changed(&self.settled(map)?).unwrap_or_else(|| world.clone()))
    }

    pub(super) fn judge(&mut self, map: Option<&Path>, verdict: Change) -> Result<()> {
        let is_it = |entry: &Entry| (entry.change.kind, &entry.change.outline) == (verdict.kind, &verdict.outline);
        ensure!(self.changes(map)?.iter().any(is_it), "that change is no longer listed; open the set-up again");
        self.verdicts.push(verdict);
        Ok(())
    }

    /// A wall that is drawn over what was said to have gone is the later word, also where it alters no cell.
    pub(super) fn overrule(&mut self, map: Option<&Path>, [from, to]: [Point; 2]) -> Result<()> {
        let steps = (distance(from, to) / TOUCHING_METRES).ceil().clamp(1.0, MOST_WALL_POINTS);
        let wall = || (0..=steps as u32).map(|step| from.lerp(&to, f64::from(step) / steps));
        let is_touched = |change: &Change| {
            (change.kind, change.status) == (ChangeKind::Gone, Status::Confirmed)
                && wall().any(|point| change.outline.distance_to(point) < TOUCHING_METRES)
        };
        let touched = self.settled(map)?.into_iter().filter(is_touched);
        self.verdicts.extend(touched.map(|change| Change { status: Status::Denied, ..change }));
        Ok(())
    }

    /// What was settled for `map` goes with the building into a new file.
    pub(super) fn save_verdicts(&self, map: Option<&Path>, to: &Path) -> Result<()> {
        let verdicts = if map == Some(to) { self.verdicts.clone() } else { self.settled(map)? };
        let save = || ChangeBook::of(to)?.note_answers(&self.grid, &verdicts, today());
        (!verdicts.is_empty()).then(save).transpose().map(drop).context("the changes to the map")
    }
}
