//! Keeps watch for the people and things round the chair, and hands them over in the frame of its path.

use super::{cover::Cover, people::People, things::Things};
use crate::base::{Point, Pose, Scan, distance};
use crate::drive::planning::Mover;
use crate::map::world::World;

/// A return this near a mapped obstacle is that obstacle: metres beyond a cell's size, and more for each metre of range.
const MAPPED_METRES: f64 = 0.04;
const MAPPED_PER_METRE: f64 = 0.012;
/// A beam clears a thing if it goes on this far beyond.
const SEEN_PAST_METRES: f64 = 0.02;
/// Someone who is farther off than this at each of these times is of no concern.
const CONCERN_METRES: f64 = 5.0;
const CONCERN_SECONDS: [f64; 3] = [0.0, 2.0, 4.0];

#[derive(Default)]
pub struct Traffic {
    pub people: People,
    pub things: Things,
    movers: Vec<Mover>,
    cover: Cover,
    /// Since when the lidar is covered ahead, and behind.
    pub covered_since: [Option<f64>; 2],
}

impl Traffic {
    /// `reckoned` is the chair's pose by odometry, and `on_map` where that is.
    pub fn see(&mut self, scan: &Scan, reckoned: Pose, on_map: Option<(&World, Pose)>) {
        let to_map = on_map.map(|(map, pose)| (map, pose.frame() * reckoned.frame().inverse()));
        let free_run = |ray: Pose, limit: f64| {
            to_map.map_or(limit, |(map, to_map)| {
                map.walls().free_run(to_map * ray.position, ray.heading + to_map.rotation.angle(), limit)
            })
        };
        let covered = self.cover.check(scan, reckoned.heading, free_run);
        for (since, is_covered) in self.covered_since.iter_mut().zip(covered) {
            *since = is_covered.then(|| since.unwrap_or(scan.time));
        }
        let slack = |point: Point| MAPPED_METRES + MAPPED_PER_METRE * distance(point, scan.origin.position);
        let is_mapped = to_map.map(|(map, to_map)| {
            move |point: Point| map.walls().clearance(to_map * point) < map.walls().grid().resolution() + slack(point)
        });
        self.people.see(scan, is_mapped);
        // What was placed by a pose that is now in doubt may be anywhere.
        let Some((_, to_map)) = to_map else { return self.things.forget() };
        let is_seen_free = |point: Point| scan.sees_past(to_map.inverse_transform_point(&point), SEEN_PAST_METRES);
        let hits = self.people.standing_returns().map(|point| to_map * scan.just_behind(point));
        self.things.see(scan.time, to_map * scan.origin.position, hits, is_seen_free);
    }

    /// The movers that matter, and the things, for a chair that is at `pose` in some frame.
    pub fn around(&mut self, reckoned: Pose, pose: Pose) -> (&[Mover], &[Point]) {
        let carried = pose.frame() * reckoned.frame().inverse();
        let moving = self.people.tracks.iter().filter(|track| track.is_moving() || track.is_stirring());
        let is_near = |point: Point| distance(point, reckoned.position) < CONCERN_METRES;
        let near = moving.filter(|track| CONCERN_SECONDS.iter().any(|&seconds| is_near(track.position_in(seconds))));
        self.movers.clear();
        self.movers.extend(near.map(|track| Mover {
            position: carried * track.position,
            velocity: carried * track.velocity,
            acceleration: carried * track.acceleration(),
        }));
        (&self.movers, &self.things.points)
    }
}
