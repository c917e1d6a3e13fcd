//! The floor that the rider hides from the lidar, less what the chair has lately looked at or stood on.

use std::collections::VecDeque;

use super::memory::OLD;
use crate::base::{Chair, Point, Pose, Scan, Twist};

/// Metres a second, into whatever the chair cannot see.
pub const CREEPING: f64 = 0.15;
/// Metres or radians from one pose of the track to the next.
const STRIDE: f64 = 0.1;
/// Seconds for which a move is followed ahead.
const FORESIGHT: f64 = 0.6;
/// Metres from the outline that count as stood on, as the track has gaps.
const UNDERFOOT: f64 = 0.02;

#[derive(Default)]
pub struct Shadow {
    /// Any scan, for its masks, and the chair's pose then.
    masks: Option<(Scan, Pose)>,
    /// When and where the chair was, the latest last.
    track: VecDeque<(f64, Pose)>,
}

impl Shadow {
    pub fn see(&mut self, scan: &Scan, pose: Pose) {
        self.masks.get_or_insert_with(|| (scan.clone(), pose));
        self.track.retain(|(time, _)| scan.time - time < OLD);
        let step = self.track.back().map(|(_, last)| last.step_to(pose));
        if step.is_none_or(|step| step.position.coords.norm() + step.heading.abs() > STRIDE) {
            self.track.push_back((scan.time, pose));
        }
    }

    /// How fast a move pushes the outline into unseen floor, in metres a second.
    pub fn intrusion(&self, chair: &Chair, pose: Pose, twist: Twist) -> f64 {
        let Some((masks, masked_at)) = &self.masks else { return 0.0 };
        let is_known = |point: Point| {
            let mut from =
                self.track.iter().rev().map(|(_, earlier)| earlier).chain([&pose]).map(|at| at.to_local(point));
            from.any(|local| chair.gap(local) < UNDERFOOT || !masks.is_blind_at(masked_at.to_world(local)))
        };
        let (corners, soon) = (chair.corners(), Pose::default().moved(twist, FORESIGHT));
        let probes = (0..4)
            .flat_map(|side| [0.0, 1.0, 2.0].map(|thirds| corners[side].lerp(&corners[(side + 1) % 4], thirds / 3.0)));
        let unseen = probes.map(|probe| soon.to_world(probe)).filter(|&probe| !is_known(pose.to_world(probe)));
        unseen.map(|probe| chair.gap(probe) / FORESIGHT).fold(0.0, f64::max)
    }
}
