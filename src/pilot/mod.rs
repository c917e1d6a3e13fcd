//! Carries out the rider's orders behind the safety layer. One call is one control cycle.

mod follower;
mod following;
mod joining;
mod lookout;
mod outlook;
mod reacting;
mod route;
mod wander;

use follower::Follower;
use following::Following;
use joining::Joining;
use lookout::Lookout;
use reacting::{AlongCorridor, ByHead, Surroundings};
use route::{Ground, Route};
use wander::Wander;

pub use crate::chair::CYCLE;

use crate::chair::{Chair, Odometry};
use crate::devices::Senses;
use crate::dialogue::{Company, News, Order};
use crate::geometry::{Point, Pose, Twist};
use crate::lidar::Scan;
use crate::resolve::Stop;
use crate::safety::{Fault, Guard, MotorCommand, Presses, StopButton, Verdict};
use crate::survey::{Offer, Survey};
use crate::world::{World, Zone};

/// Seconds from one look for ways to the next.
const LOOK: f64 = 0.39;

enum Task {
    Route(Route),
    Wander(Wander),
    Follow(Following),
    Join(Joining),
    Corridor(AlongCorridor),
    Head(ByHead),
}

pub struct Pilot<'a> {
    /// Without one, poses are in the odometry frame.
    map: Option<&'a World>,
    chair: Chair,
    guard: Guard,
    follower: Follower,
    task: Option<Task>,
    is_paused: bool,
    survey: Survey,
    lookout: Lookout,
    /// When ways were last looked for, if any are on offer.
    looked_at: Option<f64>,
    latest: Option<(Scan, Pose)>,
    has_scanned: bool,
    /// The head's position as a joystick, and whether the assistant helps.
    pub stick: (Twist, bool),
}

impl<'a> Pilot<'a> {
    pub fn new(map: Option<&'a World>, chair: Chair) -> Self {
        let (guard, follower) =
            (Guard::new(chair, map.map_or_else(Vec::new, |map| map.zones.clone())), Follower::new(chair));
        Self {
            map,
            chair,
            guard,
            follower,
            task: None,
            is_paused: true,
            survey: Survey::default(),
            lookout: Lookout::default(),
            looked_at: None,
            latest: None,
            has_scanned: false,
            stick: (Twist::ZERO, false),
        }
    }

    pub fn stop_button(&self) -> StopButton {
        self.guard.stop_button()
    }

    pub fn is_under_way(&self) -> bool {
        !self.is_paused
    }

    pub fn stops_left(&self) -> Option<Vec<Stop>> {
        if let Some(Task::Route(route)) = &self.task { Some(route.stops_left().to_vec()) } else { None }
    }

    /// What the safety layer knows to be there, once there has been a scan.
    pub fn returns(&self) -> Option<Vec<Point>> {
        self.has_scanned.then(|| self.guard.returns.clone())
    }

    pub fn recall(&mut self, returns: Option<Vec<Point>>) {
        (self.has_scanned, self.guard.returns) = (returns.is_some(), returns.unwrap_or_default());
    }

    /// The surroundings as the lidar has shown them.
    pub fn local_world(&self) -> World {
        self.survey.world()
    }

    /// The share of the top speed to drive at.
    pub fn set_pace(&mut self, pace: f64) {
        self.follower.pace = pace;
    }

    /// The ways from here, with the pose that they are seen from. Their labels are kept from now on.
    pub fn offers(&mut self, now: f64) -> (Vec<Offer>, Pose) {
        let Some((scan, pose)) = &self.latest else { return Default::default() };
        if self.looked_at.is_none() && self.map.is_some() {
            self.survey = Survey::default();
        }
        if self.task.is_none() {
            self.survey.forget_labels();
        }
        self.survey.see(scan);
        self.survey.refresh(&self.chair, *pose, now);
        self.looked_at = Some(now);
        (self.survey.offers().iter().filter(|offer| offer.seen_at == now).cloned().collect(), *pose)
    }

    /// `presses` is the stop button's count when the rider gave the order; a later press still holds.
    pub fn obey(&mut self, order: Order, presses: Presses, now: f64) {
        match order {
            Order::Route(stops) => (self.task, self.looked_at) = (Some(Task::Route(Route::new(stops))), None),
            Order::Way(id) => self.task = Some(Task::Wander(Wander::along(id))),
            Order::Direction(direction) => {
                if self.looked_at.is_none() {
                    self.offers(now);
                }
                self.task = Some(Task::Wander(Wander::toward(direction)));
            }
            Order::Follow(guide) => self.task = Some(Task::Follow(Following::new(guide))),
            Order::Join(middle) => self.task = Some(Task::Join(Joining::new(middle))),
            Order::Corridor => self.task = Some(Task::Corridor(AlongCorridor::default())),
            Order::Head => self.task = Some(Task::Head(ByHead::default())),
            Order::Resume => {
                if let Some(Task::Head(by_head)) = &mut self.task {
                    by_head.used_at = None;
                }
            }
        }
        if self.is_paused && self.is_with_company() && self.map.is_some() {
            self.survey = Survey::default();
            self.latest.iter().for_each(|(scan, _)| self.survey.see(scan));
        }
        self.follower.restart(now);
        self.is_paused = false;
        self.guard.release(presses);
    }

