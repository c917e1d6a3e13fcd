//! How fast the chair may go: near things, in bends, and backwards.

use crate::base::Chair;

/// With so many metres of room on every side the chair drives at its top speed.
pub const AMPLE_CLEARANCE: f64 = 0.4;
/// The shares of the limits that a plan uses. The rest is left for the controller to correct with.
const SPEED_SHARE: f64 = 0.98;
const TURN_SHARE: f64 = 0.9;
const SIDEWAYS_SHARE: f64 = 0.95;
/// While rolling, the throttle lets the turn rate change twice as fast as on the spot.
const STEERING_SHARE: f64 = 1.75;
/// Metres a second at contact, and more for each metre of room. The first line leaves the safety layer its margin and
/// the controller as much again, the second bounds the speed past door frames, and the third is a crawl that is always allowed.
const CLOSE_BY: [f64; 2] = [-0.08, 5.8];
const FARTHER_OFF: [f64; 2] = [0.5, 1.4];
const CRAWLING: [f64; 2] = [0.03, 1.5];
const SLOWEST_SPEED: f64 = 0.002;
/// In a bend the front sweeps faster than the axle moves. It is taken at this share of the way to the nose.
const LEVER_SHARE: f64 = 0.55;
/// Metres a second.
const REVERSE_SPEED: f64 = 0.3;

/// One chair's limits, as plans use them.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Metres a second.
    pub top_speed: f64,
    /// Radians a second.
    pub top_turn: f64,
    /// Metres a second squared.
    pub sideways: f64,
    /// Radians a second squared, while rolling.
    pub steering: f64,
    lever: f64,
    spin_radius: f64,
}

impl Pace {
    pub fn of(chair: &Chair) -> Self {
        Self {
            top_speed: SPEED_SHARE * chair.top_speed,
            top_turn: TURN_SHARE * chair.top_turn(),
            sideways: SIDEWAYS_SHARE * chair.limits().sideways,
            steering: STEERING_SHARE * chair.limits().turning,
            lever: LEVER_SHARE * chair.nose,
            spin_radius: chair.spin_radius(),
        }
    }

    pub fn top_speed_in(&self, gear: f64) -> f64 {
        if gear < 0.0 { self.top_speed.min(REVERSE_SPEED) } else { self.top_speed }
    }

    /// A faster chair is let go as much faster, but only where it has room.
    pub fn by_clearance(&self, clearance: f64, curvature: f64) -> f64 {
        let roominess = (clearance / AMPLE_CLEARANCE).max(0.0).powi(2);
        let speed = speed_near_things(clearance) + (self.top_speed - 1.0).max(0.0) * roominess;
        speed / (1.0 + (curvature * self.lever).powi(2)).sqrt()
    }

    pub fn by_curvature(&self, curvature: f64) -> f64 {
        (self.top_turn / curvature.abs()).min((self.sideways / curvature.abs()).sqrt())
    }

    pub fn speed(&self, clearance: f64, curvature: f64, gear: f64) -> f64 {
        self.by_clearance(clearance, curvature).min(self.by_curvature(curvature)).min(self.top_speed_in(gear))
    }

    pub fn spin_rate(&self, clearance: f64) -> f64 {
        (speed_near_things(clearance) / self.spin_radius).min(self.top_turn)
    }
}

/// How fast the chair may move at a clearance, in metres a second.
pub fn speed_near_things(clearance: f64) -> f64 {
    let [close, far, crawl] =
        [CLOSE_BY, FARTHER_OFF, CRAWLING].map(|[at_contact, per_metre]| at_contact + per_metre * clearance);
    close.min(far).max(crawl).max(SLOWEST_SPEED)
}
