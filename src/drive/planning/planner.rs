//! Chooses the quickest chain of curves through some of the guide's waypoints.

use super::curve_search::best_curve;
use super::guide_line::{Waypoint, waypoints};
use super::leg::{Effort, Leg};
use super::moves::{Link, Move};
use super::path::{Stretch, stretches};
use super::shunting::{Arrival, grains, shunt};
use super::space::{NO_MOVE_METRES, STANDSTILL_COST, Space};
use crate::base::{Budget, Chair, DistanceField, Occupancy, Pose, bearing, distance};
use crate::map::world::World;

/// Metres of clearance. A tight path is tried only where there is no comfortable one.
const MARGINS: [f64; 2] = [0.07, LEAST_MARGIN];
pub const LEAST_MARGIN: f64 = 0.035;
/// Where the outline has so many metres to spare, there is a way.
pub const LEAST_SPARE: f64 = 0.03;
/// How far round the outline to look, to learn only whether it touches anything.
pub const CONTACT_SEARCH_METRES: f64 = 0.1;
/// Metres: how much of the guide line one curve may stand in for, and the longest leg that is simply backed along.
const LONGEST_CURVE: f64 = 7.5;
const LONGEST_BACKING: f64 = 2.0;
/// Seconds. Each joint is a jump in curvature, so fewer and longer curves are smoother.
const JOINT_COST: f64 = 0.15;
/// So many handles are tried for a curve that goes with a turn on the spot.
const HANDLES_WITH_A_SPIN: usize = 4;
/// In cells from the outline: a thing that the chair all but touches, and floor that lies under it.
const TOUCHING_CELLS: f64 = 1.3;
const UNDERFOOT_CELLS: f64 = 0.75;
/// A thing lessens the clearance for the chair's length and so many metres more.
const THING_REACH: f64 = 0.7;
/// Metres aside: of a goal that is straight ahead, with a share of its distance; and of one that a line ends on.
const STRAIGHT_ASIDE: f64 = 0.03;
const STRAIGHT_ASIDE_SHARE: f64 = 0.02;
const ON_GOAL_ASIDE: f64 = 0.05;

pub fn plan(world: &World, chair: &Chair, from: Pose, leg: &Leg, effort: Effort) -> Option<Vec<Stretch>> {
    // What the chair all but touches must not keep it from backing away; the safety layer still minds it.
    let touching = world.field.grid().resolution() * TOUCHING_CELLS;
    let things = leg.things.iter().copied().filter(|&thing| chair.gap(from.to_local(thing)) > touching);
    let reach = chair.nose + chair.tail + THING_REACH;
    let with_things = (!leg.things.is_empty()).then(|| world.field.with_obstacles(things, reach));
    let field = with_things.as_ref().unwrap_or(&world.field);
    let cleared =
        (field.outline_clearance(chair, from, CONTACT_SEARCH_METRES) <= 0.0).then(|| cleared_under(field, chair, from));
    let field = cleared.as_ref().unwrap_or(field);
    let budget = &Budget::of(0);
    let space = Space { field, zones: &world.zones, chair, margin: 0.0, ends: [(from, 0.0); 2], budget };
    let ends = [from, leg.goal].map(|pose| (pose, space.clearance(pose)));
    if ends.iter().any(|&(_, clearance)| clearance <= 0.0) {
        return None;
    }
    MARGINS.into_iter().find_map(|margin| {
        let budget = &effort.budget(distance(from.position, leg.goal.position));
        let space = Space { margin, ends, budget, ..space };
        let moves = as_told(&space, from, leg).or_else(|| {
            let waypoints = waypoints(world, &space, from, leg)?;
            chain(&Space { budget: &effort.budget(waypoints.last()?.along), ..space }, &waypoints, effort)
        })?;
        Some(stretches(&space, &moves))
    })
}

