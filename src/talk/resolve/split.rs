//! Finds the one question whose answer best separates rival readings.

use super::read_back::coarse;
use super::reading::Reading;
use super::state::angle_to;
use crate::base::{Direction, Pose, distance, wrap};
use crate::map::Stop;
use crate::map::world::{LandmarkKind, SpotId, SpotKind, World};

/// A rival with less than this share of the best reading's score is not worth a question.
const WORTH_ASKING: f64 = 0.25;
/// Of the landmarks along each way, only so many of the last are tried for a question.
const MOST_LANDMARKS: usize = 100;
/// Goals are told apart by distance only if it differs by this much.
const TELLING_GAP_METRES: f64 = 2.0;
/// How easily a rider answers each kind of question, where one about an object is 1.
const EASE_BY_WAY: f64 = 0.97;
const EASE_BY_NAME: f64 = 0.95;
const EASE_BY_DOOR_OR_ROOM: f64 = 0.9;
const EASE_BY_DISTANCE: f64 = 0.5;

/// A question with two answers.
#[derive(Clone, Debug, PartialEq)]
pub struct Split {
    pub by: By,
    /// For each reading, the answer under which it holds: the first, the second or neither.
    pub answers: Vec<Option<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum By {
    /// The goals' own landmarks.
    Name([usize; 2]),
    /// Before this landmark, or after it.
    Landmark { landmark: usize, are_doors: bool },
    /// The ways that part, so many metres on, or just outside the room that the chair is in.
    Way { sides: [Direction; 2], metres: f64, is_outside: bool },
    /// The nearer or the farther.
    Distance([f64; 2]),
}

pub fn best_split(world: &World, from: Pose, readings: &[Reading]) -> Option<Split> {
    let [best, rival, ..] = readings else { return None };
    if rival.score < WORTH_ASKING * best.score || readings.iter().any(|reading| reading.stops.len() > 1) {
        return None;
    }
    let goals: Vec<&Stop> = readings.iter().map(Reading::goal).collect();
    let sights = goals[..2].iter().flat_map(|goal| {
        let along = || goal.spots.iter().flat_map(|&spot| world.layout.sights(spot));
        along().skip(along().count().saturating_sub(MOST_LANDMARKS))
    });
    let by_landmarks = sights.filter_map(|&landmark| by_landmark(world, &goals, landmark));
    let splits =
        by_landmarks.chain(by_name(world, &goals)).chain(by_way(world, from, &goals)).chain(by_distance(from, &goals));
    let merit = |split: &Split| {
        let mass = |answer: usize| -> f64 {
            let kept = readings.iter().zip(&split.answers).filter(|(_, own)| **own == Some(answer));
            kept.map(|(reading, _)| reading.score).sum()
        };
        let ease = match split.by {
            By::Landmark { landmark, .. } if world.landmarks[landmark].kind == LandmarkKind::Object => 1.0,
            By::Name(_) => EASE_BY_NAME,
            By::Way { .. } => EASE_BY_WAY,
            By::Landmark { .. } => EASE_BY_DOOR_OR_ROOM,
            By::Distance(_) => EASE_BY_DISTANCE,
        };
        ease * (mass(0) * mass(1)).sqrt()
    };
    let parts_the_best_two = |split: &Split| matches!(split.answers[..2], [Some(a), Some(b)] if a != b);
    splits.filter(parts_the_best_two).max_by(|a, b| merit(a).total_cmp(&merit(b)))
}

fn by_name(world: &World, goals: &[&Stop]) -> Option<Split> {
    let landmarks = [goals[0].landmark?, goals[1].landmark?];
    let name = |landmark: usize| &world.landmarks[landmark].names[0];
    let answer = |goal: &&Stop| landmarks.iter().position(|&landmark| goal.landmark.map(name) == Some(name(landmark)));
    Some(Split { by: By::Name(landmarks), answers: goals.iter().map(answer).collect() })
}

fn corridor_spots<'a>(world: &'a World, goal: &'a Stop) -> impl DoubleEndedIterator<Item = SpotId> + 'a {
    goal.spots.iter().copied().filter(|&spot| matches!(world.topology[spot].kind, SpotKind::Corridor(_)))
}

/// A goal lies after a landmark if its way passes it, and before it if the way to a later one passes the goal.
fn by_landmark(world: &World, goals: &[&Stop], landmark: usize) -> Option<Split> {
    let shows = |spot: &SpotId| world.layout.sights(*spot).contains(&landmark);
    let passes = |goal: &Stop| corridor_spots(world, goal).rev().skip(1).any(|spot| shows(&spot));
    let later = goals.iter().find(|goal| passes(goal))?;
    let lead_up: Vec<SpotId> = corridor_spots(world, later).take_while(|spot| !shows(spot)).collect();
    let answer = |goal: &&Stop| match corridor_spots(world, goal).next_back()? {
        _ if passes(goal) => Some(1),
        last => lead_up.contains(&last).then_some(0),
    };
    Some(Split {
        by: By::Landmark { landmark, are_doors: goals[..2].iter().all(|goal| goal.door.is_some()) },
        answers: goals.iter().map(answer).collect(),
    })
}

fn by_way(world: &World, from: Pose, goals: &[&Stop]) -> Option<Split> {
    let (first, second, topology) = (&goals[0].spots, &goals[1].spots, &world.topology);
    let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let (nexts, fork) = ([*first.get(shared)?, *second.get(shared)?], first[shared.checked_sub(1)?]);
    let heading_to = |spot: SpotId, next: SpotId| topology.ways(spot).find(|way| way.to == next).map(|way| way.heading);
    let arrival = if shared > 1 { heading_to(first[shared - 2], fork)? } else { from.heading };
    let side = |next: SpotId| match topology[fork].kind {
        SpotKind::Room(_) if shared == 1 => Some(coarse(angle_to(from, topology[next].position))),
        _ => Some(coarse(wrap(heading_to(fork, next)? - arrival))),
    };
    let sides = [side(nexts[0])?, side(nexts[1])?];
    let answer = |goal: &&Stop| {
        nexts.iter().position(|next| goal.spots.get(shared) == Some(next) && goal.spots[..shared] == first[..shared])
    };
    let metres = if shared > 1 {
        topology.length_of(&first[1..shared]) + distance(from.position, topology[first[1]].position)
    } else {
        0.0
    };
    // One door to a side against another farther on is no choice of sides.
    let is_a_choice = sides[0] != sides[1]
        && (!sides.contains(&Direction::FRONT)
            || nexts.iter().all(|&next| !matches!(topology[next].kind, SpotKind::Door(_))));
    is_a_choice.then(|| Split {
        by: By::Way { sides, metres, is_outside: shared == 3 && matches!(topology[first[0]].kind, SpotKind::Room(_)) },
        answers: goals.iter().map(answer).collect(),
    })
}

fn by_distance(from: Pose, goals: &[&Stop]) -> Option<Split> {
    let [first, second] = [goals[0], goals[1]].map(|goal| goal.metres_from(from).round());
    let metres = [first.min(second), first.max(second)];
    let answer = |goal: &&Stop| Some(usize::from(2.0 * goal.metres_from(from) > first + second));
    (metres[1] - metres[0] >= TELLING_GAP_METRES)
        .then(|| Split { by: By::Distance(metres), answers: goals.iter().map(answer).collect() })
}
