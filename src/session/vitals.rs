//! Decides when a fault, a lost pose or a low battery is worth telling.

use serde::{Deserialize, Serialize};

use crate::base::{Battery, Trouble};
use crate::drive::{Failure, RideEvent};
use crate::talk::dialogue::Event;

/// Seconds for which the devices must work before the chair says so, and for which it seeks its place in silence.
const WELL_AFTER: f64 = 1.5;
const UNSURE_AFTER: f64 = 6.0;
/// In percent: the least margin above the chair's cut-off, and the fall after which it warns again.
const RESERVE: u8 = 10;
const REMINDER: u8 = 5;

pub struct Signs {
    pub now: f64,
    pub trouble: Option<Trouble>,
    pub battery: Option<Battery>,
    pub is_deaf: bool,
    pub is_lost: bool,
    pub is_driving: bool,
    /// Nothing is being said, asked or driven.
    pub is_at_leisure: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Vitals {
    battery_warning: u8,
    pub has_had_trouble: bool,
    /// The one that was announced, and when there last was any.
    trouble: Option<(Trouble, f64)>,
    /// When it last was, until the chair has said that it hears again.
    deaf_at: Option<f64>,
    lost_at: Option<f64>,
    has_said_unsure: bool,
    /// The rider will want to hear when the place is found.
    owes_place: bool,
    warned_at: Option<u8>,
    owes_charger: bool,
}

impl Vitals {
    pub fn new(battery_warning: u8) -> Self {
        Self { battery_warning, ..Self::default() }
    }

    pub fn check(&mut self, signs: &Signs) -> impl Iterator<Item = Event> + use<> {
        [self.devices(signs), self.hearing(signs), self.place(signs), self.battery(signs)].into_iter().flatten()
    }

    pub fn note(&mut self, event: Event) {
        self.has_had_trouble |= matches!(event, Event::Trouble(_) | Event::Ride(RideEvent::Fault(_)) | Event::Stalled);
        self.has_said_unsure |= matches!(event, Event::Ride(RideEvent::Failed(Failure::PoseLost)) | Event::Unsure);
        self.owes_place |= self.has_said_unsure;
    }

    pub fn is_chair_off(&self) -> bool {
        matches!(self.trouble, Some((Trouble::ChairOff, _)))
    }

    /// The rider has said where the chair is.
    pub fn await_place(&mut self, now: f64) {
        (self.lost_at, self.has_said_unsure, self.owes_place) = (Some(now), false, true);
    }

    fn devices(&mut self, signs: &Signs) -> Option<Event> {
        match signs.trouble {
            // These end a ride, and leave nothing to mend.
            Some(passing @ (Trouble::Joystick | Trouble::Stalled)) => {
                signs.is_driving.then_some(Event::Trouble(passing))
            }
            Some(trouble) => {
                let is_known = self.trouble.replace((trouble, signs.now)).is_some_and(|(known, _)| known == trouble);
                (!is_known || signs.is_driving).then_some(Event::Trouble(trouble))
            }
            None => self.trouble.take_if(|(_, time)| signs.now - *time > WELL_AFTER).map(|_| Event::Mended),
        }
    }

    fn hearing(&mut self, signs: &Signs) -> Option<Event> {
        if signs.is_deaf {
            (self.deaf_at.replace(signs.now).is_none() || signs.is_driving).then_some(Event::Deaf)
        } else {
            self.deaf_at.take_if(|time| signs.now - *time > WELL_AFTER).map(|_| Event::HearsAgain)
        }
    }

    fn place(&mut self, signs: &Signs) -> Option<Event> {
        match self.lost_at {
            _ if !signs.is_lost => {
                (self.lost_at, self.has_said_unsure) = (None, false);
                std::mem::take(&mut self.owes_place).then_some(Event::Found)
            }
            None => {
                self.lost_at = Some(signs.now);
                Some(Event::Adrift)
            }
            Some(time) => (signs.now - time > UNSURE_AFTER && !self.has_said_unsure && self.trouble.is_none())
                .then_some(Event::Unsure),
        }
    }

    fn battery(&mut self, signs: &Signs) -> Option<Event> {
        let Battery { charge, cut_off } = signs.battery?;
        let low = self.battery_warning.max(cut_off.saturating_add(RESERVE));
        // The reading dips under load, so only a clear rise counts as charged.
        if charge > low.saturating_add(REMINDER) {
            (self.warned_at, self.owes_charger) = (None, false);
        } else if charge <= self.warned_at.map_or(low, |last| last.saturating_sub(REMINDER))
            && self.warned_at != Some(0)
        {
            (self.warned_at, self.owes_charger) = (Some(charge), true);
            return Some(Event::LowBattery(charge));
        }
        let is_the_moment = signs.is_at_leisure && !signs.is_lost && self.trouble.is_none();
        (is_the_moment && std::mem::take(&mut self.owes_charger)).then_some(Event::ChargerDue)
    }
}
