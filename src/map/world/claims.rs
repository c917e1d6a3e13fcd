//! Shares the floor of one region out among the rooms that are named in it.
//!
//! A room's point draws the floor in sight of it, the more the nearer, and an edge across open floor costs its length.
//! So a room ends at the narrowest or most wall-like place round its point. What no room claims is a hall.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::lattice::Lattice;
use crate::base::{Budget, DistanceField, Point, Ranked, distance, is_inside, nearest_on_segment};

/// A square metre is worth `PULL / distance` metres of edge, less what that is at `PULL_METRES`. Above 1, that
/// outweighs the edge of any circle, so a room grows until walls make its edge short.
const PULL: f64 = 2.0;
const PULL_METRES: f64 = 5.0;
/// The floor this near to a room's point is that room's, whatever the cost.
const CORE_METRES: f64 = 0.3;
const CORE_WORTH: f64 = 1e3;
/// Metres of edge that a room pays to be rid of a door, and of a square metre that is out of sight or beyond a neck.
const DOOR_COST: f64 = 0.4;
const HIDDEN_COST: f64 = 0.3;
/// A neck has less clearance than this, and than this share of what the room has.
const NECK_METRES: f64 = 0.95;
const NECK_SHARE: f64 = 0.85;
/// No edge is sought farther from a room's point.
const WINDOW_METRES: f64 = 10.0;
/// A point by a wall or a door looks from more open floor: so far off, and this share of the way to another's point.
const VIEWPOINT_METRES: f64 = 1.0;
const VIEWPOINT_SHARE: f64 = 0.2;
/// Floor with this much clearance is wider than the hall of a home.
const OPEN_METRES: f64 = 1.4;
/// A corridor that passes a room has such clearance. It runs straight on for so far at each end, with this share of the least.
const CORRIDOR_CLEARANCE: Range<f64> = 0.45..1.3;
const STRAIGHT_BEYOND_METRES: f64 = 1.2;
const LANE_SHARE: f64 = 0.8;
const LANE_SLACK_METRES: f64 = 0.08;
/// Unclaimed floor is no space of its own if it is smaller than this: between rooms, or off one room.
const LEAST_HALL_SQUARE_METRES: f64 = 1.2;
const LEAST_ANNEXE_SQUARE_METRES: f64 = 4.0;
/// Nor if it has less floor than this for each metre of its open edge: with no door, and with one.
const LEAST_DEPTH_METRES: [f64; 2] = [0.9, 0.55];
/// Floor with no door that lies so open to a room is the far end of it.
const WIDER_THAN_A_DOOR_METRES: f64 = 1.1;
/// Floor with so many doors is a hall, however small.
const HALL_DOORS: usize = 3;
/// For a line of sight.
const STEPS_A_SIGHT: usize = 4;

/// One room, as its landmarks give it.
#[derive(Default)]
pub struct Claimant<'a> {
    /// On the region's floor.
    pub points: Vec<Point>,
    pub outlines: Vec<&'a [Point]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    /// By its index among the claimants.
    Room(usize),
    Nobody,
}

