//! Drive a powered wheelchair by describing the route aloud. The `sayway` program is the product;
//! the library finds the goal of a sentence for other programs.
//!
//! ```
//! use sayway::{Building, Outcome, Pose};
//!
//! let ward = Building::load("demo")?;
//! let answer = ward.resolve(Pose::from_degrees(1.8, 10.1, 0.0), "take the third door on the left");
//! assert_eq!(answer.outcome, Outcome::Go);
//! assert_eq!(answer.reply, "Go to the kitchen. About 12 metres. Shall I go?");
//! # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
//! ```

mod app;
mod behaviour;
mod building;
mod chair;
mod controls;
mod devices;
mod dialogue;
mod emulation;
mod errands;
#[cfg(feature = "fuzz")]
#[doc(hidden)]
#[path = "../fuzz/targets/mod.rs"]
pub mod fuzz;
mod geometry;
mod language;
mod lidar;
mod locate;
mod mapping;
mod motion;
mod pilot;
mod resolve;
mod safety;
mod screen;
mod setup;
mod sim;
mod speech;
mod ssvep;
mod storage;
mod survey;
mod world;

pub use app::run;
pub use building::{Answer, Building};
pub use dialogue::Outcome;
pub use geometry::Pose;
