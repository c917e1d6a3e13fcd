//! What waits to be thought about away from the control thread.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::base::{Errand, Pose};
use crate::map::world::World;
use crate::safety::Presses;
use crate::talk::dialogue::{Delivery, Dialogue, Effect, Event};
use crate::talk::language::Heard;

#[derive(Clone)]
pub enum Matter {
    Words(Heard, Delivery),
    Goal(Pose),
    Place(usize),
    Reading(usize),
    Event(Event),
}

pub struct Thought {
    pub dialogue: Dialogue,
    pub effects: Vec<Effect>,
    pub in_sight: Arc<World>,
    /// The stop button's count when it was begun.
    pub presses: Presses,
}

#[derive(Default)]
pub struct Thinking {
    /// Each with the stop button's count when it came up: the safety layer holds an order to that.
    pub matters: VecDeque<(Matter, Presses)>,
    /// About the first of them.
    pub errand: Option<Errand<Thought>>,
}

impl Thinking {
    pub fn is_idle(&self) -> bool {
        self.matters.is_empty()
    }

    /// The conversation has moved on.
    pub fn start_over(&mut self) {
        self.errand = None;
    }
}
