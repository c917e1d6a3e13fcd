//! What the rider has taught, kept beside the map as a list of lessons. The carer's files are never rewritten.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use super::json::{Strict, stored_json};
use super::landmarks;
use super::paths::{DEMO_MAP, data_folder};
use super::text::{LIST_MEGABYTES, folder_of, read_each, read_if_there, write_atomically};
use crate::map::world::Lesson;
use crate::session::Lessons;
use crate::talk::dialogue::Stored;

const FORMAT: u64 = 1;
const MOST_LESSONS: usize = 5000;

pub struct Notebook {
    path: PathBuf,
    /// The oldest first.
    pub lessons: Vec<Lesson>,
}

impl Notebook {
    /// Nothing need have been taught yet.
    pub fn of(map: &Path) -> Result<Self> {
        let map = if map == Path::new(DEMO_MAP) { data_folder().join(DEMO_MAP) } else { map.to_owned() };
        let path = map.with_extension("taught.json");
        Ok(Self { lessons: read(&path)?, path })
    }

    /// When this returns, the lesson is on the disk.
    pub fn add(&mut self, lesson: Lesson) -> Result<()> {
        self.change(|lessons| {
            ensure!(lessons.len() < MOST_LESSONS, "it holds the limit of {MOST_LESSONS} lessons");
            lessons.push(lesson);
            Ok(())
        })
    }

    /// Reads afresh under a lock, so that two programs do not lose each other's lessons.
    fn change<T>(&mut self, change: impl FnOnce(&mut Vec<Lesson>) -> Result<T>) -> Result<T> {
        let path = &self.path;
        let place = || path.display().to_string();
        let folder = folder_of(path);
        let lock = std::fs::create_dir_all(folder).and_then(|()| File::open(folder)).with_context(place)?;
        lock.lock().with_context(place)?;
        let mut lessons = read(path)?;
        let result = change(&mut lessons).with_context(place)?;
        let rows: Vec<String> = lessons.iter().map(|lesson| format!("\n  {}", written(lesson))).collect();
        let comments = read_if_there(path, LIST_MEGABYTES, |old| Ok(comments_of(old)))?.unwrap_or_default();
        let text = format!("{comments}{{\"format\": {FORMAT}, \"lessons\": [{}\n]}}\n", rows.join(","));
        write_atomically(path, text.as_bytes())?;
        self.lessons = lessons;
        Ok(result)
    }
}

impl Lessons for Notebook {
    fn lessons(&self) -> &[Lesson] {
        &self.lessons
    }

    fn store(&mut self, lesson: Option<Lesson>) -> Stored {
        let stored = match lesson {
            Some(lesson) => self.add(lesson.clone()).map(|()| Stored::Added(lesson)),
            None if self.path.exists() => self.change(|lessons| Ok(Stored::Undone(lessons.pop()))),
            None => Ok(Stored::Undone(None)),
        };
        stored.inspect_err(|error| tracing::error!("{error:#}")).unwrap_or(Stored::Failed)
    }
}

fn comments_of(text: &str) -> String {
    Strict::of(text).comments.into_iter().flat_map(|comment| [&text[comment], "\n"]).collect()
}

fn written(lesson: &Lesson) -> Value {
    match lesson {
        Lesson::Learn(landmark) => json!({"learn": landmarks::written(landmark)}),
        Lesson::Forget(landmark) => json!({"forget": landmarks::written(landmark)}),
    }
}

fn read(path: &Path) -> Result<Vec<Lesson>> {
    Ok(read_if_there(path, LIST_MEGABYTES, parse)?.unwrap_or_default())
}

fn parse(text: &str) -> Result<Vec<Lesson>> {
    let file = stored_json(text, FORMAT)?;
    let rows = file["lessons"].as_array().context("`lessons` is missing or not a list")?;
    ensure!(rows.len() <= MOST_LESSONS, "more than the limit of {MOST_LESSONS} lessons");
    read_each(rows, "lesson", |row| match (row.get("learn"), row.get("forget")) {
        (Some(landmark), None) => landmarks::landmark(landmark).map(Lesson::Learn),
        (None, Some(landmark)) => landmarks::landmark(landmark).map(Lesson::Forget),
        _ => bail!("it should have either `learn` or `forget`"),
    })
}
