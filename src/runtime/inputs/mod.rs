//! The threads that wait on the microphone, the keyboard and the talk switch.

mod hearing;
mod keyboard;
mod switch;

pub use hearing::Hearing;
pub use keyboard::watch_keyboard;
pub use switch::{open_switch, watch_switch};
