//! Runs: what a traveller passes when they keep going along a corridor.

use super::metered::Metered;
use super::state::{STRAIGHT_ON, Stance, State, leads_to_room};
use crate::base::{Pose, angle_between, distance, wrap};
use crate::map::world::{SpotId, Way, World};

/// A description seldom runs on round a corner without saying so.
const ROUND_A_CORNER: f64 = 0.2;
const MOST_CORNERS: u32 = 2;
const LONGEST_RUN: f64 = 400.0;
const MOST_STATIONS: usize = 2000;

#[derive(Clone, Copy, Debug)]
pub struct Equipment {
    pub spot: SpotId,
    /// On the spot, facing as the traveller arrives.
    pub pose: Pose,
    /// Metres from the traveller.
    pub along: f64,
    /// Corners on the way here.
    pub corners: u32,
    pub onward: Option<Way>,
}

impl Equipment {
    pub fn weight(&self) -> f64 {
        ROUND_A_CORNER.powi(self.corners as i32)
    }

    /// The angle of a way, from ahead.
    pub fn angle_of(&self, way: Way) -> f64 {
        wrap(way.heading - self.pose.heading)
    }

    /// The turn that the corridor itself makes here.
    pub fn corner(&self) -> Option<f64> {
        self.onward.map(|way| self.angle_of(way)).filter(|angle| angle.abs() >= STRAIGHT_ON)
    }
}

/// The run straight ahead. It holds at least the traveller's own spot.
pub fn run_ahead(world: &Metered, spot: SpotId, pose: Pose) -> Vec<Equipment> {
    let topology = &world.topology;
    let mut equipment = Equipment {
        spot,
        pose: Pose::new(topology[spot].position, pose.heading),
        along: pose.to_local(topology[spot].position).x,
        corners: 0,
        onward: None,
    };
    let mut run: Vec<Equipment> = Vec::new();
    loop {
        equipment.onward = way_on(world, &equipment);
        run.push(equipment);
        let is_paid = world.budget.spend(1 + topology.ways(equipment.spot).count());
        let Some(way) = equipment.onward.filter(|_| is_paid) else { return run };
        let next = match way.door {
            Some(_) => State::through(world, way).map_or(spot, |beyond| beyond.spot),
            None => way.to,
        };
        let corners = equipment.corners + u32::from(equipment.corner().is_some() && equipment.along > 1.2);
        if next == spot || corners > MOST_CORNERS || equipment.along > LONGEST_RUN || run.len() > MOST_STATIONS {
            return run;
        }
        let position = topology[next].position;
        let along = equipment.along + distance(equipment.pose.position, position);
        equipment = Equipment { spot: next, pose: Pose::new(position, way.heading), along, corners, onward: None };
    }
}

/// Straight on, also through a door into more corridor; or else round a corner that leaves no choice.
fn way_on(world: &World, equipment: &Equipment) -> Option<Way> {
    let turn = |way: &Way| equipment.angle_of(*way).abs();
    let ways = || {
        world
            .topology
            .ways(equipment.spot)
            .filter(|way| way.door.is_none() || turn(way) < STRAIGHT_ON && !leads_to_room(world, *way))
    };
    let straightest = ways().min_by(|a, b| turn(a).total_cmp(&turn(b)))?;
    let is_only_way = ways().filter(|way| turn(way) < 2.6).count() == 1;
    (turn(&straightest) < STRAIGHT_ON || is_only_way).then_some(straightest)
}

/// The traveller turned into each corridor that they do not face yet, with how readily they would
/// do so unasked: `reluctance` where the way ahead is open, more readily where it is not.
pub fn unasked_turns(world: &Metered, state: &State, reluctance: f64) -> Vec<(State, f64)> {
    let ahead = run_ahead(world, state.spot, state.pose)[0].onward;
    let readiness = if ahead.is_some() { reluctance } else { reluctance.max(0.6) };
    let is_corridor = |way: &Way| way.door.is_none() || !leads_to_room(world, *way) && way.door != state.door;
    let others =
        world.topology.ways(state.spot).filter(|way| is_corridor(way) && ahead.is_none_or(|ahead| ahead.to != way.to));
    let turned = |way: Way| {
        let is_back = angle_between(way.heading, state.pose.heading) > 2.4;
        (
            state.facing(way.heading),
            if is_back && state.stance != Stance::Starting { readiness * 0.3 } else { readiness },
        )
    };
    others.map(turned).collect()
}
