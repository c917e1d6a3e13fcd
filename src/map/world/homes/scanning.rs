//! Maps a home by casting rays from poses that are a little off, which frays and doubles its walls. Lengths are in metres.

use std::f64::consts::TAU;

use super::{Home, between};
use crate::base::{DistanceField, Grid, Occupancy, Point, Pose, Vector, distance, unit};

const CELL: f64 = 0.05;
const RAYS: u32 = 400;
const RANGE: f64 = 6.0;
const RANGE_NOISE: f64 = 0.02;
/// One scan is taken in each square of this side that the chair gets to.
const SCAN_SPACING: f64 = 0.9;
const LEAST_CLEARANCE: f64 = 0.35;
/// How far off each scan is. A share of them is from a later round, which is off as a whole.
const POSE_NOISE: f64 = 0.015;
const HEADING_NOISE: f64 = 0.006;
const LATER_SHARE: f64 = 0.3;
const MOST_DRIFT: f64 = 0.09;
/// A cell is occupied if a ray ends in it for so many that pass.
const PASSES_A_HIT: u32 = 4;
const SPECKS_A_ROOM: usize = 2;

pub fn scanned(home: &Home, random: &mut fastrand::Rng) -> Grid {
    let (real, drawn) = (DistanceField::new(home.grid.clone()), &home.drawn);
    let (low, high) = (drawn.to_world(0.0, 0.0), drawn.to_world(drawn.width() as f64, drawn.height() as f64));
    let (size, middle) = (distance(low, high), Pose::new(nalgebra::center(&low, &high), random.f64() * TAU));
    let origin = Pose::new(middle.to_world(Point::new(-size, -size) / 2.0), middle.heading);
    let side = (size / CELL) as usize;
    let mut map = Grid::new((side, side), CELL, origin, |_, _| Occupancy::Unknown);
    let mut tallies = vec![[0_u32; 2]; map.cells().len()];
    let drift = unit(random.f64() * TAU) * between(random, 0.0, MOST_DRIFT);
    for eye in viewpoints(home, &real, random) {
        let off = unit(random.f64() * TAU) * POSE_NOISE + drift * f64::from(random.f64() < LATER_SHARE);
        let (first, twist) = (random.f64(), between(random, -HEADING_NOISE, HEADING_NOISE));
        for way in (0..RAYS).map(|ray| first + f64::from(ray) * TAU / f64::from(RAYS)) {
            let run = real.free_run(eye, way, RANGE);
            let (range, along) = (run + CELL / 2.0 + between(random, -RANGE_NOISE, RANGE_NOISE), unit(way + twist));
            let cell = |metres: f64| map.cell_at(eye + off + along * metres);
            let passed = (0..(range / CELL) as u32).filter_map(|step| cell(f64::from(step) * CELL));
            passed.for_each(|cell| tallies[cell][0] += 1);
            cell(range).into_iter().filter(|_| run < RANGE).for_each(|cell| tallies[cell][1] += 1);
        }
    }
    for (cell, [passes, hits]) in tallies.into_iter().enumerate().filter(|(_, tally)| *tally != [0, 0]) {
        map.paint(cell, if hits * PASSES_A_HIT > passes { Occupancy::Occupied } else { Occupancy::Free });
    }
    // Where someone's foot was: by a wall or a thing, and not in a way.
    for room in home.rooms.iter().flat_map(|room| [room; SPECKS_A_ROOM]) {
        let way = Pose::new(room.position, random.f64() * TAU);
        let speck = way.advanced(real.free_run(way.position, way.heading, RANGE) - between(random, 0.1, 0.25)).position;
        let is_by_a_door = home.doors.iter().any(|door| distance(door.centre.position, speck) < 1.5);
        map.cell_at(speck).into_iter().filter(|_| !is_by_a_door).for_each(|cell| map.paint(cell, Occupancy::Occupied));
    }
    map
}

/// All over the floor, except behind some of the doors that lead to no named room.
fn viewpoints(home: &Home, real: &DistanceField, random: &mut fastrand::Rng) -> Vec<Point> {
    const STRIDE: f64 = 0.1;
    let leads_to_a_name =
        |centre: Pose| [0.5, -0.5].iter().any(|&depth| home.room_at(centre.advanced(depth).position).is_some());
    let passed_by: Vec<_> = home.doors.iter().filter(|door| !leads_to_a_name(door.centre) && random.bool()).collect();
    let mut seen = std::collections::HashSet::new();
    let mut squares = std::collections::BTreeMap::new();
    let key = |at: Point, side: f64| [at.x, at.y].map(|metres| (metres / side).round() as i32);
    let mut open: Vec<[i32; 2]> = home.rooms.iter().map(|room| key(room.position, STRIDE)).collect();
    while let Some([east, north]) = open.pop() {
        let at = Point::from(Vector::new(east.into(), north.into()) * STRIDE);
        let is_shut_out = passed_by.iter().any(|door| distance(door.centre.position, at) < LEAST_CLEARANCE);
        if real.clearance(at) >= LEAST_CLEARANCE && !is_shut_out && seen.insert([east, north]) {
            squares.entry(key(at, SCAN_SPACING)).or_insert(at);
            open.extend([[east + 1, north], [east - 1, north], [east, north + 1], [east, north - 1]]);
        }
    }
    squares.into_values().collect()
}
