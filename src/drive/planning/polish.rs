//! Bends a clear path until it is as quick as it can be, which also makes it smooth and takes it away from things.
//!
//! The path becomes a spline whose controls may shift sideways. At each point every limit on the speed gives a
//! slowness, and a norm of them all stands in for the one that binds. Gauss-Newton steps lower its sum along the path.

use std::f64::consts::PI;

use nalgebra::SVector;

use super::band::{BAND, Equations};
use super::pace::AMPLE_CLEARANCE;
use super::path::{Sample, Stretch, stretches};
use super::space::Space;
use super::spline::{Jet, Spline};
use crate::base::{Budget, Contact, Point, Pose, Twist, Vector, leftward};

/// Controls are spread by time, so that they lie close where the way is tight: so many seconds apart, at no less
/// than this speed, and at most so many radians.
const CONTROL_SECONDS: f64 = 0.5;
const LEAST_SPREADING_SPEED: f64 = 0.18;
const CONTROL_RADIANS: f64 = 0.45;
const FEWEST_SPANS: usize = 5;
/// The shares of each span at which it is weighed.
const WEIGHED_AT: [f64; 4] = [0.125, 0.375, 0.625, 0.875];
/// A brief squeeze costs more than its own time, as the chair must slow down for it; a brief change of bend costs less.
const CLEARANCE_WEIGHT: f64 = 3.0;
const TIGHTENING_WEIGHT: f64 = 0.5;
/// The controls are spread anew for each round, of so many steps.
const ROUNDS: usize = 3;
const STEPS: usize = 8;
/// A step or a round that gains less than this share is the last.
const LEAST_STEP_GAIN: f64 = 0.001;
const LEAST_ROUND_GAIN: f64 = 0.01;
/// The shares of a step that are tried, and the most metres that one shifts a control.
const STEP_SHARES: [f64; 4] = [1.6, 0.7, 0.25, 0.07];
const LONGEST_SHIFT: f64 = 0.3;
/// Keeps the equations solvable where nothing pulls.
const DAMPING: f64 = 0.02;
/// Metres by which a control is shifted to find a slope.
const NUDGE: f64 = 1e-6;

/// The squares of the seconds that a metre takes, by each limit.
type Slowness = SVector<f64, 6>;

/// The quickest that was found of a drive, for a chair that is `rolling` so at its start.
pub fn polished(space: &Space, mut best: Stretch, rolling: Twist) -> Stretch {
    let limits = space.chair.limits();
    for round in 0..ROUNDS {
        let Some(found) = bent(space, &best, rolling) else { break };
        let gain = 1.0 - found.seconds(&limits) / best.seconds(&limits);
        // What went in takes no account of how the chair is turning.
        if gain > 0.0 || round == 0 && !rolling.is_still() {
            best = found;
        }
        if gain < LEAST_ROUND_GAIN {
            break;
        }
    }
    best
}

/// One round. What goes in need not be drivable; what comes out is smooth and clear.
pub fn bent(space: &Space, drive: &Stretch, rolling: Twist) -> Option<Stretch> {
    // Its work is bounded by its steps, so it is not cut short.
    let space = &Space { budget: &Budget::of(u64::MAX), ..*space };
    let (gear, samples) = drive.as_drive()?;
    let (poses, speeds) = spread(space, samples, rolling)?;
    let first_bend = rolling.turn / rolling.forward.max(LEAST_SPREADING_SPEED);
    let moves = Problem { space, gear, speeds }.solve(Spline::through(&poses, gear, first_bend)).moves();
    moves.iter().all(|step| space.cost(step, f64::MAX).is_some()).then(|| stretches(space, &moves).pop())?
}

/// Poses for the controls, and at each the most speed that setting off and stopping leave. None for a short drive.
fn spread(space: &Space, samples: &[Sample], rolling: Twist) -> Option<(Vec<Pose>, Vec<f64>)> {
    let (length, limits) = (samples.last()?.along, space.chair.limits());
    let between_rests = |sample: &Sample| {
        let squared = 2.0 * limits.braking() * sample.along + rolling.forward.powi(2);
        squared.min(2.0 * limits.braking() * (length - sample.along)).sqrt().max(LEAST_SPREADING_SPEED)
    };
    let mut spans = vec![0.0];
    for pair in samples.windows(2) {
        let speed = pair[1].speed.min(between_rests(&pair[1])).max(LEAST_SPREADING_SPEED);
        let per_metre = (1.0 / (speed * CONTROL_SECONDS)).max(pair[1].curvature.abs() / CONTROL_RADIANS);
        spans.push(spans[spans.len() - 1] + (pair[1].along - pair[0].along) * per_metre);
    }
    let (total, count) = (spans[spans.len() - 1], spans[spans.len() - 1].round() as usize);
    let control = |index: usize| {
        let span = total * index as f64 / count as f64;
        let next = spans.partition_point(|&reached| reached < span).clamp(1, spans.len() - 1);
        let (before, after) = (&samples[next - 1], &samples[next]);
        let share = (span - spans[next - 1]) / (spans[next] - spans[next - 1]);
        let heading = if share < 0.5 { before.pose.heading } else { after.pose.heading };
        let speed = between_rests(after).min(space.pace.top_speed);
        (Pose::new(before.pose.position.lerp(&after.pose.position, share), heading), speed)
    };
    (count >= FEWEST_SPANS).then(|| (0..=count).map(control).unzip())
}

