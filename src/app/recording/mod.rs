//! The flight recorder: all that a session takes in, as JSON messages in MCAP files, and their replay.

mod folder;
mod messages;
mod recorder;
mod replay;

pub use messages::Header;
pub use recorder::{Microphone, Recorder};
pub use replay::replay;
