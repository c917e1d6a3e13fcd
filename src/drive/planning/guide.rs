//! The guide: poses along the route graph's way to the goal, for the curves to be hung on.

use super::leg::Leg;
use super::space::Space;
use crate::base::{Point, Pose, bearing, distance, nearest_on_segment};
use crate::map::world::{PlaceId, World, shortest_way};

const WAYPOINT_SPACING: f64 = 1.4;
/// Points of a described route this far apart pin it down.
const VIA_SPACING: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct Waypoint {
    pub pose: Pose,
    /// Metres along the guide.
    pub along: f64,
}

/// From the start to the goal, both included.
pub fn waypoints(world: &World, space: &Space, from: Pose, leg: &Leg) -> Option<Vec<Waypoint>> {
    // In a hall the route graph may run far from both ends.
    let keeps_to_the_line =
        |point: &Point| distance(*point, nearest_on_segment(*point, from.position, leg.goal.position)) < VIA_SPACING;
    let is_in_the_open = leg.blocked.is_empty()
        && leg.via.iter().all(keeps_to_the_line)
        && world.field.is_clear_between(from.position, leg.goal.position, space.chair.spin_radius());
    let places = (!is_in_the_open).then(|| places(world, space, from, leg)).flatten();
    let places = places
        .or_else(|| (leg.blocked.is_empty() && world.in_sight(from.position, leg.goal.position)).then(Vec::new))?;
    let line: Vec<Point> = [from.position]
        .into_iter()
        .chain(places.iter().map(|&place| world.graph[place].position))
        .chain([leg.goal.position])
        .collect();
    let mut alongs = vec![0.0];
    for pair in line.windows(2) {
        alongs.push(alongs[alongs.len() - 1] + distance(pair[0], pair[1]));
    }
    let total = alongs[alongs.len() - 1];
    let point_at = |along: f64| {
        let next = alongs.partition_point(|&reached| reached < along).clamp(1, line.len() - 1);
        line[next - 1]
            + (line[next] - line[next - 1])
                * ((along - alongs[next - 1]) / (alongs[next] - alongs[next - 1]).max(1e-9)).clamp(0.0, 1.0)
    };
    let on_the_line = |along: f64| Waypoint {
        pose: Pose::new(point_at(along), bearing(point_at(along - 0.6), point_at(along + 1.2))),
        along,
    };
    let mut middle: Vec<Waypoint> = (0..(total / WAYPOINT_SPACING).ceil() as u32)
        .map(|index| on_the_line(0.3 + f64::from(index) * WAYPOINT_SPACING))
        .collect();
    for (index, &place) in places.iter().enumerate() {
        // The chair has to be square to a door before its nose gets there, and until its tail is through.
        if let Some(door) = world.graph[place].door.map(|door| &world.doors[door.0]) {
            let square = Pose::new(door.centre.position, door.heading_from(line[index]));
            let depths = [-space.chair.nose - 0.25, 0.0, space.chair.tail + 0.4];
            middle.extend(
                depths.map(|depth| Waypoint { pose: square.advanced(depth), along: alongs[index + 1] + depth }),
            );
        }
    }
    middle.retain(|waypoint| waypoint.along > 0.0 && waypoint.along < total);
    middle.sort_by(|a, b| a.along.total_cmp(&b.along));
    let middle = middle.into_iter().filter_map(|waypoint| {
        Some(Waypoint { pose: centred(space, beside_things(world, space, waypoint.pose))?, ..waypoint })
    });
    Some(
        [Waypoint { pose: from, along: 0.0 }]
            .into_iter()
            .chain(middle)
            .chain([Waypoint { pose: leg.goal, along: total }])
            .collect(),
    )
}

/// A* from point to point, leaving out any stretch that is only driven to be driven back.
fn places(world: &World, space: &Space, from: Pose, leg: &Leg) -> Option<Vec<PlaceId>> {
    let width = 2.0 * space.chair.half_width + 2.0 * space.margin - world.field.grid().resolution();
    let mut way = vec![world.place_at(from.position)?];
    let is_open = |a: Point, b: Point| {
        // A passage is closed by what stands in it, however wide it is.
        let is_closed_by = |&point: &Point| {
            distance(point, nearest_on_segment(point, a, b)) < world.field.clearance(a).min(2.0) + 0.05
        };
        world.field.grid().is_free(b) && !leg.blocked.iter().any(is_closed_by)
    };
    let extend_to = |way: &mut Vec<PlaceId>, point: Point| {
        let found = shortest_way(&world.graph, *way.last()?, world.place_at(point)?, width, is_open)?;
        for place in found.into_iter().skip(1) {
            match way.iter().rposition(|&earlier| earlier == place).filter(|at| way.len() - at < 12) {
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
    let room = |pose: Pose| space.clearance(pose).min(0.35);
    if room(pose) >= world.field.outline_clearance(space.chair, pose, 0.35) - 0.01 {
        return pose;
    }
    let shifts = (0..=24).flat_map(|step| [-0.1, 0.1].map(|left| f64::from(step) * left));
    let shifted = shifts.map(|left| (Pose::new(pose.to_world(Point::new(0.0, left)), pose.heading), left));
    let merit = |(pose, left): &(Pose, f64)| room(*pose) - 0.05 * left.abs();
    let in_sight = shifted.filter(|(shifted, _)| world.in_sight(pose.position, shifted.position));
    in_sight.max_by(|a, b| merit(a).total_cmp(&merit(b))).map_or(pose, |(pose, _)| pose)
}

/// The pose, shifted and turned a little to where the chair has most room; none if it does not fit.
fn centred(space: &Space, pose: Pose) -> Option<Pose> {
    let mut best = (pose, space.clearance(pose));
    for (shift, turn) in [(0.12, 0.2), (0.06, 0.1), (0.03, 0.05), (0.012, 0.02)] {
        let from = best.0;
        let nudges = [-1.0, 0.0, 1.0].into_iter().flat_map(|left| {
            [-1.0, 0.0, 1.0]
                .map(|towards| Pose::new(from.to_world(Point::new(0.0, left * shift)), from.heading + towards * turn))
        });
        for nudged in nudges {
            if best.1 < 0.25 && space.clearance(nudged) > best.1 + 0.004 {
                best = (nudged, space.clearance(nudged));
            }
        }
    }
    space.fits(best.0).then_some(best.0)
}
