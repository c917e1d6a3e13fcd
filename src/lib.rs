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

mod base;
mod cli;
mod drive;
#[cfg(feature = "fuzz")]
#[doc(hidden)]
#[path = "../fuzz/targets/mod.rs"]
pub mod fuzz;
mod io;
mod library;
mod map;
mod runtime;
mod safety;
mod session;
mod sim;
mod talk;

pub use base::Pose;
pub use cli::run;
pub use library::{Answer, Building};
pub use talk::dialogue::Outcome;
