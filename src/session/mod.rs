//! One step of the whole chair, with no I/O: inputs in, effects out. It is what a recording replays. Begin in `cycle`.

mod checkpoint;
mod cycle;
mod dashboard;
mod effects;
mod input;
mod knowledge;
mod revising;
mod rig;
mod state;
#[cfg(test)]
mod tests;
mod thinking;
mod thoughts;
mod tour;
mod view;
mod vitals;

pub use checkpoint::Checkpoint;
pub use input::{Audio, Entry, Focus, Input, Onset, Spoken};
pub use knowledge::Lessons;
pub use rig::Rig;
pub use state::{Preferences, Session};
pub use tour::{Tour, TouredMap};
pub use view::{View, rounded};
