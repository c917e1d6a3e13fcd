//! One control cycle: look, steer, and pass its wish through the safety layer.

use std::sync::Arc;

use super::{LatestScan, Pilot};
use crate::base::{Errands, Fix, Odometry, Pose, Senses, Travel, Twist, Zone};
use crate::drive::steering::{Frame, Steered, Surroundings};
use crate::drive::{Failure, RideEvent};
use crate::map::world::World;
use crate::safety::{Fault, MotorCommand, Verdict};

/// Seconds from one look for ways to the next, and from one scan to the next that a chair at rest takes in.
const LOOK_INTERVAL: f64 = 0.35;
const RESTING_SCAN_INTERVAL: f64 = 0.5;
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
    ) -> (MotorCommand, Option<RideEvent>) {
        let (odometry, pose, has_scan) = (senses.odometry, fix.map(|fix| fix.pose), senses.scan.is_some());
        let map = self.map.clone();
        let on_map: Option<(&World, Pose)> = map.as_deref().map(|map| &**map).zip(pose);
        if let (Some(scan), Some(fix), Some(map)) =
            (&senses.scan, fix, map.as_ref().filter(|map| map.skeleton.is_none()))
        {
            self.specks.extend(Arc::make_mut(&mut self.sightings).see(
                scan,
                odometry.pose,
                map.walls(),
                &self.chair,
                fix,
            ));
            self.awaits_map |= !self.specks.is_empty();
        }
        senses.scan.iter().for_each(|scan| self.traffic.see(scan, odometry.pose, on_map));
        let has_looked = self.look(now, senses, pose);
        let (mut event, mut wish) = (None, Twist::ZERO);
        if !self.is_paused || self.is_preparing {
            let steered = self.steer(&odometry, pose, has_looked, errands);
            event =
                steered.map_or_else(|failure| Some(RideEvent::Failed(failure)), |told| told.map(RideEvent::Progress));
        }
        if !self.is_paused {
            if has_scan || self.follower.needs_lane {
                self.follower.give_way(&mut self.traffic, on_map, &odometry);
            }
            let (followed, complaint) = self.follower.wish(pose, &odometry, now);
            (wish, event) = (followed, event.or(complaint));
        } else if let Some(steering) = &mut self.steering {
            steering.watch(&self.traffic.people.tracks, now);
        }
        let covered_since = self.traffic.covered_since[usize::from(wish.forward < 0.0)];
        if let Some(since) = covered_since.filter(|_| wish != Twist::ZERO) {
            if now - since > BRUSHING_PAST {
                self.pause();
                return (MotorCommand::STOP, Some(RideEvent::Fault(Fault::Blind)));
            }
            wish = Twist::ZERO;
            if event.is_none() && self.said_covered.replace(since) != Some(since) {
                event = Some(RideEvent::Covered);
            }
        }
        let (command, verdict) = self.guard.vet(wish, &odometry, fix, now);
        self.follower.throttle.note(wish, command.twist());
        let event = match verdict {
            Verdict::Faulted(fault) => Some(RideEvent::Fault(fault)),
            Verdict::Halted if !self.is_paused => Some(RideEvent::Stopped),
            _ if event.is_some() => event,
            Verdict::Unseen => (!std::mem::replace(&mut self.has_said_unseen, true)).then_some(RideEvent::Unseen),
            Verdict::BlockedByMemory if self.follower.seconds_still(now) > ASK_AFTER => {
                Some(RideEvent::BlockedByMemory)
            }
            _ => None,
        };
        (command, event)
    }

    fn steer(&mut self, odometry: &Odometry, pose: Option<Pose>, has_looked: bool, errands: &Errands<'a>) -> Steered {
        let Some(steering) = &mut self.steering else { return Ok(None) };
        let is_fenced = pose.is_none() && self.map.as_ref().is_some_and(|map| map.zones.iter().any(Zone::is_keep_out));
        if is_fenced && steering.stops_left().is_none() {
            return Err(Failure::Fenced);
        }
        let around = Surroundings {
            chair: &self.chair,
            odometry,
            on_map: self.map.as_ref().zip(pose),
            awaits_map: self.awaits_map,
            sightings: &self.sightings,
            things: &self.traffic.things.points,
            survey: &self.survey,
            has_looked,
            tracks: &self.traffic.people.tracks,
            scan: self.latest.as_ref().map(|latest| &latest.scan),
            memory: &self.guard.memory,
            stick: self.stick,
            errands,
        };
        if self.is_paused { steering.prepare(&around) } else { steering.steer(&mut self.follower, &around) }
    }

    /// Whether the ways were looked for anew.
    fn look(&mut self, now: f64, Senses { odometry, scan, .. }: Senses, on_map: Option<Pose>) -> bool {
        let Some(scan) = scan else { return false };
        self.guard.see(&scan, odometry.pose);
        self.latest = Some(LatestScan { scan, reckoned: odometry.pose, on_map });
        // A chair at rest with nothing to do need not spend its processor on looking.
        let is_busy = !self.is_paused || !odometry.twist.is_still();
        let is_by_sight =
            self.looked_at.is_some() || self.steering.as_ref().is_some_and(|steering| steering.frame() != Frame::Map);
        if is_busy && is_by_sight || on_map.is_none() && (is_busy || self.survey.age(now) > RESTING_SCAN_INTERVAL) {
            self.survey_latest();
        }
        let is_due = is_busy && self.looked_at.is_some_and(|time| now - time > LOOK_INTERVAL);
        if is_due {
            self.survey.refresh(odometry.pose, odometry.time);
            self.looked_at = Some(now);
        }
        is_due
    }
}
