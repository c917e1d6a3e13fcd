//! Where the chair stops for a named room, or for a place with a parking pose.
//!
//! The floor is searched outward from where the chair comes, so a berth is one that it can reach, facing the way that
//! it arrives. Lengths are in metres, and costs in metres of driving.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::f64::consts::{PI, TAU};

use super::metered::Metered;
use super::state::{Stance, State, doors};
use super::tolerances::FITS_METRES;
use crate::base::{Chair, Occupancy, Point, Pose, Ranked, Vector, bearing, distance, unit};
use crate::map::world::{LandmarkKind, World};

const COMFORTABLE_CLEARANCE: f64 = 0.25;
const SPIN_MARGIN: f64 = 0.08;
/// Between the outline and the middle of a way in, so that a door can swing and people can pass.
const CLEAR_OF_A_DOOR: f64 = 0.9;

/// The chair is as good as at a room's point within this share of the open floor round it, but at least so near, and
/// never nearer to another room's point than it need be.
const AT_POINT_SHARE: f64 = 0.7;
const AT_POINT: f64 = 0.3;
const RIVAL_POINT_SHARE: f64 = 0.2;
/// A chair that stands this near to its berth, in the room, stays.
const AS_GOOD_AS_THERE: f64 = 1.0;

// For each metre of what they name, or for each radian of turning at the end.
const COST_OF_STOPPING_SHORT: f64 = 2.5;
const COST_OF_LOST_CLEARANCE: f64 = 10.0;
const COST_OF_LOST_SPIN_ROOM: f64 = 4.0;
const COST_OF_BLOCKING_A_DOOR: f64 = 4.0;
const COST_OF_TURNING: f64 = 2.0;
/// These are whole costs.
const COST_OF_A_CORNER_OUTSIDE: f64 = 1.5;
const COST_OF_UNSEEN_FLOOR: f64 = 0.5;
const COST_OF_NO_WAY_OUT: f64 = 20.0;
/// A step with less than this to spare on each side counts so many times.
const SQUEEZE: f64 = 0.08;
const SQUEEZE_FACTOR: f64 = 4.0;

/// The search's steps, and so many of them from one berth that is tried to the next.
const STEP: f64 = 0.05;
const STEPS_BETWEEN_BERTHS: i32 = 2;
/// In a large hall the search begins this far from the point.
const LONGEST_APPROACH: f64 = 8.0;
/// No berth lies farther from the point.
const FARTHEST: f64 = 6.0;
const TURNS: [f64; 10] = [0.0, 0.25, -0.25, 0.5, -0.5, 1.0, -1.0, 1.6, -1.6, PI];
/// The last straight of the way is sought so many steps at a time, and so many times.
const STEPS_A_LOOK_BACK: usize = 8;
const LOOKS_BACK: usize = 12;

/// Round a parking pose that does not fit: rings and their probes, and the turns with what a radian counts for.
const RINGS: u32 = 30;
const PROBES_A_RING: u32 = 16;
const NUDGES: [f64; 7] = [0.0, 0.15, -0.15, 0.4, -0.4, 1.57, -1.57];
const METRES_A_RADIAN: f64 = 0.6;

/// The pose nearest to a carer's wish in which the chair fits, on the same side of any wall.
pub fn nearest_fit(world: &Metered, chair: &Chair, wish: Pose) -> Option<Pose> {
    let region = world.region_at(wish.position);
    let around = |ring: u32| {
        let way = move |probe: u32| unit(wish.heading + f64::from(probe) * TAU / f64::from(PROBES_A_RING));
        (0..if ring == 0 { 1 } else { PROBES_A_RING }).map(move |probe| way(probe) * f64::from(ring) * STEP)
    };
    let nudged = |shift: Vector| {
        NUDGES.map(|turn| {
            (Pose::new(wish.position + shift, wish.heading + turn), shift.norm() + METRES_A_RADIAN * turn.abs())
        })
    };
    let mut poses: Vec<(Pose, f64)> = (0..=RINGS).flat_map(around).flat_map(nudged).collect();
    poses.sort_by(|a, b| a.1.total_cmp(&b.1));
    poses.into_iter().map(|(pose, _)| pose).find(|&pose| {
        region.is_none_or(|region| world.region_at(pose.position) == Some(region))
            && world.outline_clearance(chair, pose, COMFORTABLE_CLEARANCE) >= FITS_METRES
    })
}

