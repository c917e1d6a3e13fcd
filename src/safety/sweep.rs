//! Whether the outline, swept until the chair has braked, keeps clear of some points.

use crate::base::{Chair, Point, Pose, Twist};

/// Metres that are kept to everything, and more for each metre a second.
const MARGIN: f64 = 0.015;
const MARGIN_FOR_SPEED: f64 = 0.06;
/// Metres that any part of the outline moves from one check to the next.
const STEP: f64 = 0.02;
/// Passing something may narrow its gap by this share at most, and no faster than the whole of it in a metre. A fixed
/// allowance would let the chair creep into it.
const GRAZE: f64 = 0.02;
/// What is inside the outline must be outside it after these metres.
const WAY_OUT: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct Obstacle {
    /// As (ahead, left) of the chair.
    pub at: Point,
    /// Metres to keep beyond the usual margin.
    pub berth: f64,
}

/// `late` is the seconds by which the chair has moved on since the obstacles were placed.
pub fn can_brake(chair: &Chair, twist: Twist, late: f64, mut obstacles: impl Iterator<Item = Obstacle>) -> bool {
    let (forward, seconds) = (twist.forward.abs(), late + chair.stopping_seconds(twist));
    let sweep = seconds * (forward + twist.turn.abs() * chair.spin_radius());
    let steps = (sweep / STEP).ceil();
    let after = |seconds: f64| Pose::default().moved(twist, seconds).frame().inverse();
    let (step, way_out) = (after(seconds / steps), after(seconds * WAY_OUT / sweep));
    sweep == 0.0
        || obstacles.all(|Obstacle { at, berth }| {
            let (gap, margin) = (chair.gap(at), berth + MARGIN + MARGIN_FOR_SPEED * forward);
            // What is already inside the margin only forbids coming nearer, so the chair can back away.
            let least = margin.min(gap * (1.0 - sweep.min(GRAZE)));
            let mut passing = std::iter::successors(Some(step * at), |point| Some(step * point)).take(steps as usize);
            if gap == 0.0 {
                chair.gap(way_out * at) > 0.0
            } else {
                gap > margin + sweep || passing.all(|point| chair.gap(point) >= least)
            }
        })
}
