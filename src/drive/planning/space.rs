//! The free space as one chair meets it: whether a move is clear, and how long it takes.

use std::f64::consts::TAU;

use super::bezier::Bezier;
use super::moves::{Link, Move};
use super::pace::{AMPLE_CLEARANCE, Pace};
use crate::base::{
    Budget, Chair, Contact, DistanceField, Point, Pose, Zone, angle_between, bearing, distance, nearest_on_segment,
    wrap,
};

/// Metres more that are kept from a keep-out zone, as the safety layer does for the doubt about the pose.
const ZONE_BERTH: f64 = 0.1;
/// This share of the gap counts as clear, so that a chair that stands within the berth still has a way out.
const WAY_OUT_SHARE: f64 = 0.1;
/// A slow zone counts from so many metres beyond the chair's reach.
const SLOW_ZONE_LEAD: f64 = 0.4;
/// Metres of clearance that any path keeps, unless it begins or ends with less.
pub const LEAST_MARGIN: f64 = 0.02;
/// Within so many metres of a tight place, a path may be as tight as that, less a slack. Below the least margin the
/// slack is only what it takes to pull away from a wall.
const NEAR_A_TIGHT_PLACE: f64 = 1.0;
const SLACK: f64 = 0.014;
const LEAST_SLACK: f64 = 0.003;
const LEAST_CLEARANCE: f64 = 0.001;
/// The share of a slow zone's speed that a plan uses.
const ZONE_SPEED_SHARE: f64 = 0.97;
/// Radians a metre: the sharpest bend for a chair that can turn on the spot, and for one that cannot.
const SHARPEST_SPINNING: f64 = 8.0;
const SHARPEST_ROLLING: f64 = 2.0;
const CUSP_RADIANS: f64 = 0.01;
/// A smaller move or turn is none.
pub const NO_MOVE_METRES: f64 = 0.02;
pub const NO_TURN_RADIANS: f64 = 0.005;
/// One step along a move: its share of the clearance, and its least metres.
const STEP_CLEARANCE_SHARE: f64 = 0.7;
const SHORTEST_STEP: f64 = 0.015;
/// The shares of a curve at which it is glanced at, those that are likeliest to fail first.
const GLANCES: [f64; 8] = [0.5625, 0.3125, 0.8125, 0.0625, 0.9375, 0.1875, 0.6875, 0.4375];
/// A glance may overrate a curve's cost, so only this share of that counts.
const GLANCE_SHARE: f64 = 0.98;
/// Seconds lost by coming to rest and setting off again.
pub const STANDSTILL_COST: f64 = 2.5;
/// Reversing costs so many times its time: riders dislike it, and into floor that it has not seen the chair creeps.
const REVERSING_COST: f64 = 2.8;
const BEND_SECONDS_PER_RADIAN: f64 = 0.6;

pub struct Space<'a> {
    pub field: &'a DistanceField,
    pub zones: &'a [Zone],
    pub chair: &'a Chair,
    pub pace: Pace,
    /// The least clearance that a path may have.
    pub margin: f64,
    /// The start, the goal and the gaps between, each with its own clearance, which may be less than the margin.
    pub tight_places: &'a [(Point, f64)],
    /// How many more poses may be tried. With none left, no move is clear.
    pub budget: &'a Budget,
}