/// Each knot's owner. None is for floor that goes with whatever is nearest.
pub fn share_out(
    field: &DistanceField,
    lattice: &Lattice,
    rooms: &[Claimant],
    doors: &[Point],
    budget: &Budget,
) -> Vec<Option<Owner>> {
    let count = lattice.points.len();
    if !budget.spend(count * rooms.iter().map(|room| room.points.len() + room.outlines.len()).sum::<usize>() / 8) {
        return vec![Some(Owner::Nobody); count];
    }
    let nearest = |point: &Point| (0..count).least_by(|knot| distance(lattice.points[knot], *point));
    let anchors: Vec<Vec<usize>> = rooms.iter().map(|room| room.points.iter().filter_map(nearest).collect()).collect();
    let doorsteps: Vec<usize> = doors.iter().take_while(|_| budget.spend(count / 8)).filter_map(nearest).collect();
    let mut owners = certain_owners(lattice, rooms, &anchors);
    let certain = owners.clone();
    let views: Vec<View> = (0..rooms.len()).map(|room| View::of(field, lattice, &anchors, room, budget)).collect();
    // The two strongest pulls on each knot, with their rooms.
    let mut strongest = vec![[(0.0, usize::MAX); 2]; count];
    for (room, view) in views.iter().enumerate().filter(|(room, _)| rooms[*room].outlines.is_empty()) {
        for (&knot, &pull) in &view.pulls {
            let [first, second] = strongest[knot];
            strongest[knot] = match () {
                () if pull > first.0 => [(pull, room), first],
                () if pull > second.0 => [first, (pull, room)],
                () => [first, second],
            };
        }
    }
    for (room, view) in views.iter().enumerate().filter(|(room, _)| rooms[*room].outlines.is_empty()) {
        let worth = |knot: usize| match certain[knot] {
            Some(owner) if owner == Owner::Room(room) => CORE_WORTH,
            Some(_) => -CORE_WORTH,
            None => {
                let (rival, _) = strongest[knot][usize::from(strongest[knot][0].1 == room)];
                (view.pulls.get(&knot).unwrap_or(&-HIDDEN_COST) - rival) * lattice.knot_area()
                    - f64::from(doorsteps.contains(&knot)) * DOOR_COST
            }
        };
        let part: BTreeSet<usize> = lattice.best_part(&view.window, worth, budget).into_iter().collect();
        for knot in lattice.flood(&anchors[room], |knot| part.contains(&knot), &mut vec![false; count]) {
            owners[knot].get_or_insert(Owner::Room(room));
        }
    }
    let is_open = |knot: usize| strongest[knot][0].0 > 0.0 && field.clearance(lattice.points[knot]) >= OPEN_METRES;
    give_away_open_floor(lattice, rooms, is_open, &mut owners);
    for room in (0..rooms.len()).filter(|&room| rooms[room].outlines.is_empty() && budget.spend(count / 8)) {
        give_back_passing_corridor(field, lattice, (room, &anchors[room]), &mut owners, budget);
    }
    settle_the_rest(lattice, rooms, &doorsteps, &mut owners);
    owners
}

/// A room in the midst of an open plan has so long an edge that it claims little. Wide floor that is left is no hall,
/// and goes to the room that lies most open to it.
fn give_away_open_floor(
    lattice: &Lattice,
    rooms: &[Claimant],
    is_open: impl Fn(usize) -> bool,
    owners: &mut [Option<Owner>],
) {
    let mut seen = vec![false; owners.len()];
    for seed in 0..owners.len() {
        let patch = lattice.flood(&[seed], |knot| owners[knot].is_none() && is_open(knot), &mut seen);
        let edges = edges_of(lattice, &patch, owners).into_iter().filter(|(room, _)| rooms[*room].outlines.is_empty());
        let Some((room, _)) = edges.most_by(|(_, metres)| metres) else { continue };
        // From the middle of the floor out to its walls.
        for knot in lattice.grown(patch, OPEN_METRES, |knot| owners[knot].is_none()) {
            owners[knot] = Some(Owner::Room(room));
        }
    }
}

