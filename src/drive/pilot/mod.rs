//! Carries out the rider's orders behind the safety layer.

mod cycle;
mod view;

use super::perception::Lookout;
use super::steering::follow::Following;
use super::steering::follower::{Follower, Frame};
use super::steering::join::Joining;
use super::steering::route::Route;
use super::steering::surroundings::{AlongCorridor, ByHead};
use super::steering::wander::Wander;

use super::perception::{Offer, Survey};
use crate::base::{Chair, Grid, Point, Pose, Scan, Twist};
use crate::map::world::World;
use crate::safety::{Fences, Guard, Presses, StopButton};
use crate::talk::dialogue::{Allowance, Company, Order};
use crate::talk::resolve::Stop;

enum Task {
    Route(Route),
    Wander(Wander),
    Follow(Following),
    Join(Joining),
    Corridor(AlongCorridor),
    Head(ByHead),
}

/// The last scan, with the chair's pose then.
struct Latest {
    scan: Scan,
    reckoned: Pose,
    on_map: Option<Pose>,
}

pub struct Pilot<'a> {
    /// Without one, poses are in the odometry frame.
    map: Option<&'a World>,
    chair: Chair,
    guard: Guard<'a>,
    follower: Follower,
    task: Option<Task>,
    is_paused: bool,
    /// It has an order, and is about to set off.
    is_preparing: bool,
    has_said_unseen: bool,
    survey: Survey,
    lookout: Lookout,
    /// When ways were last looked for, if any are on offer.
    looked_at: Option<f64>,
    latest: Option<Latest>,
    /// The head's position as a joystick, and whether the assistant helps.
    pub stick: (Twist, bool),
}

impl<'a> Pilot<'a> {
    pub fn new(map: Option<&'a World>, chair: Chair) -> Self {
        let fences = map.map_or_else(Fences::default, |map| Fences {
            zones: &map.zones,
            walls: map.skeleton.is_none().then(|| map.walls().grid()),
        });
        Self {
            map,
            chair,
            guard: Guard::new(chair, fences),
            follower: Follower::new(chair),
            task: None,
            is_paused: true,
            is_preparing: false,
            has_said_unseen: false,
            survey: Survey::new(chair),
            lookout: Lookout::default(),
            looked_at: None,
            latest: None,
            stick: (Twist::ZERO, false),
        }
    }

    pub fn stop_button(&self) -> StopButton {
        self.guard.stop_button()
    }

    pub fn is_under_way(&self) -> bool {
        !self.is_paused
    }

    /// In the frame that the session's pose is in.
    pub fn stops_left(&self) -> Option<Vec<Stop>> {
        let Some(Task::Route(route)) = &self.task else { return None };
        (route.frame == Frame::Map || self.map.is_none()).then(|| route.stops_left().to_vec())
    }

    /// What the safety layer knows to stand near.
    pub fn returns(&self) -> Vec<Point> {
        self.guard.memory.lasting()
    }

    pub fn recall(&mut self, returns: Vec<Point>, now: f64) {
        self.guard.memory.recall(returns, now);
    }

    /// The surroundings as the lidar has shown them, in the odometry frame.
    pub fn floor_in_sight(&self) -> Grid {
        self.survey.grid_for_moves()
    }

    /// The share of the top speed to drive at.
    pub fn set_pace(&mut self, pace: f64) {
        self.follower.pace = pace;
    }

    /// The ways from here, with the pose that they are seen from. Their labels are kept from now on.
    pub fn offers(&mut self, now: f64) -> (Vec<Offer>, Pose) {
        let Some(pose) = self.latest.as_ref().map(|latest| latest.reckoned) else { return Default::default() };
        if self.task.is_none() || self.looked_at.is_none() {
            self.survey.forget_labels();
        }
        self.survey_latest();
        self.survey.refresh(pose, now);
        self.looked_at = Some(now);
        (self.survey.offers().iter().filter(|offer| offer.seen_at == now).cloned().collect(), pose)
    }

