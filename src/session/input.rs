//! What a session takes from outside.

use serde::{Deserialize, Serialize};

use crate::base::{Pose, Senses, Twist};
use crate::safety::Presses;
use crate::talk::language::{Expecting, Heard};

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    /// Typed or scripted, with the stop button's count at the time.
    Heard(Heard, Presses),
    Spoken(Spoken),
    Goal(Pose),
    Switch,
    /// Whether the talk switch is connected.
    SwitchLink(bool),
    /// Pointed at on the screen, by index.
    Place(usize),
    Reading(usize),
    /// The control loop has fallen behind.
    Late,
}

/// The state of the chair's ear and voice.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Audio {
    pub is_talking: bool,
    pub is_deaf: bool,
    #[serde(default)]
    pub is_voiceless: bool,
}

/// All that a session takes from outside, with the stop button's count then, and what it made of it.
pub enum Entry {
    Input(Presses, Input),
    Cycle { presses: Presses, audio: Audio, unfinished: u64, senses: Box<Senses>, pose: Option<Pose>, command: Twist },
}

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
