//! The searches of a route, which run on the worker: a path to every stop, or else what to do for the lack of one.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::Arc;

use crate::base::{Chair, Grid, Point, Pose, Twist, angle_between, bearing, distance};
use crate::drive::Failure;
use crate::drive::doubts::{Doubt, Doubted, Prospect, Sightings, THICKEST_DOOR, can_look, lookouts, prospect};
use crate::drive::planning::{Effort, Leg, Stretch, length_of, pinch, plan, reversed_in, straying_of};
use crate::map::Stop;
use crate::map::changes::{Patch, SharedWorld};
use crate::map::world::World;

/// Metres: a measured move shorter than this is meant to the letter, and any path may depart from what was asked so far.
const NUDGE: f64 = 1.5;
pub const LEEWAY: f64 = 0.3;
/// Metres of reversing that a ride to a place may take unannounced.
const SHUNTING: f64 = 3.0;
/// A pose this near is the same: at a stop, and as the line of a measured move.
pub const EXACT_METRES: f64 = 0.1;
/// So many looks are taken in vain before the ride ends. Within so many metres they are at one thing.
const MOST_LOOKS: usize = 4;
const SAME_LOOK_METRES: f64 = 0.6;
/// What is behind a thing may return no beam, so a look that settles nothing is taken again, so many radians aside.
const OTHER_LOOK_RADIANS: f64 = 0.25;

pub enum Floor<'a> {
    Map(SharedWorld<'a>, Arc<Sightings>),
    Seen(Grid),
}

/// A path, and the metres by which it departs from what was asked.
pub struct Path {
    pub stretches: Vec<Stretch>,
    pub departure: f64,
}

/// At something on the map that may not be there.
#[derive(Clone)]
pub struct Look {
    pub what: Doubted,
    pub at: Point,
    pub from: Pose,
}

pub enum Prepared {
    /// To the first stop at least. What bars the way to the others may not be there.
    Paths(VecDeque<Path>),
    /// With no path where the chair has a good view as it stands.
    Look(Look, Option<Path>),
    /// This has been seen through, and is in the way at that point.
    Ask(Patch, Point),
    Failed(Failure),
}

pub enum WayPast {
    Round(Path),
    /// Another route, with the one asked for closed at this point.
    Detour(Point, f64),
}

pub struct Search<'a> {
    world: SharedWorld<'a>,
    sightings: Option<Arc<Sightings>>,
    chair: Chair,
    /// Obstacles that the map does not show, and where the ride has found its way blocked.
    things: Vec<Point>,
    blocked: Vec<Point>,
    rolling: Twist,
}

impl<'a> Search<'a> {
    /// It takes a while for a floor that was seen.
    pub fn new(floor: Floor<'a>, chair: Chair, things: Vec<Point>, blocked: Vec<Point>) -> Self {
        let (world, sightings) = match floor {
            Floor::Map(map, sightings) => (map, Some(sightings)),
            Floor::Seen(grid) => (Arc::new(Cow::Owned(World::new(grid, Vec::new()))), None),
        };
        Self { world, sightings, chair, things, blocked, rolling: Twist::ZERO }
    }

    /// `looks` are those that the chair has taken for the first of the stops.
    pub fn prepare(&self, from: Pose, stops: &[Stop], looks: &[Look]) -> Prepared {
        let mut paths = VecDeque::new();
        for (from, stop) in [from].into_iter().chain(stops.iter().map(|stop| stop.pose)).zip(stops) {
            match self.path_at_last(from, stop) {
                Some(path) => paths.push_back(path),
                None if paths.is_empty() => return self.without_a_path(from, stop, looks),
                None => match self.without_a_path(from, stop, &[]) {
                    failed @ Prepared::Failed(_) => return failed,
                    _ => break,
                },
            }
        }
        Prepared::Paths(paths)
    }

    /// `closed_at` is where the way has been blocked for long.
    pub fn way_past(mut self, from: Pose, mut stop: Stop, closed_at: Option<Point>) -> Option<WayPast> {
        self.path(from, &stop, &self.things, Effort::Brief).map(WayPast::Round).or_else(|| {
            self.blocked.push(closed_at?);
            stop.via.clear();
            let detour = self.path(from, &stop, &self.things, Effort::Full)?;
            Some(WayPast::Detour(closed_at?, length_of(&detour.stretches)))
        })
    }

    pub fn under_way(mut self, from: Pose, rolling: Twist, stop: &Stop) -> Option<Path> {
        self.rolling = rolling;
        self.path(from, stop, &self.things, Effort::Quick)
    }

