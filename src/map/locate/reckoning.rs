//! Dead reckoning that the lidar checks: each scan is matched against the flat surfaces of a slightly earlier one.
//!
//! It needs no map. Where the surfaces say nothing, as along a bare corridor, the wheels are believed. People are
//! round, so they are no surfaces, even when they keep pace with the chair.

use std::collections::VecDeque;

use nalgebra::{Matrix2, Matrix3, Vector3};

use crate::base::{Linear, Odometry, Point, Pose, Scan, Travel, Twist, Vector, angle_between, distance, leftward};
use crate::map::steps::{PINNED, length, offset, shifted};

/// Seconds for which one scan is matched against, and over which travel is told. Over less, that drowns in the noise.
const SPAN: f64 = 0.5;
const MEMORY: f64 = 3.0 * SPAN;
/// A surface is flat for this many metres to each side of a return, to within these metres and more for each of range.
const FLAT_FOR: f64 = 0.22;
const FLAT_WITHIN: Linear = Linear { base: 0.015, rate: 0.008 };
/// The sine of the shallowest angle at which a surface is not just a row of edges.
const GRAZING: f64 = 0.15;
/// The spread of a return about its surface: metres, and more for each metre of range.
const NOISE: Linear = Linear { base: 0.012, rate: 0.006 };
/// Metres by which a return may miss its surface and still pull, from one round to the next.
const SLACKS: [f64; 5] = [0.15, 0.07, 0.03, 0.0, 0.0];
/// So many returns must face a direction, to this cosine, for the lidar to have a say in it.
const LEAST_WITNESSES: usize = 5;
const FACING: f64 = 0.7;
/// The spread of the wheels' error for each scan, and more for each metre or radian: when they grip, and at worst.
const GRIPPING: Linear = Linear { base: 0.001, rate: 0.03 };
const SLIPPING: f64 = 0.1;
/// Metres or radians of disagreement that gripping wheels cannot explain.
const GROSS: f64 = 0.05;
/// Metres of disagreement for which the lidar needs no clear majority, and the votes for each against that make one.
const SLIGHT: f64 = 0.025;
const MAJORITY: usize = 4;
/// Metres: the least length of a wall, and the least depth of an opening in it.
const LEAST_WALL: f64 = 0.8;
const OPENING: f64 = 0.15;
/// Something has moved if this share of it stands on floor that was free.
const MOVED: f64 = 0.3;
/// Metres, by the range: between neighbouring returns of one thing, and to the ends of a flat stretch.
const RUN_GAP: Linear = Linear { base: 0.1, rate: 0.1 };
const FLAT_REACH: Linear = Linear { base: 2.0 * FLAT_FOR, rate: 0.1 };
/// Metres and radians that the wheels may count from one scan to the next.
const AT_REST: f64 = 1e-4;

#[derive(Clone, Copy)]
struct Surface {
    at: Point,
    normal: Vector,
}

/// An earlier scan's surfaces by beam, with the chair's corrected pose then, and its pose by the lidar alone.
#[derive(Default)]
struct View {
    scan: Scan,
    surfaces: Vec<Option<Surface>>,
    pose: Pose,
    seen: Pose,
}

/// The chair at one scan: by the wheels alone, by the lidar alone, and corrected.
#[derive(Clone, Copy)]
struct Moment {
    wheels: Odometry,
    seen: Pose,
    pose: Pose,
}

#[derive(Default)]
pub struct Reckoner {
    /// From the wheels' frame to the corrected one, which the rest of the program knows as the odometry frame.
    pub correction: Pose,
    view: View,
    /// The latest last.
    moments: VecDeque<Moment>,
    /// The latest scan's beams and returns.
    returns: Vec<(usize, Point)>,
    /// Those that are part of something longer than a person is wide.
    fixed: Vec<Point>,
    /// Those that are not part of something that has just come there.
    steady: Vec<(usize, Point)>,
}

/// What the returns say about a shift and turn of the chair, as the terms of a least-squares problem.
#[derive(Default)]
struct Evidence {
    information: Matrix3<f64>,
    pull: Vector3<f64>,
    normals: Matrix2<f64>,
}

impl Reckoner {
    /// Moves both into the corrected frame. With a scan, it tells how the chair has moved of late.
    pub fn correct(&mut self, odometry: &mut Odometry, scan: Option<&mut Scan>) -> Option<Travel> {
        let wheels = *odometry;
        let travel = scan.and_then(|scan| {
            let travel = wheels.pose.is_finite().then(|| self.see(scan, wheels)).flatten();
            scan.shift(self.correction);
            travel
        });
        odometry.pose = self.correction.then(wheels.pose);
        travel
    }

