//! Doubts about the map: what the lidar has seen of the things that it shows, and which of them may not be there.
//!
//! Invariant: nothing here clears anything but a speck. What is larger is only put to the rider or the carer, and a
//! long wall not even that.

mod lookout;
mod prospect;
mod sightings;
mod vanished;
mod way;

pub use lookout::{can_look, lookouts};
pub use prospect::{Doubt, Doubted, Prospect, THICKEST_DOOR, prospect};
pub use sightings::Sightings;
pub use vanished::{differences, hopes};
