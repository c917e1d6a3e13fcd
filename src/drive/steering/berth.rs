//! Tells when things that the map lacks crowd the path, and has a new one planned while the chair drives on.

use super::follower::Follower;
use super::preparing::Path;
use super::surroundings::Surroundings;
use crate::base::{Errand, Pose, Twist};

/// Metres: a thing nearer to the path than this crowds it. The path is looked along for so many of its poses.
const BERTH: f64 = 0.4;
const POSES_AHEAD: usize = 45;
/// Seconds from one look along the path to the next, and from one search to the next.
const LOOK_INTERVAL: f64 = 0.25;
const SEARCH_INTERVAL: f64 = 0.8;
/// Seconds that a search is expected to take, and after which the chair has driven too far to take up its result.
const SEARCH_SECONDS: f64 = 0.1;
const STALE_AFTER: f64 = 0.35;

#[derive(Default)]
pub struct Berth {
    next_look: f64,
    search: Option<Errand<Option<Path>>>,
    began: f64,
}

impl Berth {
    pub fn is_wanted(&mut self, follower: &Follower, around: &Surroundings) -> bool {
        let (now, chair) = (around.odometry.time, around.chair);
        if now < self.next_look || self.search.is_some() || around.odometry.twist.forward <= 0.0 {
            return false;
        }
        self.next_look = now + LOOK_INTERVAL;
        let is_crowded = |pose: Pose| {
            let to_chair = pose.frame().inverse();
            around.things.iter().any(|thing| chair.gap(to_chair * thing) < BERTH)
        };
        follower.poses_ahead().take(POSES_AHEAD).any(is_crowded)
    }

    /// `plan` is given the pose that the chair will have when it is done, and its velocity.
    pub fn seek<'a>(
        &mut self,
        around: &Surroundings<'a, '_>,
        pose: Pose,
        plan: impl FnOnce(Pose, Twist) -> Option<Path> + Send + 'a,
    ) {
        let (now, rolling) = (around.odometry.time, around.odometry.twist);
        let from = pose.moved(rolling, SEARCH_SECONDS);
        (self.search, self.began, self.next_look) =
            (Some(around.errands.begin(move || plan(from, rolling))), now, now + SEARCH_INTERVAL);
    }

    pub fn found(&mut self, around: &Surroundings) -> Option<Path> {
        around.errands.collect(&mut self.search)?.filter(|_| around.odometry.time - self.began < STALE_AFTER)
    }

    pub fn call_off(&mut self) {
        self.search = None;
    }
}
