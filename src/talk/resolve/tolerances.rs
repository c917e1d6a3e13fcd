//! The angles, distances and cut-offs that several relations share.

use std::ops::Range;

// Angles, in radians.
/// Within this, two directions are one side.
pub const ROUGHLY_ALIGNED: f64 = 1.0;
/// Within this of a direction, a door lies that way.
pub const DOOR_CONE: f64 = 0.8;
/// Beyond this from ahead, a way lies behind rather than to a side, and a turn goes back the way it came.
pub const BEHIND: f64 = 2.4;

/// The chair fits where its outline has this much to spare.
pub const FITS_METRES: f64 = 0.04;
/// Points nearer together than this have no bearing to speak of.
pub const NO_BEARING_METRES: f64 = 0.3;
/// Where the traveller stands before a door of a room.
pub const DOORSTEP_METRES: f64 = 1.2;
/// Where the rear axle stops in a corridor that was taken.
pub const INTO_CORRIDOR_METRES: f64 = 2.2;
/// Over this stretch a place goes from being abreast to being ahead.
pub const AHEAD_METRES: Range<f64> = 0.1..0.8;

// Cut-offs on a fit.
pub const LIKELY: f64 = 0.5;
pub const SURE: f64 = 0.9;

// The grains of a `Direction`.
pub const BY_SIDES: u32 = 2;
pub const BY_QUARTERS: u32 = 4;
pub const BY_EIGHTHS: u32 = 8;
pub const BY_THE_CLOCK: u32 = 12;
pub const BY_DEGREES: u32 = 360;
