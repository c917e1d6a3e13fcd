//! Rooms and doors in homes that look laser-built, and in open plans.

use super::homes::Home;
use super::*;
use crate::base::{Budget, Grid, Occupancy, Point, Pose, distance};
use crate::io::storage::load_world;

/// Free rectangles (left, bottom, right, top), less the solid ones.
pub fn floor(free: &[[f64; 4]], solid: &[[f64; 4]]) -> Grid {
    let cell_at = |column: usize, row: usize| {
        let [x, y] = [column, row].map(|cells| (cells as f64 + 0.5) * 0.05 - 1.0);
        let holds = |&[left, bottom, right, top]: &[f64; 4]| (left..right).contains(&x) && (bottom..top).contains(&y);
        if free.iter().any(holds) && !solid.iter().any(holds) { Occupancy::Free } else { Occupancy::Occupied }
    };
    Grid::new((520, 260), 0.05, Pose::from_degrees(-1.0, -1.0, 0.0), cell_at)
}

pub fn room(name: &str, x: f64, y: f64) -> Landmark {
    Landmark::new(vec![name.to_owned()], LandmarkKind::Room, Point::new(x, y))
}

/// 10 by 4 m, with a short wing of wall on each side at x = 4.
pub fn open_plan() -> Grid {
    floor(&[[0.0, 0.0, 10.0, 4.0]], &[[3.9, 0.0, 4.1, 0.6], [3.9, 3.4, 4.1, 4.0]])
}

fn rooms_along(world: &World, xs: [f64; 3]) -> [Option<usize>; 3] {
    xs.map(|x| world.room_at(Point::new(x, 2.0)))
}

#[test]
fn two_names_part_an_open_plan_where_it_is_most_like_a_wall() {
    let world = World::new(open_plan(), vec![room("kitchen", 2.0, 2.0), room("lounge", 7.5, 2.0)]);
    assert_eq!(rooms_along(&world, [3.6, 4.4, 9.5]), [Some(0), Some(1), Some(1)]);
    assert_eq!([world.doors.len(), world.partings.len()], [0, 1]);
}

#[test]
fn points_with_one_name_are_one_room() {
    let world = World::new(open_plan(), vec![room("lounge", 2.0, 2.0), room("Lounge", 7.5, 2.0)]);
    assert!(world.partings.is_empty() && world.footings[0] == world.footings[1]);
}

#[test]
fn a_taught_room_parts_a_region_until_it_is_forgotten() {
    let kitchen = room("kitchen", 2.0, 2.0);
    let taught = World::new(open_plan(), vec![room("lounge", 7.5, 2.0)]).taught(&[Lesson::Learn(kitchen.clone())]);
    assert_eq!(rooms_along(&taught, [1.0, 3.6, 4.4]), [Some(1), Some(1), Some(0)]);
    assert_ne!(taught.footings[0], taught.footings[1]);
    assert_eq!(rooms_along(&taught.taught(&[Lesson::Forget(kitchen)]), [1.0, 3.6, 4.4]), [Some(0); 3]);
}

#[test]
fn an_outline_decides_what_is_inside() {
    let outline = [[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]].map(Point::from).to_vec();
    let kitchen = Landmark { outline, ..room("kitchen", 2.0, 2.0) };
    let world = World::new(open_plan(), vec![kitchen.clone(), room("lounge", 7.5, 2.0)]);
    assert_eq!(rooms_along(&world, [4.4, 5.8, 6.2]), [Some(0), Some(0), Some(1)]);
    assert_eq!(rooms_along(&World::new(open_plan(), vec![kitchen]), [4.4, 5.8, 6.2]), [Some(0), Some(0), None]);
}

