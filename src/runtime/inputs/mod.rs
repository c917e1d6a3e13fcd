//! The threads that wait on the microphone, the keyboard and the talk switch.

mod hearing;
mod keyboard;
mod switch;

pub use hearing::Hearing;
pub use keyboard::watch_keyboard;
pub use switch::{open_switch, watch_switch};

use std::time::Duration;

/// Between two tries to open a device that is missing.
const RETRY: Duration = Duration::from_secs(1);
