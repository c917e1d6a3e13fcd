//! The thesis's planner: every curve of a fixed set, at fixed steps, with the outline as points on a distance grid.
//!
//! It has that planner's two shortcuts, and our cost, so that the two searches can be compared.

use nalgebra::Isometry2;
use sayway::internals::base::{Point, Pose, angle_between, distance};
use sayway::internals::drive::planning::{Bezier, Space};
use sayway::internals::parts;

/// 80 by 55 handle lengths make the 4,400 curves.
const HANDLES: [u32; 2] = [80, 55];
const LONGEST_HANDLE: f64 = 4.5;
const STEPS: u32 = 100;
const OUTLINE_POINTS: u32 = 132;
const ENOUGH: f64 = 0.4;

pub struct Baseline<'a> {
    space: &'a Space<'a>,
    /// Each cell's distance to the nearest obstacle.
    distances: &'a [f64],
    outline: Vec<Point>,
    spacing: f64,
}

impl<'a> Baseline<'a> {
    pub fn new(space: &'a Space<'a>, distances: &'a [f64]) -> Self {
        let corners = space.chair.corners();
        let sides: Vec<(Point, Point)> = (0..4).map(|index| (corners[index], corners[(index + 1) % 4])).collect();
        let spacing = sides.iter().map(|&(a, b)| distance(a, b)).sum::<f64>() / f64::from(OUTLINE_POINTS);
        let on_outline = |index: u32| {
            let mut along = f64::from(index) * spacing;
            sides.iter().find_map(|&(a, b)| {
                along -= distance(a, b);
                (along < 0.0).then(|| b + (b - a) * (along / distance(a, b)))
            })
        };
        Self { space, distances, outline: (0..OUTLINE_POINTS).filter_map(on_outline).collect(), spacing }
    }

    fn distance_at(&self, point: Point) -> f64 {
        self.space.field.grid().cell_at(point).map_or(0.0, |cell| self.distances[cell])
    }

    fn clearance(&self, pose: Pose) -> f64 {
        // The first shortcut: the circle inside the outline collides, so the outline does.
        let (chair, (position, heading)) = (self.space.chair, parts(pose));
        let frame = Isometry2::new(position.coords, heading);
        if self.distance_at(frame * Point::new((chair.nose - chair.tail) / 2.0, 0.0)) < chair.half_width {
            return 0.0;
        }
        let (mut least, mut index) = (ENOUGH, 0);
        while index < self.outline.len() && least >= self.space.margin {
            let here = self.distance_at(frame * self.outline[index]);
            least = least.min(here);
            // The second: points nearer to this one than it is to an obstacle need no test.
            index += 1 + (here / self.spacing) as usize;
        }
        least
    }

    fn cost(&self, curve: &Bezier) -> Option<f64> {
        let (mut cost, mut last) = (0.0, curve.at(0.0).0);
        for step in 1..=STEPS {
            let (pose, curvature) = curve.at(f64::from(step) / f64::from(STEPS));
            let (clearance, metres, turn) = (
                self.clearance(pose),
                distance(parts(last).0, parts(pose).0),
                angle_between(parts(last).1, parts(pose).1),
            );
            if clearance < self.space.margin || !self.space.is_smooth(metres, turn, curvature) {
                return None;
            }
            cost += self.space.seconds_for(metres, turn, clearance, curvature, 1.0);
            last = pose;
        }
        Some(cost)
    }

    /// The clear curves, the cheapest first.
    pub fn search(&self, from: Pose, to: Pose) -> Vec<Bezier> {
        let lengths = |count: u32| (1..=count).map(move |step| LONGEST_HANDLE * f64::from(step) / f64::from(count));
        let curves = lengths(HANDLES[0])
            .flat_map(|first| lengths(HANDLES[1]).map(move |last| Bezier::new(from, to, [first, last], 1.0)));
        let mut clear: Vec<(Bezier, f64)> = curves.filter_map(|curve| Some((curve, self.cost(&curve)?))).collect();
        clear.sort_by(|a, b| a.1.total_cmp(&b.1));
        clear.into_iter().map(|(curve, _)| curve).collect()
    }
}