#[test]
fn a_ward_full_of_beds_is_a_room_with_no_door_between_them() {
    let beds =
        (0..9).map(|bed| 1.0 + f64::from(bed) * 2.2).flat_map(|x| [[x, 0.0, x + 1.0, 2.0], [x, 4.0, x + 1.0, 6.0]]);
    let ends = [[0.0, 0.0, 20.0, 6.0], [20.0, 2.4, 20.2, 3.6], [20.2, 0.0, 23.0, 6.0]];
    let world = World::new(floor(&ends, &beds.collect::<Vec<_>>()), Vec::new());
    assert!(world.regions.is_room(world.region_at(Point::new(10.0, 3.0)).unwrap()));
    assert_eq!(world.doors.len(), 1);
}

#[test]
fn no_door_is_found_between_the_legs_of_a_table_or_beside_them() {
    let rows = [1.0, 1.9, 2.8].into_iter().flat_map(|y| (0..14).map(move |leg| (1.0 + f64::from(leg) * 0.3, y)));
    let legs: Vec<[f64; 4]> = rows.map(|(x, y)| [x, y, x + 0.1, y + 0.1]).collect();
    assert!(World::new(floor(&[[0.0, 0.0, 6.0, 4.0]], &legs), Vec::new()).doors.is_empty());
}

/// What is found in some homes, against the truth.
#[derive(Debug, Default)]
struct Tally {
    doors: usize,
    found: usize,
    invented: usize,
    /// Points of named rooms, and those that are taken for their own room.
    floor: usize,
    right: usize,
    /// Points of halls and unnamed rooms, and those that are given a name.
    unnamed: usize,
    misnamed: usize,
}

impl Tally {
    fn add(mut self, home: Home) -> Self {
        let (world, grid) = (home.world(), &home.grid);
        let is_near =
            |doors: &[doors::Door], at: Point| doors.iter().any(|door| distance(door.centre.position, at) < 0.45);
        self.doors += home.doors.len();
        self.found += home.doors.iter().filter(|door| is_near(&world.doors, door.centre.position)).count();
        self.invented += world.doors.iter().filter(|door| !is_near(&home.doors, door.centre.position)).count();
        for point in (0..grid.cells().len()).step_by(7).map(|cell| grid.centre(cell)) {
            if world.field.clearance(point) > 0.33 && !is_near(&home.doors, point) {
                let (real, taken) = (home.room_at(point), world.room_at(point));
                self.floor += usize::from(real.is_some());
                self.right += usize::from(real.is_some() && taken == real);
                self.unnamed += usize::from(real.is_none());
                self.misnamed += usize::from(real.is_none() && taken.is_some());
            }
        }
        let spots: Vec<SpotId> = world.footings.iter().map(|footing| footing.unwrap()).collect();
        for (index, &spot) in spots.iter().enumerate() {
            let name = &home.rooms[index].names[0];
            assert!(!spots[..index].contains(&spot), "{name} is one room with another");
            assert!(world.topology.shortest_way(spots[0], spot, &Budget::of(u64::MAX)).is_some(), "{name} is cut off");
        }
        self
    }

    fn check(&self) {
        assert!(self.found * 100 >= self.doors * 88 && self.invented * 100 <= self.doors * 12, "{self:?}");
        assert!(self.right * 100 >= self.floor * 92 && self.misnamed * 100 <= self.unnamed * 4, "{self:?}");
    }
}

#[test]
fn doors_and_rooms_are_found_in_homes_as_a_laser_maps_them() {
    (0..12).map(|seed| Home::seeded(seed).scanned(seed)).fold(Tally::default(), Tally::add).check();
}

#[test]
fn doors_and_rooms_are_found_in_our_own_buildings_turned_frayed_and_cluttered() {
    let roughened = |(name, seed): (&str, u64)| {
        let path = format!("{}/maps/{name}.yaml", env!("CARGO_MANIFEST_DIR"));
        Home::of(&load_world(path.as_ref()).unwrap()).scanned(seed)
    };
    [("flat", 1), ("flat", 2), ("ward", 1), ("school", 1)]
        .map(roughened)
        .into_iter()
        .fold(Tally::default(), Tally::add)
        .check();
}
