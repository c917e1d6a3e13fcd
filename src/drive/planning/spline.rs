//! A uniform cubic B-spline: a chain of Bezier curves whose curvature has no jumps.

use super::bezier::Bezier;
use super::moves::Move;
use crate::base::{Point, Pose, Vector, distance, leftward, unit};

/// The place on a spline, and its first three derivatives.
pub type Jet = [Vector; 4];

#[derive(Clone, Debug)]
pub struct Spline {
    /// Three at each end hold the spline to that end's pose.
    pub controls: Vec<Point>,
    /// For each, the way in which it may be shifted: sideways, or not at all.
    pub normals: Vec<Vector>,
    gear: f64,
}

impl Spline {
    /// Near to at least five poses, and exactly from the first to the last. It begins with this bend, and ends straight.
    pub fn through(poses: &[Pose], gear: f64, first_bend: f64) -> Self {
        let end = |end: Pose, next: Pose, bend: f64| {
            let step = distance(end.position, next.position);
            let aside = |steps: f64| bend * step * step * (steps * steps / 2.0 - 1.0 / 6.0);
            [-1.0, 0.0, 1.0].map(|steps| end.to_world(Point::new(gear * steps * step, aside(steps))))
        };
        // A spline cuts its controls' corners, so they are set that much farther out.
        let inner = poses[1..poses.len() - 1].windows(3);
        let outward = |three: &[Pose]| {
            three[1].position
                + ((three[1].position - three[0].position) + (three[1].position - three[2].position)) / 6.0
        };
        let (first, last) =
            (end(poses[0], poses[1], first_bend), end(poses[poses.len() - 1], poses[poses.len() - 2], 0.0));
        let held = [Vector::zeros(); 3];
        Self {
            controls: first.into_iter().chain(inner.clone().map(outward)).chain(last).collect(),
            normals: held.into_iter().chain(inner.map(|three| leftward(unit(three[1].heading)))).chain(held).collect(),
            gear,
        }
    }

    pub fn shifted(&self, shifts: &[f64], share: f64) -> Self {
        let moved =
            self.controls.iter().zip(&self.normals).zip(shifts).map(|((at, normal), by)| at + normal * (by * share));
        Self { controls: moved.collect(), ..self.clone() }
    }

    pub fn spans(&self) -> usize {
        self.controls.len() - 3
    }

    /// What each of a span's four controls counts for, at a share of the span, in each part of a jet.
    pub fn weights(t: f64) -> [[f64; 4]; 4] {
        let (s, t2, t3) = (1.0 - t, t * t, t * t * t);
        [
            [s * s * s / 6.0, -s * s / 2.0, s, -1.0],
            [t3 / 2.0 - t2 + 2.0 / 3.0, 1.5 * t2 - 2.0 * t, 3.0 * t - 2.0, 3.0],
            [(t + t2 - t3) / 2.0 + 1.0 / 6.0, 0.5 + t - 1.5 * t2, 1.0 - 3.0 * t, -3.0],
            [t3 / 6.0, t2 / 2.0, t, 1.0],
        ]
    }

    pub fn jet(&self, span: usize, weights: &[[f64; 4]; 4]) -> Jet {
        std::array::from_fn(|order| {
            (0..4).map(|control| self.controls[span + control].coords * weights[control][order]).sum()
        })
    }

    pub fn moves(&self) -> Vec<Move> {
        let curve = |four: &[Point]| {
            let [before, first, second, after] =
                [(1, 0), (1, 2), (2, 1), (2, 3)].map(|(a, b)| four[a].lerp(&four[b], 1.0 / 3.0));
            let points = [nalgebra::center(&before, &first), first, second, nalgebra::center(&second, &after)];
            Move::Curve(Bezier { points, gear: self.gear })
        };
        self.controls.windows(4).map(curve).collect()
    }
}
