//! Gives way to people, and goes round things that are not on the map.
//!
//! Velocity obstacles, for a chair that cannot change its velocity at once: each lane's speed and course are
//! reached within the chair's limits and held up to a time horizon, while everyone else keeps their own velocity.

use super::path::Sample;
use super::space::near_things;
use super::tracker::{Lane, steering};
use crate::base::{Chair, DistanceField, Limits, Point, Pose, Twist, Vector, unit, wrap};

const STEP: f64 = 0.2;
const STEPS: usize = 20;
const PROBES: usize = 5;
const SPEEDS: [f64; 7] = [1.0, 0.75, 0.5, 0.3, 0.18, 0.09, 0.0];
const OFFSETS: [f64; 13] = [0.0, -0.2, 0.2, -0.4, 0.4, -0.65, 0.65, -1.0, 1.0, -1.6, 1.6, -2.4, 2.4];
const PERSON_RADIUS: f64 = 0.25;
/// Slower than this, the chair runs into nobody.
const STANDING: f64 = 0.06;
const CREEPING: f64 = 0.1;
/// Seconds that it takes to notice a change of course, and to ease into the braking.
const NOTICING: f64 = 0.2;
/// A thing this far off is of no concern.
const AMPLE: f64 = 0.6;
/// What each of these costs, against 1 for losing all headway up to the horizon.
const CONTACT: f64 = 14.0;
const CUTTING_IN: f64 = 0.7;
const EACH_METRE_ASIDE: f64 = 0.03;
const EACH_METRE_CHANGED: f64 = 0.05;
const EACH_METRE_FLED: f64 = 1.0;
const HARD_BRAKING: f64 = 0.35;
const HASTE: f64 = 12.0;
const IMPOSSIBLE: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub struct Mover {
    pub position: Point,
    pub velocity: Vector,
    /// Too rough to plan by, but a reason to brake.
    pub acceleration: Vector,
}

/// All in the frame of the path.
pub struct Scene<'a> {
    pub chair: &'a Chair,
    pub pose: Pose,
    pub twist: Twist,
    /// Without a map the chair keeps to its path.
    pub map: Option<&'a DistanceField>,
    pub movers: &'a [Mover],
    pub things: &'a [Point],
}

#[derive(Clone, Copy, Default)]
struct Moment {
    position: Point,
    forward: Vector,
    speed: f64,
    is_off_the_path: bool,
}

impl Moment {
    fn to_local(self, point: Point) -> Point {
        let offset = point - self.position;
        Point::new(self.forward.dot(&offset), self.forward.perp(&offset))
    }
}

/// Up to the horizon, and then a few hand's breadths on, so that the chair does not creep up to what it cannot pass.
type Future = [Moment; STEPS + PROBES];

/// With urgent braking, counted from the last scan.
fn seconds_to_stand(chair: &Chair, speed: f64) -> f64 {
    if speed < STANDING { 0.0 } else { chair.reaction + NOTICING + (speed - STANDING) / chair.limits().urgent }
}

/// How much someone's velocity may change while the chair stops, in metres a second.
fn veering(mover: &Mover) -> f64 {
    0.2 + 0.4 * mover.velocity.norm()
}

/// The plain velocity obstacle from the horizon on, without which the chair would run from someone rather than wait.
fn risk_beyond(last: Moment, mover: &Mover) -> f64 {
    let offset = last.position + last.forward * 0.25 - (mover.position + mover.velocity * STEP * STEPS as f64);
    let closing = last.forward * last.speed - mover.velocity;
    let seconds = (-offset.dot(&closing) / closing.norm_squared().max(1e-6)).clamp(0.0, 4.0);
    let nearest = offset + closing * seconds;
    let is_crossing = last.forward.perp(&mover.velocity).abs() > 0.3;
    let room = if is_crossing && nearest.dot(&mover.velocity) > 0.0 { 2.5 } else { 1.0 };
    0.7 * CUTTING_IN * (1.0 - nearest.norm() / room).max(0.0) * f64::from(last.speed >= STANDING && seconds > 0.0)
}