    /// Things may be gone by the time that the chair gets to them, so they are no reason not to set off.
    fn path_at_last(&self, from: Pose, stop: &Stop) -> Option<Path> {
        let round_things = (!self.things.is_empty()).then(|| self.path(from, stop, &self.things, Effort::Brief));
        round_things.flatten().or_else(|| self.path(from, stop, &[], Effort::Full))
    }

    fn path(&self, from: Pose, stop: &Stop, things: &[Point], effort: Effort) -> Option<Path> {
        let (rolling, blocked) = (self.rolling, &self.blocked);
        let leg = Leg { goal: stop.pose, via: &stop.via, reversing: stop.reversing, rolling, things, blocked };
        let stretches = plan(&self.world, &self.chair, from, &leg, effort)?;
        let departure = match is_to_the_letter(from, stop) {
            true => straying_of(&stretches, from.position, stop.pose.position),
            false => reversed_in(&stretches) - SHUNTING + LEEWAY,
        };
        Some(Path { stretches, departure })
    }

    fn without_a_path(&self, from: Pose, stop: &Stop, looks: &[Look]) -> Prepared {
        let Some(sightings) = &self.sightings else { return Prepared::Failed(Failure::NoPath) };
        let (world, chair): (&World, _) = (&self.world, &self.chair);
        let ends = [from, stop.pose].map(|pose| pose.advanced((chair.nose - chair.tail) / 2.0).position);
        // The thinnest place is the likeliest door. If that is shut, a thicker one is just a wall.
        let thickness = |look: &Look| if let Doubted::Wall(metres) = look.what { Some(metres) } else { None };
        let cell_size = world.field.grid().resolution();
        let thickest = looks.iter().find_map(thickness).map_or(THICKEST_DOOR, |metres| 1.5 * metres + cell_size / 2.0);
        let hope = match prospect(world, chair, sightings, ends, thickest.min(THICKEST_DOOR)) {
            Prospect::Doubt(doubt) => self.settle(doubt, from, stop, looks),
            Prospect::Denied(at) => return Prepared::Failed(Failure::SaidToBeShut(at)),
            Prospect::None => None,
        };
        hope.unwrap_or_else(|| {
            let is_to_turn_into = |width: f64| !stop.is_measured && width < 2.0 * chair.spin_radius();
            let pinch = pinch(world, chair, from, stop.pose);
            let narrow = pinch.filter(|pinch| pinch.short_by > 0.0 || is_to_turn_into(pinch.width));
            let shut = looks.first().map(|look| Failure::SeenShut(look.at));
            Prepared::Failed(narrow.map(Failure::Narrow).or(shut).unwrap_or(Failure::NoPath))
        })
    }

    /// The chair asks only when it has had the best look that it can get.
    fn settle(&self, doubt: Doubt, from: Pose, stop: &Stop, looks: &[Look]) -> Option<Prepared> {
        let outline = if let Doubted::Vanished(outline) = &doubt.what { outline.clone() } else { None };
        let away = |at: Point| outline.as_ref().map_or(distance(at, doubt.at), |outline| outline.distance_to(at));
        let earlier: Vec<&Look> = looks.iter().filter(|look| away(look.at) < SAME_LOOK_METRES).collect();
        let may_look = looks.len() < MOST_LOOKS && (earlier.is_empty() || outline.is_none());
        let view = |pose: Pose| bearing(pose.advanced(self.chair.nose).position, doubt.at);
        let is_new = |pose| earlier.iter().all(|look| angle_between(view(look.from), view(pose)) > OTHER_LOOK_RADIANS);
        let look = |from: Pose, path| Prepared::Look(Look { what: doubt.what.clone(), at: doubt.at, from }, path);
        let from_afar = || {
            let path_to = |pose| Some(look(pose, Some(self.path_at_last(from, &Stop { pose, ..Stop::default() })?)));
            lookouts(&self.world, &self.chair, &doubt, is_new).into_iter().find_map(path_to)
        };
        let look = match () {
            () if may_look && is_new(from) && can_look(&self.world, &self.chair, from, &doubt) => {
                Some(look(from, None))
            }
            () if may_look && !is_to_the_letter(from, stop) => from_afar(),
            () => None,
        };
        look.or_else(|| Some(Prepared::Ask(outline?, doubt.at)))
    }
}

fn is_to_the_letter(from: Pose, stop: &Stop) -> bool {
    let goal = from.to_local(stop.pose.position);
    let is_nudge = goal.x < NUDGE && goal.x > -EXACT_METRES && goal.y.abs() < EXACT_METRES;
    stop.is_measured && (stop.reversing || is_nudge)
}
