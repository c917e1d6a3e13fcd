//! Plans one leg: finds a chain of moves along a guide line, and makes it as quick as it can be.

use super::chain::chain;
use super::guide_line::{Waypoint, guide};
use super::leg::{Effort, Leg};
use super::moves::Move;
use super::pace::Pace;
use super::path::{Stretch, stretches};
use super::polish::polished;
use super::rounding::rounded;
use super::space::{LEAST_MARGIN, NO_MOVE_METRES, Space};
use crate::base::{Chair, DistanceField, Occupancy, Point, Pose, Twist, distance};
use crate::map::world::World;

/// Metres of clearance. With the first, the errors of pose, steering and lidar leave the safety layer nothing to mind.
/// A tighter path, on which the chair may get stuck, is tried only where there is no such.
const MARGINS: [f64; 2] = [0.035, LEAST_MARGIN];
/// How many routes a full search tries. A gap may be wide enough and yet leave no room to turn into it.
const ROUTES: usize = 2;
/// Where the outline has so many metres to spare, there is a way.
pub const LEAST_SPARE: f64 = 0.03;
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
    let cleared = (!field.fits(chair, from)).then(|| cleared_under(field, chair, from));
    let field = cleared.as_ref().unwrap_or(field);
    let budget = &effort.budget(distance(from.position, leg.goal.position));
    let space = Space {
        field,
        zones: &world.zones,
        chair,
        pace: Pace::of(chair),
        margin: LEAST_MARGIN,
        tight_places: &[],
        budget,
    };
    let ends = [from, leg.goal].map(|pose| (pose.position, space.clearance(pose)));
    if ends.iter().any(|&(_, clearance)| clearance <= 0.0) {
        return None;
    }
    let (space, mut blocked) = (Space { tight_places: &ends, ..space }, leg.blocked.to_vec());
    let told = |margin: f64| as_told(&Space { margin, ..space }, from, leg).map(|moves| stretches(&space, &moves));
    if let Some(path) = told(MARGINS[0]) {
        return Some(path);
    }
    for _ in 0..if effort == Effort::Full { ROUTES } else { 1 } {
        let Some(guide) = guide(world, &space, from, &Leg { blocked: &blocked, ..*leg }) else { break };
        let tight_places = &[&ends[..], &guide.gaps].concat();
        let along = |margin: f64| {
            along_the_guide(&Space { margin, tight_places, ..space }, &guide.waypoints, leg.rolling, effort)
        };
        match along(MARGINS[0])
            .or_else(|out_of_reach| told(MARGINS[1]).ok_or(out_of_reach))
            .or_else(|_| along(MARGINS[1]))
        {
            Ok(path) => return Some(path),
            Err(out_of_reach) => blocked.push(out_of_reach),
        }
    }
    told(MARGINS[1])
}

/// The path, or the first waypoint that is out of reach.
fn along_the_guide(
    space: &Space,
    waypoints: &[Waypoint],
    rolling: Twist,
    effort: Effort,
) -> Result<Vec<Stretch>, Point> {
    let space = &Space { budget: &effort.budget(waypoints[waypoints.len() - 1].along), ..*space };
    let path = rounded(space, stretches(space, &chain(space, waypoints, effort)?));
    let polish = |(index, stretch)| polished(space, stretch, if index == 0 { rolling } else { Twist::ZERO });
    Ok(path.into_iter().enumerate().map(polish).collect())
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
