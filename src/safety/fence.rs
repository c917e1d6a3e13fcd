//! Binds the safety layer to the map's zones.

use super::BRAKING;
use crate::chair::Chair;
use crate::geometry::{Point, Pose, distance, nearest_on_segment};
use crate::world::Zone;

const POST_SPACING: f64 = 0.02;

/// The edges of keep-out zones within `reach`, as if the lidar saw posts along them.
pub fn posts(zones: &[Zone], pose: Pose, reach: f64) -> impl Iterator<Item = Point> {
    zones.iter().filter(|zone| zone.is_keep_out()).flat_map(Zone::edges).flat_map(move |(from, to)| {
        let (length, foot) = (distance(from, to), nearest_on_segment(pose.position, from, to));
        let half = if distance(foot, pose.position) < reach { (reach / POST_SPACING) as i32 } else { -1 };
        let shares = (-half..=half)
            .map(move |post| (distance(from, foot) + f64::from(post) * POST_SPACING) / length.max(POST_SPACING));
        shares.map(move |share| pose.to_local(from + (to - from) * share.clamp(0.0, 1.0)))
    })
}

/// The speed from which the chair can still slow down for every slow zone. With no pose, it may be in any zone.
pub fn top_speed(zones: &[Zone], chair: &Chair, pose: Option<Pose>, reaction: f64) -> f64 {
    let allowed = |zone: &Zone| match pose.map(|pose| zone.distance_to(pose.position)) {
        None => zone.top_speed,
        Some(metres) if zone.is_keep_out() => {
            if metres == 0.0 {
                0.0
            } else {
                chair.top_speed
            }
        }
        Some(metres) => {
            let to_brake_in = (metres - chair.spin_radius() - reaction * chair.top_speed).max(0.0);
            (zone.top_speed.powi(2) + 2.0 * BRAKING * to_brake_in).sqrt()
        }
    };
    zones.iter().map(allowed).fold(chair.top_speed, f64::min)
}
