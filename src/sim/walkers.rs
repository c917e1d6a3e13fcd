//! Made-up people who walk from place to place in a building, and now and then stand still.

use fastrand::Rng;

use super::crowd::{PERSON_RADIUS, position_on};
use crate::base::{Point, Pose, Vector, bearing, distance};
use crate::map::world::{PlaceId, World, shortest_way};

/// Seconds from one position to the next.
const STRIDE: f64 = 0.2;
/// A speed in metres a second, and a rest in seconds, are each drawn from the least to so much more.
const LEAST_SPEED: f64 = 0.6;
const SPEED_SPREAD: f64 = 0.8;
const LEAST_REST: f64 = 1.0;
const REST_SPREAD: f64 = 14.0;
const MOST_METRES_ASIDE: f64 = 0.7;
/// Keeps the times of two positions on one spot apart.
const LEAST_SECONDS_A_STEP: f64 = 1e-3;
/// Strides either side of a position that it is averaged over.
const SMOOTHING: i32 = 3;

pub fn random_place(world: &World, random: &mut Rng) -> PlaceId {
    PlaceId::new(random.usize(..world.graph.node_count()))
}

/// One person's times and positions, from `since` until at least `until`.
pub fn walk(world: &World, since: f64, until: f64, random: &mut Rng) -> Vec<(f64, Point)> {
    let mut place = random_place(world, random);
    let (speed, keeps_left) = (LEAST_SPEED + SPEED_SPREAD * random.f64(), random.f64() - 0.5);
    let mut walk = vec![(since, world.graph[place].position)];
    while walk[walk.len() - 1].0 < until {
        let way = shortest_way(&world.graph, place, random_place(world, random), 2.0 * PERSON_RADIUS, |_, _| true)
            .unwrap_or_default();
        let line: Vec<Point> = way.iter().map(|&place| world.graph[place].position).collect();
        // People round corners off, and keep to one side where there is room.
        for three in line.windows(3) {
            let middle = Point::from((three[0].coords + three[1].coords * 2.0 + three[2].coords) / 4.0);
            let room = (world.field.clearance(middle) - 2.0 * PERSON_RADIUS).clamp(0.0, MOST_METRES_ASIDE);
            let next =
                Pose::new(middle, bearing(three[0], three[2])).to_world(Point::new(0.0, 2.0 * keeps_left * room));
            let (time, last) = walk[walk.len() - 1];
            walk.push((time + distance(last, next) / speed + LEAST_SECONDS_A_STEP, next));
        }
        let (time, last) = walk[walk.len() - 1];
        walk.push((time + LEAST_REST + REST_SPREAD * random.f64(), last));
        place = way.last().copied().unwrap_or(place);
    }
    smoothed(&walk)
}

/// Nobody sets off, stops or turns at once: each position is the mean over the time round it.
fn smoothed(walk: &[(f64, Point)]) -> Vec<(f64, Point)> {
    let (since, until) = (walk[0].0, walk[walk.len() - 1].0);
    let mean_at = |time: f64| {
        let times = (-SMOOTHING..=SMOOTHING).map(|step| (time + f64::from(step) * STRIDE).clamp(since, until));
        let around = times.filter_map(|time| position_on(walk, time));
        (time, Point::from(around.map(|point| point.coords / f64::from(2 * SMOOTHING + 1)).sum::<Vector>()))
    };
    (0..=((until - since) / STRIDE) as u32).map(|step| mean_at(since + f64::from(step) * STRIDE)).collect()
}

/// Someone who walks to and fro for ever, and turns back rather than walk into the chair.
pub struct Stroller {
    walk: Vec<(f64, Point)>,
    /// Where on the walk they are, and 1 or -1 for which way they take it.
    clock: f64,
    way: f64,
}

impl Stroller {
    const SECONDS: f64 = 300.0;
    const METRES_FROM_CHAIR: f64 = 1.1;

    pub fn new(world: &World, random: &mut Rng) -> Self {
        Self { walk: walk(world, 0.0, Self::SECONDS + 1.0, random), clock: random.f64() * Self::SECONDS, way: 1.0 }
    }

    /// Their position so many seconds later.
    pub fn step(&mut self, seconds: f64, chair: Point) -> Option<Point> {
        let (here, next) =
            (position_on(&self.walk, self.clock)?, position_on(&self.walk, self.clock + self.way * seconds));
        let is_free = |next: &Point| distance(*next, chair) >= Self::METRES_FROM_CHAIR.min(distance(here, chair));
        match next.filter(is_free) {
            Some(_) => self.clock += self.way * seconds,
            None => self.way = -self.way,
        }
        position_on(&self.walk, self.clock)
    }
}
