//! Gives way to people, and goes round things that are not on the map.
//!
//! Velocity obstacles, for a chair that cannot change its velocity at once: each lane's speed and course are
//! reached within the chair's limits and held up to a time horizon, while everyone else keeps their own velocity.

use super::pace::speed_near_things;
use super::path::Sample;
use super::throttle::most_turn;
use super::tracker::{Lane, turn_onto_line};
use crate::base::{Chair, DistanceField, Limits, Point, Pose, Twist, Vector, unit, wrap};

/// The horizon is so many steps of so many seconds. Probes of so many metres follow it.
const STEPS: usize = 20;
const STEP: f64 = 0.2;
const PROBES: usize = 5;
const PROBE_METRES: f64 = 0.1;
/// The lanes: shares of the top speed, and metres to the left.
const SPEEDS: [f64; 8] = [1.0, 0.75, 0.55, 0.4, 0.28, 0.18, 0.09, 0.0];
const OFFSETS: [f64; 13] = [0.0, -0.2, 0.2, -0.4, 0.4, -0.65, 0.65, -1.0, 1.0, -1.6, 1.6, -2.4, 2.4];
/// With nothing about, a chair this near its path keeps to it. A lane is checked against walls once it is that far off.
const ON_THE_PATH_METRES: f64 = 0.1;
const OFF_THE_PATH_METRES: f64 = 0.06;
const OFF_THE_PATH_RADIANS: f64 = 0.1;
const LEAST_HEADWAY_METRES: f64 = 0.05;
/// The share of a change of speed that comes through before wheels and throttle answer.
const EARLY_ANSWER: f64 = 0.25;

/// Metres a second. Slower than this, the chair runs into nobody.
const STANDING: f64 = 0.06;
const CREEPING: f64 = 0.1;
const AT_REST: f64 = 0.01;
/// Metres a second by which a lane may exceed the planned speed, and the speed that a wall allows.
const OVER_THE_PLAN: f64 = 0.02;
const OVER_THE_WALL_SPEED: f64 = 0.1;
/// Seconds that it takes to notice a change of course, and to ease into the braking.
const NOTICING: f64 = 0.2;
/// While the chair stops, someone's velocity may change by so many metres a second and a share of their speed.
const VEERING_SPEED: f64 = 0.2;
const VEERING_SHARE: f64 = 0.4;
/// The shares of the time to stand at which a meeting is looked for.
const STOPPING_SHARES: [f64; 3] = [0.3, 0.65, 1.0];
/// The share of the way that braking has saved when the chair stands.
const SAVED_BY_BRAKING: f64 = 0.3;
/// Metres: a person's size, a gap that counts as meeting them, and how far behind the chair's middle is still in front.
const PERSON_RADIUS: f64 = 0.25;
const MEETING_GAP: f64 = 0.06;
const STILL_IN_FRONT: f64 = 0.1;
/// When a turn on the spot must be clear of people, and by how much.
const SPIN_SECONDS: [f64; 3] = [0.0, 0.5, 1.0];
const SPIN_GAP_METRES: f64 = 0.1;

/// Someone farther off than the root of this, in metres, is no risk.
const FAR_OFF_SQUARED: f64 = 12.0;
/// The room that a person gets grows with time, as it is ever less sure where they will be.
const ROOM_METRES: f64 = 0.2;
const ROOM_METRES_PER_SECOND: f64 = 0.1;
const CERTAINTY_PER_STEP: f64 = 0.87;
/// Nearness is 0 at the edge of that room, and 1 at contact.
const MOST_NEARNESS: f64 = 1.3;
/// The chair's share of the blame for a contact: at rest, so many metres behind its middle, and at speed.
const BLAME_STANDING: f64 = 0.05;
const BLAME_BEHIND: f64 = 0.1;
const BEHIND_METRES: f64 = 0.3;
const BLAME_ROLLING: f64 = 0.5;
const BLAME_PER_SPEED: f64 = 0.5;
/// Being where someone will be in so many seconds is passing in front of them.
const CUTTING_IN_SECONDS: f64 = 1.6;
/// Someone crosses the path if this share of their speed is across it. A waiting chair keeps this far from their way.
const CROSSING_SHARE: f64 = 0.7;
const WAITING_METRES: f64 = 0.3;
/// Beyond the horizon the chair is a point ahead of its axle, which gives more room in front of someone who crosses.
const BEYOND_SECONDS: f64 = 4.0;
const BEYOND_AHEAD_METRES: f64 = 0.25;
const BEYOND_CROSSING_SPEED: f64 = 0.3;
const BEYOND_ROOM_METRES: f64 = 1.0;
const BEYOND_ROOM_IN_FRONT_METRES: f64 = 2.5;

