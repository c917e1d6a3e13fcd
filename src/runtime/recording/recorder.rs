//! Records a running session. The disk is written by a thread of its own, and its failure never ends a ride.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::folder::Folder;
use super::messages::{self, Header, Topic};
use crate::io::speech::RATE;
use crate::map::locate::Start;
use crate::session::{Entry, Rig, Session};
use crate::talk::dialogue::Effect;

/// A file is ended at the first rest after it has this share of the folder.
const FILES: u64 = 10;
/// Some minutes of riding.
const BACKLOG: usize = 10_000;

enum Job {
    Begin(Value),
    /// In seconds of the session.
    Time(f64),
    Entry(Entry),
    Talk(&'static str, String),
    Audio(Vec<f32>),
    End,
}

/// For the thread that hears.
#[derive(Clone)]
pub struct Microphone(SyncSender<Job>);

impl Microphone {
    /// Sound is dropped sooner than hearing is held up.
    pub fn record(&self, samples: &[f32]) {
        _ = self.0.try_send(Job::Audio(samples.to_vec()));
    }
}

pub struct Recorder {
    header: Header,
    jobs: SyncSender<Job>,
    is_file_full: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Recorder {
    pub fn new(folder: &Path, megabytes: u32, header: Header) -> Result<Self> {
        let (most_bytes, (jobs, queue), is_file_full) =
            (u64::from(megabytes) << 20, sync_channel(BACKLOG), Arc::<AtomicBool>::default());
        let (mut folder, flag) = (Folder::new(folder, most_bytes)?, is_file_full.clone());
        let thread = std::thread::spawn(move || {
            if let Err(error) = write_all(&mut folder, &queue, most_bytes / FILES, &flag) {
                tracing::error!("{}: the flight recorder has stopped: {error:#}", folder.path.display());
            }
        });
        Ok(Self { header, jobs, is_file_full, thread: Some(thread) })
    }

    pub fn microphone(&self) -> Microphone {
        Microphone(self.jobs.clone())
    }

    /// Begins a file. The session goes on from what is written there, just as its replay will.
    pub fn begin<R: Rig>(&self, session: &mut Session<R>, start: Start) -> Result<()> {
        let message = serde_json::to_value(messages::Start {
            header: self.header.clone(),
            checkpoint: session.checkpoint(start),
        })?;
        session.resume(serde_json::from_value(message["checkpoint"].clone())?);
        session.journal = Some(Vec::new());
        self.is_file_full.store(false, SeqCst);
        _ = self.jobs.send(Job::Time(session.now())).and_then(|()| self.jobs.send(Job::Begin(message)));
        Ok(())
    }

    /// To be called before each cycle.
    pub fn roll_over<R: Rig>(&self, session: &mut Session<R>) -> Result<()> {
        let is_due = self.is_file_full.load(SeqCst)
            && session.is_at_rest()
            && session.journal.as_ref().is_some_and(Vec::is_empty);
        if is_due { self.begin(session, Start::Unknown) } else { Ok(()) }
    }

    /// To be called after each.
    pub fn note<R: Rig>(&self, session: &mut Session<R>, now: f64, told: &[Effect]) {
        let entries = session.journal.iter_mut().flat_map(|journal| journal.drain(..)).map(Job::Entry);
        let talk = told.iter().filter_map(Effect::line).map(|(speaker, text)| Job::Talk(speaker, text.to_owned()));
        _ = [Job::Time(now)].into_iter().chain(entries).chain(talk).try_for_each(|job| self.jobs.send(job));
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        _ = self.jobs.send(Job::End);
        _ = self.thread.take().map(JoinHandle::join);
    }
}

fn write_all(folder: &mut Folder, jobs: &Receiver<Job>, file_bytes: u64, is_file_full: &AtomicBool) -> Result<()> {
    let began = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as u64;
    let (mut time, mut has_asked) = (began, false);
    for job in jobs {
        let is_moving = matches!(&job, Job::Entry(Entry::Cycle { senses, .. }) if !senses.odometry.twist.is_still());
        folder.uneventful.take_if(|_| is_moving || matches!(job, Job::Talk(..)));
        let messages = match job {
            Job::Begin(message) => {
                folder.begin_file()?;
                has_asked = false;
                vec![(Topic::Start, message)]
            }
            Job::Time(seconds) => {
                time = began + (seconds * 1e9) as u64;
                folder.flush()?;
                continue;
            }
            Job::Entry(entry) => messages::of_entry(entry, time)?,
            Job::Talk(speaker, text) => vec![(Topic::Talk, json!({"speaker": speaker, "text": text}))],
            Job::Audio(samples) => {
                let bytes: Vec<u8> =
                    samples.iter().flat_map(|sample| ((sample * f32::from(i16::MAX)) as i16).to_le_bytes()).collect();
                let (timestamp, data) = (messages::timestamp(time), BASE64_STANDARD.encode(bytes));
                vec![(
                    Topic::Audio,
                    json!({"timestamp": timestamp, "data": data, "format": "pcm-s16", "sample_rate": RATE, "number_of_channels": 1}),
                )]
            }
            Job::End => break,
        };
        messages.iter().try_for_each(|(topic, message)| folder.write(*topic, time, message))?;
        if folder.written > file_bytes && !std::mem::replace(&mut has_asked, true) {
            is_file_full.store(true, SeqCst);
        }
    }
    folder.finish_file()
}
