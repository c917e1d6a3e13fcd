//! Typed lines.

use std::io::{BufRead, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::Sender;
use std::thread::JoinHandle;

use crate::safety::StopButton;
use crate::session::Input;
use crate::talk::language::{Heard, Lexicon};

/// A typed line is addressed to the chair; Enter alone is the talk switch.
pub fn watch_keyboard(
    lexicon: &'static Lexicon,
    button: StopButton,
    is_driving: Arc<AtomicBool>,
    inputs: Sender<Input>,
) -> JoinHandle<()> {
    std::thread::spawn(move || {
        for bytes in std::io::stdin().lock().split(b'\n').map_while(Result::ok) {
            let line = String::from_utf8_lossy(&bytes);
            if is_driving.load(SeqCst) && lexicon.stops_a_ride(&line) {
                button.press();
            }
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
