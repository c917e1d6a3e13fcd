//! Runs: what a traveller passes when they keep going along a corridor.

use super::fits::*;
use super::metered::Metered;
use super::state::{STRAIGHT_ON, Stance, State, leads_to_room};
use super::tolerances::BEHIND;
use crate::base::{Pose, angle_between, distance, wrap};
use crate::map::world::{SpotId, Way, World};

const MOST_CORNERS: u32 = 2;
const LONGEST_RUN_METRES: f64 = 400.0;
const MOST_SPOTS: usize = 2000;
/// A corner within this is the one that the traveller stands in.
const OWN_CORNER_METRES: f64 = 1.2;

/// One spot of a run.
#[derive(Clone, Copy, Debug)]
pub struct RunSpot {
    pub spot: SpotId,
    /// On the spot, facing as the traveller arrives.
    pub pose: Pose,
    /// Metres from the traveller.
    pub along: f64,
    /// Corners on the way here.
    pub corners: u32,
    pub onward: Option<Way>,
}

impl RunSpot {
    pub fn weight(&self) -> f64 {
        ROUND_A_CORNER.powi(self.corners as i32)
    }

    /// The angle of a way, from ahead.
    pub fn angle_of(&self, way: Way) -> f64 {
        wrap(way.heading - self.pose.heading)
    }

    pub fn is_corner_ahead(&self) -> bool {
        self.corner().is_some() && self.along > OWN_CORNER_METRES
    }

    /// The turn that the corridor itself makes here.
    pub fn corner(&self) -> Option<f64> {
        self.onward.map(|way| self.angle_of(way)).filter(|angle| angle.abs() >= STRAIGHT_ON)
    }
}

/// The run straight ahead. It holds at least the traveller's own spot.
pub fn run_ahead(world: &Metered, spot: SpotId, pose: Pose) -> Vec<RunSpot> {
    let topology = &world.topology;
    let (position, along) = (topology[spot].position, pose.to_local(topology[spot].position).x);
    let mut here = RunSpot { spot, pose: Pose::new(position, pose.heading), along, corners: 0, onward: None };
    let mut run: Vec<RunSpot> = Vec::new();
    loop {
        here.onward = way_on(world, &here);
        run.push(here);
        let is_paid = world.budget.spend(1 + topology.ways(here.spot).count());
        let Some(way) = here.onward.filter(|_| is_paid) else { return run };
        let next = match way.door {
            Some(_) => State::through(world, way).map_or(spot, |beyond| beyond.spot),
            None => way.to,
        };
        let corners = here.corners + u32::from(here.is_corner_ahead());
        if next == spot || corners > MOST_CORNERS || here.along > LONGEST_RUN_METRES || run.len() > MOST_SPOTS {
            return run;
        }
        let position = topology[next].position;
        let along = here.along + distance(here.pose.position, position);
        here = RunSpot { spot: next, pose: Pose::new(position, way.heading), along, corners, onward: None };
    }
}

/// Straight on, also through a door into more corridor; or else round a corner that leaves no choice.
fn way_on(world: &World, here: &RunSpot) -> Option<Way> {
    let turn = |way: &Way| here.angle_of(*way).abs();
    let is_open = |way: &Way| way.door.is_none() || turn(way) < STRAIGHT_ON && !leads_to_room(world, *way);
    let ways = || world.topology.ways(here.spot).filter(is_open);
    let straightest = ways().min_by(|a, b| turn(a).total_cmp(&turn(b)))?;
    let is_only_way = ways().filter(|way| turn(way) < BEHIND).count() == 1;
    (turn(&straightest) < STRAIGHT_ON || is_only_way).then_some(straightest)
}

/// The traveller turned into each corridor that they do not face yet, with how readily they would
/// do so unasked: `reluctance` where the way ahead is open, more readily where it is not.
pub fn unasked_turns(world: &Metered, state: &State, reluctance: f64) -> Vec<(State, f64)> {
    let ahead = run_ahead(world, state.spot, state.pose)[0].onward;
    let readiness = if ahead.is_some() { reluctance } else { reluctance.max(TURNING_UNASKED_WHEN_BLOCKED) };
    let is_corridor = |way: &Way| way.door.is_none() || !leads_to_room(world, *way) && way.door != state.door;
    let others =
        world.topology.ways(state.spot).filter(|way| is_corridor(way) && ahead.is_none_or(|ahead| ahead.to != way.to));
    let turned = |way: Way| {
        let is_back = angle_between(way.heading, state.pose.heading) > BEHIND;
        let fit =
            if is_back && state.stance != Stance::Starting { readiness * TURNING_BACK_UNASKED } else { readiness };
        (state.facing(way.heading), fit)
    };
    others.map(turned).collect()
}
