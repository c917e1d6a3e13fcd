//! How the building differs from its map, kept beside that: what the lidar has seen on which days, and what the rider
//! or the carer has said of it. The carer's files are never rewritten.
//!
//! Invariant: an entry holds only while the map under it is as it was when the entry was made.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::json::stored_json;
use super::paths::{DEMO_MAP, data_folder};
use super::text::{LARGEST_NUMBER, LIST_MEGABYTES, folder_of, read_each, read_if_there, write_atomically};
use crate::base::Grid;
use crate::map::changes::{Change, ChangeKind, Status};
use crate::map::world::World;

const FORMAT: u64 = 1;
const MOST_ENTRIES: usize = 500;
const MOST_CORNERS: usize = 500;
const LONGEST_METRES: f64 = 10.0;
/// Days: on so many a new thing must have been seen, so many are kept, and after so many unseen it is forgotten.
const STANDING_DAYS: usize = 3;
const MOST_DAYS: usize = 30;
const FORGOTTEN_DAYS: u32 = 14;
const SECONDS_A_DAY: u64 = 86_400;

/// Counted from 1970, in UTC.
pub type Day = u32;

pub fn today() -> Day {
    (SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs() / SECONDS_A_DAY) as Day
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(flatten)]
    pub change: Change,
    /// On which it was seen, the latest last.
    pub days: Vec<Day>,
    /// A digest of the map there.
    mapped: String,
}

impl Entry {
    fn holds_on(&self, grid: &Grid) -> bool {
        self.mapped == digest(grid, &self.change)
    }

    fn is_forgotten(&self, today: Day) -> bool {
        self.change.status == Status::Seen && self.days.last().is_none_or(|&day| today.abs_diff(day) > FORGOTTEN_DAYS)
    }
}

fn digest(grid: &Grid, Change { outline, .. }: &Change) -> String {
    let cells: Vec<u8> = outline.cells(grid).map(|cell| grid.cells()[cell] as u8).collect();
    let size = format!("{} {}", grid.width(), grid.height());
    format!("{:.12x}", Sha256::new().chain_update(size).chain_update(cells).finalize())
}

#[derive(Clone)]
pub struct ChangeBook {
    path: PathBuf,
    /// Of two that overlap, the later holds.
    entries: Vec<Entry>,
}

impl ChangeBook {
    /// Nothing need have changed yet.
    pub fn of(map: &Path) -> Result<Self> {
        let map = if map == Path::new(DEMO_MAP) { data_folder().join(DEMO_MAP) } else { map.to_owned() };
        let path = map.with_extension("changes.json");
        Ok(Self { entries: read(&path)?, path })
    }

    /// What has been confirmed or denied.
    pub fn settled(&self, grid: &Grid) -> Vec<Change> {
        let settled = self.entries.iter().filter(|entry| entry.change.status != Status::Seen && entry.holds_on(grid));
        settled.map(|entry| entry.change.clone()).collect()
    }

    /// None if the map stays as it is.
    pub fn applied_to(&self, map: &World) -> Option<World> {
        map.changed(&self.settled(map.walls().grid()))
    }

    /// What is settled, and what is on offer to the carer.
    pub fn listed(&self, grid: &Grid, today: Day) -> Vec<Entry> {
        let is_ripe = |Entry { change, days, .. }: &Entry| {
            (change.kind, change.status) != (ChangeKind::New, Status::Seen) || days.len() >= STANDING_DAYS
        };
        let listed = self.entries.iter().filter(|entry| is_ripe(entry) && !entry.is_forgotten(today));
        listed.filter(|entry| entry.holds_on(grid)).cloned().collect()
    }

    /// The book as it would be after `note_answers`, which is not written.
    pub fn with(mut self, grid: &Grid, changes: &[Change], today: Day) -> Self {
        changes.iter().for_each(|change| self.settle(grid, change, today));
        self
    }

    /// Someone's word on each of these. When this returns, it is on the disk.
    pub fn note_answers(&mut self, grid: &Grid, changes: &[Change], today: Day) -> Result<()> {
        self.change(grid, today, |book| changes.iter().for_each(|change| book.settle(grid, change, today)))
    }

