//! The rider's screen: one page, built into the program, and the server behind it.
//!
//! Invariant: the control loop only ever swaps a pointer here or looks into a queue, so no browser can delay it. All
//! but the page itself and STOP needs the pairing token.

mod building;
mod gate;
mod page;
mod pairing;
mod riding;
mod server;
mod setting_up;

use crate::session::View;
#[cfg(feature = "internals")]
pub use pairing::token;

use std::net::{SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use tokio::sync::watch;

use building::Building;
use gate::Gate;
use riding::Pages;

use super::setup::Editor;
use crate::base::{Chair, Pose};
use crate::map::world::World;
use crate::safety::{Presses, StopButton};
use crate::talk::language::Locale;

pub const USUAL_ADDRESS: &str = "127.0.0.1:7429";
/// More requests than this in one cycle are no person's.
const BACKLOG: usize = 16;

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
struct Shown {
    /// Grows with each change.
    version: u64,
    path: Option<PathBuf>,
    building: Option<Building>,
}

struct Shared {
    gate: Gate,
    chair: Chair,
    locale: &'static Locale,
    button: StopButton,
    requests: SyncSender<Request>,
    view: watch::Sender<Arc<View>>,
    shown: watch::Sender<Arc<Shown>>,
    /// Opened when the set-up view first is.
    editor: Arc<tokio::sync::Mutex<Option<Editor>>>,
    pages: Mutex<Pages>,
}

impl Shared {
    fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Screen {
    shared: Arc<Shared>,
    requests: Receiver<Request>,
}

impl Screen {
    pub fn open(address: &str, button: StopButton, chair: Chair, locale: &'static Locale) -> Result<Self> {
        let listener = TcpListener::bind(address).with_context(|| format!("--screen {address}"))?;
        let (sender, requests) = sync_channel(BACKLOG);
        let shared = Arc::new(Shared {
            gate: Gate::new(pairing::token()?, address, listener.local_addr()?),
            chair,
            locale,
            button,
            requests: sender,
            view: watch::Sender::default(),
            shown: watch::Sender::default(),

            editor: Arc::default(),
            pages: Mutex::default(),
        });
        server::start(listener, shared.clone())?;
        Ok(Self { shared, requests })
    }

    /// It holds the token.
    pub fn link(&self) -> String {
        self.shared.gate.link()
    }

    /// For a terminal, if another device can reach the screen at all.
    pub fn qr_code(&self) -> Option<String> {
        Some(self.shared.gate.address)
            .filter(|address: &SocketAddr| !address.ip().is_loopback())
            .and_then(|_| pairing::as_text(&self.link()))
    }

    /// At rest only: it draws the whole map.
    pub fn show_building(&self, map: Option<(&Path, &World)>) -> Result<()> {
        let (version, building) =
            (self.shared.shown.borrow().version + 1, map.map(|(_, world)| Building::of(world)).transpose()?);
        self.shared.shown.send_replace(Arc::new(Shown {
            version,
            path: map.map(|(path, _)| path.to_owned()),
            building,
        }));
        Ok(())
    }

    pub fn show(&self, view: View) {
        self.shared.view.send_replace(Arc::new(View { building: self.shared.shown.borrow().version, ..view }));
    }

    pub fn request(&self) -> Option<Request> {
        self.requests.try_recv().ok()
    }

    /// The rider has spoken or typed.
    pub fn note_other_input(&self) {
        self.shared.pages().steering = None;
    }
}
