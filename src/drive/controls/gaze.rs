//! Look-and-go: the spot on the floor that the rider faces, and their nods.

use std::collections::VecDeque;

use crate::base::{Point, unit};

const EYE_HEIGHT_METRES: f64 = 1.2;
const FARTHEST_METRES: f64 = 4.0;
/// A spot this near the farthest is only where a level gaze was cut off.
const CUT_OFF_METRES: f64 = 0.01;
const LEVEL_RADIANS: f64 = 0.01;
/// A nod goes down by this much, comes back this soon and this near, and strays twice that to the side at most.
const NOD_RADIANS: f64 = 0.2;
const NOD_SECONDS: f64 = 1.0;
const STEADY_RADIANS: f64 = 0.08;
/// People nod along in conversation, so no nod counts this soon after another, or after the chair has talked.
const PAUSE_SECONDS: f64 = 1.2;

#[derive(Default)]
pub struct Gaze {
    /// In the chair's frame.
    pub spot: Option<Point>,
    recent: VecDeque<(f64, [f64; 2])>,
    deaf_until: f64,
}

fn spot([down, left]: [f64; 2]) -> Point {
    (unit(left) * (EYE_HEIGHT_METRES / down.max(LEVEL_RADIANS).tan()).clamp(0.0, FARTHEST_METRES)).into()
}

impl Gaze {
    /// When a nod ends, gives the spot that was faced before it, if that was on the floor nearby.
    pub fn sense(&mut self, facing: [f64; 2], is_talking: bool, now: f64) -> Option<Option<Point>> {
        self.deaf_until = if is_talking { now + PAUSE_SECONDS } else { self.deaf_until };
        self.spot = Some(spot(facing));
        self.recent.retain(|(time, _)| now - time <= NOD_SECONDS && now > self.deaf_until);
        self.recent.push_back((now, facing));
        let (_, before) = self.recent[0];
        let has_dipped = self.recent.iter().any(|(_, [down, _])| down - before[0] > NOD_RADIANS);
        let is_back = (facing[0] - before[0]).abs() < STEADY_RADIANS
            && self.recent.iter().all(|(_, [_, left])| (left - before[1]).abs() < 2.0 * STEADY_RADIANS);
        (has_dipped && is_back).then(|| {
            self.deaf_until = now + PAUSE_SECONDS;
            Some(spot(before)).filter(|spot| spot.coords.norm() < FARTHEST_METRES - CUT_OFF_METRES)
        })
    }
}
