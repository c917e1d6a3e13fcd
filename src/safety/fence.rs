//! Binds the safety layer to the map: its walls, which may be glass, and its zones.

use super::shadow::CREEPING;
use super::sweep::Obstacle;
use crate::base::{Chair, Fix, Grid, Occupancy, Point, Vector, Zone, distance, nearest_on_segment};

/// Metres from post to post, along a keep-out zone and at most along a wall.
const FENCE_SPACING: f64 = 0.02;
const WALL_SPACING: f64 = 0.05;
/// Metres that are kept from a keep-out zone, beyond the doubt about the pose.
const FENCE_BERTH: f64 = 0.03;

#[derive(Default)]
pub struct Fences<'a> {
    pub zones: &'a [Zone],
    /// None where they are only sketched from a route graph.
    pub walls: Option<&'a Grid>,
}

impl Fences<'_> {
    /// The edges of keep-out zones within `reach`, as if the lidar saw posts along them.
    pub fn round_zones(&self, Fix { pose, doubt }: Fix, reach: f64) -> impl Iterator<Item = Obstacle> {
        let (berth, reach) = (FENCE_BERTH + doubt, reach + doubt);
        self.zones.iter().filter(|zone| zone.is_keep_out()).flat_map(Zone::edges).flat_map(move |(from, to)| {
            let (length, foot) = (distance(from, to), nearest_on_segment(pose.position, from, to));
            let half = if distance(foot, pose.position) < reach { (reach / FENCE_SPACING) as i32 } else { -1 };
            let shares = (-half..=half)
                .map(move |post| (distance(from, foot) + f64::from(post) * FENCE_SPACING) / length.max(FENCE_SPACING));
            shares.map(move |share| Obstacle { at: pose.to_local(from.lerp(&to, share.clamp(0.0, 1.0))), berth })
        })
    }

    /// The same along the walls. A chair that stands deep in one shows that the map is wrong there, and gets none.
    pub fn along_walls(&self, chair: &Chair, Fix { pose, .. }: Fix, reach: f64) -> impl Iterator<Item = Obstacle> {
        let spine = [0.0, 0.5].map(|share| pose.advanced(share * chair.nose).position);
        let is_wall = |grid: &Grid, cell: usize| grid.cells()[cell] == Occupancy::Occupied;
        let is_belied =
            |grid: &&Grid| spine.iter().filter_map(|&point| grid.cell_at(point)).any(|cell| is_wall(grid, cell));
        let to_chair = pose.frame().inverse();
        self.walls.filter(|grid| !is_belied(grid)).into_iter().flat_map(move |grid| {
            let posts = (grid.resolution() / WALL_SPACING - 0.01).ceil();
            let cells = grid.cells_around(pose.position, reach).filter(move |&cell| is_wall(grid, cell));
            let sides =
                cells.flat_map(|cell| [Vector::x(), Vector::y(), -Vector::x(), -Vector::y()].map(|out| (cell, out)));
            let faces = sides
                .map(|(cell, out)| (grid.centre(cell), grid.turned_to_world(out) * grid.resolution()))
                .filter(|(centre, out)| grid.is_free(centre + out));
            faces.flat_map(move |(centre, out): (Point, Vector)| {
                let along = move |post: u32| Vector::new(-out.y, out.x) * ((f64::from(post) + 0.5) / posts - 0.5);
                (0..posts as u32)
                    .map(move |post| Obstacle { at: to_chair * (centre + out / 2.0 + along(post)), berth: 0.0 })
            })
        })
    }

    /// The speed from which the chair can still slow down for every slow zone. With no pose, it may be in any zone.
    pub fn top_speed(&self, chair: &Chair, fix: Option<Fix>, late: f64) -> f64 {
        let allowed = |zone: &Zone| match fix.map(|fix| (zone.distance_to(fix.pose.position), fix.doubt)) {
            None if zone.is_keep_out() => CREEPING,
            None => zone.top_speed,
            Some((0.0, _)) if zone.is_keep_out() => 0.0,
            Some(_) if zone.is_keep_out() => chair.top_speed,
            Some((metres, doubt)) => {
                let to_brake_in = metres - doubt - chair.spin_radius() - (chair.reaction + late) * chair.top_speed;
                (zone.top_speed.powi(2) + 2.0 * chair.braking * to_brake_in.max(0.0)).sqrt()
            }
        };
        self.zones.iter().map(allowed).fold(chair.top_speed, f64::min)
    }
}
