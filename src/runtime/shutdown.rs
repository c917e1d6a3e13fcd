//! Ends a run safely on a signal or a panic, whatever state the control loop is in.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;
use tokio::signal::unix::{SignalKind, signal};

use crate::io::devices::Closer;
use crate::safety::StopButton;

/// For the last words. A second signal does not wait.
const GRACE: Duration = Duration::from_secs(6);

#[derive(Default)]
pub struct Shutdown {
    is_asked: AtomicBool,
    has_panicked: AtomicBool,
    is_saving: AtomicBool,
    hardware: Mutex<Option<Closer>>,
}

impl Shutdown {
    pub fn watch(button: &StopButton) -> Result<Arc<Self>> {
        let (shutdown, runtime) =
            (Arc::new(Self::default()), tokio::runtime::Builder::new_current_thread().enable_all().build()?);
        let listen = |kind: SignalKind| runtime.block_on(async { signal(kind) });
        let mut signals =
            (listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?, listen(SignalKind::hangup())?);
        let (on_panic, on_signal, report) =
            ((shutdown.clone(), button.clone()), (shutdown.clone(), button.clone()), std::panic::take_hook());
        std::panic::set_hook(Box::new(move |panic| {
            on_panic.1.press();
            on_panic.0.has_panicked.store(true, SeqCst);
            report(panic);
        }));
        let mut next = async move || _ = tokio::select! { got = signals.0.recv() => got, got = signals.1.recv() => got, got = signals.2.recv() => got };
        std::thread::spawn(move || {
            runtime.block_on(next());
            on_signal.1.press();
            on_signal.0.is_asked.store(true, SeqCst);
            on_signal.0.close_hardware();
            while runtime.block_on(async { tokio::time::timeout(GRACE, next()).await }).is_err()
                && on_signal.0.is_saving.load(SeqCst)
            {}
            std::process::exit(1);
        });
        Ok(shutdown)
    }

    pub fn guard(&self, hardware: Closer) {
        *self.hardware.lock().unwrap_or_else(PoisonError::into_inner) = Some(hardware);
    }

    pub fn close_hardware(&self) {
        self.hardware.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(Closer::close);
    }

    /// Only a second signal cuts this short.
    pub fn without_hurry<T>(&self, save: impl FnOnce() -> T) -> T {
        self.is_saving.store(true, SeqCst);
        let saved = save();
        self.is_saving.store(false, SeqCst);
        saved
    }

    pub fn is_due(&self) -> bool {
        self.is_asked.load(SeqCst) || self.has_panicked()
    }

    pub fn has_panicked(&self) -> bool {
        self.has_panicked.load(SeqCst)
    }
}
