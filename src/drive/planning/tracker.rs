//! Follows a planned path: feeds its speed and curvature forward and steers out the error.

use std::collections::VecDeque;

use super::path::{SPIN_STEP, Sample, Stretch};
use super::throttle::Throttle;
use crate::base::{CYCLE, Limits, Pose, Ranked, Twist, distance, wrap};

/// Seconds between a command and the wheels' answer.
const LAG: f64 = 0.15;
/// Metres a second: the least short of the end, the most above the plan's, and the range in which a path is taken up.
const CREEP_SPEED: f64 = 0.025;
const CATCHING_UP_SPEED: f64 = 0.12;
const LEAST_TAKE_UP_SPEED: f64 = 0.01;
const TAKE_UP_EXCESS_SPEED: f64 = 0.1;
/// Radians a second. Any slower, and casters that stand crosswise hold the chair.
const SLOWEST_SPIN: f64 = 0.1;
/// Radians a second of a turn on the spot: for each radian that is left, and for each metre a second of the lane.
const SPIN_EASING: f64 = 3.5;
const SPIN_PER_LANE_SPEED: f64 = 1.5;
/// At 2, a turn on the spot would need all its braking to end in time; less keeps something in hand.
const SPIN_BRAKING: f64 = 1.6;
/// A planned speed above this share of what can be braked off by the end is set by the end.
const END_SPEED_SHARE: f64 = 0.99;
/// The share of the time to reach full braking by which the plan is read ahead.
const LEAD_SHARE: f64 = 0.8;
/// A drive may end so many metres short, and also by a share of its length, as far as a share of the room there allows.
const ARRIVED_METRES: f64 = 0.005;
const ARRIVED_SHARE: f64 = 0.004;
const ARRIVED_ROOM_SHARE: f64 = 0.06;
const ARRIVED_RADIANS: f64 = 0.004;
/// A chair that the safety layer holds for so long, within these metres and this share of a drive's end, has arrived.
const HELD_SECONDS: f64 = 1.0;
const NEAR_ENOUGH_METRES: f64 = 0.08;
const NEAR_ENOUGH_SHARE: f64 = 0.2;
/// The steepest angle at which the chair leaves or joins its path.
const STEEPEST_RADIANS: f64 = 0.7;
/// How far ahead an error is steered out: at rest, and more with speed.
const REACH_METRES: f64 = 0.2;
const REACH_SECONDS: f64 = 0.6;
/// A lane is back on the path so many metres before its end, and comes in by so many for each metre.
const REJOINED_METRES: f64 = 2.8;
const REJOINING_SLOPE: f64 = 0.5;
/// How far on the chair is looked for, and the spacing of the poses that are handed out.
const SEARCHED_METRES: f64 = 0.3;
const POSE_SPACING_METRES: f64 = 0.1;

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
    /// The seconds for which it has stood just short of the end of a drive.
    held: f64,
    is_settling: bool,
    is_braking: bool,
}

impl Tracker {
    pub fn new(stretches: Vec<Stretch>, limits: Limits) -> Self {
        Self { stretches: stretches.into(), limits, nearest: 0, held: 0.0, is_settling: false, is_braking: false }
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
        let mut last = None;
        let is_next = move |sample: &&Sample| {
            let stride = (sample.along / POSE_SPACING_METRES) as u32;
            last.replace(stride) != Some(stride)
        };
        samples.skip(self.nearest).filter(is_next).map(|sample| sample.pose)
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
            (self.nearest, self.held, self.is_settling) = (0, 0.0, false);
        }
        let wish = match self.stretches.front_mut()? {
            _ if self.is_settling => None,
            Stretch::Drive { gear, samples } => {
                let away = |index: usize| distance(samples[index].pose.position, pose.position);
                let farthest = samples[self.nearest].along + SEARCHED_METRES;
                let window = self.nearest..samples.partition_point(|sample| sample.along < farthest);
                self.nearest = window.least_by(away).unwrap_or(self.nearest);
                let length = samples[samples.len() - 1].along;
                let is_near_enough =
                    length - samples[self.nearest].along < NEAR_ENOUGH_METRES.min(NEAR_ENOUGH_SHARE * length);
                self.held += CYCLE * f64::from(is_near_enough && measured.is_still());
                drive(&samples[self.nearest..], *gear, pose, measured.forward.abs(), lane, &self.limits, throttle)
                    .filter(|_| self.held < HELD_SECONDS)
            }
            Stretch::Spin { to, angle, rates } => {
                // The planned angle tells which way round; it is kept up to date as the chair turns.
                *angle += wrap(*to - pose.heading - *angle);
                let rate_at = |left: f64| rates[((left / SPIN_STEP) as usize).min(rates.len() - 1)];
                let top_rate = rate_at(angle.abs()).min(rate_at(angle.abs() - measured.turn.abs() * LAG));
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
    let has_arrived = remaining < ARRIVED_METRES + (ARRIVED_SHARE * end.along).min(ARRIVED_ROOM_SHARE * end.clearance);
    let up_to = |seconds: f64| {
        &ahead[..ahead.partition_point(|sample| sample.along < along + measured * seconds).min(ahead.len() - 1) + 1]
    };
    // Braking has to be eased into, so it begins that much earlier. For the end, the throttle itself says when.
    let is_for_its_own_sake = |sample: &&Sample| {
        sample.speed < END_SPEED_SHARE * (2.0 * limits.braking() * (end.along - sample.along)).sqrt()
    };
    let passed = up_to(LAG).len() - 1;
    let soon = up_to(LAG + LEAD_SHARE * limits.braking() / limits.jerk)[passed..].iter().filter(is_for_its_own_sake);
    let planned = soon.map(|sample| sample.speed).fold(here.speed + CATCHING_UP_SPEED, f64::min);
    let allowed = planned.max(CREEP_SPEED).min(lane.speed);
    let must_stop = has_arrived || throttle.stopping_metres(allowed, limits) > remaining;
    let speed = throttle.speed_toward(if must_stop { 0.0 } else { allowed }, limits, lane.is_urgent);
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
    let rate =
        top_rate.min((SPIN_BRAKING * limits.turning * remaining).sqrt()).min(SLOWEST_SPIN + SPIN_EASING * remaining);
    (remaining > ARRIVED_RADIANS)
        .then(|| Twist { forward: 0.0, turn: throttle.turn_toward(rate.copysign(angle), limits.turning) })
}