impl Scene<'_> {
    /// The lane to drive a stretch in, no faster than `top_speed`. `last` is the one chosen before.
    pub fn best_lane(&self, gear: f64, ahead: &[Sample], top_speed: f64, last: Lane) -> Lane {
        let usual = Lane::on_the_path(top_speed);
        let is_on_the_path = last.offset == 0.0 && ahead[0].pose.to_local(self.pose.position).y.abs() < 0.1;
        if self.movers.is_empty() && self.things.is_empty() && is_on_the_path {
            return usual;
        }
        let offsets = &OFFSETS[..if gear > 0.0 && self.map.is_some() { OFFSETS.len() } else { 1 }];
        let lanes = SPEEDS.iter().flat_map(|share| {
            offsets.iter().map(move |&offset| Lane { speed: share * top_speed, offset, is_urgent: false })
        });
        let urgent = Lane { speed: 0.0, offset: last.offset, is_urgent: true };
        if gear * self.twist.forward > STANDING && self.movers.iter().any(|mover| self.could_not_stop_for(mover, gear))
        {
            return urgent;
        }
        let (limits, mut best) = (self.chair.limits(), (urgent, f64::MAX));
        let (most_headway, flow) = (self.future(gear, ahead, usual, &limits).1.max(0.05), self.flow(ahead[0].pose));
        for lane in lanes.chain([urgent]) {
            let aside = EACH_METRE_ASIDE * lane.offset.abs() + EACH_METRE_CHANGED * (lane.offset - last.offset).abs();
            let fled = EACH_METRE_FLED * (lane.offset * flow).max(0.0);
            let mut cost = aside + fled + if lane.is_urgent { HARD_BRAKING } else { 0.0 };
            if cost >= best.1 {
                continue;
            }
            let (future, headway) = self.future(gear, ahead, lane, &limits);
            cost += 1.0 - headway / most_headway;
            for risk in [Self::risk_from_people, Self::risk_from_things, Self::risk_from_walls] {
                cost += if cost < best.1 { risk(self, &future) } else { 0.0 };
            }
            best = if cost < best.1 { (lane, cost) } else { best };
        }
        best.0
    }

    /// 1 if the next person to cross the path ahead walks to the left, -1 if to the right. Swerving with them is cutting in.
    fn flow(&self, on_path: Pose) -> f64 {
        // Nearer than this, a chair that waited would stand in their way.
        let too_late = self.chair.nose + 0.3 + self.twist.forward;
        let crossing = |mover: &Mover| {
            let (local, across) = (on_path.to_local(mover.position), unit(on_path.heading).perp(&mover.velocity));
            let is_crossing =
                across.abs() > 0.7 * mover.velocity.norm() && local.x > too_late && local.y * across < 0.0;
            is_crossing.then(|| (-local.y / across, across.signum()))
        };
        self.movers.iter().filter_map(crossing).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, side)| side)
    }

    /// Whether the chair would still be rolling when it met someone who veered toward it now, or has begun to.
    fn could_not_stop_for(&self, mover: &Mover, gear: f64) -> bool {
        let speed = self.twist.forward.abs();
        let meets = |share: f64, acceleration: Vector| {
            let seconds = share * seconds_to_stand(self.chair, speed);
            let local = self
                .pose
                .moved(self.twist, seconds * (1.0 - 0.3 * share))
                .to_local(mover.position + (mover.velocity + acceleration * seconds / 2.0) * seconds);
            let is_in_front = gear * (local.x - (self.chair.nose - self.chair.tail) / 2.0) > -0.1;
            is_in_front && self.chair.gap(local) - PERSON_RADIUS < 0.06 + seconds * veering(mover)
        };
        [0.3, 0.65, 1.0].into_iter().any(|share| meets(share, Vector::zeros()) || meets(share, mover.acceleration))
    }

    /// Whether a turn on the spot would sweep into someone.
    pub fn is_spin_in_the_way(&self) -> bool {
        let comes_near = |mover: &Mover| {
            let gap = |seconds: f64| (mover.position + mover.velocity * seconds - self.pose.position).norm();
            [0.0, 0.5, 1.0].into_iter().any(|seconds| gap(seconds) < self.chair.spin_radius() + PERSON_RADIUS + 0.1)
        };
        self.movers.iter().any(comes_near)
    }

    /// Where the chair would be in a lane, and how far along the path it would get.
    fn future(&self, gear: f64, ahead: &[Sample], lane: Lane, limits: &Limits) -> (Future, f64) {
        let (start, end) = (ahead[0].pose.to_local(self.pose.position), ahead[ahead.len() - 1].along);
        let (mut along, mut left, mut speed) = (ahead[0].along + gear * start.x, start.y, self.twist.forward.abs());
        let (mut slant, set_off_at, mut headway) = (wrap(self.pose.heading - ahead[0].pose.heading), along, 0.0);
        let (mut future, mut index) = ([Moment::default(); STEPS + PROBES], 0);
        for (step, moment) in future.iter_mut().enumerate() {
            // Wheels and throttle take about a step to answer, and gentle braking two.
            let braking = if lane.is_urgent { limits.urgent } else { limits.acceleration };
            let answer = if step >= if lane.is_urgent { 1 } else { 2 } { 1.0 } else { 0.25 };
            let wanted = lane.speed.min(ahead[index].speed + 0.02);
            speed += (wanted - speed).clamp(-braking * STEP, limits.acceleration * STEP) * answer;
            let (seconds, is_probe) = if step < STEPS { (STEP, false) } else { (0.1 / speed.max(0.05), true) };
            let most = (limits.sideways / speed.max(0.01)).min(self.chair.top_turn());
            slant += steering(speed, gear * (left - lane.offset_with(end - along)), slant).clamp(-most, most) * seconds;
            let (sin, cos) = slant.sin_cos();
            (along, left) = ((along + speed * cos * seconds).min(end), left + gear * speed * sin * seconds);
            headway = if is_probe { headway } else { along - set_off_at };
            index += ahead[index..].partition_point(|sample| sample.along < along).min(ahead.len() - index - 1);
            let (on_path, tangent) = (ahead[index].pose.position, unit(ahead[index].pose.heading));
            let normal = Vector::new(-tangent.y, tangent.x);
            let is_off_the_path = left.abs() > 0.06 || slant.abs() > 0.1;
            *moment = Moment {
                position: on_path + normal * left,
                forward: tangent * cos + normal * sin,
                speed: if is_probe { speed.min(CREEPING / 2.0) } else { speed },
                is_off_the_path,
            };
        }
        (future, headway)
    }

    fn risk_from_people(&self, future: &Future) -> f64 {
        let middle = (self.chair.nose - self.chair.tail) / 2.0;
        let risk = |mover: &Mover| {
            let (mut worst, mut certainty): (f64, f64) = (0.0, 1.0);
            for (moment, step) in future[..STEPS].iter().zip(1..) {
                let seconds = f64::from(step) * STEP;
                let position = mover.position + mover.velocity * seconds;
                certainty *= 0.87;
                if (position - moment.position).norm_squared() > 12.0 {
                    continue;
                }
                // The later, the less sure it is where they will be.
                let room = 0.2 + 0.1 * seconds + seconds_to_stand(self.chair, moment.speed) * veering(mover);
                let nearness = |local: Point| (1.0 - (self.chair.gap(local) - PERSON_RADIUS) / room).clamp(0.0, 1.3);
                let local = moment.to_local(position);
                let blame = match () {
                    () if moment.speed < STANDING => 0.05,
                    () if local.x < middle - 0.3 => 0.1,
                    () => 0.5 + 0.5 * moment.speed,
                };
                // Being where someone is about to be is passing in front of them.
                let cutting_in = nearness(moment.to_local(position + mover.velocity * 1.6)).min(1.0)
                    * f64::from(moment.speed >= STANDING);
                worst = worst.max(
                    certainty * CONTACT * blame * nearness(local).powi(2) + certainty.sqrt() * CUTTING_IN * cutting_in,
                );
            }
            worst + risk_beyond(future[STEPS - 1], mover)
        };
        self.movers.iter().map(risk).sum()
    }

    /// A thing may be a person who is about to set off, so the chair passes it more slowly than a wall.
    fn risk_from_things(&self, future: &Future) -> f64 {
        let (reach, mut risk, mut least) = ((self.chair.spin_radius() + AMPLE).powi(2), 0.0, AMPLE);
        for (moment, step) in future.iter().zip(1..).filter(|(moment, _)| moment.speed > 0.01) {
            let near = self.things.iter().filter(|&thing| (thing - moment.position).norm_squared() < reach);
            let gap = near.map(|&thing| self.chair.gap(moment.to_local(thing))).fold(AMPLE, f64::min);
            if gap < 0.05 {
                return IMPOSSIBLE * (1.0 + moment.speed) / f64::from(step);
            }
            // The lane is chosen anew with each scan, so what can still be braked off by then is no haste.
            let shed =
                0.35 * self.chair.limits().acceleration * (f64::from(step.min(STEPS as u32)) * STEP - 0.8).max(0.0);
            let too_fast = if gap < AMPLE { (moment.speed - shed - (1.2 * gap).max(CREEPING)).max(0.0) } else { 0.0 };
            (risk, least) = (risk + HASTE * too_fast / f64::from(step), least.min(gap));
        }
        risk + 0.3 * (AMPLE - least)
    }

    /// The path itself was planned clear of them.
    fn risk_from_walls(&self, future: &Future) -> f64 {
        let mut worst: f64 = 0.0;
        for (moment, step) in
            future.iter().zip(0..).step_by(2).filter(|(moment, _)| moment.is_off_the_path && moment.speed > 0.01)
        {
            let pose = Pose::new(moment.position, moment.forward.y.atan2(moment.forward.x));
            let gap = self.map.map_or(0.3, |map| map.outline_clearance(self.chair, pose, 0.3));
            if gap < 0.04 || gap < 0.3 && moment.speed > near_things(gap) + 0.2 {
                return IMPOSSIBLE / f64::from(step + 1);
            }
            worst = worst.max(0.3 - gap);
        }
        worst * 0.6
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_brakes_for_someone_who_sets_off_toward_it_and_not_for_one_who_only_sways() {
        let (chair, twist) = (Chair::default(), Twist { forward: 0.95, turn: 0.0 });
        let scene = Scene { chair: &chair, pose: Pose::default(), twist, map: None, movers: &[], things: &[] };
        let brakes = |acceleration: f64| {
            let (position, velocity) = (Point::new(1.2, -1.2), Vector::new(0.0, 0.1));
            scene.could_not_stop_for(&Mover { position, velocity, acceleration: Vector::new(0.0, acceleration) }, 1.0)
        };
        assert_eq!([-0.6, 0.0, 0.6].map(brakes), [false, false, true]);
    }
}
