//! What the soak does to the chair: it moves the furniture between trips, and makes a device fail on some of them.

use fastrand::Rng;
use strum::VariantArray;

use crate::base::{CYCLE, Point, Vector, distance};
use crate::map::world::World;
use crate::sim::{Disc, Fault, Simulator, random_place};

/// Places of the route graph for each piece of furniture, and the most pieces.
const PLACES_EACH: usize = 100;
const MOST_PIECES: usize = 30;
/// Metres from a piece to a wall, at most, and to the chair and its goal, at least.
const BY_THE_WALL: f64 = 0.5;
const ELSEWHERE: f64 = 2.0;
/// A piece's least radius in metres, and how much more it may be.
const LEAST_RADIUS: f64 = 0.1;
const MORE_RADIUS: f64 = 0.15;
/// One trip in so many has a fault. It is due within so many seconds, strikes above so many metres a second, and lasts.
const TRIPS_EACH_FAULT: u32 = 8;
const DUE_WITHIN: f64 = 20.0;
const UNDER_WAY: f64 = 0.2;
const FAULT_SECONDS: f64 = 3.0;
/// Seconds for which a chair with a fault may still be told to move.
const TO_HALT: f64 = 1.5;

/// Bins and stools along the walls. They may well narrow a door.
pub fn furniture(world: &World, clear_of: [Point; 2], random: &mut Rng) -> Vec<Disc> {
    let piece = |_| {
        let near = world.graph[random_place(world, random)].position;
        let wall = world.walls().obstacle_of(world.walls().grid().cell_at(near)?);
        let (radius, out): (f64, Vector) =
            (LEAST_RADIUS + MORE_RADIUS * random.f64(), (near - wall).try_normalize(1e-6)?);
        let middle = wall + out * (radius + BY_THE_WALL * random.f64());
        clear_of.iter().all(|&point| distance(point, middle) > ELSEWHERE).then_some(Disc {
            middle,
            radius,
            is_dark: false,
        })
    };
    (0..(world.graph.node_count() / PLACES_EACH).clamp(1, MOST_PIECES)).filter_map(piece).collect()
}

pub struct Failure {
    pub fault: Fault,
    due: f64,
    pub began: Option<f64>,
    /// Seconds for which the chair has been told to move since.
    driven: f64,
}

impl Failure {
    pub fn perhaps(now: f64, random: &mut Rng) -> Option<Self> {
        let (fault, due) = (Fault::VARIANTS[random.usize(..Fault::VARIANTS.len())], now + DUE_WITHIN * random.f64());
        (random.u32(..TRIPS_EACH_FAULT) == 0).then_some(Self { fault, due, began: None, driven: 0.0 })
    }

    /// Once a cycle. It strikes a chair that is under way.
    pub fn strike(&mut self, simulator: &mut Simulator, now: f64) {
        self.began =
            self.began.or((now >= self.due && simulator.true_twist().forward.abs() > UNDER_WAY).then_some(now));
        simulator.fault = self.began.filter(|began| now - began < FAULT_SECONDS).map(|_| self.fault);
        self.driven += CYCLE * f64::from(simulator.fault.is_some() && !simulator.told().is_still());
    }

    pub fn was_driven_on(&self) -> bool {
        self.driven > TO_HALT
    }
}