    /// What the lidar has shown. The disk is written only if that is news for the day.
    pub fn note_sightings(&mut self, grid: &Grid, changes: &[Change], today: Day) -> Result<()> {
        let is_news = |change: &Change| {
            let mut known = self.entries.iter().filter(|entry| entry.change.is_same_as(change) && entry.holds_on(grid));
            known.all(|entry| entry.change.status == Status::Seen && entry.days.last() != Some(&today))
        };
        let news: Vec<&Change> = changes.iter().filter(|change| is_news(change)).collect();
        if news.is_empty() {
            return Ok(());
        }
        self.change(grid, today, |book| news.iter().for_each(|change| book.settle(grid, change, today)))
    }

    /// It takes the place of the same entry, and of any sighting of the same thing.
    fn settle(&mut self, grid: &Grid, change: &Change, today: Day) {
        let is_replaced = |entry: &mut Entry| {
            let is_this_one = (entry.change.kind, &entry.change.outline) == (change.kind, &change.outline);
            is_this_one || entry.change.status == Status::Seen && entry.change.is_same_as(change)
        };
        let mut days: Vec<Day> = self.entries.extract_if(.., is_replaced).flat_map(|entry| entry.days).collect();
        days.push(today);
        days.sort_unstable();
        days.dedup();
        days.drain(..days.len().saturating_sub(MOST_DAYS));
        self.entries.push(Entry { change: change.clone(), days, mapped: digest(grid, change) });
    }

    /// Reads afresh under a lock, so that the chair and the set-up do not lose each other's entries.
    fn change(&mut self, grid: &Grid, today: Day, change: impl FnOnce(&mut Self)) -> Result<()> {
        let place = || self.path.display().to_string();
        let folder = folder_of(&self.path);
        let lock = std::fs::create_dir_all(folder).and_then(|()| File::open(folder)).with_context(place)?;
        lock.lock().with_context(place)?;
        let mut book = Self { entries: read(&self.path)?, path: self.path.clone() };
        book.entries.retain(|entry| !entry.is_forgotten(today));
        change(&mut book);
        while book.entries.len() > MOST_ENTRIES {
            let spare =
                book.entries.iter().position(|entry| entry.change.status == Status::Seen || !entry.holds_on(grid));
            book.entries
                .remove(spare.with_context(|| format!("{}: it holds the limit of {MOST_ENTRIES} changes", place()))?);
        }
        let rows = book.entries.iter().map(|entry| Ok(format!("\n  {}", serde_json::to_string(entry)?)));
        let rows = rows.collect::<Result<Vec<_>>>()?.join(",");
        write_atomically(&self.path, format!("{{\"format\": {FORMAT}, \"changes\": [{rows}\n]}}\n").as_bytes())?;
        *self = book;
        Ok(())
    }
}

fn read(path: &Path) -> Result<Vec<Entry>> {
    Ok(read_if_there(path, LIST_MEGABYTES, parse)?.unwrap_or_default())
}