/// None if the chair fits nowhere in the room.
pub fn berth(world: &Metered, chair: &Chair, state: &State, room: usize, approach: Point) -> Option<Pose> {
    let point = world.floors[room]?;
    let is_in_it = state.stance == Stance::Starting && world.is_at(room, state.pose.position);
    let has_sure_bounds = !world.landmarks[room].outline.is_empty()
        || state.is_in_room(world) && doors(world, state.spot).all(|way| world.is_doorway(way));
    if is_in_it && has_sure_bounds {
        return Some(state.pose);
    }
    let ways_in = doors(world, state.spot).map(|way| world.topology[way.to].position).collect();
    let search = Search { world, chair, room, point, leeway: leeway(world, room, point), ways_in };
    let toward = Pose::new(point, bearing(point, approach)).advanced(LONGEST_APPROACH).position;
    let is_far =
        distance(point, approach) > LONGEST_APPROACH && world.field.is_clear_between(point, toward, chair.half_width);
    // Where there is no way in, it is for the planner to say where it is too narrow.
    let found = search.from(if is_far { toward } else { approach }).or_else(|| search.from(point));
    let stays = is_in_it && found.is_none_or(|found| distance(found.position, state.pose.position) < AS_GOOD_AS_THERE);
    if stays { Some(state.pose) } else { found }
}

fn leeway(world: &World, room: usize, point: Point) -> f64 {
    let rivals = world.landmarks.iter().filter(|other| other.kind == LandmarkKind::Room);
    let rivals = rivals.filter(|other| !other.is_namesake_of(&world.landmarks[room]));
    let limits = rivals.map(|rival| RIVAL_POINT_SHARE * distance(rival.position, point));
    limits.fold(AT_POINT_SHARE * world.field.clearance(point), f64::min).max(AT_POINT)
}

struct Search<'a> {
    world: &'a Metered<'a>,
    chair: &'a Chair,
    room: usize,
    point: Point,
    leeway: f64,
    ways_in: Vec<Point>,
}

/// Steps east and north of the start.
type Node = [i32; 2];

