//! Follows a planned path: feeds its speed and curvature forward and steers out the error.

use std::collections::VecDeque;

use super::path::{Sample, Stretch};
use super::throttle::Throttle;
use crate::base::{Limits, Pose, Twist, distance, wrap};

/// Seconds between a command and the wheels' answer.
const LAG: f64 = 0.15;
/// Metres a second: the least short of the end, the most above the plan's, and the range in which a path is taken up.
const CREEP_SPEED: f64 = 0.012;
const CATCHING_UP_SPEED: f64 = 0.03;
const LEAST_TAKE_UP_SPEED: f64 = 0.01;
const TAKE_UP_EXCESS_SPEED: f64 = 0.1;
/// Radians a second. Any slower, and casters that stand crosswise hold the chair.
const SLOWEST_SPIN: f64 = 0.06;
/// Radians a second of a turn on the spot: for each radian that is left, and for each metre a second of the lane.
const SPIN_EASING: f64 = 2.5;
const SPIN_PER_LANE_SPEED: f64 = 1.5;
/// Near the end, the speed for each metre that is left: the chair eases to rest.
const EASING: f64 = 2.0;
/// Over the last metres that easing sets the speed, not the plan. It begins earlier by a share of the braking's lead.
const EASING_METRES: f64 = 0.3;
const EASING_LEAD_SHARE: f64 = 0.7;
const ARRIVED_METRES: f64 = 0.005;
const ARRIVED_RADIANS: f64 = 0.004;
/// The steepest angle at which the chair leaves or joins its path.
const STEEPEST_RADIANS: f64 = 0.7;
/// How far ahead an error is steered out: at rest, and more with speed.
const REACH_METRES: f64 = 0.2;
const REACH_SECONDS: f64 = 0.6;
/// A lane is back on the path so many metres before its end, and comes in by so many for each metre.
const REJOINED_METRES: f64 = 2.8;
const REJOINING_SLOPE: f64 = 0.5;
/// In samples: how far on the chair is looked for, and the step between the poses that are handed out.
const SEARCHED_SAMPLES: usize = 15;
const SAMPLES_PER_POSE: usize = 5;

/// How the path is driven for now: at most this fast, and this far to its left.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lane {
    pub speed: f64,
    pub offset: f64,
    /// Comfort yields to not running into someone.
    pub is_urgent: bool,
}

impl Lane {
    pub fn on_the_path(speed: f64) -> Self {
        Self { speed, ..Self::default() }
    }

    /// The lane joins the path again before that ends.
    pub fn offset_with(self, metres_left: f64) -> f64 {
        let most = REJOINING_SLOPE * (metres_left - REJOINED_METRES).max(0.0);
        self.offset.clamp(-most, most)
    }
}

pub struct Tracker {
    stretches: VecDeque<Stretch>,
    limits: Limits,
    /// The sample that the chair has got to.
    nearest: usize,
    is_settling: bool,
    is_braking: bool,
}

impl Tracker {
    pub fn new(stretches: Vec<Stretch>, limits: Limits) -> Self {
        Self { stretches: stretches.into(), limits, nearest: 0, is_settling: false, is_braking: false }
    }

    /// Comes gently to rest on the path, and ends there.
    pub fn brake(&mut self) {
        self.stretches.truncate(1);
        self.is_braking = true;
    }

    /// Whether a chair that is moving can take up the path without a jolt.
    pub fn can_begin_at(&self, twist: Twist) -> bool {
        let Some((gear, samples)) = self.stretches.front().and_then(Stretch::as_drive) else { return false };
        (LEAST_TAKE_UP_SPEED..samples[0].speed + TAKE_UP_EXCESS_SPEED).contains(&(gear * twist.forward))
    }

    pub fn poses_ahead(&self) -> impl Iterator<Item = Pose> {
        let samples = self.stretches.iter().filter_map(Stretch::as_drive).flat_map(|(_, samples)| samples);
        samples.skip(self.nearest).step_by(SAMPLES_PER_POSE).map(|sample| sample.pose)
    }

    /// The gear and the rest of the stretch being driven; none in a turn on the spot.
    pub fn stretch_ahead(&self) -> Option<(f64, &[Sample])> {
        self.stretches.front()?.as_drive().map(|(gear, samples)| (gear, &samples[self.nearest..]))
    }