/// A corridor that runs straight along the open side of a room is no part of it.
fn give_back_passing_corridor(
    field: &DistanceField,
    lattice: &Lattice,
    (room, anchors): (usize, &[usize]),
    owners: &mut [Option<Owner>],
    budget: &Budget,
) {
    let (points, fresh) = (&lattice.points, || vec![false; owners.len()]);
    let own = lattice.flood(anchors, |knot| owners[knot] == Some(Owner::Room(room)), &mut fresh());
    let beside = own.iter().flat_map(|&knot| lattice.beside(knot)).map(|(knot, _)| knot);
    let rim: BTreeSet<usize> = beside.filter(|&knot| owners[knot] != Some(Owner::Room(room))).collect();
    let mut seen = fresh();
    let edges = rim.iter().map(|&seed| lattice.flood(&[seed], |knot| rim.contains(&knot), &mut seen));
    let middles = edges.filter_map(|edge| edge.into_iter().map(|knot| points[knot]).most_by(|at| field.clearance(at)));
    let mouths: Vec<Point> = middles.filter(|&at| CORRIDOR_CLEARANCE.contains(&field.clearance(at))).collect();
    let off = |knot: usize, [a, b]: [Point; 2]| distance(points[knot], nearest_on_segment(points[knot], a, b));
    let half_width = |[a, b]: [Point; 2]| field.clearance(a).max(field.clearance(b)) + LANE_SLACK_METRES;
    let is_a_lane = |&[a, b]: &[Point; 2]| {
        let beyond = (b - a).normalize() * STRAIGHT_BEYOND_METRES;
        [a - beyond, b + beyond].iter().all(|&end| field.clearance(end) < half_width([a, b]))
            && field.is_clear_between(a - beyond, b + beyond, CORRIDOR_CLEARANCE.start * LANE_SHARE)
            && anchors.iter().all(|&anchor| off(anchor, [a, b]) > half_width([a, b]) + CORE_METRES)
    };
    let pairs = mouths.iter().enumerate().flat_map(|(at, &a)| mouths[..at].iter().map(move |&b| [a, b]));
    let Some(lane) = pairs.take_while(|_| budget.spend(STEPS_A_SIGHT)).find(is_a_lane) else { return };
    let mut is_kept = fresh();
    lattice.flood(
        anchors,
        |knot| owners[knot] == Some(Owner::Room(room)) && off(knot, lane) > half_width(lane),
        &mut is_kept,
    );
    own.into_iter().filter(|&knot| !is_kept[knot]).for_each(|knot| owners[knot] = None);
}

/// The metres by which a patch lies open to each room.
fn edges_of(lattice: &Lattice, patch: &[usize], owners: &[Option<Owner>]) -> BTreeMap<usize, f64> {
    let mut edges = BTreeMap::new();
    for (other, metres) in patch.iter().flat_map(|&knot| lattice.beside(knot)) {
        if let Some(Owner::Room(room)) = owners[other] {
            *edges.entry(room).or_default() += metres;
        }
    }
    edges
}

/// What lies in an outline, or right at a room's point.
fn certain_owners(lattice: &Lattice, rooms: &[Claimant], anchors: &[Vec<usize>]) -> Vec<Option<Owner>> {
    let mut owners = vec![None; lattice.points.len()];
    for (room, Claimant { outlines, .. }) in rooms.iter().enumerate().filter(|(_, room)| !room.outlines.is_empty()) {
        for (owner, &point) in owners.iter_mut().zip(&lattice.points) {
            if outlines.iter().any(|outline| is_inside(point, outline)) {
                *owner = Some(Owner::Room(room));
            }
        }
    }
    for (room, anchors) in anchors.iter().enumerate() {
        let is_near =
            |knot: usize| anchors.iter().any(|&at| distance(lattice.points[at], lattice.points[knot]) < CORE_METRES);
        let is_core = |knot: usize| anchors.contains(&knot) || rooms[room].outlines.is_empty() && is_near(knot);
        for knot in lattice.flood(anchors, is_core, &mut vec![false; owners.len()]) {
            owners[knot] = Some(Owner::Room(room));
        }
    }
    owners
}

/// The floor round a room's points.
struct View {
    window: Vec<usize>,
    /// On each knot in sight.
    pulls: BTreeMap<usize, f64>,
}

