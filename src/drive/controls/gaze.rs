//! Look-and-go: the spot on the floor that the rider faces, and their nods.

use std::collections::VecDeque;

use crate::base::{Point, unit};

const EYE_HEIGHT: f64 = 1.2;
const FARTHEST: f64 = 4.0;
/// A nod goes down by so many radians and comes back within so many seconds.
const NOD: (f64, f64) = (0.2, 1.0);
/// People nod along in conversation, so no nod counts this soon after another, or after the chair has talked.
const PAUSE: f64 = 1.2;
const STEADY: f64 = 0.08;

#[derive(Default)]
pub struct Gaze {
    /// In the chair's frame.
    pub spot: Option<Point>,
    recent: VecDeque<(f64, [f64; 2])>,
    deaf_until: f64,
}

fn spot([down, left]: [f64; 2]) -> Point {
    (unit(left) * (EYE_HEIGHT / down.max(0.01).tan()).clamp(0.0, FARTHEST)).into()
}

impl Gaze {
    /// When a nod ends, gives the spot that was faced before it, if that was on the floor nearby.
    pub fn sense(&mut self, facing: [f64; 2], is_talking: bool, now: f64) -> Option<Option<Point>> {
        self.deaf_until = if is_talking { now + PAUSE } else { self.deaf_until };
        self.spot = Some(spot(facing));
        self.recent.retain(|(time, _)| now - time <= NOD.1 && now > self.deaf_until);
        self.recent.push_back((now, facing));
        let (_, before) = self.recent[0];
        let has_dipped = self.recent.iter().any(|(_, [down, _])| down - before[0] > NOD.0);
        let is_back = (facing[0] - before[0]).abs() < STEADY
            && self.recent.iter().all(|(_, [_, left])| (left - before[1]).abs() < 2.0 * STEADY);
        (has_dipped && is_back).then(|| {
            self.deaf_until = now + PAUSE;
            Some(spot(before)).filter(|spot| spot.coords.norm() < FARTHEST - 0.01)
        })
    }
}
