//! The two threads behind the microphone, and whether the chair can hear.
//!
//! Invariant: the stop listener's thread presses the stop button itself, and waits for no other thread. Sound is
//! judged by how things stood when it reached the microphone, however far either thread lags.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::Scope;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::io::speech::{Ear, Flatline, Frame, Microphone, StopListener, Talking};
use crate::runtime::recording;
use crate::safety::{Presses, StopButton};
use crate::session::{Focus, Input};

/// The chair is deaf when the latest sound that the stop listener has got through is this old.
const DEAF_AFTER: Duration = Duration::from_millis(700);
/// A sound card takes a moment to start. The chair does not drive meanwhile, but does not complain either.
const STARTING: Duration = Duration::from_millis(2700);
/// Between two tries to open a microphone that is missing.
const RETRY: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
enum State {
    /// No microphone has opened yet.
    Missing,
    Opened(Instant),
    HeardUpTo(Instant),
    /// Muted, or failed.
    Silent,
}

/// How things stood when a buffer of sound arrived.
struct Stamp {
    time: Instant,
    presses: Presses,
    focus: Focus,
    is_talking: bool,
}

enum Sound {
    Frame(Box<Frame>, Focus, Presses),
    /// Some was lost, and a "stop" may have been in it.
    Gap,
}

pub struct Hearing {
    pub recorder: Option<recording::Microphone>,
    button: StopButton,
    talking: Talking,
    focus: Arc<Mutex<Focus>>,
    state: Mutex<State>,
    is_over: AtomicBool,
}

/// Ends the hearing threads when it is dropped, as it is when one of them or the control loop fails.
pub struct ThreadGuard<'a>(&'a Hearing);

impl Drop for ThreadGuard<'_> {
    fn drop(&mut self) {
        self.0.is_over.store(true, SeqCst);
        self.0.button.press();
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Hearing {
    pub fn new(button: StopButton, talking: Talking) -> Self {
        let state = Mutex::new(State::Missing);
        Self { recorder: None, button, talking, focus: Arc::default(), state, is_over: AtomicBool::new(false) }
    }

    pub fn has_had_a_microphone(&self) -> bool {
        !matches!(*locked(&self.state), State::Missing)
    }

    pub fn is_deaf(&self) -> bool {
        let state = *locked(&self.state);
        self.is_over.load(SeqCst)
            || match state {
                State::Missing | State::Silent => true,
                State::Opened(time) => time.elapsed() > STARTING || locked(&self.focus).is_moving,
                State::HeardUpTo(time) => time.elapsed() > DEAF_AFTER,
            }
    }

    pub fn set_focus(&self, focus: Focus) {
        *locked(&self.focus) = focus;
    }

    pub fn start<'scope, 'a: 'scope>(
        &'a self,
        scope: &'scope Scope<'scope, '_>,
        ear: Ear<'a>,
        inputs: Sender<Input>,
    ) -> ThreadGuard<'a> {
        let microphone = self.open().inspect_err(|error| {
            tracing::warn!("cannot open a microphone ({error:#}); looking for one. `--keyboard` needs none")
        });
        if microphone.is_ok() {
            *locked(&self.state) = State::Opened(Instant::now());
        }
        let (Ear { stop_listener, mut listener, .. }, (sender, sounds)) = (ear, channel());
        scope.spawn(move || self.keep_watch(stop_listener, microphone.ok(), &sender));
        scope.spawn(move || {
            let _guard = ThreadGuard(self);
            for sound in sounds {
                let Sound::Frame(frame, focus, presses) = sound else {
                    listener.reset();
                    continue;
                };
                self.recorder.iter().for_each(|recorder| recorder.record(&frame.samples));
                match listener.push(&frame, focus, presses) {
                    Ok(None) => {}
                    Ok(Some(spoken)) => _ = inputs.send(Input::Spoken(spoken)),
                    Err(error) => return tracing::error!("the recogniser failed: {error:#}"),
                }
            }
        });
        ThreadGuard(self)
    }

    fn open(&self) -> Result<Microphone<Stamp>> {
        let (button, focus, talking) = (self.button.clone(), self.focus.clone(), self.talking.clone());
        Microphone::stamped(Arc::new(move || Stamp {
            time: Instant::now(),
            presses: button.presses(),
            focus: *locked(&focus),
            is_talking: talking.now(),
        }))
    }

    /// Opens the microphone again whenever it is missing or has failed.
    fn keep_watch(
        &self,
        mut stop_listener: StopListener,
        mut microphone: Option<Microphone<Stamp>>,
        sounds: &Sender<Sound>,
    ) {
        let _guard = ThreadGuard(self);
        while !self.is_over.load(SeqCst) {
            if let Some(Err(error)) =
                microphone.take().map(|microphone| self.watch(&mut stop_listener, microphone, sounds))
            {
                self.button.press();
                _ = sounds.send(Sound::Gap);
                if !matches!(std::mem::replace(&mut *locked(&self.state), State::Silent), State::Silent) {
                    tracing::error!("the microphone failed: {error:#}");
                }
            }
            if !self.is_over.load(SeqCst) {
                std::thread::sleep(RETRY);
                microphone = self.open().ok();
            }
        }
    }

    fn watch(
        &self,
        stop_listener: &mut StopListener,
        mut microphone: Microphone<Stamp>,
        sounds: &Sender<Sound>,
    ) -> Result<()> {
        stop_listener.reset(microphone.format)?;
        let mut flatline = Flatline::new(microphone.format);
        while !self.is_over.load(SeqCst) {
            let chunk = microphone.next_chunk()?;
            let (first, last) = (&chunk.stamps[0], &chunk.stamps[chunk.stamps.len() - 1]);
            let is_talking = chunk.stamps.iter().any(|stamp| stamp.is_talking);
            let is_moving = first.focus.is_moving || locked(&self.focus).is_moving;
            for frame in stop_listener.push(&chunk.samples, is_talking, is_moving)? {
                if frame.alarm.is_some() {
                    self.button.press();
                }
                _ = sounds.send(Sound::Frame(Box::new(frame), first.focus, first.presses));
            }
            let is_muted = flatline.is_muted(&chunk.samples);
            *locked(&self.state) = if is_muted { State::Silent } else { State::HeardUpTo(last.time) };
        }
        Ok(())
    }
}
