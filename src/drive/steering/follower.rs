//! Holds the path being driven, gives way on it, and notices when the chair makes no headway.

use crate::base::{Chair, DistanceField, Odometry, Point, Pose, Twist, distance};
use crate::drive::perception::Traffic;
use crate::drive::planning::{Lane, Scene, Stretch, Throttle, Tracker};
use crate::drive::{Failure, RideEvent};
use crate::map::world::World;

/// Seconds at a standstill before the chair says so, between reminders, and before it gives up.
const BLOCKED_AFTER: f64 = 4.0;
const REMINDER: f64 = 15.0;
const GIVE_UP_AFTER: f64 = 45.0;
/// The chair stands for as long as its nose stays within this.
const STANDSTILL_METRES: f64 = 0.05;
/// Going to and fro within this for so long is no headway either.
const DITHERING_METRES: f64 = 1.5;
const DITHERING_SECONDS: f64 = 75.0;
/// A wish for less than this share of the present speed is braked for urgently.
const URGENT_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Frame {
    Map,
    #[default]
    Odometry,
}

#[derive(Default)]
pub struct Follower {
    chair: Chair,
    path: Option<(Tracker, Frame)>,
    lane: Lane,
    /// The path is new, and has no lane of its own yet.
    pub needs_lane: bool,
    /// This cycle's wish of a task that steers by itself.
    direct: Option<Twist>,
    pub throttle: Throttle,
    pub pace: f64,
    /// When and where the nose last moved, and last got anywhere.
    moved: (f64, Point),
    got_on: (f64, Point),
    complaints: u32,
}

impl Follower {
    pub fn new(chair: Chair) -> Self {
        Self { chair, pace: 1.0, ..Self::default() }
    }

    pub fn is_idle(&self) -> bool {
        self.path.is_none()
    }

    pub fn seconds_still(&self, now: f64) -> f64 {
        now - self.moved.0
    }

    /// For a new order: the old path is only kept to slow down on.
    pub fn restart(&mut self, now: f64) {
        (self.moved.0, self.got_on.0, self.complaints) = (now, now, 0);
        self.brake();
    }

    pub fn top_speed(&self) -> f64 {
        self.pace * self.chair.top_speed
    }

    /// For a task with no path. Standing is only a lack of headway while it `wants_to_move`.
    pub fn steer(&mut self, wish: Twist, wants_to_move: bool, now: f64) {
        (self.direct, self.got_on.0) = (Some(wish), now);
        if !wants_to_move {
            (self.moved.0, self.complaints) = (now, 0);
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
            (self.path, self.lane.offset, self.needs_lane) = (Some((tracker, frame)), 0.0, true);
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
        self.frame() == Some(Frame::Map) || self.poses_ahead().all(|pose| field.fits(&self.chair, pose))
    }

    /// To be called with each scan, and when it needs a lane.
    pub fn give_way(&mut self, traffic: &mut Traffic, on_map: Option<(&World, Pose)>, odometry: &Odometry) {
        self.needs_lane = false;
        let Some((tracker, frame)) = &self.path else { return };
        let on_map = on_map.filter(|_| *frame == Frame::Map);
        let pose = on_map.map_or(odometry.pose, |(_, pose)| pose);
        let (movers, things) = traffic.around(odometry.pose, pose);
        let (map, things) = on_map.map_or((None, &[][..]), |(map, _)| (Some(&map.field), things));
        let scene = Scene { chair: &self.chair, pose, twist: odometry.twist, map, movers, things };
        self.lane = match tracker.stretch_ahead() {
            Some((gear, ahead)) => scene.best_lane(gear, ahead, self.top_speed(), self.lane),
            None => Lane::on_the_path(if scene.is_spin_in_the_way() { 0.0 } else { self.top_speed() }),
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
            Some(self.throttle.toward(wanted, &limits, wanted.forward < URGENT_SHARE * odometry.twist.forward))
        });
        let nose = odometry.pose.advanced(self.chair.nose).position;
        for (headway, metres) in [(&mut self.moved, STANDSTILL_METRES), (&mut self.got_on, DITHERING_METRES)] {
            if distance(nose, headway.1) > metres {
                (*headway, self.complaints) = ((now, nose), 0);
            }
        }
        let still = self.seconds_still(now);
        let complaint = if still > GIVE_UP_AFTER || now - self.got_on.0 > DITHERING_SECONDS {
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
