//! A real chair and its lidars. Their links run on a thread of their own, so a stalled control loop cannot hold them up.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tokio::task::JoinSet;

use super::address::{Drivers, WiredLidar, Wiring};
use super::board::Board;
use super::driver::Role;
use super::link::{Link, Shared, open};
use crate::base::{Senses, Trouble};
use crate::safety::{MotorCommand, StopButton};
use crate::session::Rig;

/// An LD06 streams after three seconds, and an RPLIDAR's rotor takes about as long.
const LONGEST_START: Duration = Duration::from_secs(8);
const START_POLL: Duration = Duration::from_millis(20);

/// Stops the chair, hands the joystick back and closes the ports, from any thread.
#[derive(Clone)]
pub struct Closer {
    shared: Arc<Shared>,
    thread: Arc<Mutex<Option<JoinHandle<()>>>>,
}

impl Closer {
    /// Returns when that is done.
    pub fn close(&self) {
        self.shared.is_closing.store(true, SeqCst);
        if let Some(thread) = self.thread.lock().unwrap_or_else(PoisonError::into_inner).take() {
            _ = thread.join();
        }
    }
}

/// It closes when it is dropped, as it is on every return and every panic.
pub struct Hardware(Closer);

impl Hardware {
    /// Fails if the chair's own port is missing.
    pub fn open(wiring: &Wiring, button: StopButton) -> Result<Self> {
        Self::of(wiring.drivers(), &wiring.lidars, button, Some(Role::Chair))
    }

    /// Takes each port up whenever it appears.
    pub fn look_for(wiring: &Wiring, button: StopButton) -> Result<Self> {
        Self::of(wiring.drivers(), &wiring.lidars, button, None)
    }

    /// None if there are none. They have a thread of their own, so the EEG's sums never delay the chair.
    pub fn wear(drivers: Drivers) -> Result<Option<Self>> {
        (!drivers.is_empty()).then(|| Self::of(drivers, &[], StopButton::default(), None)).transpose()
    }

    fn of(drivers: Drivers, lidars: &[WiredLidar], button: StopButton, needed: Option<Role>) -> Result<Self> {
        let lidars = lidars.iter().map(|(_, lidar)| lidar.clone());
        let board = Board::new(drivers.iter().map(|(role, ..)| *role), lidars, button);
        let (shared, runtime) =
            (Arc::new(Shared::new(board)), tokio::runtime::Builder::new_current_thread().enable_all().build()?);
        let (mut links, mut paths) = (Vec::new(), Vec::new());
        for (index, (role, path, driver)) in drivers.into_iter().enumerate() {
            let (baud, stop_bits) = driver.line();
            let port = tokio_serial::new(&path, baud).stop_bits(stop_bits);
            let real_path = std::fs::canonicalize(&path).unwrap_or_else(|_| path.clone().into());
            ensure!(!paths.contains(&real_path), "{path}: the port is given for two devices");
            // Without its other devices the chair must still get its joystick back, and be able to say what is missing.
            let opened = runtime.block_on(async { open(&port) });
            let stream = match opened.with_context(|| format!("{path}: cannot open the serial port")) {
                Err(error) if Some(role) == needed => return Err(error),
                opened => opened.inspect_err(|error| tracing::warn!("{error:#}; it is tried again and again")).ok(),
            };
            links.push((Link { index, role, port, driver, shared: shared.clone() }, stream));
            paths.push(real_path);
        }
        let run_all = async {
            links.into_iter().map(|(link, stream)| link.run(stream)).collect::<JoinSet<()>>().join_all().await
        };
        let thread = std::thread::spawn(move || _ = runtime.block_on(run_all));
        Ok(Self(Closer { shared, thread: Arc::new(Mutex::new(Some(thread))) }))
    }

    pub fn closer(&self) -> Closer {
        self.0.clone()
    }

    /// Waits a while for every device to work, and gives what still does not.
    pub fn start_up(&self) -> Option<Trouble> {
        let began = Instant::now();
        loop {
            let (board, now) = self.0.shared.board();
            let trouble = board.trouble(now);
            drop(board);
            if trouble.is_none() || began.elapsed() > LONGEST_START || self.0.shared.is_closing.load(SeqCst) {
                return trouble;
            }
            std::thread::sleep(START_POLL);
        }
    }
}

impl Drop for Hardware {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl Rig for Hardware {
    fn sense(&mut self, then: f64) -> Senses {
        let (mut board, now) = self.0.shared.board();
        board.sense(now, then)
    }

    fn send(&mut self, command: MotorCommand) {
        self.0.shared.board().0.send(command);
    }

    fn set_in_charge(&mut self, is_in_charge: bool) {
        self.0.shared.board().0.is_in_charge = is_in_charge;
    }

    fn switch_on(&mut self) {
        self.0.shared.board().0.is_power_wanted = true;
    }
}