    /// Keeps the task, for `Order::Resume`.
    pub fn pause(&mut self) {
        self.guard.halt();
        self.follower.drop_path();
        self.is_paused = true;
    }

    pub fn halt(&mut self) {
        self.pause();
        self.task = None;
    }

    pub fn cycle(&mut self, now: f64, senses: Senses, pose: Option<Pose>) -> (MotorCommand, Option<News>) {
        let odometry = senses.odometry;
        let (on_map, has_scan) = (self.map.zip(pose), senses.scan.is_some());
        senses.scan.iter().for_each(|scan| self.lookout.see(scan, odometry.pose, on_map));
        let has_looked = self.look(now, senses);
        let (mut news, mut wish) = (None, Twist::ZERO);
        if self.task.is_some() && !self.is_paused {
            news = self.steer(&odometry, pose, has_looked);
            if has_scan {
                self.follower.give_way(&mut self.lookout, on_map, &odometry);
            }
            let (followed, complaint) = self.follower.wish(pose, &odometry, now);
            (wish, news) = (followed, news.or(complaint));
        } else if let Some(Task::Follow(following)) = &mut self.task {
            following.watch(&self.lookout.people.tracks, now);
        }
        if wish != Twist::ZERO && self.lookout.is_covered[usize::from(wish.forward < 0.0)] {
            self.pause();
            return (MotorCommand::STOP, Some(News::Fault(Fault::Blind)));
        }
        let (command, verdict) = self.guard.vet(wish, &odometry, on_map.map(|(_, pose)| pose), now);
        self.follower.throttle.note(wish, command.twist());
        match verdict {
            Verdict::Faulted(fault) => (command, Some(News::Fault(fault))),
            Verdict::Halted if !self.is_paused => (command, Some(News::Stopped)),
            _ => (command, news),
        }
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
        let (tracks, pose) = (&self.lookout.people.tracks, self.latest.as_ref().ok_or(false)?.1);
        if company == Company::Guide {
            return following::guide_among(tracks, pose)
                .map(|guide| (Order::Follow(guide.id), pose.to_local(guide.position), 1));
        }
        let group = Some(joining::group_ahead(tracks, pose)).filter(|group| !group.is_empty()).ok_or(false)?;
        Ok((Order::Join(joining::middle_of(&group)), pose.to_local(joining::middle_of(&group)), group.len()))
    }

    fn steer(&mut self, odometry: &Odometry, pose: Option<Pose>, has_looked: bool) -> Option<News> {
        let (follower, survey, chair) = (&mut self.follower, &self.survey, &self.chair);
        match (self.task.as_mut()?, pose) {
            (Task::Route(_), None) => Some(News::Lost),
            (_, None) if self.map.is_some_and(|map| map.zones.iter().any(Zone::is_keep_out)) => Some(News::Fenced),
            (Task::Route(route), Some(pose)) => route.steer(
                follower,
                Ground { map: self.map, survey, things: &self.lookout.things.points, chair },
                pose,
                odometry,
            ),
            (Task::Wander(wander), _) => wander.steer(follower, survey, chair, odometry, has_looked),
            (task, _) => {
                let (scan, to_chair) = (&self.latest.as_ref()?.0, odometry.pose.frame().inverse());
                let returns: Vec<Point> = scan.points().map(|point| to_chair * point).collect();
                let around = Surroundings {
                    chair,
                    odometry,
                    survey,
                    tracks: &self.lookout.people.tracks,
                    returns: &returns,
                    eye: to_chair * scan.origin.position,
                };
                match task {
                    Task::Follow(following) => following.steer(follower, &around),
                    Task::Join(joining) => joining.steer(follower, &around),
                    Task::Corridor(along) => along.steer(follower, &around),
                    Task::Head(by_head) => by_head.steer(follower, &around, self.stick),
                    Task::Route(_) | Task::Wander(_) => None,
                }
            }
        }
    }

    /// Whether the ways were looked for anew.
    fn look(&mut self, now: f64, Senses { odometry, scan, .. }: Senses) -> bool {
        let Some(scan) = scan else { return false };
        if !std::mem::replace(&mut self.has_scanned, true) {
            self.guard.wall_off_behind(odometry.pose);
        }
        self.guard.see(&scan);
        // A chair at rest with nothing to do need not spend its processor on looking.
        let is_busy = !self.is_paused || !odometry.twist.is_still();
        if self.map.is_none() && (is_busy || now.fract() < 0.1)
            || (self.looked_at.is_some() || self.is_with_company()) && is_busy
        {
            self.survey.see(&scan);
        }
        self.latest = Some((scan, odometry.pose));
        let is_due = is_busy && self.looked_at.is_some_and(|time| now - time > LOOK);
        if is_due {
            self.survey.refresh(&self.chair, odometry.pose, now);
            self.looked_at = Some(now);
        }
        is_due
    }
}