/// Metres from a thing and from a wall: of no concern, and impassable.
const AMPLE_GAP: f64 = 0.6;
const LEAST_GAP: f64 = 0.05;
const AMPLE_WALL_GAP: f64 = 0.3;
const LEAST_WALL_GAP: f64 = 0.04;
/// Metres a second at which a thing is passed, for each metre of gap.
const PASSING_SPEED_PER_METRE: f64 = 1.6;
/// Speed is shed for a thing with this share of the gentle braking, from so many seconds on.
const SHEDDING_SHARE: f64 = 0.35;
const SHEDDING_AFTER: f64 = 0.8;

/// What each of these costs, against 1 for losing all headway up to the horizon.
const CONTACT: f64 = 14.0;
const CUTTING_IN: f64 = 0.7;
const CUTTING_IN_BEYOND: f64 = 0.7 * CUTTING_IN;
const EACH_METRE_ASIDE: f64 = 0.03;
const EACH_METRE_CHANGED: f64 = 0.05;
const EACH_METRE_FLED: f64 = 1.0;
const EACH_METRE_NEARER_A_THING: f64 = 0.3;
const EACH_METRE_NEARER_A_WALL: f64 = 0.6;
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

fn veering(mover: &Mover) -> f64 {
    VEERING_SPEED + VEERING_SHARE * mover.velocity.norm()
}

/// The plain velocity obstacle from the horizon on, without which the chair would run from someone rather than wait.
fn risk_beyond(last: Moment, mover: &Mover) -> f64 {
    let ahead = last.position + last.forward * BEYOND_AHEAD_METRES;
    let offset = ahead - (mover.position + mover.velocity * STEP * STEPS as f64);
    let closing = last.forward * last.speed - mover.velocity;
    let seconds = (-offset.dot(&closing) / closing.norm_squared().max(1e-6)).clamp(0.0, BEYOND_SECONDS);
    let nearest = offset + closing * seconds;
    let is_crossing = last.forward.perp(&mover.velocity).abs() > BEYOND_CROSSING_SPEED;
    let is_in_front = is_crossing && nearest.dot(&mover.velocity) > 0.0;
    let room = if is_in_front { BEYOND_ROOM_IN_FRONT_METRES } else { BEYOND_ROOM_METRES };
    CUTTING_IN_BEYOND * (1.0 - nearest.norm() / room).max(0.0) * f64::from(last.speed >= STANDING && seconds > 0.0)
}

