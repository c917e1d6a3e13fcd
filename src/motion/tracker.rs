//! Follows a planned path: feeds its speed and curvature forward and steers out the error.

use std::collections::VecDeque;

use super::path::{ACCELERATION, Sample, Stretch, TURN_ACCELERATION};
use crate::geometry::{Pose, Twist, distance, wrap};

/// Seconds between a command and the wheels' answer.
const LAG: f64 = 0.15;
const CREEP: f64 = 0.02;

pub struct Tracker {
    stretches: VecDeque<Stretch>,
    /// The sample that the chair has got to.
    nearest: usize,
    is_settling: bool,
    is_braking: bool,
}

impl Tracker {
    pub fn new(stretches: Vec<Stretch>) -> Self {
        Self { stretches: stretches.into(), nearest: 0, is_settling: false, is_braking: false }
    }

    /// Comes gently to rest on the path, and ends there.
    pub fn brake(&mut self) {
        self.stretches.truncate(1);
        self.is_braking = true;
    }

    /// Whether a chair that is moving can take up the path without a jolt.
    pub fn can_begin_at(&self, twist: Twist) -> bool {
        matches!(self.stretches.front(), Some(Stretch::Drive { gear, samples }) if (0.01..samples[0].speed + 0.1).contains(&(gear * twist.forward)))
    }

    pub fn poses_ahead(&self) -> impl Iterator<Item = Pose> {
        let samples = self
            .stretches
            .iter()
            .flat_map(|stretch| if let Stretch::Drive { samples, .. } = stretch { &samples[..] } else { &[] });
        samples.skip(self.nearest).step_by(5).map(|sample| sample.pose)
    }

    /// The next wish, or none once the chair rests at the path's end.
    /// `sent` is what the motors were last told, `measured` what they do.
    pub fn wish(&mut self, pose: Pose, sent: Twist, measured: Twist, top_speed: f64, seconds: f64) -> Option<Twist> {
        let top_speed = if self.is_braking { 0.0 } else { top_speed };
        if self.is_settling && measured.is_still() {
            self.stretches.pop_front();
            (self.nearest, self.is_settling) = (0, false);
        }
        let wish = match self.stretches.front_mut()? {
            _ if self.is_settling => None,
            Stretch::Drive { gear, samples } => {
                let away = |index: usize| distance(samples[index].pose.position, pose.position);
                let window = self.nearest..samples.len().min(self.nearest + 15);
                self.nearest = window.min_by(|&a, &b| away(a).total_cmp(&away(b))).unwrap_or(self.nearest);
                drive(
                    &samples[self.nearest..],
                    *gear,
                    pose,
                    sent.forward.abs(),
                    measured.forward.abs(),
                    top_speed,
                    seconds,
                )
            }
            Stretch::Spin { to, angle, top_rate } => {
                // The planned angle tells which way round; it is kept up to date as the chair turns.
                *angle += wrap(*to - pose.heading - *angle);
                spin(*angle, top_rate.min(top_speed * 1.5), sent.turn.abs(), measured.turn, seconds)
            }
        };
        self.is_settling = wish.is_none();
        Some(wish.unwrap_or(Twist::ZERO))
    }
}

fn drive(
    ahead: &[Sample],
    gear: f64,
    pose: Pose,
    sent: f64,
    measured: f64,
    top_speed: f64,
    seconds: f64,
) -> Option<Twist> {
    let (here, end) = (ahead[0], ahead[ahead.len() - 1]);
    let error = here.pose.to_local(pose.position);
    let along = here.along + gear * error.x;
    let remaining = end.along - along - measured * LAG;
    if remaining < 0.003 {
        return None;
    }
    let soon = ahead.iter().find(|sample| sample.along >= along + measured * LAG).unwrap_or(&end);
    let allowed =
        here.speed.min(soon.speed).min((2.0 * ACCELERATION * remaining).sqrt()).max(CREEP + remaining.min(0.03));
    let speed = allowed.min(top_speed).clamp(sent - 1.3 * ACCELERATION * seconds, sent + ACCELERATION * seconds);
    // The error dies away, critically damped, over this many metres.
    let reach = 0.2 + 0.6 * speed;
    let heading_error = wrap(pose.heading - here.pose.heading - here.curvature * error.x);
    let correction = -speed * (gear * error.y / reach.powi(2) + 2.0 * heading_error / reach);
    (speed > 0.0).then_some(Twist { forward: gear * speed, turn: gear * speed * soon.curvature + correction })
}

fn spin(angle: f64, top_rate: f64, sent: f64, measured: f64, seconds: f64) -> Option<Twist> {
    let remaining = (angle - measured * LAG) * angle.signum();
    let rate = top_rate
        .min((TURN_ACCELERATION * remaining).sqrt())
        .min(0.02 + 3.0 * remaining)
        .min(sent + TURN_ACCELERATION * seconds);
    (remaining > 0.002 && rate > 0.0).then_some(Twist { forward: 0.0, turn: rate.copysign(angle) })
}