    fn see(&mut self, scan: &Scan, wheels: Odometry) -> Option<Travel> {
        self.returns.clear();
        self.returns.extend(scan.beams().map(|(beam, point)| (beam, wheels.pose.to_local(point))));
        let eye = wheels.pose.to_local(scan.origin.position);
        let runs = || self.returns.chunk_by(|(_, a), (_, b)| distance(*a, *b) < RUN_GAP.at(distance(*a, eye)));
        let long = runs().filter(|run| distance(run[0].1, run[run.len() - 1].1) > LEAST_WALL);
        self.fixed.clear();
        self.fixed.extend(long.flatten().map(|&(_, point)| point));
        self.moments.retain(|moment| wheels.time - moment.wheels.time < MEMORY);
        let mut now = Moment { wheels, seen: Pose::default(), pose: self.correction.then(wheels.pose) };
        if let Some(last) = self.moments.back() {
            let step = last.wheels.pose.step_to(wheels.pose);
            let travelled = length(step) + step.heading.abs();
            let [seen, blended] = self.matched([now.pose, last.pose], GRIPPING.at(travelled));
            let off = blended.step_to(seen);
            now.seen = self.view.seen.then(self.view.pose.step_to(seen));
            // At rest the pose does not tremble with the noise.
            if travelled > AT_REST {
                now.pose = if length(off).max(off.heading.abs()) > GROSS { seen } else { blended };
                self.correction = now.pose.then(wheels.pose.step_to(Pose::default()));
            }
        }
        if self.moments.is_empty() || scan.time - self.view.scan.time >= SPAN {
            let view = &mut self.view;
            // People who walk abreast look flat too, but they stand where the floor was free a moment ago.
            let frame = now.pose.frame();
            let has_come = |(_, point): &&(usize, Point)| view.scan.reaches_past(frame * point, OPENING);
            let steady = runs().filter(|run| run.iter().filter(has_come).count() as f64 <= MOVED * run.len() as f64);
            self.steady.clear();
            self.steady.extend(steady.flatten());
            (view.pose, view.seen, view.scan.time) = (now.pose, now.seen, scan.time);
            (view.scan.origin, view.scan.angle_step) = (self.correction.then(scan.origin), scan.angle_step);
            view.scan.ranges.clone_from(&scan.ranges);
            view.find_surfaces(&self.steady, scan.ranges.len());
        }
        self.moments.push_back(now);
        let then = self.moments.iter().rfind(|moment| wheels.time - moment.wheels.time >= SPAN)?;
        let seconds = wheels.time - then.wheels.time;
        let speed = |step: Pose| Twist { forward: step.position.x, turn: step.heading }.scaled(1.0 / seconds);
        let [counted, seen] = [then.wheels.pose.step_to(wheels.pose), then.seen.step_to(now.seen)].map(speed);
        Some(Travel { seconds, counted, seen })
    }

    /// The pose by the lidar as far as it can tell, and the same blended with wheels that are `spread` off.
    fn matched(&self, [expected, last]: [Pose; 2], spread: f64) -> [Pose; 2] {
        let (view, returns) = (&self.view, || self.returns.iter().map(|&(_, point)| point));
        // Wheels that spin put the chair too far on for the match to find its way back.
        let stood = [view.pose, last].into_iter().find(|&stood| self.prefers([stood, expected]));
        let expected = stood.unwrap_or(expected);
        let mut pose = expected;
        let mut evidence = Evidence::default();
        let solved = |evidence: &Evidence, from: Pose, prior: Matrix3<f64>| {
            let pull = evidence.pull + prior * offset(from, expected);
            let step = (evidence.information + prior).try_inverse().map_or(Vector3::zeros(), |inverse| inverse * pull);
            shifted(from, step)
        };
        let prior = |spread: f64| Matrix3::identity() / spread.powi(2);
        for (round, slack) in SLACKS.into_iter().enumerate() {
            pose = if round == 0 { pose } else { solved(&evidence, pose, prior(SLIPPING)) };
            evidence = view.evidence(returns(), pose, slack);
        }
        let (frame, mut pinned) = (pose.frame(), Matrix3::zeros());
        for direction in evidence.normals.symmetric_eigen().eigenvectors.column_iter() {
            let faces = |&(surface, miss, noise): &(Surface, f64, f64)| {
                miss.abs() < 2.0 * noise && surface.normal.dot(&direction).abs() > FACING
            };
            if returns().filter_map(|point| view.miss(frame * point)).filter(faces).nth(LEAST_WITNESSES - 1).is_none() {
                pinned += direction.push(0.0) * direction.push(0.0).transpose() * PINNED;
            }
        }
        let poses = [SLIPPING, spread].map(|spread| solved(&evidence, pose, prior(spread) + pinned));
        // Among ragged walls some shift always fits a little better.
        let unshifted = Matrix3::from_diagonal(&Vector3::new(PINNED, PINNED, 0.0));
        let only_turned = solved(&evidence, pose, prior(spread) + unshifted);
        let is_slight = distance(poses[0].position, expected.position) < SLIGHT;
        if is_slight || self.prefers([poses[0], only_turned]) { poses } else { [only_turned; 2] }
    }

