//! What the session tells the ear, and what it gets from it.

use serde::{Deserialize, Serialize};

use crate::safety::Presses;
use crate::talk::language::{Expecting, Heard};

/// What the conversation is doing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Focus {
    pub expecting: Expecting,
    /// No wake word is needed.
    pub is_addressed: bool,
    pub is_moving: bool,
    /// In the session's seconds.
    pub now: f64,
}

/// The session's time and the stop button's count when a sound reached the microphone.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Onset {
    pub time: f64,
    pub presses: Presses,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spoken {
    pub heard: Heard,
    pub onset: Onset,
    /// It opened with the wake word.
    pub is_called: bool,
}