impl Space<'_> {
    pub fn clearance(&self, pose: Pose) -> f64 {
        self.contacts(pose).into_iter().flatten().fold(AMPLE_CLEARANCE, |least, near| least.min(near.gap))
    }

    /// What is nearest on the left and on the right: an obstacle, or a keep-out zone with its berth.
    pub fn contacts(&self, pose: Pose) -> [Option<Contact>; 2] {
        let mut contacts = self.field.contacts(self.chair, pose, AMPLE_CLEARANCE);
        let reach = self.chair.nose + self.chair.half_width + AMPLE_CLEARANCE + ZONE_BERTH;
        let edges = self.zones.iter().filter(|zone| zone.is_keep_out()).flat_map(Zone::edges);
        for (from, to) in
            edges.filter(|&(a, b)| distance(pose.position, nearest_on_segment(pose.position, a, b)) < reach)
        {
            let [from, to] = [from, to].map(|corner| pose.to_local(corner));
            for at in self.chair.corners().map(|corner| nearest_on_segment(corner, from, to)).into_iter().chain([from])
            {
                let (gap, nearest) = (self.chair.gap(at), &mut contacts[usize::from(at.y < 0.0)]);
                let gap = (gap - ZONE_BERTH).max(WAY_OUT_SHARE * gap);
                if gap < nearest.map_or(AMPLE_CLEARANCE, |near| near.gap) {
                    *nearest = Some(Contact { at, gap });
                }
            }
        }
        contacts
    }

    pub fn is_enough(&self, pose: Pose, clearance: f64) -> bool {
        let is_as_good_as = |&(place, own): &(Point, f64)| {
            let least = (own - SLACK).max((own - LEAST_SLACK).clamp(LEAST_CLEARANCE, LEAST_MARGIN));
            clearance >= least && distance(place, pose.position) < NEAR_A_TIGHT_PLACE
        };
        clearance >= self.margin || self.tight_places.iter().any(is_as_good_as)
    }

    /// The least speed of the slow zones that the chair is in or next to.
    pub fn zone_speed(&self, pose: Pose) -> f64 {
        let reach = self.chair.spin_radius() + SLOW_ZONE_LEAD;
        let is_near = |zone: &&Zone| !zone.is_keep_out() && zone.distance_to(pose.position) < reach;
        self.zones.iter().filter(is_near).map(|zone| ZONE_SPEED_SHARE * zone.top_speed).fold(f64::MAX, f64::min)
    }

    pub fn sharpest(&self) -> f64 {
        if self.chair.can_spin { SHARPEST_SPINNING } else { SHARPEST_ROLLING }
    }

    /// A cusp hides between two samples as a sudden turn.
    pub fn is_smooth(&self, metres: f64, turn: f64, curvature: f64) -> bool {
        curvature.abs() <= self.sharpest() && turn <= self.sharpest() * metres + CUSP_RADIANS
    }

    /// For a short piece of a move, with a little added for bends.
    pub fn seconds_for(&self, metres: f64, turn: f64, clearance: f64, curvature: f64, gear: f64) -> f64 {
        if gear == 0.0 {
            return turn / self.pace.spin_rate(clearance);
        }
        let bend = curvature.abs().max(turn / metres.max(1e-3));
        let reluctance = if gear < 0.0 { REVERSING_COST } else { 1.0 };
        reluctance * metres / self.pace.speed(clearance, bend, gear) + BEND_SECONDS_PER_RADIAN * turn
    }

    /// Whether a curve may be clear and cost less than `bound`, by a few of its points. Most curves fail here, cheaply.
    pub fn is_promising(&self, curve: &Bezier, bound: f64) -> bool {
        let (chair, mut cost) = (self.chair, 0.0);
        let inside = chair.half_width.min(chair.nose) - self.field.grid().resolution() / 2.0;
        GLANCES.into_iter().all(|share| {
            let (velocity, curvature, axle) = (curve.velocity(share), curve.curvature(share), curve.position(share));
            let (metres, ahead) = (velocity.norm(), (chair.nose - chair.half_width).max(0.0));
            let front: Point = axle + velocity * (curve.gear * ahead / metres);
            let (at_most, metres) = (
                self.field.clearance(front).min(self.field.clearance(axle) + (inside - chair.tail).max(0.0)) - inside,
                metres / GLANCES.len() as f64,
            );
            cost += self.seconds_for(metres, metres * curvature.abs(), at_most, curvature, curve.gear);
            at_most > 0.0 && curvature.abs() <= self.sharpest() && GLANCE_SHARE * cost < bound
        })
    }

    /// Seconds that a move takes; none if it is not clear or costs over `bound`.
    pub fn cost(&self, step: &Move, bound: f64) -> Option<f64> {
        let (gear, end) = (step.gear(), step.at(1.0).0);
        let is_allowed = if gear == 0.0 { self.chair.can_spin } else { gear > 0.0 || self.chair.can_reverse };
        let (mut stride, mut room) = (step.strides(self.chair.spin_radius()), 0.0);
        let (mut cost, mut last): (f64, Option<Pose>) = (0.0, None);
        while let Some((pose, curvature)) = stride(room) {
            self.budget.spend(1).then_some(())?;
            let (from, clearance) = (last.replace(pose).unwrap_or(pose), self.clearance(pose));
            let (metres, turn) = (distance(from.position, pose.position), angle_between(from.heading, pose.heading));
            let is_smooth = gear == 0.0 || self.is_smooth(metres, turn, curvature);
            cost += self.seconds_for(metres, turn, clearance, curvature, gear);
            let at_best = cost + distance(pose.position, end.position) / self.pace.top_speed;
            if !is_allowed || !is_smooth || !self.is_enough(pose, clearance) || at_best >= bound {
                return None;
            }
            // No point of the outline moves farther in one step than there is room for.
            room = (STEP_CLEARANCE_SHARE * clearance).max(SHORTEST_STEP);
        }
        Some(cost)
    }

    /// The turn on the spot to a heading, whichever way round is quicker. No move is needed for no turn.
    pub fn spin(&self, from: Pose, heading: f64, bound: f64) -> Option<Link> {
        if angle_between(from.heading, heading) < NO_TURN_RADIANS {
            return Some((Vec::new(), 0.0));
        }
        let link = |angle: f64, bound: f64| {
            let spin = Move::Spin { from, angle };
            Some((vec![spin], STANDSTILL_COST + self.cost(&spin, bound - STANDSTILL_COST)?))
        };
        let angle = wrap(heading - from.heading);
        let (nearer, farther) = (link(angle, bound), angle - TAU.copysign(angle));
        let bound = nearer.as_ref().map_or(bound, |(_, cost)| *cost);
        let may_be_quicker = STANDSTILL_COST + farther.abs() / self.pace.top_turn < bound;
        may_be_quicker.then(|| link(farther, bound)).flatten().or(nearer)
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
