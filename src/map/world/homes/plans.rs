//! Draws homes: a hall, straight or with a branch, rooms along it, and an open plan at its end. Lengths are in metres.

use std::f64::consts::FRAC_PI_2;

use super::{Home, between};
use crate::base::{Grid, Occupancy, Point, Pose, Vector};
use crate::map::world::doors::Door;
use crate::map::world::{Landmark, LandmarkKind};

const CELL: f64 = 0.025;
const OPEN_PLAN: [&str; 3] = ["living room", "kitchen", "dining room"];
const ROOMS: [&str; 7] = ["bedroom", "bathroom", "study", "nursery", "laundry", "gym", "library"];

/// Left, bottom, right and top.
type Rectangle = [f64; 4];

struct Draft {
    random: fastrand::Rng,
    wall: f64,
    /// With the room that each is part of.
    floors: Vec<(Rectangle, Option<usize>)>,
    doors: Vec<Door>,
    rooms: Vec<Landmark>,
    lanes: Vec<[Point; 2]>,
}

impl Home {
    pub fn seeded(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let (wall, hall, length) =
            (between(&mut random, 0.1, 0.25), between(&mut random, 1.15, 1.7), between(&mut random, 5.5, 9.0));
        let floors = vec![([0.0, 0.0, length, hall], None)];
        let mut draft = Draft { random, wall, floors, doors: Vec::new(), rooms: Vec::new(), lanes: Vec::new() };
        draft.open_plan(length, hall);
        let has_branch = draft.random.bool();
        draft.row(length, hall, 1.0, has_branch);
        draft.row(length, 0.0, -1.0, false);
        draft.drawn()
    }
}

impl Draft {
    fn between(&mut self, least: f64, most: f64) -> f64 {
        between(&mut self.random, least, most)
    }

    fn room(&mut self, [left, bottom, right, top]: Rectangle, name: Option<&str>) -> Point {
        let mut inside = |low: f64, high: f64| {
            let margin = (0.3 * (high - low)).max(0.9);
            self.between(low + margin, high - margin)
        };
        let point = Point::new(inside(left, right), inside(bottom, top));
        self.floors.push(([left, bottom, right, top], name.map(|_| self.rooms.len())));
        self.rooms.extend(name.map(|name| Landmark::new(vec![name.to_owned()], LandmarkKind::Room, point)));
        point
    }

    fn door(&mut self, centre: Pose, width: f64) {
        let reach = if centre.heading == 0.0 { [self.wall, width / 2.0] } else { [width / 2.0, self.wall] };
        let (low, high) = (centre.position - Vector::from(reach), centre.position + Vector::from(reach));
        self.floors.push(([low.x, low.y, high.x, high.y], None));
        self.doors.push(Door { centre, width });
    }

    /// Two or three rooms with no wall between them, most often in an L. The hall may open on them with no door.
    fn open_plan(&mut self, length: f64, hall: f64) {
        let left = length + self.wall;
        let (right, bottom, top) =
            (left + self.between(3.6, 5.5), -self.between(0.8, 2.5), hall + self.between(1.2, 2.5));
        let living = self.room([left, bottom, right, top], Some(OPEN_PLAN[0]));
        let kitchen = [left, top, left + self.between(2.8, right - left), top + self.between(2.8, 4.0)];
        let kitchen = self.room(kitchen, Some(OPEN_PLAN[1]));
        self.lanes.push([living, kitchen]);
        if self.random.bool() {
            let dining = [right, bottom, right + self.between(2.8, 4.0), bottom + self.between(3.0, top - bottom)];
            let dining = self.room(dining, Some(OPEN_PLAN[2]));
            self.lanes.push([living, dining]);
        }
        let way_in = Pose::new(Point::new(length + self.wall / 2.0, hall / 2.0), 0.0);
        if self.random.bool() {
            let width = self.between(0.85, 1.0);
            self.door(way_in, width);
        } else {
            self.floors.push(([length, 0.0, left, hall], None));
            let step = way_in.advanced(1.0).position;
            self.lanes.extend([[way_in.position, step], [step, living]]);
        }
    }

    /// Rooms on one `side` of the hall, whose wall is at `edge`.
    fn row(&mut self, length: f64, edge: f64, side: f64, has_branch: bool) {
        let mut left = 0.0;
        if has_branch {
            let (width, end) = (self.between(1.15, 1.5), edge + self.between(4.6, 5.2));
            self.floors.push(([0.0, edge, width, end], None));
            let far = [-self.between(0.5, 1.5), end + self.wall, self.between(2.5, 3.5), end + self.between(3.0, 4.0)];
            self.side_room(far, Point::new(width / 2.0, end + self.wall / 2.0));
            left = width + self.wall;
        }
        while left < length {
            let right = Some(left + self.between(2.2, 4.2)).filter(|right| right + 2.4 < length).unwrap_or(length);
            let [near, far] = [self.wall, self.wall + self.between(2.6, 4.0)].map(|depth| edge + side * depth);
            let door = Point::new(self.between(left + 0.55, right - 0.55), edge + side * self.wall / 2.0);
            self.side_room([left, near.min(far), right, near.max(far)], door);
            left = right + self.wall;
        }
    }

    fn side_room(&mut self, floor: Rectangle, door: Point) {
        let unused = ROOMS.into_iter().find(|name| self.rooms.iter().all(|room| room.names[0] != *name));
        let name = unused.filter(|_| self.random.u8(..4) > 0);
        self.room(floor, name);
        let width = self.between(0.85, 1.0);
        self.door(Pose::new(door, FRAC_PI_2), width);
    }

    fn drawn(self) -> Home {
        let bound =
            |side: usize, pick: fn(f64, f64) -> f64| self.floors.iter().map(|(floor, _)| floor[side]).fold(0.0, pick);
        let origin = Point::new(bound(0, f64::min), bound(1, f64::min)) - Vector::repeat(0.3);
        let cells = |side: usize| ((bound(side + 2, f64::max) + 0.3 - origin[side]) / CELL) as usize;
        let floor_at = |at: Point| {
            let holds =
                |[left, bottom, right, top]: Rectangle| (left..right).contains(&at.x) && (bottom..top).contains(&at.y);
            self.floors.iter().find(|(floor, _)| holds(*floor))
        };
        let cell_at = |column: usize, row: usize| {
            let at = origin + Vector::new(column as f64 + 0.5, row as f64 + 0.5) * CELL;
            floor_at(at).map_or(Occupancy::Occupied, |_| Occupancy::Free)
        };
        let grid = Grid::new((cells(0), cells(1)), CELL, Pose::new(origin, 0.0), cell_at);
        let rooms_by_cell = (0..grid.cells().len()).map(|cell| floor_at(grid.centre(cell))?.1).collect();
        Home { drawn: grid.clone(), grid, doors: self.doors, rooms: self.rooms, rooms_by_cell, lanes: self.lanes }
    }
}