fn parse(text: &str) -> Result<Vec<Entry>> {
    let file = stored_json(text, FORMAT)?;
    let rows = file["changes"].as_array().context("`changes` is missing or not a list")?;
    ensure!(rows.len() <= MOST_ENTRIES, "more than the limit of {MOST_ENTRIES} changes");
    read_each(rows, "change", |row| {
        let entry = Entry::deserialize(row)?;
        let (outline, corners) = (&entry.change.outline, entry.change.outline.corners());
        ensure!(corners.len() <= MOST_CORNERS, "`outline` has more than the limit of {MOST_CORNERS} corners");
        ensure!(corners.iter().all(|corner| corner.coords.amax() < LARGEST_NUMBER), "`outline` is far off the map");
        ensure!(outline.length() <= LONGEST_METRES, "`outline` is longer than the limit of {LONGEST_METRES} m");
        Ok(entry)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Occupancy, Pose};
    use crate::map::changes::Patch;

    fn floor(wall_at: usize) -> Grid {
        let cell_at = |column, _| if column == wall_at { Occupancy::Occupied } else { Occupancy::Free };
        Grid::new((98, 98), 0.05, Pose::default(), cell_at)
    }

    fn change(kind: ChangeKind, status: Status, column: usize) -> Change {
        Change { kind, status, outline: Patch::of(&floor(0), [2000 + column, 3000 + column]) }
    }

    #[test]
    fn a_new_thing_is_offered_on_its_third_day_until_it_is_dismissed_or_long_unseen() {
        let (folder, grid) = (tempfile::tempdir().unwrap(), floor(50));
        let book = || ChangeBook::of(&folder.path().join("home.yaml")).unwrap();
        let offered = |day| Vec::from_iter(book().listed(&grid, day).into_iter().map(|entry| entry.change.status));
        for (day, column) in [(100, 20), (100, 21), (101, 20), (101, 70), (104, 22)] {
            assert_eq!(offered(day), []);
            book().note_sightings(&grid, &[change(ChangeKind::New, Status::Seen, column)], day).unwrap();
        }
        assert_eq!([offered(118), offered(119)], [vec![Status::Seen], Vec::new()]);
        assert_eq!(book().settled(&grid), []);
        book().note_answers(&grid, &[change(ChangeKind::New, Status::Denied, 22)], 105).unwrap();
        book().note_sightings(&grid, &[change(ChangeKind::New, Status::Seen, 21)], 106).unwrap();
        assert_eq!(offered(999), [Status::Denied]);
    }

    #[test]
    fn an_answer_holds_until_it_is_undone_and_only_on_the_map_that_it_was_given_for() {
        let (folder, gone) = (tempfile::tempdir().unwrap(), change(ChangeKind::Gone, Status::Confirmed, 51));
        let book = || ChangeBook::of(&folder.path().join("home.yaml")).unwrap();
        book().note_answers(&floor(50), std::slice::from_ref(&gone), 1).unwrap();
        assert_eq!([book().settled(&floor(50)), book().settled(&floor(40))], [vec![gone.clone()], Vec::new()]);
        book().note_answers(&floor(50), &[Change { status: Status::Seen, ..gone }], 2).unwrap();
        assert_eq!((book().settled(&floor(50)).len(), book().listed(&floor(50), 2).len()), (0, 1));
    }

    #[test]
    fn sightings_make_room_for_more_and_never_push_an_answer_out() {
        let (folder, grid) =
            (tempfile::tempdir().unwrap(), Grid::new((98, 98), 1.0, Pose::default(), |_, _| Occupancy::Free));
        let at =
            |cell: usize| Change { kind: ChangeKind::New, status: Status::Seen, outline: Patch::of(&grid, [cell]) };
        let mut book = ChangeBook::of(&folder.path().join("home.yaml")).unwrap();
        book.note_answers(&grid, &[Change { status: Status::Confirmed, ..at(5000) }], 1).unwrap();
        book.note_sightings(&grid, &Vec::from_iter((0..600).map(at)), 1).unwrap();
        assert_eq!((book.entries.len(), book.settled(&grid).len()), (MOST_ENTRIES, 1));
    }

    #[test]
    fn a_bad_entry_is_refused_with_its_number_and_cause() {
        let refusal = |outline: &str| {
            let entry =
                format!(r#"{{"kind": "gone", "status": "seen", "days": [], "mapped": "", "outline": {outline}}}"#);
            format!("{:#}", parse(&format!(r#"{{"format": 1, "changes": [{entry}]}}"#)).unwrap_err())
        };
        assert_eq!(refusal("[[0, 0], [1, 1]]"), "change 1: an outline needs at least three corners");
        assert!(refusal("[[0, 0], [1, 1], [99, 0]]").ends_with("longer than the limit of 10 m"));
        assert!(parse(r#"{"format": 2, "changes": []}"#).unwrap_err().to_string().starts_with("format 2 is unknown"));
    }
}
