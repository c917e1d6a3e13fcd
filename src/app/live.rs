//! The threads that wait on the microphone, the keyboard and the talk switch.
//!
//! Invariant: the sentry's thread presses the stop button itself, and waits for no other thread.

use std::io::{BufRead, ErrorKind, IsTerminal, Read};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Sender, channel};
use std::thread::{JoinHandle, Scope};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use tokio_serial::SerialPort;

use super::recording;
use super::session::Input;
use crate::language::Heard;
use crate::safety::{Presses, StopButton};
use crate::speech::{Ear, Focus, Frame, Microphone, Sentry, Talking};

/// The chair is deaf when the sentry has not got through any sound for this long.
const DEAF_AFTER: Duration = Duration::from_millis(700);
/// No working microphone is perfectly silent for this long; a muted one is.
const MUTED_AFTER: Duration = Duration::from_secs(2);
const RETRY: Duration = Duration::from_secs(1);
/// Contacts bounce, and a finger may tremble.
const SWITCH_REST: Duration = Duration::from_millis(300);

pub struct Hearing {
    pub recorder: Option<recording::Microphone>,
    button: StopButton,
    talking: Talking,
    focus: Mutex<Focus>,
    heard_at: Mutex<Instant>,
    is_over: AtomicBool,
}

/// Ends the hearing threads when it is dropped, as it is when one of them or the control loop fails.
pub struct Ending<'a>(&'a Hearing);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.is_over.store(true, SeqCst);
        self.0.button.press();
    }
}

impl Hearing {
    pub fn new(button: StopButton, talking: Talking) -> Self {
        // A sound card takes a moment to start.
        let heard_at = Mutex::new(Instant::now() + MUTED_AFTER);
        Self { recorder: None, button, talking, focus: Mutex::default(), heard_at, is_over: AtomicBool::new(false) }
    }

    pub fn is_deaf(&self) -> bool {
        self.is_over.load(SeqCst) || self.heard_at.lock().is_ok_and(|heard_at| heard_at.elapsed() > DEAF_AFTER)
    }

    pub fn set_focus(&self, focus: Focus) {
        _ = self.focus.lock().map(|mut shared| *shared = focus);
    }

    pub fn start<'scope, 'a: 'scope>(
        &'a self,
        scope: &'scope Scope<'scope, '_>,
        ear: Ear<'a>,
        inputs: Sender<Input>,
    ) -> Result<Ending<'a>> {
        let microphone = Microphone::open().context("cannot open a microphone (use `--keyboard` to type instead)")?;
        let (Ear { sentry, mut listener, .. }, (sender, frames)) = (ear, channel::<(Frame, Focus, Presses)>());
        scope.spawn(move || self.keep_watch(sentry, microphone, &sender));
        scope.spawn(move || {
            let _ending = Ending(self);
            for (frame, focus, presses) in frames {
                self.recorder.iter().for_each(|recorder| recorder.record(&frame.samples));
                match listener.push(&frame, focus) {
                    Ok(None) => {}
                    Ok(Some(heard)) => _ = inputs.send(Input::Heard(heard, presses)),
                    Err(error) => return eprintln!("sayway: the recogniser failed: {error:#}"),
                }
            }
        });
        Ok(Ending(self))
    }

    /// Opens the microphone again whenever it has failed.
    fn keep_watch(&self, mut sentry: Sentry, microphone: Microphone, frames: &Sender<(Frame, Focus, Presses)>) {
        let _ending = Ending(self);
        let mut microphone = Some(microphone);
        while !self.is_over.load(SeqCst) {
            if let Some(Err(error)) = microphone.take().map(|microphone| self.watch(&mut sentry, microphone, frames)) {
                self.button.press();
                eprintln!("sayway: the microphone failed: {error:#}");
            }
            if !self.is_over.load(SeqCst) {
                std::thread::sleep(RETRY);
                microphone = Microphone::open().ok();
            }
        }
    }

    fn watch(
        &self,
        sentry: &mut Sentry,
        mut microphone: Microphone,
        frames: &Sender<(Frame, Focus, Presses)>,
    ) -> Result<()> {
        sentry.reset(microphone.format)?;
        let mut stirred_at = Instant::now();
        while !self.is_over.load(SeqCst) {
            let samples = microphone.next_chunk()?;
            let focus = self.focus.lock().map(|focus| *focus).unwrap_or_default();
            for frame in sentry.push(&samples, self.talking.now(), focus.is_moving)? {
                if frame.ends_stop_word {
                    self.button.press();
                }
                _ = frames.send((frame, focus, self.button.presses()));
            }
            if samples.windows(2).any(|pair| pair[0] != pair[1]) {
                stirred_at = Instant::now();
            }
            if stirred_at.elapsed() < MUTED_AFTER {
                _ = self.heard_at.lock().map(|mut heard_at| *heard_at = Instant::now());
            }
        }
        Ok(())
    }
}

/// A typed line is addressed to the chair; Enter alone is the talk switch.
pub fn watch_keyboard(button: StopButton, inputs: Sender<Input>) -> JoinHandle<()> {
    std::thread::spawn(move || {
        for bytes in std::io::stdin().lock().split(b'\n').map_while(Result::ok) {
            let line = String::from_utf8_lossy(&bytes);
            _ = inputs.send(if line.trim().is_empty() {
                Input::Switch
            } else {
                Input::Heard(Heard::typed(&line), button.presses())
            });
        }
        // Whoever typed can no longer type "stop". A pipe's last line is meant to be carried out.
        if std::io::stdin().is_terminal() {
            button.press();
        }
    })
}

pub fn open_switch(port: &str) -> Result<Box<dyn SerialPort>> {
    tokio_serial::new(port, 9600).timeout(Duration::from_millis(20)).open().with_context(|| format!("--switch {port}"))
}

/// A press is a plain switch that joins RTS to CTS, or any byte from a switch adapter.
pub fn watch_switch(port: &str, inputs: Sender<Input>) -> Result<()> {
    let (mut switch, port) = (open_switch(port)?, port.to_owned());
    // Not every port has these lines.
    _ = switch.write_request_to_send(true);
    std::thread::spawn(move || {
        let (mut was_closed, mut pressed_at) = (switch.read_clear_to_send().unwrap_or(false), None::<Instant>);
        loop {
            let has_byte = match switch.read(&mut [0; 64]) {
                Ok(1..) => true,
                Err(error) if error.kind() == ErrorKind::TimedOut => false,
                _ => return eprintln!("sayway: the talk switch at {port} is gone; use the wake word"),
            };
            let is_closed = switch.read_clear_to_send().unwrap_or(false);
            let has_closed = !std::mem::replace(&mut was_closed, is_closed) && is_closed;
            if (has_byte || has_closed)
                && pressed_at.replace(Instant::now()).is_none_or(|time| time.elapsed() > SWITCH_REST)
            {
                _ = inputs.send(Input::Switch);
            }
        }
    });
    Ok(())
}
