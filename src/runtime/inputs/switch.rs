//! The talk switch on a serial port.

use std::io::{ErrorKind, Read};
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use tokio_serial::SerialPort;

use crate::session::Input;

/// Contacts bounce, and a finger may tremble.
const SWITCH_REST: Duration = Duration::from_millis(300);
/// Between two tries to open a port that is missing.
const RETRY: Duration = Duration::from_secs(1);
/// How often the CTS line is looked at.
const POLLING: Duration = Duration::from_millis(20);
const BAUD: u32 = 9600;

pub fn open_switch(port: &str) -> Result<Box<dyn SerialPort>> {
    tokio_serial::new(port, BAUD).timeout(POLLING).open().with_context(|| format!("--switch {port}"))
}

/// Opens the port again whenever it is missing.
pub fn watch_switch(port: &str, inputs: Sender<Input>) {
    let port = port.to_owned();
    let mut opened = open_switch(&port);
    std::thread::spawn(move || {
        loop {
            match opened {
                Ok(switch) => {
                    pass_on_presses(switch, &inputs);
                    tracing::warn!("the talk switch at {port} is gone; looking for it");
                }
                Err(error) => tracing::warn!("{error:#}; looking for it"),
            }
            if inputs.send(Input::SwitchLink(false)).is_err() {
                return;
            }
            opened = loop {
                std::thread::sleep(RETRY);
                if let found @ Ok(_) = open_switch(&port) {
                    break found;
                }
            };
            _ = inputs.send(Input::SwitchLink(true));
        }
    });
}

/// Until the port fails. A press is a plain switch that joins RTS to CTS, or any byte from a switch adapter.
fn pass_on_presses(mut switch: Box<dyn SerialPort>, inputs: &Sender<Input>) {
    // Not every port has these lines.
    _ = switch.write_request_to_send(true);
    let (mut was_closed, mut pressed_at) = (switch.read_clear_to_send().unwrap_or(false), None::<Instant>);
    loop {
        let has_byte = match switch.read(&mut [0; 64]) {
            Ok(1..) => true,
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => false,
            _ => return,
        };
        let is_closed = switch.read_clear_to_send().unwrap_or(false);
        let has_closed = !std::mem::replace(&mut was_closed, is_closed) && is_closed;
        if (has_byte || has_closed)
            && pressed_at.replace(Instant::now()).is_none_or(|time| time.elapsed() > SWITCH_REST)
        {
            _ = inputs.send(Input::Switch);
        }
    }
}