struct Problem<'a> {
    space: &'a Space<'a>,
    gear: f64,
    /// At the start of each span, and at the end.
    speeds: Vec<f64>,
}

/// A point at which the spline is weighed.
struct Station {
    span: usize,
    weights: [[f64; 4]; 4],
    jet: Jet,
    top_speed: f64,
    /// On each side, the nearest obstacle in the map's frame, and how much nearer than that point it counts as.
    obstacles: [Option<(Point, f64)>; 2],
}

impl Problem<'_> {
    fn solve(&self, mut spline: Spline) -> Spline {
        let (mut stations, mut cost) = self.weigh(&spline);
        for _ in 0..STEPS {
            let shifts = self.equations(&spline, &stations).solve();
            let scale = (LONGEST_SHIFT / shifts.iter().fold(0.0, |most, shift| shift.abs().max(most))).min(1.0);
            let mut tried = STEP_SHARES
                .into_iter()
                .map(|share| spline.shifted(&shifts, share * scale))
                .map(|it| (self.weigh(&it), it));
            let Some(((its_stations, its_cost), better)) = tried.find(|((_, its_cost), _)| *its_cost < cost) else {
                break;
            };
            let gain = 1.0 - its_cost / cost;
            (spline, stations, cost) = (better, its_stations, its_cost);
            if gain < LEAST_STEP_GAIN {
                break;
            }
        }
        spline
    }

    fn weigh(&self, spline: &Spline) -> (Vec<Station>, f64) {
        let station = |(span, share): (usize, f64)| {
            let weights = Spline::weights(share);
            let jet = spline.jet(span, &weights);
            let heading = jet[1].y.atan2(jet[1].x) + if self.gear < 0.0 { PI } else { 0.0 };
            let pose = Pose::new(jet[0].into(), heading);
            let forward = jet[1].normalize() * self.gear;
            let placed = |Contact { at, gap }| {
                (pose.position + forward * at.x + leftward(forward) * at.y, self.space.chair.gap(at) - gap)
            };
            let top_speed = self.speeds[span] + share * (self.speeds[span + 1] - self.speeds[span]);
            Station { span, weights, jet, top_speed, obstacles: self.space.contacts(pose).map(|near| near.map(placed)) }
        };
        let places = (0..spline.spans()).flat_map(|span| WEIGHED_AT.map(|share| (span, share)));
        let stations: Vec<Station> = places.map(station).collect();
        let seconds = |station: &Station| station.jet[1].norm() * self.slowness(station, &station.jet).norm();
        let cost = stations.iter().map(seconds).sum();
        (stations, cost)
    }

    fn slowness(&self, station: &Station, &[at, velocity, bend, twist]: &Jet) -> Slowness {
        let (pace, chair, metres) = (&self.space.pace, self.space.chair, velocity.norm());
        let (tangent, cubed) = (velocity / metres, metres.powi(3));
        let curvature = velocity.perp(&bend) / cubed;
        let tightening = (velocity.perp(&twist) / cubed - 3.0 * curvature * tangent.dot(&bend) / metres) / metres;
        let [left, right] = station.obstacles.map(|obstacle| {
            let clearance = obstacle.map_or(AMPLE_CLEARANCE, |(obstacle, nearer)| {
                let offset = (obstacle.coords - at) * self.gear;
                chair.signed_gap(Point::new(tangent.dot(&offset), tangent.perp(&offset))) - nearer
            });
            CLEARANCE_WEIGHT * pace.by_clearance(clearance, curvature).powi(-2)
        });
        let top_speed = station.top_speed.min(pace.top_speed_in(self.gear));
        let by_turning = (curvature / pace.top_turn).powi(2);
        [
            top_speed.powi(-2),
            left,
            right,
            by_turning,
            curvature / pace.sideways,
            TIGHTENING_WEIGHT * tightening / pace.steering,
        ]
        .into()
    }

    fn equations(&self, spline: &Spline, stations: &[Station]) -> Equations {
        let mut equations = Equations::of(spline.controls.len());
        for station in stations {
            let (slowness, metres) = (self.slowness(station, &station.jet), station.jet[1].norm());
            let (tangent, seconds) = (station.jet[1] / metres, slowness.norm());
            let weight = metres / seconds;
            // For each control: how shifting it changes each slowness, and the spline's velocity.
            let slopes: [(Slowness, Vector); BAND] = std::array::from_fn(|control| {
                let (normal, weights) = (spline.normals[station.span + control], station.weights[control]);
                let nudged: Jet = std::array::from_fn(|order| station.jet[order] + normal * (weights[order] * NUDGE));
                ((self.slowness(station, &nudged) - slowness) / NUDGE, normal * weights[1])
            });
            for (control, (slope, stretch)) in slopes.iter().enumerate() {
                let row = station.span + control;
                equations.sums[row] -= weight * slowness.dot(slope) + seconds * tangent.dot(stretch);
                for (entry, (other, its_stretch)) in equations.rows[row].iter_mut().zip(&slopes[control..]) {
                    *entry += weight * slope.dot(other)
                        + seconds * tangent.perp(stretch) * tangent.perp(its_stretch) / metres;
                }
            }
        }
        equations.rows.iter_mut().for_each(|row| row[0] += DAMPING);
        equations
    }
}
