//! What the rider has taught, kept beside the map as a list of lessons. The carer's files are never rewritten.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use super::landmarks;
use super::paths::{DEMO_MAP, data_folder};
use super::text::{LIST_MEGABYTES, check_format, lower_keys, read_text, write_atomically};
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

    /// Takes back the last lesson.
    pub fn undo(&mut self) -> Result<Option<Lesson>> {
        if self.path.exists() { self.change(|lessons| Ok(lessons.pop())) } else { Ok(None) }
    }

    /// Reads afresh under a lock, so that two programs do not lose each other's lessons.
    fn change<T>(&mut self, change: impl FnOnce(&mut Vec<Lesson>) -> Result<T>) -> Result<T> {
        let path = &self.path;
        let place = || path.display().to_string();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let lock = std::fs::create_dir_all(folder).and_then(|()| File::open(folder)).with_context(place)?;
        lock.lock().with_context(place)?;
        let mut lessons = read(path)?;
        let result = change(&mut lessons).with_context(place)?;
        let rows: Vec<String> = lessons.iter().map(|lesson| format!("\n  {}", written(lesson))).collect();
        write_atomically(path, format!("{{\"format\": {FORMAT}, \"lessons\": [{}\n]}}\n", rows.join(",")).as_bytes())?;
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
            None => self.undo().map(Stored::Undone),
        };
        stored.inspect_err(|error| tracing::error!("{error:#}")).unwrap_or(Stored::Failed)
    }
}

fn written(lesson: &Lesson) -> Value {
    match lesson {
        Lesson::Learn(landmark) => json!({"learn": landmarks::written(landmark)}),
        Lesson::Forget(landmark) => json!({"forget": landmarks::written(landmark)}),
    }
}

fn read(path: &Path) -> Result<Vec<Lesson>> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    parse(&read_text(path, LIST_MEGABYTES)?).with_context(|| path.display().to_string())
}

fn parse(text: &str) -> Result<Vec<Lesson>> {
    let file = lower_keys(serde_json::from_str(text)?);
    check_format(file["format"].as_u64(), FORMAT)?;
    let rows = file["lessons"].as_array().context("`lessons` is missing or not a list")?;
    ensure!(rows.len() <= MOST_LESSONS, "more than the limit of {MOST_LESSONS} lessons");
    let lesson = |row: &Value| match (row.get("learn"), row.get("forget")) {
        (Some(landmark), None) => landmarks::landmark(landmark).map(Lesson::Learn),
        (None, Some(landmark)) => landmarks::landmark(landmark).map(Lesson::Forget),
        _ => bail!("it should have either `learn` or `forget`"),
    };
    rows.iter().zip(1..).map(|(row, number)| lesson(row).with_context(|| format!("lesson {number}"))).collect()
}
