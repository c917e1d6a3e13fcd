//! What a speech engine provides: a recogniser of sentences, and a spotter of stop words.

use anyhow::Result;

use super::frames::{Alarm, Frame};
use crate::talk::language::{Alternative, Expecting};

pub type Halves = (Box<dyn StopSpotter>, Box<dyn Recogniser>);

pub struct Recognised {
    /// The ways to write down an utterance, the best first.
    pub alternatives: Vec<Alternative>,
    /// It is one of the rider's own sounds, which may have more parts than its phrase has words.
    pub is_enrolled: bool,
}

pub trait Recogniser: Send {
    fn recognise(&mut self, audio: &[f32], expecting: Expecting) -> Result<Recognised>;
}

pub trait StopSpotter: Send {
    /// Takes the next frames, and tells whether they hold the end of a stop word or a cry.
    /// A mere warning counts only if the chair was moving.
    fn spot(&mut self, frames: &[Frame], is_moving: bool) -> Result<Option<Alarm>>;

    /// Forgets what it has heard.
    fn reset(&mut self);
}
