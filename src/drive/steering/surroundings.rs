//! What a way of steering has to go by in one cycle.

use std::sync::Arc;

use crate::base::{Chair, Errand, Errands, Odometry, Point, Pose, Scan, Twist};
use crate::drive::doubts::Sightings;
use crate::drive::perception::{Survey, Track};
use crate::drive::planning::{Effort, Leg, Stretch, plan};
use crate::map::changes::SharedWorld;
use crate::map::world::World;
use crate::safety::Memory;

/// Someone crosses who is ahead of the axle and near the chair at one of these times, if it rolls at least so fast.
const CROSSING_SECONDS: [f64; 4] = [0.5, 1.0, 1.5, 2.0];
const CROSSING_AHEAD_METRES: f64 = 0.3;
const CROSSING_GAP_METRES: f64 = 0.45;
const LEAST_ROLLING_SPEED: f64 = 0.3;
/// A brief search is for so many goals at most, and their clearance is measured up to so many metres.
pub const MOST_GOALS: usize = 4;
pub const GOAL_SEARCH_METRES: f64 = 0.2;

/// A path, with the index of the goal that it leads to.
pub type Found = Option<(usize, Vec<Stretch>)>;

pub struct Surroundings<'a, 'b> {
    pub chair: &'b Chair,
    pub odometry: &'b Odometry,
    /// With the chair's pose on it. None with no map, and while it is lost.
    pub on_map: Option<(&'b SharedWorld<'a>, Pose)>,
    /// A changed one is on its way.
    pub awaits_map: bool,
    pub sightings: &'b Arc<Sightings>,
    /// Obstacles that the map does not show, in its frame.
    pub things: &'b [Point],
    pub survey: &'b Survey,
    /// The ways on offer were looked for anew in this cycle.
    pub has_looked: bool,
    pub tracks: &'b [Track],
    pub scan: Option<&'b Scan>,
    pub memory: &'b Memory,
    /// The head's position as a joystick, and whether the assistant helps.
    pub stick: (Twist, bool),
    pub errands: &'b Errands<'a>,
}

impl Surroundings<'_, '_> {
    /// The latest scan with what is remembered of the rider's shadow, in the chair's frame.
    pub fn returns(&self) -> Vec<Point> {
        let Some(scan) = self.scan else { return Vec::new() };
        let recent = self.memory.returns(self.odometry.time).filter_map(|(at, is_old)| (!is_old).then_some(at));
        let to_chair = self.odometry.pose.frame().inverse();
        scan.filled_with(recent).points().map(|point| to_chair * point).collect()
    }

    /// Where that scan was taken from, in the chair's frame.
    pub fn eye(&self) -> Point {
        self.scan.map_or(Point::origin(), |scan| self.odometry.pose.frame().inverse() * scan.origin.position)
    }

    /// Has a path planned on what the lidar has shown, from here along the first leg that has one.
    pub fn plan(&self, legs: Vec<Leg<'static>>, effort: Effort) -> Option<Errand<Found>> {
        let (grid, chair, from) = ((!legs.is_empty()).then(|| self.survey.grid())?, *self.chair, self.odometry.pose);
        let rolling = self.odometry.twist;
        Some(self.errands.begin(move || {
            let world = World::new(grid, Vec::new());
            legs.iter()
                .enumerate()
                .find_map(|(index, leg)| Some((index, plan(&world, &chair, from, &Leg { rolling, ..*leg }, effort)?)))
        }))
    }

    /// Whether anyone but `except` is about to walk into the way.
    pub fn is_someone_crossing(&self, except: Option<u64>) -> bool {
        let speed = self.odometry.twist.forward.max(LEAST_ROLLING_SPEED);
        let meets = |track: &Track, seconds: f64| {
            let local = self.odometry.pose.advanced(seconds * speed).to_local(track.position_in(seconds));
            local.x > CROSSING_AHEAD_METRES && self.chair.gap(local) < CROSSING_GAP_METRES
        };
        let mut walking = self.tracks.iter().filter(|track| track.has_human_shape() && track.is_moving());
        walking.any(|track| Some(track.id) != except && CROSSING_SECONDS.iter().any(|&seconds| meets(track, seconds)))
    }
}
