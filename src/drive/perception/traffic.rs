//! Keeps watch for the people and things round the chair, and hands them over in the frame of its path.

use super::{cover::Cover, people::People, things::Things};
use crate::base::{Point, Pose, Scan, distance};
use crate::drive::planning::Mover;
use crate::map::world::World;

/// A return this near a mapped obstacle is that obstacle: metres beyond a cell's size, and more for each metre of range.
const MAPPED: [f64; 2] = [0.04, 0.012];
/// Someone who stays farther off than this for the next seconds is of no concern.
const CONCERN: f64 = 5.0;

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
        for (since, is_covered) in self.covered_since.iter_mut().zip(self.cover.check(scan, reckoned.heading, free_run))
        {
            *since = is_covered.then(|| since.unwrap_or(scan.time));
        }
        let slack = |point: Point| MAPPED[0] + MAPPED[1] * distance(point, scan.origin.position);
        let is_mapped = to_map.map(|(map, to_map)| {
            move |point: Point| map.walls().clearance(to_map * point) < map.walls().grid().resolution() + slack(point)
        });
        self.people.see(scan, is_mapped);
        // What was placed by a pose that is now in doubt may be anywhere.
        let Some((_, to_map)) = to_map else { return self.things.forget() };
        let is_seen_free = |point: Point| scan.sees_past(to_map.inverse_transform_point(&point), 0.02);
        self.things.see(
            scan.time,
            to_map * scan.origin.position,
            self.people.standing_returns().map(|point| to_map * scan.just_behind(point)),
            is_seen_free,
        );
    }

    /// The movers that matter, and the things, for a chair that is at `pose` in some frame.
    pub fn around(&mut self, reckoned: Pose, pose: Pose) -> (&[Mover], &[Point]) {
        let carried = pose.frame() * reckoned.frame().inverse();
        let moving = self.people.tracks.iter().filter(|track| track.is_moving() || track.is_stirring());
        let near = moving.filter(|track| {
            [0.0, 2.0, 4.0]
                .iter()
                .any(|&seconds| distance(track.position + track.velocity * seconds, reckoned.position) < CONCERN)
        });
        self.movers.clear();
        self.movers.extend(near.map(|track| Mover {
            position: carried * track.position,
            velocity: carried * track.velocity,
            acceleration: carried * track.acceleration(),
        }));
        (&self.movers, &self.things.points)
    }
}
