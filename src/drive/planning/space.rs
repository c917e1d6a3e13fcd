//! The free space as one chair meets it: whether a move is clear, and how long it takes.

use super::moves::{Link, Move};
use crate::base::{Budget, Chair, DistanceField, Pose, Zone, angle_between, bearing, distance, wrap};

/// With so many metres of room on every side the chair drives at its top speed.
const AMPLE_CLEARANCE: f64 = 0.5;
/// Metres more that are kept from a keep-out zone, as the safety layer does for the doubt about the pose.
const ZONE_BERTH: f64 = 0.1;
/// This share of the gap counts as clear, so that a chair that stands within the berth still has a way out.
const WAY_OUT_SHARE: f64 = 0.1;
/// A slow zone counts from so many metres beyond the chair's reach.
const SLOW_ZONE_LEAD: f64 = 0.4;
/// Metres: near either end a path may be as tight as that end, less a slack, if it has any clearance.
const NEAR_AN_END: f64 = 1.0;
const END_SLACK: f64 = 0.003;
const LEAST_CLEARANCE: f64 = 0.001;
/// The shares of the limits that a plan uses. The rest is left for the controller to correct with.
const SPEED_SHARE: f64 = 0.95;
const ZONE_SPEED_SHARE: f64 = 0.97;
const TURN_SHARE: f64 = 0.7;
const SIDEWAYS_SHARE: f64 = 0.8;
/// Radians a metre: the sharpest bend for a chair that can turn on the spot, and for one that cannot.
const SHARPEST_SPINNING: f64 = 6.0;
const SHARPEST_ROLLING: f64 = 2.0;
const CUSP_RADIANS: f64 = 0.01;
/// A smaller move or turn is none.
pub const NO_MOVE_METRES: f64 = 0.02;
pub const NO_TURN_RADIANS: f64 = 0.005;
/// One step along a move: its share of the clearance, its least metres, and its largest share of the move.
const STEP_CLEARANCE_SHARE: f64 = 0.7;
const SHORTEST_STEP: f64 = 0.015;
const LONGEST_CURVE_STEP: f64 = 0.06;
const LONGEST_ARC_STEP: f64 = 0.5;
/// The lower of two lines bounds the speed near things: metres a second at contact, and more for each metre of room.
const SPEED_BY_CLEARANCE: [[f64; 2]; 2] = [[0.04, 2.4], [0.22, 1.6]];
/// Metres a second.
const REVERSE_SPEED: f64 = 0.3;
/// Seconds lost by coming to rest and setting off again.
pub const STANDSTILL_COST: f64 = 2.0;
const BEND_SECONDS_PER_RADIAN: f64 = 0.6;

pub struct Space<'a> {
    pub field: &'a DistanceField,
    pub zones: &'a [Zone],
    pub chair: &'a Chair,
    /// The least clearance that a path may have.
    pub margin: f64,
    /// The start and the goal with their own clearance, which may be less than the margin.
    pub ends: [(Pose, f64); 2],
    /// How many more poses may be tried. With none left, no move is clear.
    pub budget: &'a Budget,
}