/// Where the chair stands there is room, whatever the cells say, or it could never leave a wall that it is close to.
fn cleared_under(field: &DistanceField, chair: &Chair, pose: Pose) -> DistanceField {
    let mut grid = field.grid().clone();
    for cell in grid.cells_around(pose.position, chair.spin_radius() + grid.resolution()) {
        if chair.gap(pose.to_local(grid.centre(cell))) < UNDERFOOT_CELLS * grid.resolution() {
            grid.paint(cell, Occupancy::Free);
        }
    }
    DistanceField::new(grid)
}

/// A turn on the spot or a straight move is driven as just that.
fn as_told(space: &Space, from: Pose, leg: &Leg) -> Option<Vec<Move>> {
    let goal = from.to_local(leg.goal.position);
    let is_in_line = goal.y.abs() < STRAIGHT_ASIDE + STRAIGHT_ASIDE_SHARE * goal.x.abs();
    let is_straight = is_in_line && (goal.x > -NO_MOVE_METRES || leg.reversing) && leg.via.is_empty();
    let line = Move::Arc { from, metres: goal.x, curvature: 0.0 };
    let (spin, _) = is_straight.then(|| space.spin(from.advanced(goal.x), leg.goal.heading, f64::MAX)).flatten()?;
    if goal.x.abs() < NO_MOVE_METRES {
        return Some(spin);
    }
    // A long line that ends off the goal is left to the curves.
    let ends_on_goal = goal.y.abs() < ON_GOAL_ASIDE || leg.reversing;
    space.cost(&line, f64::MAX).filter(|_| ends_on_goal).map(|_| [line].into_iter().chain(spin).collect())
}

fn chain(space: &Space, waypoints: &[Waypoint], effort: Effort) -> Option<Vec<Move>> {
    let last = waypoints.len() - 1;
    let mut arrivals: Vec<Option<Arrival>> = vec![None; waypoints.len()];
    arrivals[0] = Some(Arrival { from: 0, moves: Vec::new(), cost: 0.0 });
    let mut settled = 0;
    while settled < last {
        for to in settled + 1..=last {
            arrivals[to] = best_arrival(space, waypoints, &arrivals, to);
        }
        settled = arrivals.iter().rposition(Option::is_some)?;
        if settled < last {
            let mut grains = grains(effort).iter();
            let (to, arrival) = grains.find_map(|grain| shunt(space, waypoints, &arrivals, settled, grain))?;
            (arrivals[to], settled) = (Some(arrival), to);
        }
    }
    let mut links = Vec::new();
    let mut at = last;
    while at > 0 {
        let arrival = arrivals[at].take()?;
        at = arrival.from;
        links.push(arrival.moves);
    }
    Some(links.into_iter().rev().flatten().collect())
}

fn best_arrival(space: &Space, waypoints: &[Waypoint], arrivals: &[Option<Arrival>], to: usize) -> Option<Arrival> {
    let mut best: Option<Arrival> = None;
    let is_in_reach = |&from: &usize| waypoints[to].along - waypoints[from].along <= LONGEST_CURVE || from + 1 == to;
    for from in (0..to).rev().take_while(is_in_reach) {
        let Some(so_far) = arrivals[from].as_ref().map(|arrival| arrival.cost + JOINT_COST) else { continue };
        let bound = best.as_ref().map_or(f64::MAX, |best| best.cost - so_far);
        if let Some((moves, cost)) = link(space, waypoints, from, to, bound) {
            best = Some(Arrival { from, moves, cost: so_far + cost });
        }
    }
    best
}

