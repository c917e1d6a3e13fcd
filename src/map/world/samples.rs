//! Awkward buildings for tests: ragged as a laser draws them, and full of loops.

use std::f64::consts::TAU;

use super::{Annotations, Correction, Landmark, LandmarkKind, Plan, Stretch, World};
use crate::base::{Grid, Occupancy, Point, Pose, unit};

const THINGS: [&str; 4] = ["piano", "fountain", "statue", "clock"];

/// A lattice of corridors, 24 m square, with frayed walls and strewn with clutter.
pub fn ragged_grid(seed: u64) -> Grid {
    const SIDE: usize = 240;
    let mut random = fastrand::Rng::with_seed(seed);
    let mut is_free: Vec<bool> = (0..SIDE * SIDE).map(|cell| cell % SIDE % 54 < 24 || cell / SIDE % 54 < 24).collect();
    for _ in 0..260 {
        let (column, row, size, state) =
            (random.usize(..SIDE), random.usize(..SIDE), random.usize(1..12), random.u8(..3) > 0);
        let size = if state { size } else { size / 2 };
        for row in row..SIDE.min(row + size) {
            is_free[row * SIDE + column..row * SIDE + SIDE.min(column + size)].fill(state);
        }
    }
    let cell_at = |column, row| if is_free[row * SIDE + column] { Occupancy::Free } else { Occupancy::Occupied };
    Grid::new((SIDE, SIDE), 0.1, Pose::default(), cell_at)
}

/// The corridors are declared, as so square a lattice would be taken for one hall.
pub fn ragged_annotations() -> Annotations {
    let crossings: Vec<Point> =
        (0..25).map(|at| Point::new(f64::from(at % 5) * 5.4 + 1.2, f64::from(at / 5) * 5.4 + 1.2)).collect();
    let corrections = crossings.iter().map(|&crossing| (Correction::Corridor, crossing)).collect();
    Annotations { landmarks: things_at(&crossings), corrections, ..Annotations::default() }
}

pub fn ragged(seed: u64) -> World {
    World::annotated(ragged_grid(seed), ragged_annotations())
}

/// It bends so gently that straight on never ends.
pub fn ring() -> World {
    let places = (0..24).map(|at| Point::from(unit(f64::from(at) * TAU / 24.0) * 9.0)).collect();
    graph(places, (0..24).map(|at| [at, (at + 1) % 24]))
}

/// Every crossing looks like every other.
pub fn lattice() -> World {
    let places = (0..49).map(|at| Point::new(f64::from(at % 7) * 4.0, f64::from(at / 7) * 4.0)).collect();
    let across = (0..49).filter(|at| at % 7 < 6).map(|at| [at, at + 1]);
    graph(places, across.chain((0..42).map(|at| [at, at + 7])))
}

/// Two corridors leave the origin on one heading, and only then part.
pub fn twin_ways() -> World {
    let places = [[-6.0, 0.0], [0.0, 0.0], [3.0, 0.0], [3.0, 8.0], [5.5, 0.0], [5.5, -8.0]].map(Point::from);
    graph(places.to_vec(), [[0, 1], [1, 2], [2, 3], [1, 4], [4, 5]].into_iter())
}

fn things_at(places: &[Point]) -> Vec<Landmark> {
    let thing =
        |(&position, name): (&Point, &&str)| Landmark::new(vec![(*name).to_owned()], LandmarkKind::Object, position);
    places.iter().zip(THINGS.iter().cycle()).map(thing).collect()
}

fn graph(places: Vec<Point>, ends: impl Iterator<Item = [usize; 2]>) -> World {
    let stretches = ends.map(|ends| Stretch { ends, width: 2.0, looks: [Some(ends[0] % 2), None] }).collect();
    let looks = vec![vec!["blue".to_owned()], vec!["marble".to_owned()]];
    Plan { landmarks: things_at(&places), places, stretches, looks, zones: Vec::new() }.into_world()
}