    /// The next wish, or none once the chair rests at the path's end. `measured` is what the wheels do.
    pub fn wish(&mut self, pose: Pose, measured: Twist, lane: Lane, throttle: &mut Throttle) -> Option<Twist> {
        let lane = if self.is_braking { Lane { speed: 0.0, ..lane } } else { lane };
        if self.is_settling && measured.is_still() {
            self.stretches.pop_front();
            (self.nearest, self.is_settling) = (0, false);
        }
        let wish = match self.stretches.front_mut()? {
            _ if self.is_settling => None,
            Stretch::Drive { gear, samples } => {
                let away = |index: usize| distance(samples[index].pose.position, pose.position);
                let window = self.nearest..samples.len().min(self.nearest + SEARCHED_SAMPLES);
                self.nearest = window.min_by(|&a, &b| away(a).total_cmp(&away(b))).unwrap_or(self.nearest);
                drive(&samples[self.nearest..], *gear, pose, measured.forward.abs(), lane, &self.limits, throttle)
            }
            Stretch::Spin { to, angle, top_rate } => {
                // The planned angle tells which way round; it is kept up to date as the chair turns.
                *angle += wrap(*to - pose.heading - *angle);
                spin(*angle, top_rate.min(lane.speed * SPIN_PER_LANE_SPEED), measured.turn, &self.limits, throttle)
            }
        };
        self.is_settling = wish.is_none_or(|wish| self.is_braking && wish == Twist::ZERO);
        Some(wish.unwrap_or(Twist::ZERO))
    }
}

/// The turn rate that brings the chair onto a line `left_of_line` metres away, critically damped.
pub fn turn_onto_line(speed: f64, left_of_line: f64, heading_error: f64) -> f64 {
    let reach = REACH_METRES + REACH_SECONDS * speed;
    -2.0 * speed / reach * (heading_error + (left_of_line / (2.0 * reach)).clamp(-STEEPEST_RADIANS, STEEPEST_RADIANS))
}

fn drive(
    ahead: &[Sample],
    gear: f64,
    pose: Pose,
    measured: f64,
    lane: Lane,
    limits: &Limits,
    throttle: &mut Throttle,
) -> Option<Twist> {
    let (here, end) = (ahead[0], ahead[ahead.len() - 1]);
    let error = here.pose.to_local(pose.position);
    let along = here.along + gear * error.x;
    let remaining = end.along - along - measured * LAG;
    let has_arrived = remaining < ARRIVED_METRES;
    let up_to = |seconds: f64| {
        &ahead[..ahead.partition_point(|sample| sample.along < along + measured * seconds).min(ahead.len() - 1) + 1]
    };
    // Braking has to be eased into, so it begins that much earlier.
    let lead = limits.braking() / limits.jerk;
    let soon = up_to(LAG + lead).iter().filter(|sample| sample.along < end.along - EASING_METRES);
    let planned = soon.map(|sample| sample.speed).fold(f64::MAX, f64::min);
    let (eased, left) = (limits.braking() / EASING, (remaining - measured * lead * EASING_LEAD_SHARE).max(0.0));
    let to_the_end = (2.0 * limits.braking() * left + eased.powi(2)).sqrt() - eased;
    let allowed = planned.min(to_the_end).min(here.speed + CATCHING_UP_SPEED).max(CREEP_SPEED);
    let speed = throttle.speed_toward(if has_arrived { 0.0 } else { allowed.min(lane.speed) }, limits, lane.is_urgent);
    if has_arrived && speed == 0.0 {
        return None;
    }
    let heading_error = wrap(pose.heading - here.pose.heading - here.curvature * error.x);
    let bend = gear * speed * up_to(LAG).last().map_or(0.0, |soon| soon.curvature);
    let turn = bend + turn_onto_line(speed, gear * (error.y - lane.offset_with(remaining)), heading_error);
    Some(Twist { forward: gear * speed, turn: throttle.turn_at(speed, turn, limits) })
}

fn spin(angle: f64, top_rate: f64, measured: f64, limits: &Limits, throttle: &mut Throttle) -> Option<Twist> {
    let remaining = (angle - measured * LAG) * angle.signum();
    let rate = top_rate.min((limits.turning * remaining).sqrt()).min(SLOWEST_SPIN + SPIN_EASING * remaining);
    (remaining > ARRIVED_RADIANS)
        .then(|| Twist { forward: 0.0, turn: throttle.turn_toward(rate.copysign(angle), limits.turning) })
}