/// The cheapest way from one waypoint to another. Where the chair is at rest anyway, it may also spin or back.
fn link(space: &Space, waypoints: &[Waypoint], from: usize, to: usize, bound: f64) -> Option<Link> {
    let (is_start, is_goal) = (from == 0, to + 1 == waypoints.len());
    let (from, to) = (waypoints[from].pose, waypoints[to].pose);
    let mut best: Option<Link> = None;
    let mut offer = |find: &dyn Fn(f64) -> Option<Link>| {
        let bound = best.as_ref().map_or(bound, |(_, cost)| *cost);
        best = find(bound).filter(|(_, cost)| *cost < bound).or(best.take());
    };
    let curve = |from, to, gear, breadth, bound| {
        best_curve(space, from, to, gear, breadth, bound).map(|(curve, cost)| (vec![curve], cost))
    };
    let then = |(first, cost): Link, (second, more): Link| ([first, second].concat(), cost + more);
    let course = bearing(from.position, to.position);
    offer(&|bound| curve(from, to, 1.0, usize::MAX, bound));
    offer(&|bound| space.pivot(from, to, 1.0, bound));
    if is_start {
        offer(&|bound| {
            let spin = space.spin(from, course, bound)?;
            let onward = curve(Pose::new(from.position, course), to, 1.0, HANDLES_WITH_A_SPIN, bound - spin.1)?;
            Some(then(spin, onward))
        });
    }
    if is_goal {
        offer(&|bound| {
            let arriving = Pose::new(to.position, course);
            let spin = space.spin(arriving, to.heading, bound)?;
            Some(then(curve(from, arriving, 1.0, HANDLES_WITH_A_SPIN, bound - spin.1)?, spin))
        });
    }
    if is_start && is_goal && distance(from.position, to.position) < LONGEST_BACKING {
        offer(&|bound| {
            let (moves, cost) = curve(from, to, -1.0, usize::MAX, bound - STANDSTILL_COST)?;
            Some((moves, cost + STANDSTILL_COST))
        });
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Grid;

    /// With posts strewn so thickly that many goals cannot be reached.
    fn thicket(random: &mut fastrand::Rng) -> World {
        let posts: Vec<_> = (0..random.usize(8..30)).map(|_| (random.usize(..50), random.usize(..50))).collect();
        let cell_at = |column: usize, row: usize| {
            if posts.contains(&(column / 2, row / 2)) { Occupancy::Occupied } else { Occupancy::Free }
        };
        World::new(Grid::new((100, 100), 0.05, Pose::default(), cell_at), Vec::new())
    }

    #[test]
    fn a_chair_that_the_cells_put_against_a_wall_can_still_back_away() {
        let wall = |column: usize, _| if column < 50 { Occupancy::Free } else { Occupancy::Occupied };
        let walled = World::new(Grid::new((60, 40), 0.05, Pose::default(), wall), Vec::new());
        let from = Pose::from_degrees(1.76, 1.0, 0.0);
        let leg = Leg { reversing: true, ..Leg::to(from.advanced(-0.5)) };
        assert_eq!(plan(&walled, &Chair::default(), from, &leg, Effort::Full).map(|path| path.len()), Some(1));
    }

    #[test]
    fn a_search_ends_with_its_budget_and_gives_only_clear_paths() {
        let (chair, mut random, mut outcomes) = (Chair::default(), fastrand::Rng::with_seed(1), [0; 2]);
        for _ in 0..40 {
            let world = thicket(&mut random);
            let any_pose = || Pose::from_degrees(5.0 * random.f64(), 5.0 * random.f64(), 360.0 * random.f64());
            let fits = |&pose: &Pose| world.field.outline_clearance(&chair, pose, 0.2) > 0.1;
            let mut poses = std::iter::repeat_with(any_pose).take(2000).filter(fits);
            let Some((from, goal)) = poses.next().zip(poses.next()) else { continue };
            let (budget, ends) = (Budget::of(10_000), [(from, 0.1), (goal, 0.1)]);
            let space =
                Space { field: &world.field, zones: &[], chair: &chair, margin: LEAST_MARGIN, ends, budget: &budget };
            let line = [from, goal].map(|pose| Waypoint { pose, along: distance(from.position, pose.position) });
            let moves = chain(&space, &line, Effort::Full);
            let mut passed =
                moves.iter().flatten().flat_map(|step| (0..=20).map(|part| step.at(f64::from(part) / 20.0).0));
            assert!(passed.all(|pose| space.clearance(pose) > 0.0));
            if budget.is_overdrawn() {
                assert!(chain(&space, &line, Effort::Full).is_none(), "nothing is tried once it is spent");
            }
            outcomes[0] += usize::from(moves.is_some());
            outcomes[1] += usize::from(moves.is_none() && budget.is_overdrawn());
        }
        assert!(outcomes.iter().all(|&count| count >= 5), "{outcomes:?}");
    }
}
