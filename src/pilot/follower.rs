//! Holds the path being driven, and notices when the chair makes no headway on it.

use super::CYCLE;
use crate::chair::{Chair, Odometry};
use crate::dialogue::News;
use crate::geometry::{Point, Pose, Twist, distance};
use crate::motion::{Stretch, Tracker};
use crate::world::DistanceField;

/// Seconds without headway before the chair says so, and before it gives up.
const BLOCKED_AFTER: f64 = 3.0;
const GIVE_UP_AFTER: f64 = 20.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Frame {
    Map,
    Odometry,
}

pub struct Follower {
    chair: Chair,
    path: Option<(Tracker, Frame)>,
    pub pace: f64,
    /// What the motors were last told.
    pub sent: Twist,
    /// When and where the nose last made headway.
    headway: (f64, Point),
    has_complained: bool,
}

impl Follower {
    pub fn new(chair: Chair) -> Self {
        Self { chair, path: None, pace: 1.0, sent: Twist::ZERO, headway: Default::default(), has_complained: false }
    }

    pub fn is_idle(&self) -> bool {
        self.path.is_none()
    }

    /// For a new order: the old path is only kept to slow down on.
    pub fn restart(&mut self, now: f64) {
        (self.headway.0, self.has_complained) = (now, false);
        self.brake();
    }

    pub fn brake(&mut self) {
        if let Some((tracker, _)) = &mut self.path {
            tracker.brake();
        }
    }

    pub fn drop_path(&mut self) {
        self.path = None;
    }

    /// Takes the path, unless the chair would have to stop dead to begin it.
    pub fn follow(&mut self, path: Vec<Stretch>, frame: Frame, measured: Twist) -> bool {
        let tracker = Tracker::new(path);
        let can_change = measured.is_still() || tracker.can_begin_at(measured);
        if can_change {
            self.path = Some((tracker, frame));
        }
        can_change
    }

    /// Whether the rest of a path in the odometry frame is still free.
    pub fn is_clear(&self, field: &DistanceField) -> bool {
        let is_free = |pose: Pose| field.outline_clearance(&self.chair, pose, 0.1) > 0.0;
        self.path.as_ref().is_none_or(|(tracker, frame)| *frame == Frame::Map || tracker.poses_ahead().all(is_free))
    }

    pub fn wish(&mut self, on_map: Option<Pose>, odometry: &Odometry, now: f64) -> (Twist, Option<News>) {
        let top_speed = self.pace * self.chair.top_speed;
        let wish = self.path.as_mut().and_then(|(tracker, frame)| {
            let pose = if *frame == Frame::Map { on_map? } else { odometry.pose };
            tracker.wish(pose, self.sent, odometry.twist, top_speed, CYCLE)
        });
        self.path.take_if(|_| wish.is_none());
        let nose = odometry.pose.advanced(self.chair.nose).position;
        if distance(nose, self.headway.1) > 0.05 {
            (self.headway, self.has_complained) = ((now, nose), false);
        }
        let complaint = match now - self.headway.0 {
            GIVE_UP_AFTER.. => Some(News::GaveUp),
            BLOCKED_AFTER.. if wish.is_some() && !std::mem::replace(&mut self.has_complained, true) => {
                Some(News::Blocked)
            }
            _ => None,
        };
        (wish.unwrap_or(Twist::ZERO), complaint)
    }
}
