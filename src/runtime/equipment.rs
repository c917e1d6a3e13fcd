//! What lasts for a whole run, also when the chair is given a new map: its devices, its screen and its voice.

use std::io::IsTerminal;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use anyhow::{Result, ensure};

use super::inputs;
use super::options::Ride;
use super::ride_log::RideLog;
use super::shutdown::Shutdown;
use crate::io::devices::{Hardware, Wiring};
use crate::io::screen::{Screen, USUAL_ADDRESS};
use crate::io::storage::Settings;
use crate::io::terminal;
use crate::safety::StopButton;
use crate::session::Input;
use crate::talk::language::Phrase;

pub struct Equipment<'a> {
    pub button: StopButton,
    pub shutdown: Arc<Shutdown>,
    pub log: RideLog<'a>,
    pub screen: Option<Screen>,
    pub inputs: Receiver<Input>,
    pub sender: Sender<Input>,
    /// For the keyboard, whose stop words and cries press the button under way.
    pub is_driving: Arc<AtomicBool>,
    pub keyboard: Option<JoinHandle<()>>,
}

impl<'a> Equipment<'a> {
    /// With the real chair, if there is one.
    pub fn open(
        ride: &'a Ride,
        wiring: Option<&Wiring>,
        is_demo: bool,
        settings: &'a Settings,
    ) -> Result<(Self, Option<Hardware>)> {
        let (button, (sender, inputs), is_live) = (StopButton::default(), channel(), ride.script.0.is_empty());
        let (log, shutdown) = (RideLog::new(ride, settings)?, Shutdown::watch(&button)?);
        let open = |address: &str| Screen::open(address, button.clone(), settings.chair, settings.locale());
        let screen = match &ride.screen {
            Some(address) => Some(open(address)?),
            None if is_demo && is_live => Some(open(USUAL_ADDRESS).or_else(|_| open("127.0.0.1:0"))?),
            None => None,
        };
        screen.iter().for_each(|screen| announce(screen, is_demo && is_live));
        let is_driving = Arc::<AtomicBool>::default();
        let keyboard = is_live.then(|| {
            inputs::watch_keyboard(&settings.locale().lexicon, button.clone(), is_driving.clone(), sender.clone())
        });
        ride.switch.iter().for_each(|port| inputs::watch_switch(port, sender.clone()));
        let mut equipment = Self { button, shutdown, log, screen, inputs, sender, is_driving, keyboard };
        let hardware = wiring.map(|wiring| equipment.connect(wiring, ride)).transpose()?;
        Ok((equipment, hardware))
    }

    fn connect(&mut self, wiring: &Wiring, ride: &Ride) -> Result<Hardware> {
        let is_for_the_simulator = ride.fast || ride.crowd.is_some() || ride.people.is_some();
        ensure!(
            !is_for_the_simulator,
            "`--fast`, `--crowd` and `--people` are for the simulator, and this chair is real: {}",
            wiring.chair
        );
        // A script has nobody to plug a cable in.
        let open = if ride.script.0.is_empty() { Hardware::look_for } else { Hardware::open };
        let hardware = open(wiring, self.button.clone())?;
        self.shutdown.guard(hardware.closer());
        if wiring.lacks_a_stop_switch() {
            tracing::warn!(
                "WARNING: a CR2 ignores its joystick while Sayway drives, and no stop switch is set up. \
                 Fit one and give `--stop-switch PORT`; for a Model CR, give `--chair whill-cr:PORT`"
            );
            self.log.say(0.0, Phrase::NoSwitch, &[])?;
        }
        Ok(hardware)
    }
}

fn announce(screen: &Screen, opens_a_browser: bool) {
    tracing::info!("the screen is at {}", screen.link());
    screen.qr_code().into_iter().for_each(|code| terminal::prompt(&code));
    let has_a_desktop = ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
    if opens_a_browser && has_a_desktop && std::io::stdout().is_terminal() {
        let mut browser = Command::new("xdg-open");
        browser.arg(screen.link()).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        std::thread::spawn(move || browser.status());
    }
}
