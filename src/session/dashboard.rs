//! A session as the rider's screen shows it.

use super::{Audio, Listening, OfferView, Rig, Session, View, centimetres};
use crate::base::{Point, Senses};
use crate::drive::RideEvent;
use crate::drive::perception::Offer;
use crate::talk::dialogue::{Effect, Event, Sketch};
use crate::talk::language::Expecting;

/// What was said and sensed last. Nothing is decided by it.
#[derive(Default)]
pub struct Dashboard {
    heard: String,
    reply: String,
    replies: u64,
    stopped_because: Option<String>,
    is_blocked: bool,
    battery: Option<u8>,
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

impl<R: Rig> Session<'_, R> {
    /// `audio` is none with no microphone.
    pub fn view(&self, audio: Option<Audio>) -> View {
        let (board, dialogue, pilot) = (&self.dashboard, &self.dialogue, &self.pilot);
        let near = |point: Point| centimetres(self.reckoned.to_local(point));
        let offer = |offer: &Offer| {
            let (label, text) = dialogue.offered(offer, self.reckoned)?;
            Some(OfferView {
                label,
                text,
                line: offer.way.points.iter().rev().step_by(6).rev().map(|&point| near(point)).collect(),
            })
        };
        let sketches = dialogue.sketches(self.knowledge.as_ref().map_or(&self.in_sight, |known| known.world()));
        let seen_from_here = |sketch: Sketch| {
            let line = sketch.line.iter().filter_map(|&point| Some(centimetres(self.pose?.to_local(point)))).collect();
            Sketch { line, ..sketch }
        };
        View {
            pose: self.pose.filter(|_| self.map.is_some()),
            reckoned: self.reckoned,
            presses: Some(self.button.presses()),
            outline: self.chair.corners().into(),
            lidar: pilot.returns_in_view().map(near).collect(),
            people: pilot.people().map(near).collect(),
            path: pilot.path(self.reckoned, self.pose).take(400).map(centimetres).collect(),
            offers: pilot.ways().iter().filter(|_| sketches.is_empty()).filter_map(offer).collect(),
            readings: sketches.into_iter().map(seen_from_here).collect(),
            heard: board.heard.clone(),
            reply: board.reply.clone(),
            replies: board.replies,
            listening: match audio {
                _ if dialogue.is_asleep() => Listening::Asleep,
                None => Listening::NoMicrophone,
                Some(Audio { is_deaf: true, .. }) => Listening::Deaf,
                Some(Audio { is_talking: true, .. }) => Listening::Talking,
                Some(_) if dialogue.is_addressed(self.now()) => Listening::Open,
                Some(_) => Listening::ForItsName,
            },
            battery: board.battery,
            are_lights_on: self.controls.are_lights_on(),
            is_driving: dialogue.is_driving(),
            is_confirming: dialogue.expecting() == Expecting::Confirming,
            can_go_on: dialogue.can_go_on(),
            is_held_by_its_voice: dialogue.is_held_by_its_voice(),
            stopped_because: board.stopped_because.clone(),
            ..View::default()
        }
    }
}
