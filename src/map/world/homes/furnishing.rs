//! Puts into a home what a lidar sees of its furniture, and keeps the ways through it open. Lengths are in metres.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Home, between};
use crate::base::{DistanceField, Grid, Point, Pose, bearing, distance, nearest_on_segment};

/// To each side of a way, and round a room's point.
const LANE: f64 = 0.5;
const LANE_IN_A_DOOR: f64 = 0.37;
const ROUND_A_POINT: f64 = 0.8;
const DOORSTEP: f64 = 1.3;
const LEG: f64 = 0.05;
const TRIES_A_ROOM: usize = 9;

/// From the middle of one side: so deep ahead, and so wide.
type Block = (Pose, f64, f64);

struct Mover<'a> {
    home: &'a Home,
    grid: Grid,
    /// With how far to keep from each.
    lanes: Vec<([Point; 2], f64)>,
}

pub fn furnished(home: &Home, random: &mut fastrand::Rng) -> Grid {
    let mut mover = Mover { home, grid: home.drawn.clone(), lanes: lanes(home) };
    let walls = DistanceField::new(home.drawn.clone());
    for door in &home.doors {
        // Into a named room, or else to where there is more space.
        let space = |depth: f64| {
            let inside = door.centre.advanced(depth).position;
            (home.room_at(inside).is_some(), walls.clearance(inside))
        };
        let inward = if space(DOORSTEP) > space(-DOORSTEP) { 0.0 } else { PI };
        let (inward, hinge) = (door.centre.turned(inward), if random.bool() { 1.0 } else { -1.0 });
        let beside = |left: f64| Pose::new(inward.to_world(Point::new(0.05, left)), inward.heading);
        if random.u8(..3) > 0 {
            let leaf = beside(hinge * door.width / 2.0).turned(hinge * between(random, 0.0, 0.9));
            mover.put(&[(leaf, door.width, LEG)]);
        }
        if random.u8(..3) == 0 {
            let (depth, width) = (between(random, 0.4, 0.7), between(random, 0.5, 1.2));
            mover.put(&[(beside(-hinge * ((door.width + width) / 2.0 + between(random, 0.0, 0.15))), depth, width)]);
        }
    }
    for room in home.rooms.iter().flat_map(|room| [room; TRIES_A_ROOM]) {
        let way = Pose::new(room.position, random.f64() * TAU);
        let run = walls.free_run(way.position, way.heading, 6.0);
        let by_wall = way.advanced(run - 0.3).position;
        let Some(wall) = home.drawn.cell_at(by_wall).map(|cell| walls.obstacle_of(cell)) else { continue };
        let (from_wall, free) =
            (Pose::new(wall, bearing(wall, by_wall)), way.advanced(run * between(random, 0.4, 0.7)));
        match random.u8(..6) {
            0 => mover.put(&table(free)),
            1 => mover.put(&[(free, between(random, 0.4, 0.9), between(random, 0.4, 1.8))]),
            2 => mover.put(&[(from_wall, 2.0, between(random, 0.9, 1.6))]),
            _ => mover.put(&[(from_wall, between(random, 0.35, 0.9), between(random, 0.5, 2.0))]),
        }
    }
    mover.grid
}

fn lanes(home: &Home) -> Vec<([Point; 2], f64)> {
    let mut lanes: Vec<_> = home.lanes.iter().map(|&lane| (lane, LANE)).collect();
    lanes.extend(home.rooms.iter().map(|room| ([room.position; 2], ROUND_A_POINT)));
    for face in home.doors.iter().flat_map(|door| [door.centre, door.centre.turned(PI)]) {
        let doorstep = face.advanced(DOORSTEP).position;
        lanes.push(([face.position, doorstep], LANE_IN_A_DOOR));
        let room = home.room_at(face.advanced(0.5).position);
        lanes.extend(room.map(|room| ([doorstep, home.rooms[room].position], LANE)));
    }
    lanes
}

/// The legs of a table and of two chairs.
fn table(middle: Pose) -> Vec<Block> {
    let legs = |ahead: f64, [deep, wide]: [f64; 2]| {
        let corners = [[deep, wide], [deep, -wide], [-deep, wide], [-deep, -wide]];
        corners
            .map(|[x, y]| (Pose::new(middle.to_world(Point::new(ahead + x, y)), middle.heading + FRAC_PI_2), LEG, LEG))
    };
    [legs(0.0, [0.36, 0.55]), legs(0.55, [0.19, 0.19]), legs(-0.55, [0.19, 0.19])].concat()
}

impl Mover<'_> {
    /// All of the blocks, unless one would stand in a way. They reach through no wall.
    fn put(&mut self, blocks: &[Block]) {
        let grid = &self.home.drawn;
        let covered = |&(side, depth, width): &Block| {
            let room = self.home.room_at(side.advanced(depth / 2.0).position);
            let is_under = move |cell: &usize| {
                let (local, slack) = (side.to_local(grid.centre(*cell)), grid.resolution() / 4.0);
                (0.0..depth + slack).contains(&local.x) && local.y.abs() < width / 2.0 + slack
            };
            let home = self.home;
            grid.cells_around(side.position, depth + width)
                .filter(is_under)
                .filter(move |&cell| home.rooms_by_cell[cell] == room)
        };
        let cells: Vec<usize> = blocks.iter().flat_map(covered).filter(|&cell| grid.is_free_cell(cell)).collect();
        let is_in_a_way =
            |at: Point| self.lanes.iter().any(|&([a, b], margin)| distance(at, nearest_on_segment(at, a, b)) < margin);
        let is_in_a_hall = |cell: usize| blocks[0].2 > LEG && self.home.rooms_by_cell[cell].is_none();
        if !cells.iter().any(|&cell| is_in_a_way(grid.centre(cell)) || is_in_a_hall(cell)) {
            cells.into_iter().for_each(|cell| self.grid.block(cell));
        }
    }
}
