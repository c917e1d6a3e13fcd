//! What the control loop and the server's thread have in common.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc::SyncSender};

use tokio::sync::watch;

use super::{building::Building, gate::Gate};
use crate::base::{Chair, Pose};
use crate::io::setup::Editor;
use crate::safety::{Presses, StopButton};
use crate::session::View;
use crate::talk::language::Locale;

/// What a screen asks of the chair. It is addressed, as typed words are.
pub enum Request {
    /// With the stop button's count when it came.
    Say(String, Presses),
    Stop,
    Talk,
    /// By index.
    Place(usize),
    Reading(usize),
    /// A building has been saved, perhaps with the chair's position in it.
    Reload(PathBuf, Option<Pose>),
}

/// The map that the chair runs on.
#[derive(Default)]
pub struct ShownMap {
    /// Grows with each change.
    pub version: u64,
    pub path: Option<PathBuf>,
    pub building: Option<Building>,
}

/// The pages that are watching, and the one that gave the last command.
#[derive(Default)]
pub struct Pages {
    pub watching: Vec<u64>,
    pub steering: Option<u64>,
}

pub struct Shared {
    pub gate: Arc<Gate>,
    pub chair: Chair,
    pub locale: &'static Locale,
    pub button: StopButton,
    pub requests: SyncSender<Request>,
    pub view: watch::Sender<Arc<View>>,
    pub shown: watch::Sender<Arc<ShownMap>>,
    /// Opened when the set-up view first is.
    pub editor: Arc<tokio::sync::Mutex<Option<Editor>>>,
    pub pages: Mutex<Pages>,
}

impl Shared {
    pub fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
