//! Where the map shows no way: which of the things on it would have to be gone.
//!
//! The way is that of a disc as wide as the chair. It keeps clear of all that is certain, and pays for every doubt.

use std::collections::HashMap;

use super::sightings::Sightings;
use super::vanished::{Vanished, vanished};
use super::way::cheapest_way;
use crate::base::{Chair, DistanceField, Grid, Occupancy, Point, Ranked, distance, fenced};
use crate::map::changes::{Change, Patch, specks};
use crate::map::world::{LandmarkKind, World};

/// The most metres of unseen wall that may be a shut door.
pub const THICKEST_DOOR: f64 = 0.45;
/// Where a disc of this radius gets through, the map shows the way in, and no wall is taken for a shut door.
const CRACK_METRES: f64 = 0.15;
/// What has not been seen within so many metres of a thing that has gone may be the rest of it.
const REST_METRES: f64 = 1.0;
/// Half the width that a shut door is hoped to have.
const DOOR_METRES: f64 = 0.45;
/// What a metre costs besides its length: with less room than is comfortable, against anything that the map shows,
/// against what is not known to be doubtful, and inside that, unless a door is named there.
const COMFORT_METRES: f64 = 0.8;
const DISCOMFORT_TOLL: f64 = 3.0;
const DOUBT_TOLL: f64 = 15.0;
const WALL_TOLL: f64 = 100.0;
const INSIDE_TOLL: f64 = 300.0;

#[derive(Clone)]
pub enum Doubted {
    Speck,
    /// With its outline, once it has plainly been seen through and all of the way past it is in that.
    Vanished(Option<Patch>),
    /// So many metres thick. It may be a door that was shut.
    Wall(f64),
}

/// The first thing in the way that may not be there.
pub struct Doubt {
    pub what: Doubted,
    pub at: Point,
    /// The way up to it; never empty.
    pub approach: Vec<Point>,
    /// What would open the whole way.
    pub hopes: Vec<Change>,
}

pub enum Prospect {
    Doubt(Doubt),
    /// The only way leads through what someone has said is there.
    Denied(Point),
    None,
}

/// `thickest` is the most metres of wall that may be a door.
pub fn prospect(world: &World, chair: &Chair, sightings: &Sightings, ends: [Point; 2], thickest: f64) -> Prospect {
    let grid = world.walls().grid();
    let ([Some(start), Some(goal)], None) = (ends.map(|end| grid.cell_at(end)), &world.skeleton) else {
        return Prospect::None;
    };
    let floor = Floor::new(world, chair, sightings, ends);
    let likely = floor.likely.grid();
    let is_a_gap = |cell| floor.likely.cell_clearance(cell) >= CRACK_METRES || floor.is_at_an_end(cell);
    let way_in = cheapest_way(likely, [start, goal], REST_METRES, |cell| is_a_gap(cell).then_some(1.0));
    let certain = floor.certain(way_in.is_none());
    let deepest = if way_in.is_none() { thickest } else { REST_METRES };
    let way = cheapest_way(likely, [start, goal], deepest, |cell| floor.toll(cell, &certain));
    let denied = || way_in.iter().flatten().map(|&cell| grid.centre(cell)).find(|&at| sightings.is_denied(at));
    match way {
        Some(way) => floor.first_doubt(&way).map_or(Prospect::None, Prospect::Doubt),
        None => denied().map_or(Prospect::None, Prospect::Denied),
    }
}

/// A speck, or something larger that has been seen through.
enum Thing {
    Speck(Vec<usize>),
    Vanished(Vanished),
}

impl Thing {
    fn cells(&self) -> &[usize] {
        let (Self::Speck(cells) | Self::Vanished(Vanished { cells, .. })) = self;
        cells
    }

    fn is_certain(&self, sightings: &Sightings) -> bool {
        match self {
            Self::Speck(cells) => cells.iter().any(|&cell| sightings.was_hit(cell)),
            Self::Vanished(thing) => thing.is_wall,
        }
    }
}

struct Floor<'a> {
    world: &'a World,
    chair: &'a Chair,
    sightings: &'a Sightings,
    ends: [Point; 2],
    things: Vec<Thing>,
    /// For each cell of a thing that may be gone, its place among them.
    doubtful: HashMap<usize, usize>,
    /// The map without any of the things, and without what was denied.
    likely: DistanceField,
    named_doors: Vec<Point>,
}

impl<'a> Floor<'a> {
    fn new(world: &'a World, chair: &'a Chair, sightings: &'a Sightings, ends: [Point; 2]) -> Self {
        let (grid, mut likely) = (world.walls().grid(), world.walls().grid().clone());
        let things: Vec<Thing> =
            specks(grid).map(Thing::Speck).chain(vanished(grid, sightings).into_iter().map(Thing::Vanished)).collect();
        let denied = sightings.denied.iter().flat_map(|patch| patch.cells(grid));
        for cell in things.iter().flat_map(Thing::cells).copied().chain(denied) {
            likely.paint(cell, Occupancy::Free);
        }
        let doubtful = things.iter().enumerate().filter(|(_, thing)| !thing.is_certain(sightings));
        let doubtful =
            doubtful.flat_map(|(index, thing)| thing.cells().iter().map(move |&cell| (cell, index))).collect();
        let doors = world.landmarks.iter().filter(|landmark| landmark.kind == LandmarkKind::Door);
        let named_doors = doors.map(|door| door.position).collect();
        Self { world, chair, sightings, ends, things, doubtful, likely: DistanceField::new(likely), named_doors }
    }

