//! Notices a lidar that is covered ahead or behind, as by a coat. In a large hall no return is normal, so a sector only
//! counts as covered where something should have shown.

use std::f64::consts::PI;

use crate::base::{Point, Pose, Scan, angle_between, bearing, distance};

const HALF_SECTOR: f64 = 0.6;
const DIRECTIONS: i32 = 7;
/// Every lidar sees this far.
const SURE_RANGE: f64 = 4.0;
const LEAST_MISSING: usize = 4;

#[derive(Default)]
pub struct Cover {
    /// What was last seen ahead and behind, in the odometry frame.
    seen: [Vec<Point>; 2],
}

impl Cover {
    /// Ahead, and behind. `on_map` gives the metres of free space along a ray of the odometry frame, up to a limit.
    pub fn check(&mut self, scan: &Scan, heading: f64, on_map: impl Fn(Pose, f64) -> f64) -> [bool; 2] {
        let eye = scan.origin.position;
        [0, 1].map(|side: usize| {
            let middle = Pose::new(eye, heading + PI * side as f64);
            let to_sector = middle.frame().inverse();
            let is_inside = |point: &Point| {
                Some(to_sector * point).is_some_and(|local| local.y.abs() < local.x * HALF_SECTOR.tan())
            };
            if scan.points().filter(is_inside).nth(2).is_some() {
                self.seen[side].clear();
                self.seen[side].extend(scan.points().filter(is_inside));
                return false;
            }
            let was_seen = |ray: &Pose| {
                self.seen[side].iter().any(|&point| {
                    distance(point, eye) < SURE_RANGE && angle_between(bearing(eye, point), ray.heading) < 0.04
                })
            };
            let rays = (-DIRECTIONS..=DIRECTIONS)
                .map(|step| middle.turned(HALF_SECTOR * f64::from(step) / f64::from(DIRECTIONS)));
            let is_missing = |ray: &Pose| {
                !scan.is_blind_at(ray.advanced(1.5).position)
                    && (on_map(*ray, SURE_RANGE) < SURE_RANGE || was_seen(ray))
            };
            rays.filter(is_missing).count() >= LEAST_MISSING
        })
    }
}
