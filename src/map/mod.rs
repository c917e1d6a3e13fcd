//! The building, finding the chair's place in it, and making a map of one.

pub mod changes;
pub mod locate;
pub mod mapping;
mod steps;
mod stop;
pub mod world;

pub use stop::Stop;
