//! Ranks the goals that fit a coarse route description, from a pose, on the route graph.
//!
//! Invariant: a near tie comes back as low confidence, never as a guess. Knows no words, and reads
//! no clock, file or device, so equal inputs give an equal ranking.

mod counting;
mod describe;
mod fuzzy;
mod linked;
mod named;
mod parking;
mod rooms;
mod run;
mod search;
mod sighting;
mod state;
mod travel;
mod turns;

pub use describe::describe;
pub use fuzzy::direction_fit;

use search::{Search, Trail};
use state::{Rest, State};

use crate::chair::Chair;
use crate::geometry::{Point, Pose, distance};
use crate::language::{Action, Crd, Step, Travel};
use crate::world::{DoorId, LandmarkKind, SpotId, SpotKind, World};

/// The weight of "the rider meant something that no reading covers".
const SOMETHING_ELSE: f64 = 0.1;
/// Stops nearer together than this are the same to a rider.
const SAME_PLACE: f64 = 1.5;
const MOST_READINGS: usize = 5;

/// A place where the chair comes to rest, and how it gets there.
#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    pub pose: Pose,
    /// Points to pass on the way, so that the chair takes the route that was described.
    pub via: Vec<Point>,
    pub reversing: bool,
    /// The landmark that the chair will be in or at.
    pub landmark: Option<usize>,
    /// Whether the rider gave it by distances and angles rather than by places.
    pub is_measured: bool,
    spots: Vec<SpotId>,
    door: Option<DoorId>,
}

#[derive(Clone, Debug)]
pub struct Reading {
    /// Never empty.
    pub stops: Vec<Stop>,
    /// How well it fits the description, up to 1.
    pub score: f64,
}

impl Reading {
    pub fn goal(&self) -> &Stop {
        &self.stops[self.stops.len() - 1]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The chair is not on the route graph.
    Lost,
    /// No reading got through this step.
    NoSuch(Box<Step>),
    NoSpace,
}

/// Never empty; the best reading comes first.
#[derive(Clone, Debug)]
pub struct Ranking(pub Vec<Reading>);

impl Ranking {
    /// How likely the best reading is the one meant.
    pub fn confidence(&self) -> f64 {
        self.0[0].score / (self.0.iter().map(|reading| reading.score).sum::<f64>() + SOMETHING_ELSE)
    }
}

pub fn resolve(world: &World, chair: &Chair, from: Pose, crd: &Crd) -> Result<Ranking, Failure> {
    let start = State::start(world, from).ok_or(Failure::Lost)?;
    let steps = crd.steps();
    let search = Search::run(world, chair, start, &steps, true);
    if let Some(stuck) = search.progress.iter().position(|&score| score == 0.0) {
        return Err(Failure::NoSuch(Box::new(steps[stuck].clone())));
    }
    let mut kept: Vec<&Trail> = Vec::new();
    for trail in &search.trails {
        if kept.len() < MOST_READINGS && !kept.iter().any(|other| stops_alike(world, &steps, trail, other)) {
            kept.push(trail);
        }
    }
    let mut readings = kept.into_iter().map(|trail| reading(world, chair, start, &steps, trail));
    // If the chair does not fit where it was sent, a lesser reading is no stand-in.
    let best = readings.next().flatten().ok_or(Failure::NoSpace)?;
    Ok(Ranking([best].into_iter().chain(readings.flatten()).collect()))
}

fn stops_alike(world: &World, steps: &[Step], a: &Trail, b: &Trail) -> bool {
    let resting = |state: &State| if let Rest::Near(pose) = state.rest { pose.position } else { state.pose.position };
    let is_alike = |a: &State, b: &State| match (a.is_in_room(world), b.is_in_room(world)) {
        (true, true) => a.spot == b.spot,
        (false, false) => distance(resting(a), resting(b)) < SAME_PLACE,
        _ => false,
    };
    (0..steps.len()).filter(|&at| steps[at] == Step::Act(Action::Stop)).all(|at| is_alike(&a.states[at], &b.states[at]))
}

fn reading(world: &World, chair: &Chair, start: State, steps: &[Step], trail: &Trail) -> Option<Reading> {
    let is_measured = |step: Option<&Step>| {
        matches!(step, Some(Step::Travel(Travel::Metres(_) | Travel::Seconds(_) | Travel::Closer)))
    };
    let mut stops: Vec<Stop> = Vec::new();
    let mut spots = vec![start.spot];
    for (at, state) in trail.states.iter().enumerate() {
        spots.push(state.spot);
        // Measured moves are driven one by one, as they were said.
        let ends_a_move = state.is_exact() && is_measured(steps.get(at))
            || is_measured(steps.get(at + 1)) && trail.states[at + 1].is_exact();
        if steps[at] != Step::Act(Action::Stop) && !ends_a_move {
            continue;
        }
        let pose = parking::park(world, chair, state)?;
        if stops.last().is_some_and(|last| last.pose == pose) {
            continue;
        }
        let way = joined(world, &spots);
        let is_on_the_way =
            |spot: &&SpotId| !matches!(world.topology[**spot].kind, SpotKind::Room(_)) && !state.is_exact();
        let landmark = match state.rest {
            Rest::Facing(landmark) => Some(landmark),
            Rest::Near(_) => world.landmark_at(state.spot, LandmarkKind::Room),
            Rest::Exactly { .. } => None,
        };
        stops.push(Stop {
            pose,
            via: way[1..].iter().filter(is_on_the_way).map(|&spot| world.topology[spot].position).collect(),
            reversing: state.rest == Rest::Exactly { reversing: true } && is_measured(steps.get(at)),
            landmark,
            is_measured: state.is_exact(),
            spots: way,
            door: state.door,
        });
        spots = vec![state.spot];
    }
    Some(Reading { stops, score: trail.score })
}

/// Every spot on the way through `waypoints`, without going anywhere only to come back.
fn joined(world: &World, waypoints: &[SpotId]) -> Vec<SpotId> {
    let mut way = vec![waypoints[0]];
    for pair in waypoints.windows(2) {
        for spot in world.topology.shortest_way(pair[0], pair[1]).into_iter().flat_map(|(_, way)| way).skip(1) {
            if way.len() >= 2 && way[way.len() - 2] == spot {
                way.pop();
            } else {
                way.push(spot);
            }
        }
    }
    way
}

impl Stop {
    pub fn at(pose: Pose) -> Self {
        Self {
            pose,
            via: Vec::new(),
            reversing: false,
            landmark: None,
            is_measured: true,
            spots: Vec::new(),
            door: None,
        }
    }

    /// About how far the chair will drive.
    pub fn metres_from(&self, from: Pose) -> f64 {
        let points = || [from.position].into_iter().chain(self.via.iter().copied()).chain([self.pose.position]);
        points().zip(points().skip(1)).map(|(a, b)| distance(a, b)).sum()
    }
}

#[cfg(test)]
mod tests;
