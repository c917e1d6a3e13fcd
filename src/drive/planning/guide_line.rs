//! The guide line: poses along the route graph's way to the goal, for the curves to be hung on.

use super::leg::Leg;
use super::space::Space;
use crate::base::{Point, Pose, Ranked, bearing, distance, nearest_on_segment};
use crate::map::world::{Door, PlaceId, World, narrowest_span, shortest_way};

/// Metres along the line: to the first waypoint, between waypoints, and to the two points that give one its heading.
const FIRST_WAYPOINT: f64 = 0.3;
const WAYPOINT_SPACING: f64 = 1.4;
const HEADING_FROM: f64 = 0.6;
const HEADING_TO: f64 = 1.2;
/// Points of a described route so many metres apart pin it down.
const VIA_SPACING: f64 = 5.0;
/// A gap is narrow if it leaves less than so many metres a side, and no segment within so many leaves less.
const NARROW_CLEARANCE: f64 = 0.3;
const NARROWEST_AMONG: usize = 1;
const GAP_PROBES: u32 = 10;
/// The chair has to be square to a gap so many metres before its nose gets there, and after its tail is through.
const BEFORE_A_GAP: f64 = 0.25;
const AFTER_A_GAP: f64 = 0.4;
/// Metres: a passage is closed by what stands within its clearance, which counts up to the first, and the second more.
const WIDEST_PASSAGE_CLEARANCE: f64 = 2.0;
const PASSAGE_SLACK: f64 = 0.05;
/// A way that comes back to a place within so many places is only driven to be driven back.
const LONGEST_SPUR: usize = 12;
/// Metres of room: what is sought beside a thing, the least loss that is put down to one, and what a metre aside costs.
const ROOM_BESIDE_THINGS: f64 = 0.35;
const ROOM_LOST: f64 = 0.01;
const ROOM_PER_METRE_ASIDE: f64 = 0.05;
const SIDESTEP_METRES: f64 = 0.1;
const SIDESTEPS: u32 = 24;
/// Ever finer metres and radians by which a waypoint is nudged, while it has too little room and gains enough.
const NUDGES: [(f64, f64); 5] = [(0.12, 0.2), (0.06, 0.1), (0.03, 0.05), (0.012, 0.02), (0.005, 0.01)];
const CENTRED_METRES: f64 = 0.25;
const LEAST_GAIN_METRES: f64 = 0.002;

#[derive(Clone, Copy, Debug)]
pub struct Waypoint {
    pub pose: Pose,
    /// Metres along the guide.
    pub along: f64,
}

pub struct Guide {
    /// From the start to the goal, both included.
    pub waypoints: Vec<Waypoint>,
    /// The middle of each narrow gap, and the chair's clearance there.
    pub gaps: Vec<(Point, f64)>,
}

pub fn guide(world: &World, space: &Space, from: Pose, leg: &Leg) -> Option<Guide> {
    let (start, goal) = (from.position, leg.goal.position);
    // In a hall the route graph may run far from both ends.
    let keeps_to_the_line = |&point: &Point| distance(point, nearest_on_segment(point, start, goal)) < VIA_SPACING;
    let is_in_the_open = leg.blocked.is_empty()
        && leg.via.iter().all(keeps_to_the_line)
        && world.field.is_clear_between(start, goal, space.chair.spin_radius());
    let places = (!is_in_the_open).then(|| places(world, space, from, leg)).flatten();
    let places = places.or_else(|| (leg.blocked.is_empty() && world.in_sight(start, goal)).then(Vec::new))?;
    let between = places.iter().map(|&place| world.graph[place].position);
    let line: Vec<Point> = [start].into_iter().chain(between).chain([goal]).collect();
    let mut alongs = vec![0.0];
    for pair in line.windows(2) {
        alongs.push(alongs[alongs.len() - 1] + distance(pair[0], pair[1]));
    }
    let total = alongs[alongs.len() - 1];
    let point_at = |along: f64| {
        let next = alongs.partition_point(|&reached| reached < along).clamp(1, line.len() - 1);
        let share = (along - alongs[next - 1]) / (alongs[next] - alongs[next - 1]).max(1e-9);
        line[next - 1] + (line[next] - line[next - 1]) * share.clamp(0.0, 1.0)
    };
    let on_the_line = |index: u32| {
        let along = FIRST_WAYPOINT + f64::from(index) * WAYPOINT_SPACING;
        let heading = bearing(point_at(along - HEADING_FROM), point_at(along + HEADING_TO));
        Waypoint { pose: Pose::new(point_at(along), heading), along }
    };
    let mut middle: Vec<Waypoint> = (0..(total / WAYPOINT_SPACING).ceil() as u32).map(on_the_line).collect();
    let mut gaps = Vec::new();
    for (along, gap) in narrows(world, space, &places, &alongs[1..]) {
        let square = Pose::new(gap.centre.position, gap.heading_from(point_at(along - HEADING_FROM)));
        let at = |depth: f64| Waypoint { pose: square.advanced(depth), along: along + depth };
        gaps.extend(centred(space, square).map(|pose| (pose.position, space.clearance(pose))));
        middle.extend([-space.chair.nose - BEFORE_A_GAP, 0.0, space.chair.tail + AFTER_A_GAP].map(at));
    }
    middle.retain(|waypoint| waypoint.along > 0.0 && waypoint.along < total);
    middle.sort_by(|a, b| a.along.total_cmp(&b.along));
    let middle = middle.into_iter().filter_map(|waypoint| {
        Some(Waypoint { pose: centred(space, beside_things(world, space, waypoint.pose))?, ..waypoint })
    });
    let (first, last) = (Waypoint { pose: from, along: 0.0 }, Waypoint { pose: leg.goal, along: total });
    Some(Guide { waypoints: [first].into_iter().chain(middle).chain([last]).collect(), gaps })
}

