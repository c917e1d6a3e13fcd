//! The rider's screen: one page, built into the program, and the server behind it.
//!
//! Invariant: the control loop only ever swaps a pointer here or looks into a queue, so no browser can delay it. All
//! but the page itself and STOP needs the pairing token.

mod building;
mod gate;
mod page;
mod pairing;
mod refusal;
mod riding;
mod server;
mod setting_up;
mod shared;

#[cfg(feature = "internals")]
pub use pairing::token;
pub use shared::Request;

use std::net::TcpListener;
use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use tokio::sync::watch;

use crate::base::Chair;
use crate::map::world::World;
use crate::safety::StopButton;
use crate::session::View;
use crate::talk::language::Locale;
use building::Building;
use gate::Gate;
use shared::{Shared, ShownMap};

pub const USUAL_ADDRESS: &str = "127.0.0.1:7429";
/// More requests than this in one cycle are no person's.
const BACKLOG: usize = 16;

pub struct Screen {
    shared: Arc<Shared>,
    requests: Receiver<Request>,
}

impl Screen {
    pub fn open(address: &str, button: StopButton, chair: Chair, locale: &'static Locale) -> Result<Self> {
        let listener = TcpListener::bind(address).with_context(|| format!("--screen {address}"))?;
        let (sender, requests) = sync_channel(BACKLOG);
        let shared = Arc::new(Shared {
            gate: Arc::new(Gate::new(pairing::token()?, address, listener.local_addr()?)),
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
        if self.shared.gate.address.ip().is_loopback() { None } else { pairing::as_text(&self.link()) }
    }

    /// At rest only: it draws the whole map.
    pub fn show_building(&self, map: Option<(&Path, &World)>) -> Result<()> {
        let (path, building) = (map.map(|(path, _)| path.to_owned()), map.map(|(_, world)| Building::of(world)));
        let version = self.shared.shown.borrow().version + 1;
        self.shared.shown.send_replace(Arc::new(ShownMap { version, path, building: building.transpose()? }));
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
