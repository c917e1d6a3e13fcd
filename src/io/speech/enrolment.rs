//! A rider's own sounds, kept as recordings so that they outlast any speech model.
//!
//! Invariant: the list is replaced in one step, and only after the recordings that it names are whole.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::audio::RATE;
use super::detector::FRAME;
use super::frames::{Framer, audio_of};
use super::utterance::BACKGROUND_TALK;
use super::wav::Recording;
use crate::io::storage::{SMALL_MEGABYTES, read_if_there, stored_json, write_atomically};

const FORMAT: u64 = 1;
const LIST: &str = "sounds.json";
const MOST_TAKES: usize = 200;
const PADDING_FRAMES: usize = 15;
const LONGEST_TAKE_SECONDS: f64 = 3.0;
const LONGEST_NAME: usize = 64;

#[derive(Default, Serialize, Deserialize)]
struct List {
    format: u64,
    takes: Vec<Take>,
}

#[derive(Serialize, Deserialize)]
struct Take {
    phrase: String,
    file: String,
}

#[derive(Default)]
pub struct Enrolment {
    /// What each sound stands for, and the sound as the recogniser would get it.
    pub takes: Vec<(String, Vec<f32>)>,
}

impl Enrolment {
    pub fn folder_of(rider: &str) -> Result<PathBuf> {
        let is_plain = rider.chars().all(|letter| letter.is_alphanumeric() || " -_".contains(letter));
        let is_name = is_plain && (1..=LONGEST_NAME).contains(&rider.trim().len());
        ensure!(is_name, "--rider {rider:?}: a name is up to {LONGEST_NAME} letters, digits, spaces or hyphens");
        Ok(dirs::data_dir().context("there is no home folder")?.join("sayway/riders").join(rider.trim().to_lowercase()))
    }

    pub fn load(folder: &Path) -> Result<Self> {
        ensure!(folder.join(LIST).exists(), "{}: this rider has no sounds yet; run `sayway enrol`", folder.display());
        let take = |take: Take| {
            let path = folder.join(&take.file);
            Ok((take.phrase, isolate(&Recording::load(&path)?).with_context(|| path.display().to_string())?))
        };
        Ok(Self { takes: read_list(folder)?.takes.into_iter().map(take).collect::<Result<_>>()? })
    }

    /// Replaces a phrase's takes; none forgets the phrase. Gives each phrase with its number of takes.
    pub fn store(folder: &Path, phrase: &str, recordings: &[Recording]) -> Result<Vec<(String, usize)>> {
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        let (replaced, mut takes): (Vec<Take>, Vec<Take>) =
            read_list(folder)?.takes.into_iter().partition(|take| take.phrase == phrase);
        ensure!(takes.len() + recordings.len() <= MOST_TAKES, "a rider can have at most {MOST_TAKES} takes");
        let unused = (1..).map(|number| format!("take-{number}.wav")).filter(|file| !folder.join(file).exists());
        for (recording, file) in recordings.iter().zip(unused) {
            write_atomically(&folder.join(&file), &recording.to_wav()?)?;
            takes.push(Take { phrase: phrase.to_owned(), file });
        }
        let list = List { format: FORMAT, takes };
        write_atomically(&folder.join(LIST), &serde_json::to_vec_pretty(&list)?)?;
        for old in replaced.iter().filter(|old| Path::new(&old.file).file_name() == Some(old.file.as_ref())) {
            _ = std::fs::remove_file(folder.join(&old.file));
        }
        let by_phrase = list.takes.chunk_by(|a, b| a.phrase == b.phrase);
        Ok(by_phrase.map(|takes| (takes[0].phrase.clone(), takes.len())).collect())
    }
}

fn read_list(folder: &Path) -> Result<List> {
    let parse = |text: &str| Ok(List::deserialize(stored_json(text, FORMAT)?)?);
    Ok(read_if_there(&folder.join(LIST), SMALL_MEGABYTES, parse)?.unwrap_or_default())
}

/// The one sound in a recording, filtered and padded as an utterance is.
pub fn isolate(recording: &Recording) -> Result<Vec<f32>> {
    let silence = vec![0.0; recording.format.samples_a_second() / 2];
    let frames = Framer::new(recording.format)?.push(&[&silence[..], &recording.samples, &silence].concat(), false)?;
    let loudest = frames.iter().map(|frame| frame.power).fold(0.0, f32::max);
    let voiced: Vec<usize> =
        (0..frames.len()).filter(|&at| frames[at].is_voiced && frames[at].power > BACKGROUND_TALK * loudest).collect();
    let [first, _, _, .., last] = voiced[..] else { bail!("no voice can be heard in it") };
    let seconds = ((last - first) * FRAME) as f64 / RATE as f64;
    ensure!(seconds <= LONGEST_TAKE_SECONDS, "the sound lasts {seconds:.1} s; the limit is {LONGEST_TAKE_SECONDS} s");
    Ok(audio_of(&frames[first.saturating_sub(PADDING_FRAMES)..frames.len().min(last + PADDING_FRAMES)]))
}