/// The gaps that the chair must be square to, doors or not, each with its metres along the line.
fn narrows(world: &World, space: &Space, places: &[PlaceId], alongs: &[f64]) -> Vec<(f64, Door)> {
    let width =
        |pair: &[PlaceId]| world.graph.find_edge(pair[0], pair[1]).map_or(f64::MAX, |edge| world.graph[edge].width);
    let widths: Vec<f64> = places.windows(2).map(width).collect();
    let is_narrowest = |&index: &usize| {
        let around = index.saturating_sub(NARROWEST_AMONG)..(index + NARROWEST_AMONG + 1).min(widths.len());
        widths[index] < 2.0 * (space.chair.half_width + NARROW_CLEARANCE)
            && around.least_by(|other| widths[other]) == Some(index)
    };
    let gap = |index: usize| {
        let [from, to] = [index, index + 1].map(|at| world.graph[places[at]].position);
        let shares = (0..=GAP_PROBES).map(|probe| f64::from(probe) / f64::from(GAP_PROBES));
        let share = shares.least_by(|share| world.field.clearance(from.lerp(&to, share)))?;
        Some((alongs[index] + share * distance(from, to), narrowest_span(&world.field, from.lerp(&to, share))))
    };
    (0..widths.len()).filter(is_narrowest).filter_map(gap).collect()
}

/// A* from point to point, leaving out any stretch that is only driven to be driven back.
fn places(world: &World, space: &Space, from: Pose, leg: &Leg) -> Option<Vec<PlaceId>> {
    let width = 2.0 * space.chair.half_width + 2.0 * space.margin - world.field.grid().resolution();
    let mut way = vec![world.place_at(from.position)?];
    let is_open = |a: Point, b: Point| {
        // A passage is closed by what stands in it, however wide it is.
        let reach = || world.field.clearance(a).min(WIDEST_PASSAGE_CLEARANCE) + PASSAGE_SLACK;
        let is_closed_by = |&point: &Point| distance(point, nearest_on_segment(point, a, b)) < reach();
        world.field.grid().is_free(b) && !leg.blocked.iter().any(is_closed_by)
    };
    let extend_to = |way: &mut Vec<PlaceId>, point: Point| {
        let found = shortest_way(&world.graph, *way.last()?, world.place_at(point)?, width, is_open)?;
        for place in found.into_iter().skip(1) {
            match way.iter().rposition(|&earlier| earlier == place).filter(|at| way.len() - at < LONGEST_SPUR) {
                Some(earlier) => way.truncate(earlier + 1),
                None => way.push(place),
            }
        }
        Some(())
    };
    let mut last = from.position;
    for &point in leg.via {
        if distance(last, point) >= VIA_SPACING && extend_to(&mut way, point).is_some() {
            last = point;
        }
    }
    extend_to(&mut way, leg.goal.position)?;
    Some(way)
}

/// The pose, shifted sideways as far as it takes to get clear of what the map does not show.
fn beside_things(world: &World, space: &Space, pose: Pose) -> Pose {
    let room = |pose: Pose| space.clearance(pose).min(ROOM_BESIDE_THINGS);
    if room(pose) >= world.field.outline_clearance(space.chair, pose, ROOM_BESIDE_THINGS) - ROOM_LOST {
        return pose;
    }
    let shifts =
        (0..=SIDESTEPS).flat_map(|step| [-SIDESTEP_METRES, SIDESTEP_METRES].map(|left| f64::from(step) * left));
    let shifted = shifts.map(|left| (Pose::new(pose.to_world(Point::new(0.0, left)), pose.heading), left));
    let merit = |(pose, left): (Pose, f64)| room(pose) - ROOM_PER_METRE_ASIDE * left.abs();
    let in_sight = shifted.filter(|(shifted, _)| world.in_sight(pose.position, shifted.position));
    in_sight.most_by(merit).map_or(pose, |(pose, _)| pose)
}

/// The pose, shifted and turned a little to where the chair has most room; none if it does not fit.
fn centred(space: &Space, pose: Pose) -> Option<Pose> {
    let mut best = (pose, space.clearance(pose));
    for (shift, turn) in NUDGES {
        let (from, sides) = (best.0, [-1.0, 0.0, 1.0]);
        for (left, towards) in sides.into_iter().flat_map(|left| sides.map(|towards| (left, towards))) {
            let nudged = Pose::new(from.to_world(Point::new(0.0, left * shift)), from.heading + towards * turn);
            if best.1 < CENTRED_METRES && space.clearance(nudged) > best.1 + LEAST_GAIN_METRES {
                best = (nudged, space.clearance(nudged));
            }
        }
    }
    space.is_enough(best.0, best.1).then_some(best.0)
}