    /// Whether the returns clearly fit better at the first pose than at the second.
    fn prefers(&self, poses: [Pose; 2]) -> bool {
        let (view, frames, mut votes) = (&self.view, poses.map(Pose::frame), [0, 0]);
        if distance(poses[0].position, poses[1].position) + angle_between(poses[0].heading, poses[1].heading) < SLIGHT {
            return false;
        }
        for &(_, point) in &self.returns {
            let misses = frames.map(|frame| view.miss(frame * point).map(|(_, miss, noise)| miss.abs() / noise));
            let [Some(first), Some(second)] = misses else { continue };
            votes[usize::from(second < first)] += usize::from(first.min(second) < 1.0 && (first - second).abs() > 1.0);
        }
        // Along a corridor the doors tell: at the wrong pose, some wall lies where the view went through an opening.
        for &point in &self.fixed {
            let [first, second] = frames.map(|frame| view.scan.reaches_past(frame * point, OPENING));
            votes[usize::from(first)] += usize::from(first != second);
        }
        votes[0] >= LEAST_WITNESSES.max(MAJORITY * votes[1])
    }
}

impl View {
    /// `returns` are in the chair's frame, in the order of their beams.
    fn find_surfaces(&mut self, returns: &[(usize, Point)], beams: usize) {
        self.surfaces.clear();
        self.surfaces.resize(beams, None);
        let (frame, eye, count) = (self.pose.frame(), self.pose.to_local(self.scan.origin.position), returns.len());
        for (index, &(beam, middle)) in returns.iter().enumerate() {
            let range = distance(eye, middle);
            let end = |stride: usize| {
                let mut others = (1..count / 2).map(|away| returns[(index + away * stride) % count].1);
                let end = others.find(|other| (other - middle).norm_squared() > FLAT_FOR.powi(2));
                end.filter(|&end| distance(end, middle) < FLAT_REACH.at(range))
            };
            let Some((before, after)) = end(count - 1).zip(end(1)) else { continue };
            let Some(along) = (after - before).try_normalize(FLAT_FOR) else { continue };
            let is_flat = along.perp(&(middle - before)).abs() < FLAT_WITHIN.at(range);
            self.surfaces[beam] = (is_flat && along.perp(&(middle - eye)).abs() > GRAZING * range).then(|| Surface {
                at: frame * Point::from((before.coords + middle.coords + after.coords) / 3.0),
                normal: frame * leftward(along),
            });
        }
    }

    /// The surface that was seen toward a point, how far the point is off it, and the noise there.
    fn miss(&self, point: Point) -> Option<(Surface, f64, f64)> {
        let (beam, count) = (self.scan.beam_toward(point).round() as usize, self.surfaces.len());
        let surface = (0..2).find_map(|next| *self.surfaces.get((beam + next) % count.max(1))?)?;
        let noise = NOISE.at(distance(self.scan.origin.position, point));
        Some((surface, surface.normal.dot(&(point - surface.at)), noise))
    }

    fn evidence(&self, returns: impl Iterator<Item = Point>, pose: Pose, slack: f64) -> Evidence {
        let (frame, mut evidence) = (pose.frame(), Evidence::default());
        for point in returns.map(|point| frame * point) {
            let Some((Surface { normal, .. }, miss, noise)) = self.miss(point) else { continue };
            let share = (1.0 + (miss / (2.0 * noise + slack)).powi(2)).powi(-2);
            let slope = normal.push((point - pose.position).perp(&normal));
            evidence.information += slope * slope.transpose() * share / noise.powi(2);
            evidence.pull -= slope * miss * share / noise.powi(2);
            evidence.normals += normal * normal.transpose() * share;
        }
        evidence
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{CYCLE, DistanceField, Grid, Occupancy};
    use crate::session::Rig;
    use crate::sim::{Crowd, Simulator};

    #[test]
    fn people_who_come_abreast_down_a_long_hall_are_no_wall_to_reckon_by() {
        let hall = DistanceField::new(Grid::new((1600, 120), 0.05, Pose::default(), |_, _| Occupancy::Free));
        let mut simulator = Simulator::new(&hall, Pose::from_degrees(40.0, 3.0, 0.0));
        let walk = |y: f64| vec![(0.0, Point::new(49.0, y)), (14.0, Point::new(42.0, y))];
        simulator.crowd = Crowd::new((0..12).map(|person| walk(2.0 + 0.2 * f64::from(person))).collect());
        let mut reckoner = Reckoner::default();
        let travels = (0..280).filter_map(|cycle| {
            let mut senses = simulator.sense(f64::from(cycle) * CYCLE);
            reckoner.correct(&mut senses.odometry, senses.scan.as_mut())
        });
        // In the first second nothing tells them from a wall.
        let misled = travels.skip(6).filter(|travel| travel.seen.forward.abs() > 0.15).count();
        assert_eq!(misled, 0);
    }
}
