//! The flight recorder: all that a session takes in, as JSON messages in MCAP files, and their replay.

pub mod folder;
pub mod messages;
mod recorder;

pub use messages::Header;
pub use recorder::{Microphone, Recorder};