    /// A chair that is under way takes it up at once. One that is paused gets ready, and waits for `set_off`.
    pub fn assign(&mut self, order: Order, now: f64) {
        let route = |stops: Vec<Stop>, is_on_map: bool| {
            Some(Task::Route(Route::new(stops, if is_on_map { Frame::Map } else { Frame::Odometry })))
        };
        self.has_said_unseen &= order.is_resumption();
        match (order, &mut self.task) {
            (Order::Route(stops), _) => (self.task, self.looked_at) = (route(stops, self.map.is_some()), None),
            (Order::Move(stops), _) => (self.task, self.looked_at) = (route(stops, false), None),
            (Order::Way(id), _) => self.task = Some(Task::Wander(Wander::along(id))),
            (Order::Direction(direction), _) => {
                if self.looked_at.is_none() {
                    self.offers(now);
                }
                self.task = Some(Task::Wander(Wander::toward(direction)));
            }
            (Order::Follow(guide), _) => self.task = Some(Task::Follow(Following::new(guide))),
            (Order::Join(middle), _) => self.task = Some(Task::Join(Joining::new(middle))),
            (Order::Corridor, _) => self.task = Some(Task::Corridor(AlongCorridor::default())),
            (Order::Head, _) => self.task = Some(Task::Head(ByHead::default())),
            (Order::Allow(Allowance::Departure(metres)), Some(Task::Route(route))) => route.allowed = metres,
            (Order::Allow(Allowance::Trying), _) => self.guard.let_try(),
            (Order::Resume | Order::Allow(_), _) => {}
        }
        self.follower.restart(now);
        self.is_preparing = true;
    }

    /// A route is ready once it has a path to every stop.
    pub fn is_ready(&self) -> bool {
        !self.is_paused || !matches!(&self.task, Some(Task::Route(route)) if !route.is_ready())
    }

    /// `presses` is the stop button's count when the rider gave the order; a later press still holds.
    pub fn set_off(&mut self, presses: Presses, now: f64) {
        if let Some(Task::Head(by_head)) = &mut self.task {
            by_head.used_at = None;
        }
        self.follower.restart(now);
        (self.is_paused, self.is_preparing) = (false, false);
        self.guard.release(presses);
    }

    /// Keeps the task, for `Order::Resume`.
    pub fn pause(&mut self) {
        self.guard.halt();
        self.follower.drop_path();
        match &mut self.task {
            Some(Task::Route(route)) => route.forget_paths(),
            Some(Task::Wander(wander)) => wander.planning = None,
            Some(Task::Follow(following)) => following.planning = None,
            Some(Task::Join(joining)) => joining.planning = None,
            _ => {}
        }
        (self.is_paused, self.is_preparing) = (true, false);
    }

    pub fn halt(&mut self) {
        self.pause();
        self.task = None;
    }

    pub fn is_with_company(&self) -> bool {
        matches!(self.task, Some(Task::Follow(_) | Task::Join(_)))
    }

    /// In the odometry frame.
    pub fn guide(&self) -> Option<Point> {
        if let Some(Task::Follow(following)) = &self.task { following.guide() } else { None }
    }

    /// The order to follow or join whoever is in front, with where they are from the chair and how many.
    /// `Err(true)` if it is not clear who.
    pub fn company(&self, company: Company) -> Result<(Order, Point, usize), bool> {
        let (tracks, pose) = (&self.lookout.people.tracks, self.latest.as_ref().ok_or(false)?.reckoned);
        if company == Company::Guide {
            return super::steering::follow::guide_among(tracks, pose)
                .map(|guide| (Order::Follow(guide.id), pose.to_local(guide.position), 1));
        }
        let group =
            Some(super::steering::join::group_ahead(tracks, pose)).filter(|group| !group.is_empty()).ok_or(false)?;
        Ok((
            Order::Join(super::steering::join::middle_of(&group)),
            pose.to_local(super::steering::join::middle_of(&group)),
            group.len(),
        ))
    }
}
