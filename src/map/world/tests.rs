//! Worlds derived from drawn floors, whose doors, rooms and junctions are known.

use super::doors::Door;
use super::*;
use crate::base::{Budget, Grid, Occupancy, Point, Pose, distance, fenced};

/// Free rectangles (left, bottom, right, top) between walls of `wall` metres, and the doors' middles.
fn plan(wall: f64, corridor: f64, door: f64) -> (Vec<[f64; 4]>, Vec<Point>) {
    let (half, top) = (wall / 2.0, corridor + wall);
    let spaces = [
        [0.0, 0.0, 12.0, top],
        [7.0, 0.0, 7.0 + top, top + 5.0],
        [12.0, -1.5, 16.0, 3.5],
        [0.0, top, 3.5, top + 4.0],
        [3.5, top, 7.0, top + 4.0],
        [0.0, -4.0, 4.0, 0.0],
        [4.0, -4.0, 12.0, 0.0],
    ];
    let inset = |[left, bottom, right, top]: [f64; 4]| [left + half, bottom + half, right - half, top - half];
    let mut free = spaces.map(inset).to_vec();
    // Facing, staggered, in a room's corner, and in the end wall.
    let in_long_walls = [(1.7, top), (1.7, 0.0), (4.6, top), (5.7, 0.0), (12.0 - half - door / 2.0, 0.0)];
    free.extend(in_long_walls.map(|(x, y)| [x - door / 2.0, y - wall, x + door / 2.0, y + wall]));
    free.push([12.0 - wall, (top - door) / 2.0, 12.0 + wall, (top + door) / 2.0]);
    (free, in_long_walls.into_iter().chain([(12.0, top / 2.0)]).map(|(x, y)| Point::new(x, y)).collect())
}

fn drawn(free: &[[f64; 4]], degrees: f64, resolution: f64) -> World {
    let furniture = [[1.0, -3.0, 2.2, -2.2], [13.5, 2.6, 14.5, 3.5], [15.4, 0.8, 16.0, 1.6], [9.5, -2.9, 10.7, -1.4]];
    let origin =
        Pose::new(Pose::from_degrees(8.0, 1.5, degrees).to_world(Point::new(-10.5, -10.5)), degrees.to_radians());
    let cell_at = |column: usize, row: usize| {
        let point = origin.to_world(Point::new(column as f64 + 0.5, row as f64 + 0.5) * resolution);
        let holds = |&[left, bottom, right, top]: &[f64; 4]| {
            (left..right).contains(&point.x) && (bottom..top).contains(&point.y)
        };
        if free.iter().any(holds) && !furniture.iter().any(holds) { Occupancy::Free } else { Occupancy::Occupied }
    };
    let side = (21.0 / resolution) as usize;
    World::new(Grid::new((side, side), resolution, origin, cell_at), Vec::new())
}

#[test]
fn doors_rooms_and_junctions_are_found_at_any_angle() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut misses = Vec::new();
    for _ in 0..60 {
        let (wall, resolution) =
            random.choice([(0.1, 0.05), (0.15, 0.05), (0.2, 0.05), (0.35, 0.05), (0.2, 0.1)]).unwrap();
        let (corridor, door, degrees) = (1.5 + random.f64(), 0.8 + 0.3 * random.f64(), random.f64() * 360.0);
        let (free, doors) = plan(wall, corridor, door);
        let world = drawn(&free, degrees, resolution);
        let is_near = |a: Point, b: Point| distance(a, b) < 0.25;
        let is_found = |door: Point| world.doors.iter().any(|found| is_near(found.centre.position, door));
        let missed: Vec<_> = doors.iter().filter(|&&door| !is_found(door)).collect();
        let count = |is_one: &dyn Fn(SpotId) -> bool| world.topology.spots().filter(|&spot| is_one(spot)).count();
        let found = [
            world.doors.len(),
            count(&|spot| matches!(world.topology[spot].kind, SpotKind::Room(_))),
            count(&|spot| world.topology.is_junction(spot)),
        ];
        // At 10 cm a cell, two staggered doors can look like a third across the corridor.
        let most_doors = if resolution < 0.1 { 6 } else { 7 };
        if !missed.is_empty() || found[0] > most_doors || found[1..] != [5, 1] {
            let is_invented = |found: &&Door| !doors.iter().any(|&door| is_near(found.centre.position, door));
            let doors: Vec<_> = world.doors.iter().filter(is_invented).map(|door| door.centre.to_string()).collect();
            misses.push(format!(
                "wall {wall} at {resolution}, {degrees:.0} degrees: {found:?}, missed {missed:.1?}, invented {doors:?}"
            ));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn a_door_landmark_makes_a_door_of_any_opening() {
    let plain = drawn(&plan(0.2, 2.0, 0.9).0, 0.0, 0.05);
    let curtain = Landmark::new(vec!["curtain".into()], LandmarkKind::Door, Point::new(10.0, 1.1));
    let named = World::new(plain.field.grid().clone(), vec![curtain]);
    assert_eq!(named.doors.len(), plain.doors.len() + 1);
    assert!(matches!(named.topology[named.footings[0].unwrap()].kind, SpotKind::Door(_)));
}

#[test]
fn deriving_a_ragged_map_keeps_to_any_budget() {
    for seed in 0..4 {
        let grid = samples::ragged_grid(seed);
        let derived = |steps: u64| {
            let budget = Budget::of(steps);
            (World::derived(fenced(grid.clone(), &[]), samples::ragged_annotations(), &budget), budget.used())
        };
        let (whole, needed) = derived(u64::MAX);
        assert!(!whole.is_unfinished && whole.topology.spots().len() > 100);
        assert!(voronoi::budget_for(&whole.field).spend(10 * needed as usize), "{needed} steps leave little to spare");
        for steps in [0, needed / 2, needed - 1] {
            let (world, used) = derived(steps);
            assert!(world.is_unfinished && world.topology.spots().len() == 0);
            // A pass that is refused counts too, and thinning asks for five.
            assert!(used <= steps + 5 * grid.cells().len() as u64, "{used} of {steps}");
        }
    }
}

#[test]
fn the_line_ahead_ends_in_a_ring() {
    let world = samples::ring();
    let spot = world.topology.spots().next().unwrap();
    let hops = world.layout.line(spot, world.layout.hops(spot)[0].heading);
    assert_eq!(hops.take(100_000).count(), world.topology.spots().len());
}
