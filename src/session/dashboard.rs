//! What was said and sensed last, for the screen. Nothing is decided by it.

use crate::base::Senses;
use crate::drive::RideEvent;
use crate::talk::dialogue::{Effect, Event};

#[derive(Default)]
pub struct Dashboard {
    pub heard: String,
    pub reply: String,
    pub replies: u64,
    pub stopped_because: Option<String>,
    pub is_blocked: bool,
    pub battery: Option<u8>,
}

fn last_said(effects: &[Effect]) -> Option<String> {
    effects.iter().rev().find_map(|effect| if let Effect::Say(text) = effect { Some(text.clone()) } else { None })
}

impl Dashboard {
    pub fn note_senses(&mut self, senses: &Senses) {
        self.battery = senses.battery.map(|battery| battery.charge);
        if !senses.odometry.twist.is_still() && std::mem::take(&mut self.is_blocked) {
            self.stopped_because = None;
        }
    }

    pub fn note_event(&mut self, event: Event, effects: &[Effect]) {
        match event {
            Event::Ride(RideEvent::Blocked) | Event::Unsure => {
                (self.stopped_because, self.is_blocked) = (last_said(effects), event == Event::Ride(RideEvent::Blocked))
            }
            Event::Mended | Event::Found | Event::HearsAgain | Event::SpeaksAgain => self.stopped_because = None,
            _ => {}
        }
    }

    pub fn note_effects(&mut self, effects: &[Effect]) {
        for (index, effect) in effects.iter().enumerate() {
            match effect {
                Effect::Understood(text) => self.heard.clone_from(text),
                Effect::Say(text) => (self.reply, self.replies) = (text.clone(), self.replies + 1),
                Effect::Drive(_) => self.stopped_because = None,
                // The reason is what the chair says next.
                Effect::Pause | Effect::Halt => {
                    let reason = (index..effects.len()).find_map(|next| last_said(&effects[next..=next]));
                    (self.stopped_because, self.is_blocked) = (reason.or(self.stopped_because.take()), false);
                }
                _ => {}
            }
        }
    }
}
