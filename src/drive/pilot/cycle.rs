//! One control cycle: look, let the task steer, and pass its wish through the safety layer.

use super::{Pilot, Task};
use crate::base::{Errands, Fix, Occupancy, Odometry, Point, Pose, Travel, Twist, Zone};
use crate::drive::steering::follower::Frame;
use crate::drive::steering::route::Ground;
use crate::drive::steering::surroundings::Surroundings;
use crate::io::devices::Senses;
use crate::safety::{Fault, MotorCommand, Verdict};
use crate::talk::dialogue::News;

/// Seconds from one look for ways to the next, and from one scan to the next that a chair at rest takes in.
const LOOK: f64 = 0.35;
const GLANCE: f64 = 0.5;
/// Seconds for which the chair stands before it asks about something that it only remembers.
const ASK_AFTER: f64 = 1.0;
/// Seconds for which someone who squeezes past may cover the lidar. The chair stands meanwhile, and then goes on.
const BRUSHING_PAST: f64 = 2.0;

impl<'a> Pilot<'a> {
    pub fn feel(&mut self, travel: Travel) {
        self.guard.feel(travel);
    }

    /// `fix` is none with no map, too.
    pub fn cycle(
        &mut self,
        now: f64,
        senses: Senses,
        fix: Option<Fix>,
        errands: &Errands<'a>,
    ) -> (MotorCommand, Option<News>) {
        let (odometry, pose, has_scan) = (senses.odometry, fix.map(|fix| fix.pose), senses.scan.is_some());
        let on_map = self.map.zip(pose);
        senses.scan.iter().for_each(|scan| self.lookout.see(scan, odometry.pose, on_map));
        let has_looked = self.look(now, senses, pose);
        let (mut news, mut wish) = (None, Twist::ZERO);
        if self.task.is_some() && (!self.is_paused || self.is_preparing) {
            news = self.steer(&odometry, pose, has_looked, errands);
        }
        if !self.is_paused {
            if has_scan {
                self.follower.give_way(&mut self.lookout, on_map, &odometry);
            }
            let (followed, complaint) = self.follower.wish(pose, &odometry, now);
            (wish, news) = (followed, news.or(complaint));
        } else if let Some(Task::Follow(following)) = &mut self.task {
            following.watch(&self.lookout.people.tracks, now);
        }
        if let Some(since) = self.lookout.covered_since[usize::from(wish.forward < 0.0)].filter(|_| wish != Twist::ZERO)
        {
            if now - since > BRUSHING_PAST {
                self.pause();
                return (MotorCommand::STOP, Some(News::Fault(Fault::Blind)));
            }
            wish = Twist::ZERO;
        }
        let (command, verdict) = self.guard.vet(wish, &odometry, fix, now);
        self.follower.throttle.note(wish, command.twist());
        let news = match verdict {
            Verdict::Faulted(fault) => Some(News::Fault(fault)),
            Verdict::Halted if !self.is_paused => Some(News::Stopped),
            _ if news.is_some() => news,
            Verdict::Unseen => (!std::mem::replace(&mut self.has_said_unseen, true)).then_some(News::Unseen),
            Verdict::BlockedByMemory => (self.follower.seconds_still(now) > ASK_AFTER).then_some(News::Remembered),
            _ => None,
        };
        (command, news)
    }

    fn steer(
        &mut self,
        odometry: &Odometry,
        on_map: Option<Pose>,
        has_looked: bool,
        errands: &Errands<'a>,
    ) -> Option<News> {
        let (follower, survey, chair) = (&mut self.follower, &self.survey, &self.chair);
        let is_fenced = on_map.is_none() && self.map.is_some_and(|map| map.zones.iter().any(Zone::is_keep_out));
        let task = match self.task.as_mut()? {
            Task::Route(route) => {
                let (map, pose, things) = match (route.frame, on_map) {
                    (Frame::Map, None) => return Some(News::Lost),
                    (Frame::Map, Some(pose)) => (self.map, pose, &self.lookout.things.points[..]),
                    (Frame::Odometry, _) => (None, odometry.pose, &[][..]),
                };
                let ground = Ground { map, survey, things, chair: *chair, errands };
                return match self.is_paused {
                    true => route.prepare(ground, pose, odometry),
                    false => route.steer(follower, ground, pose, odometry),
                };
            }
            _ if is_fenced => return Some(News::Fenced),
            _ if self.is_paused => return None,
            task => task,
        };
        let (scan, to_chair) = (&self.latest.as_ref()?.scan, odometry.pose.frame().inverse());
        let all_round = scan
            .filled_with(self.guard.memory.returns(odometry.time).filter_map(|(at, is_old)| (!is_old).then_some(at)));
        let returns: Vec<Point> = all_round.points().map(|point| to_chair * point).collect();
        let (tracks, eye) = (&self.lookout.people.tracks[..], to_chair * scan.origin.position);
        let around = Surroundings { chair, odometry, survey, tracks, returns: &returns, eye, errands };
        match task {
            Task::Wander(wander) => wander.steer(follower, &around, has_looked),
            Task::Follow(following) => following.steer(follower, &around),
            Task::Join(joining) => joining.steer(follower, &around),
            Task::Corridor(along) => along.steer(follower, &around),
            Task::Head(by_head) => by_head.steer(follower, &around, self.stick),
            Task::Route(_) => None,
        }
    }

    /// Whether the ways were looked for anew.
    fn look(&mut self, now: f64, Senses { odometry, scan, .. }: Senses, on_map: Option<Pose>) -> bool {
        let Some(scan) = scan else { return false };
        self.guard.see(&scan, odometry.pose);
        self.latest = Some(super::Latest { scan, reckoned: odometry.pose, on_map });
        // A chair at rest with nothing to do need not spend its processor on looking.
        let is_busy = !self.is_paused || !odometry.twist.is_still();
        let is_by_sight = self.looked_at.is_some()
            || self.task.as_ref().is_some_and(|task| !matches!(task, Task::Route(route) if route.frame == Frame::Map));
        if is_busy && is_by_sight || on_map.is_none() && (is_busy || self.survey.age(now) > GLANCE) {
            self.survey_latest();
        }
        let is_due = is_busy && self.looked_at.is_some_and(|time| now - time > LOOK);
        if is_due {
            self.survey.refresh(odometry.pose, odometry.time);
            self.looked_at = Some(now);
        }
        is_due
    }

    pub(super) fn survey_latest(&mut self) {
        let Some(super::Latest { scan, reckoned, on_map }) = &self.latest else { return };
        let placed = self.map.filter(|map| map.skeleton.is_none()).zip(*on_map);
        let placed = placed.map(|(map, pose)| (map.field.grid(), pose.frame() * reckoned.frame().inverse()));
        let mapped = |point: Point| placed.and_then(|(grid, to_map)| Some(grid.cells()[grid.cell_at(to_map * point)?]));
        self.survey.see(scan, *reckoned, |point| mapped(point).unwrap_or(Occupancy::Unknown));
    }
}