impl View {
    fn of(field: &DistanceField, lattice: &Lattice, anchors: &[Vec<usize>], room: usize, budget: &Budget) -> Self {
        let points = &lattice.points;
        let around = |from: &[usize], metres: f64| {
            let is_near = |knot: usize| from.iter().any(|&at| distance(points[at], points[knot]) <= metres);
            lattice.flood(from, is_near, &mut vec![false; points.len()])
        };
        let rivals = || anchors.iter().enumerate().filter(|(other, _)| *other != room).flat_map(|(_, knots)| knots);
        let viewpoint = |&anchor: &usize| {
            let leeway = rivals().map(|&rival| VIEWPOINT_SHARE * distance(points[rival], points[anchor]));
            let near = around(&[anchor], leeway.fold(VIEWPOINT_METRES, f64::min)).into_iter();
            let in_sight = near.filter(|&knot| field.is_clear_between(points[anchor], points[knot], 0.0));
            points[in_sight.least_by(|knot| -field.clearance(points[knot]).min(VIEWPOINT_METRES)).unwrap_or(anchor)]
        };
        let eyes: Vec<Point> = anchors[room].iter().map(viewpoint).collect();
        let window = around(&anchors[room], WINDOW_METRES);
        let neck = NECK_METRES.min(NECK_SHARE * eyes.iter().map(|&eye| field.clearance(eye)).fold(0.0, f64::max));
        let is_wide = |knot: &usize| field.clearance(points[*knot]) >= neck;
        let is_eye = |knot: &usize| eyes.contains(&points[*knot]);
        let seeds: Vec<usize> = window.iter().copied().filter(is_eye).collect();
        let middle = lattice.flood(&seeds, |knot| is_wide(&knot), &mut vec![false; points.len()]);
        let body = lattice.grown(middle, neck, |_| true);
        let pull = |&knot: &usize| {
            let seeing = eyes.iter().filter(|&&eye| field.is_clear_between(eye, points[knot], 0.0));
            let metres = seeing.map(|&eye| distance(eye, points[knot])).least_by(|metres| metres)?;
            Some((knot, PULL * (1.0 / metres.max(CORE_METRES) - 1.0 / PULL_METRES).max(0.0)))
        };
        let paid = body.iter().take_while(|_| budget.spend(STEPS_A_SIGHT * eyes.len()));
        Self { pulls: paid.filter_map(pull).collect(), window }
    }
}

/// Each patch of unclaimed floor is a space of its own, or else goes to the rooms beside it.
fn settle_the_rest(lattice: &Lattice, rooms: &[Claimant], doorsteps: &[usize], owners: &mut [Option<Owner>]) {
    let claimed = owners.to_vec();
    let mut seen = vec![false; claimed.len()];
    let mut sizes = vec![0_usize; rooms.len()];
    for owner in &claimed {
        if let Some(Owner::Room(room)) = owner {
            sizes[*room] += 1;
        }
    }
    for seed in 0..claimed.len() {
        let patch = lattice.flood(&[seed], |knot| claimed[knot].is_none(), &mut seen);
        let edges = edges_of(lattice, &patch, &claimed);
        let (area, edge) = (patch.len() as f64 * lattice.knot_area(), edges.values().sum::<f64>());
        let doors = doorsteps.iter().filter(|knot| patch.contains(knot)).count();
        let is_a_strip = area < LEAST_DEPTH_METRES[doors.min(1)] * edge;
        let owner = match edges.into_keys().collect::<Vec<_>>()[..] {
            [] => (area >= LEAST_ANNEXE_SQUARE_METRES).then_some(Owner::Nobody),
            [room] => {
                let is_lesser = patch.len() < sizes[room];
                let has_a_door = doorsteps.iter().any(|&knot| claimed[knot] == Some(Owner::Room(room)));
                let is_its_far_end = has_a_door && edge >= WIDER_THAN_A_DOOR_METRES;
                let is_a_bay = rooms[room].outlines.is_empty()
                    && match doors {
                        0 => is_lesser || is_its_far_end && lattice.is_shaped_like_a_room(&patch),
                        1 => is_lesser && lattice.is_shaped_like_a_room(&patch),
                        _ => false,
                    };
                let is_its_own = is_a_strip || is_a_bay || area < LEAST_ANNEXE_SQUARE_METRES && doors < HALL_DOORS;
                Some(if is_its_own { Owner::Room(room) } else { Owner::Nobody })
            }
            _ => (area >= LEAST_HALL_SQUARE_METRES && !is_a_strip).then_some(Owner::Nobody),
        };
        patch.into_iter().for_each(|knot| owners[knot] = owner);
    }
}