impl Search<'_> {
    fn shortfall(&self, at: Point) -> f64 {
        (distance(at, self.point) - self.leeway).max(0.0)
    }

    /// A* toward the room's point, until no floor that is left can beat the best berth.
    fn from(&self, start: Point) -> Option<Pose> {
        let field = &self.world.field;
        let position = |[east, north]: Node| start + Vector::new(east.into(), north.into()) * STEP;
        // The cost of getting to each node, and the node before it.
        let mut reached: HashMap<Node, (f64, Option<Node>)> = HashMap::from([([0, 0], (0.0, None))]);
        let mut open = BinaryHeap::from([Reverse((0_u64, [0, 0]))]);
        let mut best: Option<(Pose, f64)> = None;
        while let Some(Reverse((key, node))) = open.pop().filter(|_| self.world.budget.spend(2)) {
            let (here, (driven, _)) = (position(node), reached[&node]);
            let least = best.map_or(f64::MAX, |(_, cost)| cost);
            if f64::from_bits(key) >= least {
                break;
            } else if f64::from_bits(key) > driven + self.shortfall(here) {
                continue;
            }
            let cost = driven + COST_OF_STOPPING_SHORT * self.shortfall(here);
            if node.iter().all(|steps| steps % STEPS_BETWEEN_BERTHS == 0) && cost < least && self.may_stand_at(here) {
                let way_back = std::iter::successors(Some(node), |node| reached[node].1).map(position);
                let found = self.best_heading(Pose::new(here, self.arrival(here, way_back)), least - cost);
                best = found.map(|(pose, own)| (pose, cost + own)).or(best);
            }
            // From a start that is too tight, only toward more room.
            let needed = self.chair.half_width.min(field.clearance(here));
            for [east, north] in [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]] {
                let next = [node[0] + east, node[1] + north];
                let (there, clearance) = (position(next), field.clearance(position(next)));
                let factor = if clearance < self.chair.half_width + SQUEEZE { SQUEEZE_FACTOR } else { 1.0 };
                let driven = driven + factor * distance(here, there);
                let is_open = clearance >= self.chair.half_width || clearance > needed;
                let is_on_the_way = distance(there, self.point) < distance(start, self.point) + FARTHEST;
                if is_open && is_on_the_way && reached.get(&next).is_none_or(|&(before, _)| driven < before - 1e-9) {
                    reached.insert(next, (driven, Some(node)));
                    open.push(Reverse(((driven + self.shortfall(there)).to_bits(), next)));
                }
            }
        }
        best.map(|(pose, _)| pose)
    }

    fn may_stand_at(&self, at: Point) -> bool {
        distance(at, self.point) < FARTHEST && self.world.is_at(self.room, at)
    }

    /// The heading of the last straight of a way.
    fn arrival(&self, at: Point, way_back: impl Iterator<Item = Point>) -> f64 {
        let mut looks = way_back.step_by(STEPS_A_LOOK_BACK).skip(1).take(LOOKS_BACK);
        let is_straight = |from: &Point| self.world.field.is_clear_between(*from, at, self.chair.half_width);
        let first = looks.next();
        self.world.budget.spend(LOOKS_BACK);
        looks.take_while(is_straight).last().or(first).map_or_else(|| bearing(at, self.point), |from| bearing(from, at))
    }

    /// The best berth on a spot with its cost, if that is under `limit`.
    fn best_heading(&self, arrival: Pose, limit: f64) -> Option<(Pose, f64)> {
        let (world, chair, grid) = (self.world, self.chair, self.world.field.grid());
        let spin_shortfall = (chair.spin_radius() + SPIN_MARGIN - world.field.clearance(arrival.position)).max(0.0);
        let nearest = grid.cell_at(arrival.position).and_then(|cell| grid.cell_at(world.field.obstacle_of(cell)));
        let is_by_unseen = nearest.is_some_and(|cell| grid.cells()[cell] == Occupancy::Unknown);
        let cramped =
            f64::from(is_by_unseen) * COST_OF_UNSEEN_FLOOR + f64::from(!chair.can_reverse) * COST_OF_NO_WAY_OUT;
        let of_the_spot = COST_OF_LOST_SPIN_ROOM * spin_shortfall + if spin_shortfall > 0.0 { cramped } else { 0.0 };
        let tried = |turn: f64| {
            let (pose, cost) = (arrival.turned(turn), of_the_spot + COST_OF_TURNING * turn.abs());
            let clearance = (cost < limit).then(|| world.outline_clearance(chair, pose, COMFORTABLE_CLEARANCE))?;
            let outside = chair.corners().into_iter().filter(|&corner| !world.is_at(self.room, pose.to_world(corner)));
            let in_the_way = self.ways_in.iter().map(|&door| CLEAR_OF_A_DOOR - chair.gap(pose.to_local(door)));
            let cost = cost
                + COST_OF_LOST_CLEARANCE * (COMFORTABLE_CLEARANCE - clearance)
                + COST_OF_A_CORNER_OUTSIDE * outside.count() as f64
                + COST_OF_BLOCKING_A_DOOR * in_the_way.fold(0.0, f64::max);
            (clearance >= FITS_METRES && cost < limit).then_some((pose, cost))
        };
        TURNS.into_iter().filter_map(tried).least_by(|(_, cost)| cost)
    }
}
