//! The drive assistant: bends a rider's own steering round what is in the way, where the safety layer would only brake.

use crate::base::{Chair, Point, Pose, Twist};

/// How far it looks ahead: at rest, and more with speed.
const HORIZON_METRES: f64 = 0.4;
const HORIZON_SECONDS: f64 = 1.5;
const STEPS: u32 = 10;
/// Metres a second: the most in reverse, and the least at which the assistant helps.
const REVERSING_SPEED: f64 = 0.25;
const LEAST_ASSISTED_SPEED: f64 = 0.05;
/// Shares: of the top turn rate at full stick, and of the wished speed that is left with no way round.
const TURN_SHARE: f64 = 0.7;
const LEAST_SPEED_SHARE: f64 = 0.15;
/// Metres: kept from every return, lost at most to one that is nearer already, and kept even from that.
const MARGIN: f64 = 0.12;
const GAP_SLACK: f64 = 0.005;
const LEAST_GAP: f64 = 0.01;
/// The most that the rider's curve is changed, in radians a metre, and the step.
const MOST_BEND: f64 = 1.2;
const BEND: f64 = 0.1;

/// The wish for a stick position. With `returns`, which are in the chair's frame, the assistant helps.
pub fn stick_wish(stick: Twist, chair: &Chair, returns: Option<&[Point]>) -> Twist {
    let top_speed = if stick.forward < 0.0 { REVERSING_SPEED.min(chair.top_speed) } else { chair.top_speed };
    let wish = Twist { forward: stick.forward * top_speed, turn: TURN_SHARE * stick.turn * chair.top_turn() };
    returns.map_or(wish, |returns| assisted(wish, returns, chair))
}

/// Reversing and turning on the spot are left alone.
fn assisted(wish: Twist, returns: &[Point], chair: &Chair) -> Twist {
    if wish.forward < LEAST_ASSISTED_SPEED {
        return wish;
    }
    let horizon = HORIZON_METRES + HORIZON_SECONDS * wish.forward;
    let gaps = returns.iter().map(|&point| (point, chair.gap(point)));
    let near: Vec<_> = gaps.filter(|&(point, gap)| gap < horizon + MARGIN && point.x > 0.0).collect();
    // The rider will straighten up, so a curve is held for the first half only.
    let free_run = |curvature: f64| {
        let is_clear = |step: &u32| {
            let metres = horizon * f64::from(*step) / f64::from(STEPS);
            let bent = Pose::default().moved(Twist { forward: 1.0, turn: curvature }, metres.min(horizon / 2.0));
            let to_chair = bent.advanced((metres - horizon / 2.0).max(0.0)).frame().inverse();
            near.iter().all(|&(point, gap)| chair.gap(to_chair * point) >= MARGIN.min(gap - GAP_SLACK).max(LEAST_GAP))
        };
        (1..=STEPS).take_while(is_clear).count() as u32
    };
    let own = wish.turn / wish.forward;
    let bends = (0..=(MOST_BEND / BEND) as u32).flat_map(|step| [1.0, -1.0].map(|side| side * BEND * f64::from(step)));
    if let Some(curvature) = bends.map(|bend| own + bend).find(|&curvature| free_run(curvature) == STEPS) {
        return Twist { turn: curvature * wish.forward, ..wish };
    }
    // With no way round, the rider may mean to drive up to it.
    Twist { forward: wish.forward * (f64::from(free_run(own)) / f64::from(STEPS)).max(LEAST_SPEED_SHARE), ..wish }
}
