//! The link to speech-dispatcher. Any call to that may block for good, so a thread makes them that can be left behind.
//!
//! Invariant: every call here returns within a bounded time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail, ensure};
use tts::Tts;

/// Without a sound card the daemon takes the text, and then never begins or never ends.
const LONGEST_START: Duration = Duration::from_secs(3);
/// Its slowest speech is quicker than this.
const LONGEST_LETTER: Duration = Duration::from_millis(200);
/// For any one call, and for starting the daemon.
const LONGEST_CALL: Duration = Duration::from_secs(4);
const POLL: Duration = Duration::from_millis(20);
/// Between two checks that the daemon is still there.
pub const PULSE: Duration = Duration::from_millis(400);
/// While so many threads are stuck in a daemon that hangs, no more are spent on it.
const MOST_STUCK: usize = 4;

struct Job {
    /// None only checks that the daemon answers.
    text: Option<String>,
    is_hushed: Arc<AtomicBool>,
}

enum Report {
    Busy,
    Done(Result<()>),
}

struct Worker {
    jobs: Sender<Job>,
    reports: Receiver<Report>,
    thread: JoinHandle<()>,
}

/// It connects when it is first used, and anew after any failure.
#[derive(Default)]
pub struct Speaker {
    worker: Option<Worker>,
    stuck: Vec<JoinHandle<()>>,
}

impl Speaker {
    pub fn speak(&mut self, text: &str, is_hushed: impl Fn() -> bool) -> Result<()> {
        self.run(Some(text.to_owned()), is_hushed)
    }

    pub fn take_pulse(&mut self) -> Result<()> {
        self.run(None, || false)
    }

    fn run(&mut self, text: Option<String>, is_hushed: impl Fn() -> bool) -> Result<()> {
        self.stuck.retain(|thread| !thread.is_finished());
        ensure!(self.stuck.len() < MOST_STUCK, "speech-dispatcher hangs");
        let (worker, hush) = (self.worker.take().unwrap_or_else(Worker::start), Arc::<AtomicBool>::default());
        _ = worker.jobs.send(Job { text, is_hushed: hush.clone() });
        while let Ok(report) = worker.reports.recv_timeout(LONGEST_CALL) {
            hush.store(is_hushed(), SeqCst);
            if let Report::Done(result) = report {
                self.worker = Some(worker);
                return result;
            }
        }
        hush.store(true, SeqCst);
        self.stuck.push(worker.thread);
        bail!("speech-dispatcher does not answer")
    }
}

impl Worker {
    fn start() -> Self {
        let ((jobs, queue), (reporter, reports)) = (channel(), channel());
        Self { jobs, reports, thread: std::thread::spawn(move || work(&queue, &reporter)) }
    }
}

fn work(jobs: &Receiver<Job>, reports: &Sender<Report>) {
    let mut link: Option<Link> = None;
    let is_wanted = || reports.send(Report::Busy).is_ok();
    for job in jobs {
        let result = match &mut link {
            Some(link) => link.carry_out(&job, is_wanted),
            None => Link::open().and_then(|opened| link.insert(opened).carry_out(&job, is_wanted)),
        };
        if !is_wanted() {
            break;
        } else if result.is_err() {
            link = None;
        }
        _ = reports.send(Report::Done(result));
    }
    // A newer link may have this one's number by now, and closing would take its callbacks, which the crate panics on.
    std::mem::forget(link);
}

struct Link {
    tts: Tts,
    volume: f32,
    starts: Receiver<()>,
    ends: Receiver<()>,
}

impl Link {
    fn open() -> Result<Self> {
        let tts = Tts::default().map_err(|_| anyhow!("speech-dispatcher does not start"))?;
        let ((began, starts), (ended, ends)) = (channel(), channel());
        let cancelled = ended.clone();
        // These run with the crate's locks held, so they may only send.
        tts.on_utterance_begin(Some(Box::new(move |_| _ = began.send(()))))?;
        tts.on_utterance_end(Some(Box::new(move |_| _ = ended.send(()))))?;
        tts.on_utterance_stop(Some(Box::new(move |_| _ = cancelled.send(()))))?;
        Ok(Self { volume: tts.get_volume()?, tts, starts, ends })
    }

    /// Setting what is set already is the one request that changes nothing and tells of a failure.
    fn take_pulse(&mut self) -> Result<()> {
        self.tts.set_volume(self.volume).map(drop).map_err(|_| anyhow!("speech-dispatcher has gone"))
    }

    fn carry_out(&mut self, job: &Job, is_wanted: impl Fn() -> bool) -> Result<()> {
        ensure!(is_wanted(), "it came too late");
        self.take_pulse()?;
        let Some(text) = &job.text else { return Ok(()) };
        self.tts.speak(text, false)?;
        let (asked_at, mut pulse_at) = (Instant::now(), Instant::now());
        let longest_reply = LONGEST_START + LONGEST_LETTER * text.chars().count() as u32;
        let (mut has_begun, mut is_broken_off) = (false, false);
        loop {
            let has_ended = self.ends.recv_timeout(POLL).is_ok();
            has_begun |= self.starts.try_recv().is_ok();
            if has_ended {
                ensure!(has_begun, "speech-dispatcher cannot play");
                return Ok(());
            } else if !is_wanted() || asked_at.elapsed() > if has_begun { longest_reply } else { LONGEST_START } {
                self.tts.stop()?;
                // The crate panics on an event of an utterance once its link is closing.
                _ = self.ends.recv_timeout(PULSE);
                bail!("speech-dispatcher cannot play");
            } else if has_begun && job.is_hushed.load(SeqCst) && !std::mem::replace(&mut is_broken_off, true) {
                self.tts.stop()?;
            } else if pulse_at.elapsed() > PULSE {
                self.take_pulse()?;
                pulse_at = Instant::now();
            }
        }
    }
}
