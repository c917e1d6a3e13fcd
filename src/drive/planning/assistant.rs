//! The drive assistant: bends a rider's own steering round what is in the way, where the safety layer would only brake.

use crate::base::{Chair, Point, Pose, Twist};

/// Metres that are looked ahead at rest, and more for each metre a second.
const HORIZON: [f64; 2] = [0.4, 1.5];
const REVERSING: f64 = 0.25;
const STEPS: u32 = 10;
const MARGIN: f64 = 0.12;
/// The most that the rider's curve is changed, in radians a metre, and the step.
const MOST_BEND: f64 = 1.2;
const BEND: f64 = 0.1;

/// The wish for a stick position. With `returns`, which are in the chair's frame, the assistant helps.
pub fn steered(stick: Twist, chair: &Chair, returns: Option<&[Point]>) -> Twist {
    let top_speed = if stick.forward < 0.0 { REVERSING.min(chair.top_speed) } else { chair.top_speed };
    let wish = Twist { forward: stick.forward * top_speed, turn: 0.7 * stick.turn * chair.top_turn() };
    returns.map_or(wish, |returns| assisted(wish, returns, chair))
}

/// Reversing and turning on the spot are left alone.
fn assisted(wish: Twist, returns: &[Point], chair: &Chair) -> Twist {
    if wish.forward < 0.05 {
        return wish;
    }
    let horizon = HORIZON[0] + HORIZON[1] * wish.forward;
    let near: Vec<(Point, f64)> = returns
        .iter()
        .map(|&point| (point, chair.gap(point)))
        .filter(|&(point, gap)| gap < horizon + MARGIN && point.x > 0.0)
        .collect();
    // The rider will straighten up, so a curve is held for the first half only.
    let free_run = |curvature: f64| {
        let is_clear = |step: &u32| {
            let metres = horizon * f64::from(*step) / f64::from(STEPS);
            let pose = Pose::default()
                .moved(Twist { forward: 1.0, turn: curvature }, metres.min(horizon / 2.0))
                .advanced((metres - horizon / 2.0).max(0.0));
            let to_chair = pose.frame().inverse();
            near.iter().all(|&(point, gap)| chair.gap(to_chair * point) >= MARGIN.min(gap - 0.005).max(0.01))
        };
        (1..=STEPS).take_while(is_clear).count() as u32
    };
    let own = wish.turn / wish.forward;
    let bends = (0..=(MOST_BEND / BEND) as u32).flat_map(|step| [1.0, -1.0].map(|side| side * BEND * f64::from(step)));
    match bends.map(|bend| own + bend).find(|&curvature| free_run(curvature) == STEPS) {
        Some(curvature) => Twist { turn: curvature * wish.forward, ..wish },
        // With no way round, the rider may mean to drive up to it.
        None => Twist { forward: wish.forward * (f64::from(free_run(own)) / f64::from(STEPS)).max(0.15), ..wish },
    }
}
