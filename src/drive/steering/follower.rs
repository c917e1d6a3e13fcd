//! Holds the path being driven, gives way on it, and notices when the chair makes no headway.

use crate::base::{CYCLE, Chair, DistanceField, Odometry, Point, Pose, Twist, distance};
use crate::drive::perception::Traffic;
use crate::drive::planning::{Lane, Scene, Stretch, Throttle, Tracker};
use crate::drive::{Failure, RideEvent};
use crate::map::world::World;

/// Seconds at a standstill before the chair says so, between reminders, and before it gives up.
const BLOCKED_AFTER: f64 = 4.0;
const REMINDER: f64 = 15.0;
const GIVE_UP_AFTER: f64 = 45.0;
/// Going to and fro within this many metres for this many seconds is no headway either.
const DITHERING: (f64, f64) = (1.5, 75.0);

#[derive(Clone, Copy, PartialEq)]
pub enum Frame {
    Map,
    Odometry,
}

pub struct Follower {
    chair: Chair,
    path: Option<(Tracker, Frame)>,
    lane: Lane,
    /// This cycle's wish of a task that steers by itself.
    direct: Option<Twist>,
    pub throttle: Throttle,
    pub pace: f64,
    /// When and where the nose last moved, and the chair last got anywhere.
    headway: [(f64, Point); 2],
    complaints: u32,
}

impl Follower {
    pub fn new(chair: Chair) -> Self {
        let (lane, throttle) = (Lane::on_the_path(0.0), Throttle::new(CYCLE));
        Self { chair, path: None, direct: None, lane, throttle, pace: 1.0, headway: Default::default(), complaints: 0 }
    }

    pub fn is_idle(&self) -> bool {
        self.path.is_none()
    }

    pub fn seconds_still(&self, now: f64) -> f64 {
        now - self.headway[0].0
    }

    /// For a new order: the old path is only kept to slow down on.
    pub fn restart(&mut self, now: f64) {
        (self.headway[0].0, self.headway[1].0, self.complaints) = (now, now, 0);
        self.brake();
    }

    pub fn top_speed(&self) -> f64 {
        self.pace * self.chair.top_speed
    }

    /// For a task with no path. Standing is only a lack of headway while it `wants_to_move`.
    pub fn steer(&mut self, wish: Twist, wants_to_move: bool, now: f64) {
        (self.direct, self.headway[1].0) = (Some(wish), now);
        if !wants_to_move {
            (self.headway[0].0, self.complaints) = (now, 0);
        }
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
        let tracker = Tracker::new(path, self.chair.limits());
        let can_change = measured.is_still() || tracker.can_begin_at(measured);
        if can_change {
            (self.path, self.lane.offset) = (Some((tracker, frame)), 0.0);
        }
        can_change
    }

    pub fn frame(&self) -> Option<Frame> {
        self.path.as_ref().map(|(_, frame)| *frame)
    }

    pub fn poses_ahead(&self) -> impl Iterator<Item = Pose> {
        self.path.iter().flat_map(|(tracker, _)| tracker.poses_ahead())
    }

    /// Whether the rest of a path in the odometry frame is still free.
    pub fn is_clear(&self, field: &DistanceField) -> bool {
        let is_free = |pose: Pose| field.outline_clearance(&self.chair, pose, 0.1) > 0.0;
        self.path.as_ref().is_none_or(|(_, frame)| *frame == Frame::Map) || self.poses_ahead().all(is_free)
    }

    /// To be called with each scan.
    pub fn give_way(&mut self, traffic: &mut Traffic, on_map: Option<(&World, Pose)>, odometry: &Odometry) {
        let Some((tracker, frame)) = &self.path else { return };
        let on_map = on_map.filter(|_| *frame == Frame::Map);
        let pose = on_map.map_or(odometry.pose, |(_, pose)| pose);
        let (movers, things) = traffic.around(odometry.pose, pose);
        let (map, things) = on_map.map_or((None, &[][..]), |(map, _)| (Some(&map.field), things));
        let (scene, top_speed) = (
            Scene { chair: &self.chair, pose, twist: odometry.twist, map, movers, things },
            self.pace * self.chair.top_speed,
        );
        self.lane = match tracker.stretch_ahead() {
            Some((gear, ahead)) => scene.best_lane(gear, ahead, top_speed, self.lane),
            None => Lane::on_the_path(if scene.is_spin_in_the_way() { 0.0 } else { top_speed }),
        };
    }

    pub fn wish(&mut self, on_map: Option<Pose>, odometry: &Odometry, now: f64) -> (Twist, Option<RideEvent>) {
        let wish = self.path.as_mut().and_then(|(tracker, frame)| {
            let pose = if *frame == Frame::Map { on_map? } else { odometry.pose };
            tracker.wish(pose, odometry.twist, self.lane, &mut self.throttle)
        });
        self.path.take_if(|_| wish.is_none());
        let (limits, direct) = (self.chair.limits(), self.direct.take());
        // Where one task hands over to another, the chair rolls to rest.
        let wish = wish.or_else(|| {
            let wanted = direct.or((!odometry.twist.is_still()).then_some(Twist::ZERO))?;
            Some(self.throttle.toward(wanted, &limits, wanted.forward < 0.3 * odometry.twist.forward))
        });
        let nose = odometry.pose.advanced(self.chair.nose).position;
        for (headway, metres) in self.headway.iter_mut().zip([0.05, DITHERING.0]) {
            if distance(nose, headway.1) > metres {
                (*headway, self.complaints) = ((now, nose), 0);
            }
        }
        let still = self.seconds_still(now);
        let complaint = if still > GIVE_UP_AFTER || now - self.headway[1].0 > DITHERING.1 {
            Some(RideEvent::Failed(Failure::GaveUp))
        } else if wish.is_some() && still > BLOCKED_AFTER + REMINDER * f64::from(self.complaints) {
            self.complaints += 1;
            Some(RideEvent::Blocked)
        } else {
            None
        };
        (wish.unwrap_or(Twist::ZERO), complaint)
    }
}