impl Space<'_> {
    pub fn clearance(&self, pose: Pose) -> f64 {
        let (chair, reach) = (self.chair, self.chair.spin_radius() + AMPLE_CLEARANCE + ZONE_BERTH);
        let gap = |zone: &Zone| {
            let to_zone = chair.corners().map(|corner| zone.distance_to(pose.to_world(corner)));
            zone.corners.iter().map(|&corner| chair.gap(pose.to_local(corner))).chain(to_zone).fold(f64::MAX, f64::min)
        };
        let near = self.zones.iter().filter(|zone| zone.is_keep_out() && zone.distance_to(pose.position) < reach);
        let spare = near.map(gap).map(|gap| (gap - ZONE_BERTH).max(WAY_OUT_SHARE * gap));
        spare.fold(self.field.outline_clearance(chair, pose, AMPLE_CLEARANCE), f64::min)
    }

    pub fn is_enough(&self, pose: Pose, clearance: f64) -> bool {
        let is_as_good_as = |&(end, own): &(Pose, f64)| {
            distance(end.position, pose.position) < NEAR_AN_END && clearance >= (own - END_SLACK).max(LEAST_CLEARANCE)
        };
        clearance >= self.margin || self.ends.iter().any(is_as_good_as)
    }

    pub fn top_speed(&self) -> f64 {
        SPEED_SHARE * self.chair.top_speed
    }

    pub fn speed_limit(&self, clearance: f64, curvature: f64, gear: f64) -> f64 {
        let (chair, bend) = (self.chair, curvature.abs().max(1e-6));
        // In a bend the nose sweeps faster than the axle moves.
        let by_clearance = speed_near_things(clearance) * self.top_speed().max(1.0) / 1.0_f64.hypot(bend * chair.nose);
        let by_comfort = (SIDEWAYS_SHARE * chair.limits().sideways / bend).sqrt();
        let by_curvature = (TURN_SHARE * chair.top_turn() / bend).min(by_comfort);
        by_clearance.min(by_curvature).min(self.top_speed()).min(if gear < 0.0 { REVERSE_SPEED } else { f64::MAX })
    }

    /// The least speed of the slow zones that the chair is in or next to.
    pub fn zone_speed(&self, pose: Pose) -> f64 {
        let reach = self.chair.spin_radius() + SLOW_ZONE_LEAD;
        let is_near = |zone: &&Zone| !zone.is_keep_out() && zone.distance_to(pose.position) < reach;
        self.zones.iter().filter(is_near).map(|zone| ZONE_SPEED_SHARE * zone.top_speed).fold(f64::MAX, f64::min)
    }

    pub fn spin_rate(&self, clearance: f64) -> f64 {
        (speed_near_things(clearance) / self.chair.spin_radius()).min(TURN_SHARE * self.chair.top_turn())
    }

    /// A cusp hides between two samples as a sudden turn.
    pub fn is_smooth(&self, metres: f64, turn: f64, curvature: f64) -> bool {
        let sharpest = if self.chair.can_spin { SHARPEST_SPINNING } else { SHARPEST_ROLLING };
        curvature.abs() <= sharpest && turn <= sharpest * metres + CUSP_RADIANS
    }

    /// For a short piece of a move, with a little added for bends.
    pub fn seconds_for(&self, metres: f64, turn: f64, clearance: f64, curvature: f64, gear: f64) -> f64 {
        if gear == 0.0 {
            return turn / self.spin_rate(clearance);
        }
        let bend = curvature.abs().max(turn / metres.max(1e-3));
        metres / self.speed_limit(clearance, bend, gear) + BEND_SECONDS_PER_RADIAN * turn
    }

    /// Seconds that a move takes; none if it is not clear or costs over `bound`.
    pub fn cost(&self, step: &Move, bound: f64) -> Option<f64> {
        let (gear, end) = (step.gear(), step.at(1.0).0);
        let is_allowed = if gear == 0.0 { self.chair.can_spin } else { gear > 0.0 || self.chair.can_reverse };
        let (mut share, mut cost, mut last): (f64, f64, Pose) = (0.0, 0.0, step.at(0.0).0);
        loop {
            self.budget.spend(1).then_some(())?;
            let (pose, curvature) = step.at(share);
            let clearance = self.clearance(pose);
            let (metres, turn) = (distance(last.position, pose.position), angle_between(last.heading, pose.heading));
            let is_smooth = gear == 0.0 || self.is_smooth(metres, turn, curvature);
            cost += self.seconds_for(metres, turn, clearance, curvature, gear);
            let at_best = cost + distance(pose.position, end.position) / self.top_speed();
            if !is_allowed || !is_smooth || !self.is_enough(pose, clearance) || at_best >= bound {
                return None;
            } else if share >= 1.0 {
                return Some(cost);
            }
            // No point of the outline moves farther in one step than there is room for.
            let sweep = match *step {
                Move::Spin { angle, .. } => angle.abs() * self.chair.spin_radius(),
                _ => step.metres_per_share(share) * (1.0 + curvature.abs() * self.chair.spin_radius()),
            };
            let longest = if matches!(step, Move::Curve(_)) { LONGEST_CURVE_STEP } else { LONGEST_ARC_STEP };
            let room = (STEP_CLEARANCE_SHARE * clearance).max(SHORTEST_STEP);
            share = (share + (room / sweep.max(1e-6)).min(longest)).min(1.0);
            last = pose;
        }
    }

    /// The turn on the spot to a heading, whichever way round is clear. No move is needed for no turn.
    pub fn spin(&self, from: Pose, heading: f64, bound: f64) -> Option<Link> {
        if angle_between(from.heading, heading) < NO_TURN_RADIANS {
            return Some((Vec::new(), 0.0));
        }
        let link = |spin: Move| Some((vec![spin], STANDSTILL_COST + self.cost(&spin, bound - STANDSTILL_COST)?));
        let angle = wrap(heading - from.heading);
        [angle, angle - std::f64::consts::TAU.copysign(angle)]
            .map(|angle| Move::Spin { from, angle })
            .into_iter()
            .find_map(link)
    }

    /// Turn on the spot, drive straight, turn on the spot.
    pub fn pivot(&self, from: Pose, to: Pose, gear: f64, bound: f64) -> Option<Link> {
        let span = distance(from.position, to.position);
        if span < NO_MOVE_METRES {
            return self.spin(from, to.heading, bound);
        }
        let course = if gear > 0.0 { bearing(from.position, to.position) } else { bearing(to.position, from.position) };
        let line = Move::Arc { from: Pose::new(from.position, course), metres: gear * span, curvature: 0.0 };
        let driving = self.cost(&line, bound)?;
        let (first_moves, first) = self.spin(from, course, bound - driving)?;
        let (last_moves, last) = self.spin(Pose::new(to.position, course), to.heading, bound - driving - first)?;
        Some(([first_moves, vec![line], last_moves].concat(), first + driving + last))
    }
}

/// How fast any part of the chair may move at a clearance, in metres a second.
pub fn speed_near_things(clearance: f64) -> f64 {
    let [close, wide] = SPEED_BY_CLEARANCE.map(|[at_contact, per_metre]| at_contact + per_metre * clearance);
    close.min(wide)
}
