//! The building: grid, distance field, Voronoi layer, doors, regions, topological layer, landmarks.
//!
//! Everything is derived from the grid once, and nothing here reads a file or knows a chair's pose.

mod annotations;
mod build;
mod building;
mod claims;
mod corridors;
mod doors;
mod doorways;
mod furniture;
mod gaps;
mod graph;
mod landmarks;
mod lattice;
mod layout;
mod openings;
mod parting;
mod plan;
mod regions;
mod shape;
mod skeleton;
mod topology;
mod voronoi;

pub use annotations::{Annotations, Correction};
pub use building::World;
pub use doors::{Door, DoorId};
pub use graph::{PlaceId, shortest_way};
pub use landmarks::{Landmark, LandmarkKind, Lesson};
pub use layout::{Hop, STRAIGHT_ON};
pub use openings::narrowest_span;
pub use plan::Plan;
pub use regions::RegionId;
pub use skeleton::{Skeleton, Stretch};
pub use topology::{SpotId, SpotKind, Way};
pub use voronoi::{Site, Voronoi, voronoi};

#[cfg(test)]
pub mod homes;
#[cfg(test)]
pub mod room_tests;
#[cfg(test)]
pub mod samples;
#[cfg(test)]
mod tests;
