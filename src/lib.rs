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

/// For this repository's benchmarks and fuzz targets alone. Anything in it may change.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($part:ident),*) => { $(pub mod $part { pub use crate::$part::*; })* };
    }
    open!(base, safety, map, drive, talk, session, sim, io, runtime, cli);

    /// A pose's position and its heading in radians, which the public type keeps to itself.
    pub fn parts(pose: base::Pose) -> (base::Point, f64) {
        (pose.position, pose.heading)
    }
}
