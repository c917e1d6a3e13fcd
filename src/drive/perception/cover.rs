//! Notices a lidar that is covered ahead or behind, as by a coat. In a large hall no return is normal, so a sector only
//! counts as covered where something should have shown.

use std::f64::consts::PI;

use crate::base::{Point, Pose, Scan, angle_between, bearing, distance};

const HALF_SECTOR_RADIANS: f64 = 0.6;
/// A sector with fewer returns than this is covered if so many of its rays, of so many to each side, should have one.
const FEWEST_RETURNS: usize = 3;
const LEAST_MISSING: usize = 4;
const RAYS: i32 = 7;
/// Metres: every lidar sees this far, and a ray is tested for the rider's shadow this far out.
const SURE_RANGE: f64 = 4.0;
const SHADOW_RANGE: f64 = 1.5;
const SAME_RAY_RADIANS: f64 = 0.04;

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
            let is_in_sector = |local: Point| local.y.abs() < local.x * HALF_SECTOR_RADIANS.tan();
            let inside = || scan.points().filter(|point| is_in_sector(to_sector * point));
            if inside().nth(FEWEST_RETURNS - 1).is_some() {
                self.seen[side].clear();
                self.seen[side].extend(inside());
                return false;
            }
            let near = || self.seen[side].iter().filter(|&&point| distance(point, eye) < SURE_RANGE);
            let was_seen =
                |ray: &Pose| near().any(|&at| angle_between(bearing(eye, at), ray.heading) < SAME_RAY_RADIANS);
            let rays =
                (-RAYS..=RAYS).map(|step| middle.turned(HALF_SECTOR_RADIANS * f64::from(step) / f64::from(RAYS)));
            let is_missing = |ray: &Pose| {
                !scan.is_blind_at(ray.advanced(SHADOW_RANGE).position)
                    && (on_map(*ray, SURE_RANGE) < SURE_RANGE || was_seen(ray))
            };
            rays.filter(is_missing).count() >= LEAST_MISSING
        })
    }
}
