//! Carries out the rider's orders behind the safety layer.

mod cycle;
mod view;

use std::borrow::Cow;
use std::sync::Arc;

use super::doubts::Sightings;
use super::perception::{Offer, Survey, Traffic};
use super::steering::{Follower, Frame, Steering, group_ahead, guide_among, middle_of};
use super::{Allowance, Company, NoCompany, Order, steering};
use crate::base::{Chair, Grid, Occupancy, Point, Pose, Scan, Twist};
use crate::map::Stop;
use crate::map::changes::{ChangeKind, Patch, Revision, SharedWorld, Status};
use crate::map::world::World;
use crate::safety::{Fences, Guard, Presses, StopButton};

/// The last scan, with the chair's pose then.
struct LatestScan {
    scan: Scan,
    reckoned: Pose,
    on_map: Option<Pose>,
}

pub struct Pilot<'a> {
    /// Without one, poses are in the odometry frame.
    map: Option<SharedWorld<'a>>,
    /// A changed one is on its way.
    pub awaits_map: bool,
    sightings: Arc<Sightings>,
    /// Those that have been found to be gone, until they are taken.
    specks: Vec<Patch>,
    chair: Chair,
    guard: Guard<'a>,
    follower: Follower,
    steering: Option<Box<dyn Steering>>,
    is_paused: bool,
    /// It has an order, and is about to set off.
    is_preparing: bool,
    has_said_unseen: bool,
    /// When the cover began that the chair last spoke of.
    said_covered: Option<f64>,
    survey: Survey,
    traffic: Traffic,
    /// When ways were last looked for, if any are on offer.
    looked_at: Option<f64>,
    latest: Option<LatestScan>,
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
            map: map.map(|map| Arc::new(Cow::Borrowed(map))),
            awaits_map: false,
            sightings: Arc::default(),
            specks: Vec::new(),
            chair,
            guard: Guard::new(chair, fences),
            follower: Follower::new(chair),
            steering: None,
            is_paused: true,
            is_preparing: false,
            has_said_unseen: false,
            said_covered: None,
            survey: Survey::new(chair),
            traffic: Traffic::default(),
            looked_at: None,
            latest: None,
            stick: (Twist::ZERO, false),
        }
    }

    /// Goes by a changed map from now on.
    pub fn revise(&mut self, Revision { changes, world, walls }: &Revision<'a>) {
        (self.map, self.guard.redrawn) = (Some(world.clone()), walls.clone());
        let denied = changes.iter().filter(|change| (change.kind, change.status) == (ChangeKind::Gone, Status::Denied));
        Arc::make_mut(&mut self.sightings).denied = denied.map(|change| change.outline.clone()).collect();
        self.steering.iter_mut().for_each(|steering| steering.revise());
    }

    pub fn sightings(&self) -> Arc<Sightings> {
        self.sightings.clone()
    }

    /// The specks that have been found to be gone since the last call.
    pub fn take_specks(&mut self) -> impl Iterator<Item = Patch> {
        self.specks.drain(..)
    }

    /// What it has last reported as seen through.
    pub fn in_question(&self) -> Option<&Patch> {
        self.steering.as_ref()?.in_question()
    }

    /// What stands where the map shows free floor, in its frame.
    pub fn things(&self) -> &[Point] {
        &self.traffic.things.points
    }

    pub fn is_on_a_route(&self) -> bool {
        self.steering.as_ref().is_some_and(|steering| steering.frame() == Frame::Map)
    }

    pub fn stop_button(&self) -> StopButton {
        self.guard.stop_button()
    }

    pub fn is_under_way(&self) -> bool {
        !self.is_paused
    }

    /// In the frame that the session's pose is in.
    pub fn stops_left(&self) -> Option<Vec<Stop>> {
        let steering =
            self.steering.as_ref().filter(|steering| steering.frame() == Frame::Map || self.map.is_none())?;
        steering.stops_left().map(<[Stop]>::to_vec)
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
        if self.steering.is_none() || self.looked_at.is_none() {
            self.survey.forget_labels();
        }
        self.survey_latest();
        self.survey.refresh(pose, now);
        self.looked_at = Some(now);
        (self.survey.offers().iter().filter(|offer| offer.seen_at == now).cloned().collect(), pose)
    }

    fn survey_latest(&mut self) {
        let Some(LatestScan { scan, reckoned, on_map }) = &self.latest else { return };
        let placed = self.map.as_ref().filter(|map| map.skeleton.is_none()).zip(*on_map);
        let placed = placed.map(|(map, pose)| (map.field.grid(), pose.frame() * reckoned.frame().inverse()));
        let mapped = |point: Point| placed.and_then(|(grid, to_map)| Some(grid.cells()[grid.cell_at(to_map * point)?]));
        self.survey.see(scan, *reckoned, |point| mapped(point).unwrap_or(Occupancy::Unknown));
    }

    /// A chair that is under way takes it up at once. One that is paused gets ready, and waits for `set_off`.
    pub fn assign(&mut self, order: Order, now: f64) {
        self.has_said_unseen &= order.is_resumption();
        match order {
            Order::Route(_) | Order::Move(_) => self.looked_at = None,
            Order::Direction(_) if self.looked_at.is_none() => _ = self.offers(now),
            Order::Allow(Allowance::Departure(metres)) => self.steering.iter_mut().for_each(|way| way.allow(metres)),
            Order::Allow(Allowance::Trying) => self.guard.let_try(),
            _ => {}
        }
        self.steering = steering::for_order(order, self.map.is_some()).or(self.steering.take());
        self.follower.restart(now);
        self.is_preparing = true;
    }

    /// A route is ready once it has a path to every stop.
    pub fn is_ready(&self) -> bool {
        !self.is_paused || self.steering.as_ref().is_none_or(|steering| steering.is_ready())
    }

    /// `presses` is the stop button's count when the rider gave the order; a later press still holds.
    pub fn set_off(&mut self, presses: Presses, now: f64) {
        self.follower.restart(now);
        (self.is_paused, self.is_preparing) = (false, false);
        self.guard.release(presses);
    }

    /// Keeps the order, for `Order::Resume`.
    pub fn pause(&mut self) {
        self.guard.halt();
        self.follower.drop_path();
        self.steering.iter_mut().for_each(|steering| steering.pause());
        (self.is_paused, self.is_preparing) = (true, false);
    }

    pub fn halt(&mut self) {
        self.pause();
        self.steering = None;
    }

    /// Where the guide or the group is, in the odometry frame.
    pub fn kept_company(&self) -> Option<Point> {
        self.steering.as_ref()?.company()
    }

    /// The order to follow or join whoever is in front, with where they are from the chair and how many.
    pub fn company(&self, company: Company) -> Result<(Order, Point, usize), NoCompany> {
        let (tracks, pose) = (&self.traffic.people.tracks, self.latest.as_ref().ok_or(NoCompany::Nobody)?.reckoned);
        if company == Company::Guide {
            return guide_among(tracks, pose).map(|guide| (Order::Follow(guide.id), pose.to_local(guide.position), 1));
        }
        let group = Some(group_ahead(tracks, pose)).filter(|group| !group.is_empty()).ok_or(NoCompany::Nobody)?;
        Ok((Order::Join(middle_of(&group)), pose.to_local(middle_of(&group)), group.len()))
    }
}