    fn grid(&self) -> &'a Grid {
        self.world.walls().grid()
    }

    /// The chair stands there, or is to, however near a wall that is.
    fn is_at_an_end(&self, cell: usize) -> bool {
        self.ends.iter().any(|&end| distance(end, self.grid().centre(cell)) < self.chair.half_width)
    }

    /// What is surely in the way.
    fn certain(&self, doubts_walls: bool) -> DistanceField {
        let (grid, mut certain) = (self.grid(), self.likely.grid().clone());
        if doubts_walls {
            (0..grid.cells().len()).for_each(|cell| certain.paint(cell, Occupancy::Free));
        }
        for thing in self.things.iter().filter(|thing| !thing.is_certain(self.sightings)) {
            if let Thing::Vanished(Vanished { outline, .. }) = thing {
                let around = grid.cells_around(outline.middle(), outline.length() / 2.0 + REST_METRES);
                let rest = around.filter(|&cell| outline.distance_to(grid.centre(cell)) < REST_METRES);
                rest.for_each(|cell| certain.paint(cell, Occupancy::Free));
            }
        }
        let things = self.things.iter().filter(|thing| thing.is_certain(self.sightings)).flat_map(Thing::cells);
        let denied = self.sightings.denied.iter().flat_map(|patch| patch.cells(grid));
        let solid = things.copied().chain(denied).chain(self.sightings.seen_solid());
        solid.filter(|&cell| !grid.is_free_cell(cell)).for_each(|cell| certain.block(cell));
        fenced(certain, &self.world.zones).0
    }

    fn toll(&self, cell: usize, certain: &DistanceField) -> Option<f64> {
        let (radius, room) = (self.chair.half_width, certain.cell_clearance(cell));
        (room >= radius || room > 0.0 && self.is_at_an_end(cell)).then_some(())?;
        let lack = |field: &DistanceField, wanted: f64| (1.0 - field.cell_clearance(cell) / wanted).max(0.0);
        let is_named = || self.named_doors.iter().any(|&door| distance(door, self.grid().centre(cell)) < DOOR_METRES);
        let tolls = [
            DISCOMFORT_TOLL * lack(&self.likely, COMFORT_METRES),
            DOUBT_TOLL * lack(self.world.walls(), radius).ceil(),
            WALL_TOLL * lack(&self.likely, radius),
            if self.likely.grid().is_free_cell(cell) || is_named() { 0.0 } else { INSIDE_TOLL },
        ];
        Some(1.0 + tolls.iter().sum::<f64>())
    }

    /// The nearest cell of a thing that may be gone, within so many metres of any of these cells.
    fn thing_near(&self, cells: &[usize], metres: f64) -> Option<(usize, &Thing)> {
        let grid = self.grid();
        let near = |&cell: &usize| {
            let around = grid.cells_around(grid.centre(cell), metres).filter(|near| self.doubtful.contains_key(near));
            around.map(move |near| (near, distance(grid.centre(near), grid.centre(cell))))
        };
        let (cell, _) = cells.iter().flat_map(near).filter(|near| near.1 <= metres).least_by(|near| near.1)?;
        Some((cell, &self.things[self.doubtful[&cell]]))
    }

    fn first_doubt(&self, way: &[usize]) -> Option<Doubt> {
        let (grid, walls, radius) = (self.grid(), self.world.walls(), self.chair.half_width);
        let is_tight = |cell: usize| walls.cell_clearance(cell) < radius;
        let runs = way.chunk_by(|&a, &b| is_tight(a) == is_tight(b)).filter(|run| is_tight(run[0]));
        let mut doubts: Vec<_> = runs.filter_map(|run| self.doubt_in(run, radius + grid.resolution())).collect();
        if doubts.is_empty() {
            // A disc gets by, but the chair also needs room to turn and to stand.
            let tightest = way.iter().copied().least_by(|cell| walls.cell_clearance(cell))?;
            let places = [tightest, way[way.len() - 1], way[0]];
            doubts.extend(places.into_iter().find_map(|cell| self.doubt_in(&[cell], self.chair.spin_radius())));
        }
        let (first, what, at, _) = doubts.first()?.clone();
        let before = way.iter().position(|&cell| cell == first)?.max(1);
        let approach = way[..before].iter().map(|&cell| grid.centre(cell)).collect();
        let hopes = doubts.into_iter().flat_map(|(.., patches)| patches).map(Change::clearing).collect();
        Some(Doubt { what, at: grid.centre(at), approach, hopes })
    }

    /// For a tight run of the way: its first cell, what makes it tight and where, and what would open it.
    fn doubt_in(&self, run: &[usize], reach: f64) -> Option<(usize, Doubted, usize, Vec<Patch>)> {
        let grid = self.grid();
        let is_walled = |&cell: &usize| self.likely.cell_clearance(cell) < self.chair.half_width;
        let walled: Vec<usize> =
            run.iter().copied().filter(|cell| is_walled(cell) && !self.is_at_an_end(*cell)).collect();
        let doorway = walled.iter().flat_map(|&cell| grid.cells_around(grid.centre(cell), DOOR_METRES));
        let mut patches = Vec::from_iter((!walled.is_empty()).then(|| Patch::of(grid, doorway)));
        let (what, at) = match self.thing_near(run, reach) {
            Some((at, thing)) => {
                patches.push(Patch::of(grid, thing.cells().iter().copied()));
                match thing {
                    Thing::Speck(_) => (Doubted::Speck, at),
                    Thing::Vanished(Vanished { outline, is_plain, .. }) => {
                        (Doubted::Vanished((*is_plain && walled.is_empty()).then(|| outline.clone())), at)
                    }
                }
            }
            None => {
                let inside = walled.iter().filter(|&&cell| !grid.is_free_cell(cell)).count();
                let at = walled.iter().copied().least_by(|cell| self.likely.cell_clearance(cell))?;
                (Doubted::Wall(inside as f64 * grid.resolution()), at)
            }
        };
        Some((run[0], what, at, patches))
    }
}
