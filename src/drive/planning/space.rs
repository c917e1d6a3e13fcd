//! The free space as one chair meets it: whether a move is clear, and how long it takes.

use super::moves::{Move, spins};
use crate::base::{Budget, Chair, DistanceField, Pose, Zone, angle_between, bearing, distance};

/// With this much room on every side the chair drives at its top speed.
const AMPLE_CLEARANCE: f64 = 0.5;
/// Metres more that are kept from a keep-out zone, as the safety layer does for the doubt about the pose.
const ZONE_BERTH: f64 = 0.1;

/// Planned turns leave the controller some of the chair's turn rate to correct with.
const TURN_RESERVE: f64 = 0.7;
const REVERSE_SPEED: f64 = 0.3;
/// Seconds lost by coming to rest and setting off again.
pub const STANDSTILL_COST: f64 = 2.0;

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
        // A chair that stands within the berth still has a way out.
        let spare = near.map(gap).map(|gap| (gap - ZONE_BERTH).max(0.1 * gap));
        spare.fold(self.field.outline_clearance(chair, pose, AMPLE_CLEARANCE), f64::min)
    }

    fn is_enough(&self, pose: Pose, clearance: f64) -> bool {
        let is_as_good_as = |&(end, own): &(Pose, f64)| {
            distance(end.position, pose.position) < 1.0 && clearance >= (own - 0.003).max(0.001)
        };
        clearance >= self.margin || self.ends.iter().any(is_as_good_as)
    }

    pub fn fits(&self, pose: Pose) -> bool {
        self.is_enough(pose, self.clearance(pose))
    }

    pub fn top_speed(&self) -> f64 {
        0.95 * self.chair.top_speed
    }

    pub fn speed_limit(&self, clearance: f64, curvature: f64, gear: f64) -> f64 {
        let bend = curvature.abs().max(1e-6);
        // In a bend the nose sweeps faster than the axle moves.
        let by_clearance = near_things(clearance) * self.top_speed().max(1.0) / (1.0_f64).hypot(bend * self.chair.nose);
        let by_curvature =
            (TURN_RESERVE * self.chair.top_turn() / bend).min((0.8 * self.chair.limits().sideways / bend).sqrt());
        by_clearance.min(by_curvature).min(self.top_speed()).min(if gear < 0.0 { REVERSE_SPEED } else { f64::MAX })
    }

    /// The least speed of the slow zones that the chair is in or next to.
    pub fn zone_speed(&self, pose: Pose) -> f64 {
        let is_near =
            |zone: &&Zone| !zone.is_keep_out() && zone.distance_to(pose.position) < self.chair.spin_radius() + 0.4;
        self.zones.iter().filter(is_near).map(|zone| 0.97 * zone.top_speed).fold(f64::MAX, f64::min)
    }

    pub fn spin_rate(&self, clearance: f64) -> f64 {
        (near_things(clearance) / self.chair.spin_radius()).min(TURN_RESERVE * self.chair.top_turn())
    }

    /// A cusp hides between two samples as a sudden turn.
    pub fn is_smooth(&self, metres: f64, turn: f64, curvature: f64) -> bool {
        let sharpest = if self.chair.can_spin { 6.0 } else { 2.0 };
        curvature.abs() <= sharpest && turn <= sharpest * metres + 0.01
    }

    /// For a short piece of a move, with a little added for bends.
    pub fn seconds_for(&self, metres: f64, turn: f64, clearance: f64, curvature: f64, gear: f64) -> f64 {
        match gear {
            0.0 => turn / self.spin_rate(clearance),
            _ => metres / self.speed_limit(clearance, curvature.abs().max(turn / metres.max(1e-3)), gear) + 0.6 * turn,
        }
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
            if !is_allowed
                || !is_smooth
                || !self.is_enough(pose, clearance)
                || cost + distance(pose.position, end.position) / self.top_speed() >= bound
            {
                return None;
            } else if share >= 1.0 {
                return Some(cost);
            }
            // No point of the outline moves farther in one step than there is room for.
            let sweep = match *step {
                Move::Spin { angle, .. } => angle.abs() * self.chair.spin_radius(),
                _ => step.pace(share) * (1.0 + curvature.abs() * self.chair.spin_radius()),
            };
            let longest = if matches!(step, Move::Curve(_)) { 0.06 } else { 0.5 };
            share = (share + ((0.7 * clearance).max(0.015) / sweep.max(1e-6)).min(longest)).min(1.0);
            last = pose;
        }
    }

    /// The turn on the spot to a heading, whichever way round is clear. No move is needed for no turn.
    pub fn spin(&self, from: Pose, heading: f64, bound: f64) -> Option<(Vec<Move>, f64)> {
        if angle_between(from.heading, heading) < 0.005 {
            return Some((Vec::new(), 0.0));
        }
        spins(from, heading)
            .into_iter()
            .find_map(|spin| Some((vec![spin], STANDSTILL_COST + self.cost(&spin, bound - STANDSTILL_COST)?)))
    }

    /// Turn on the spot, drive straight, turn on the spot.
    pub fn pivot(&self, from: Pose, to: Pose, gear: f64, bound: f64) -> Option<(Vec<Move>, f64)> {
        let span = distance(from.position, to.position);
        if span < 0.02 {
            return self.spin(from, to.heading, bound);
        }
        let course = if gear > 0.0 { bearing(from.position, to.position) } else { bearing(to.position, from.position) };
        let line = Move::Arc { from: Pose::new(from.position, course), metres: gear * span, curvature: 0.0 };
        let driving = self.cost(&line, bound)?;
        let (mut moves, first) = self.spin(from, course, bound - driving)?;
        let (last_moves, last) = self.spin(Pose::new(to.position, course), to.heading, bound - driving - first)?;
        moves.push(line);
        moves.extend(last_moves);
        Some((moves, first + driving + last))
    }
}

/// How fast any part of the chair may move at a clearance, in metres a second.
pub fn near_things(clearance: f64) -> f64 {
    (0.04 + 2.4 * clearance).min(0.22 + 1.6 * clearance)
}