impl Scene<'_> {
    /// The lane to drive a stretch in, no faster than `top_speed`. `last` is the one chosen before.
    pub fn best_lane(&self, gear: f64, ahead: &[Sample], top_speed: f64, last: Lane) -> Lane {
        let usual = Lane::on_the_path(top_speed);
        let is_on_the_path = ahead[0].pose.to_local(self.pose.position).y.abs() < ON_THE_PATH_METRES;
        if self.movers.is_empty() && self.things.is_empty() && last.offset == 0.0 && is_on_the_path {
            return usual;
        }
        let offsets = &OFFSETS[..if gear > 0.0 && self.map.is_some() { OFFSETS.len() } else { 1 }];
        let lane = |share: f64, offset: f64| Lane { speed: share * top_speed, offset, is_urgent: false };
        let lanes = SPEEDS.into_iter().flat_map(|share| offsets.iter().map(move |&offset| lane(share, offset)));
        let urgent = Lane { speed: 0.0, offset: last.offset, is_urgent: true };
        let is_rolling = gear * self.twist.forward > STANDING;
        if is_rolling && self.movers.iter().any(|mover| self.could_not_stop_for(mover, gear)) {
            return urgent;
        }
        let (limits, mut best) = (self.chair.limits(), (urgent, f64::MAX));
        let most_headway = self.future(gear, ahead, usual, &limits).1.max(LEAST_HEADWAY_METRES);
        let crossing_side = self.crossing_side(ahead[0].pose);
        for lane in lanes.chain([urgent]) {
            let aside = EACH_METRE_ASIDE * lane.offset.abs() + EACH_METRE_CHANGED * (lane.offset - last.offset).abs();
            let fled = EACH_METRE_FLED * (lane.offset * crossing_side).max(0.0);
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

    /// 1 if the next to cross the path ahead walks to the left, -1 if to the right. Swerving with them is cutting in.
    fn crossing_side(&self, on_path: Pose) -> f64 {
        // Nearer than this, a chair that waited would stand in their way.
        let too_late = self.chair.nose + WAITING_METRES + self.twist.forward;
        let crossing = |mover: &Mover| {
            let (local, across) = (on_path.to_local(mover.position), unit(on_path.heading).perp(&mover.velocity));
            let is_crossing = across.abs() > CROSSING_SHARE * mover.velocity.norm() && local.y * across < 0.0;
            (is_crossing && local.x > too_late).then(|| (-local.y / across, across.signum()))
        };
        self.movers.iter().filter_map(crossing).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, side)| side)
    }

    /// Whether the chair would still be rolling when it met someone who veered toward it now, or has begun to.
    fn could_not_stop_for(&self, mover: &Mover, gear: f64) -> bool {
        let speed = self.twist.forward.abs();
        let meets = |share: f64, acceleration: Vector| {
            let seconds = share * seconds_to_stand(self.chair, speed);
            let then = self.pose.moved(self.twist, seconds * (1.0 - SAVED_BY_BRAKING * share));
            let local = then.to_local(mover.position + (mover.velocity + acceleration * seconds / 2.0) * seconds);
            let is_in_front = gear * (local.x - (self.chair.nose - self.chair.tail) / 2.0) > -STILL_IN_FRONT;
            is_in_front && self.chair.gap(local) - PERSON_RADIUS < MEETING_GAP + seconds * veering(mover)
        };
        STOPPING_SHARES.into_iter().any(|share| meets(share, Vector::zeros()) || meets(share, mover.acceleration))
    }

    /// Whether a turn on the spot would sweep into someone.
    pub fn is_spin_in_the_way(&self) -> bool {
        let reach = self.chair.spin_radius() + PERSON_RADIUS + SPIN_GAP_METRES;
        let gap = |mover: &Mover, seconds: f64| (mover.position + mover.velocity * seconds - self.pose.position).norm();
        self.movers.iter().any(|mover| SPIN_SECONDS.into_iter().any(|seconds| gap(mover, seconds) < reach))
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
            let answer = if step >= if lane.is_urgent { 1 } else { 2 } { 1.0 } else { EARLY_ANSWER };
            let wanted = lane.speed.min(ahead[index].speed + OVER_THE_PLAN);
            speed += (wanted - speed).clamp(-braking * STEP, limits.acceleration * STEP) * answer;
            let is_probe = step >= STEPS;
            let seconds = if is_probe { PROBE_METRES / speed.max(CREEPING / 2.0) } else { STEP };
            let most = most_turn(speed, limits).min(self.chair.top_turn());
            let turn = turn_onto_line(speed, gear * (left - lane.offset_with(end - along)), slant);
            slant += turn.clamp(-most, most) * seconds;
            let (sin, cos) = slant.sin_cos();
            (along, left) = ((along + speed * cos * seconds).min(end), left + gear * speed * sin * seconds);
            headway = if is_probe { headway } else { along - set_off_at };
            index += ahead[index..].partition_point(|sample| sample.along < along).min(ahead.len() - index - 1);
            let (on_path, tangent) = (ahead[index].pose.position, unit(ahead[index].pose.heading));
            let normal = Vector::new(-tangent.y, tangent.x);
            *moment = Moment {
                position: on_path + tangent * (gear * (along - ahead[index].along)) + normal * left,
                forward: tangent * cos + normal * sin,
                speed: if is_probe { speed.min(CREEPING / 2.0) } else { speed },
                is_off_the_path: left.abs() > OFF_THE_PATH_METRES || slant.abs() > OFF_THE_PATH_RADIANS,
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
                certainty *= CERTAINTY_PER_STEP;
                if (position - moment.position).norm_squared() > FAR_OFF_SQUARED {
                    continue;
                }
                let veered = seconds_to_stand(self.chair, moment.speed) * veering(mover);
                let room = ROOM_METRES + ROOM_METRES_PER_SECOND * seconds + veered;
                let nearness = |local| (1.0 - (self.chair.gap(local) - PERSON_RADIUS) / room).clamp(0.0, MOST_NEARNESS);
                let local = moment.to_local(position);
                let blame = match () {
                    () if moment.speed < STANDING => BLAME_STANDING,
                    () if local.x < middle - BEHIND_METRES => BLAME_BEHIND,
                    () => BLAME_ROLLING + BLAME_PER_SPEED * moment.speed,
                };
                let contact = certainty * CONTACT * blame * nearness(local).powi(2);
                let soon = moment.to_local(position + mover.velocity * CUTTING_IN_SECONDS);
                let cutting_in = nearness(soon).min(1.0) * f64::from(moment.speed >= STANDING);
                worst = worst.max(contact + certainty.sqrt() * CUTTING_IN * cutting_in);
            }
            worst + risk_beyond(future[STEPS - 1], mover)
        };
        self.movers.iter().map(risk).sum()
    }

    /// A thing may be a person who is about to set off, so the chair passes it more slowly than a wall.
    fn risk_from_things(&self, future: &Future) -> f64 {
        let (reach, mut risk, mut least) = ((self.chair.spin_radius() + AMPLE_GAP).powi(2), 0.0, AMPLE_GAP);
        for (moment, step) in future.iter().zip(1..).filter(|(moment, _)| moment.speed > AT_REST) {
            let near = self.things.iter().filter(|&thing| (thing - moment.position).norm_squared() < reach);
            let gap = near.map(|&thing| self.chair.gap(moment.to_local(thing))).fold(AMPLE_GAP, f64::min);
            if gap < LEAST_GAP {
                return IMPOSSIBLE * (1.0 + moment.speed) / f64::from(step);
            }
            // The lane is chosen anew with each scan, so what can still be braked off by then is no haste.
            let braking_seconds = (f64::from(step.min(STEPS as u32)) * STEP - SHEDDING_AFTER).max(0.0);
            let shed = SHEDDING_SHARE * self.chair.limits().acceleration * braking_seconds;
            let passing = (PASSING_SPEED_PER_METRE * gap).max(CREEPING);
            let too_fast = if gap < AMPLE_GAP { (moment.speed - shed - passing).max(0.0) } else { 0.0 };
            (risk, least) = (risk + HASTE * too_fast / f64::from(step), least.min(gap));
        }
        risk + EACH_METRE_NEARER_A_THING * (AMPLE_GAP - least)
    }

    /// The path itself was planned clear of them.
    fn risk_from_walls(&self, future: &Future) -> f64 {
        let mut worst: f64 = 0.0;
        let moments = future.iter().zip(0..).step_by(2);
        for (moment, step) in moments.filter(|(moment, _)| moment.is_off_the_path && moment.speed > AT_REST) {
            let pose = Pose::new(moment.position, moment.forward.y.atan2(moment.forward.x));
            let gap = self.map.map_or(AMPLE_WALL_GAP, |map| map.outline_clearance(self.chair, pose, AMPLE_WALL_GAP));
            let is_too_fast = gap < AMPLE_WALL_GAP && moment.speed > speed_near_things(gap) + OVER_THE_WALL_SPEED;
            if gap < LEAST_WALL_GAP || is_too_fast {
                return IMPOSSIBLE / f64::from(step + 1);
            }
            worst = worst.max(AMPLE_WALL_GAP - gap);
        }
        worst * EACH_METRE_NEARER_A_WALL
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
