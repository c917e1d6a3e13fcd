//! Chooses the quickest chain of links through some of the guide's waypoints, by dynamic programming.

use super::curve_search::Breadth;
use super::guide_line::Waypoint;
use super::leg::Effort;
use super::links::{Rests, link};
use super::moves::Move;
use super::shunting::{Arrival, grains, shunt};
use super::space::Space;
use crate::base::Point;

/// Metres of the guide line: how much one curve may stand in for, and how far on every handle is tried where a few fail.
const LONGEST_CURVE: f64 = 7.5;
const THOROUGH_REACH: f64 = 3.0;
/// Beyond the nearest so many waypoints, links are tried from only one in so many.
const SOURCE_STRIDE: usize = 3;
/// Seconds. Each joint is a jump in curvature, so fewer and longer curves are smoother.
const JOINT_COST: f64 = 0.15;

/// The moves from the first waypoint to the last, or the first waypoint that is out of reach.
pub fn chain(space: &Space, waypoints: &[Waypoint], effort: Effort) -> Result<Vec<Move>, Point> {
    let last = waypoints.len() - 1;
    let mut arrivals: Vec<Option<Arrival>> = vec![None; waypoints.len()];
    arrivals[0] = Some(Arrival { from: 0, moves: Vec::new(), cost: 0.0 });
    let mut settled = 0;
    while settled < last {
        let by_curves = [Breadth::Few, Breadth::All]
            .into_iter()
            .find_map(|breadth| extend(space, waypoints, &mut arrivals, settled, breadth));
        let farther = by_curves.or_else(|| {
            let (to, arrival) =
                grains(effort).iter().find_map(|grain| shunt(space, waypoints, &arrivals, settled, grain))?;
            arrivals[to] = Some(arrival);
            Some(to)
        });
        settled = farther.ok_or(waypoints[settled + 1].pose.position)?;
    }
    let links =
        std::iter::successors(arrivals[last].as_ref(), |link| arrivals[link.from].as_ref().filter(|_| link.from > 0));
    Ok(links.collect::<Vec<_>>().into_iter().rev().flat_map(|link| &link.moves).copied().collect())
}

/// The farthest waypoint beyond `settled` that links lead to.
fn extend(
    space: &Space,
    waypoints: &[Waypoint],
    arrivals: &mut [Option<Arrival>],
    settled: usize,
    breadth: Breadth,
) -> Option<usize> {
    let reach = if breadth == Breadth::All { THOROUGH_REACH } else { f64::MAX };
    let is_wanted = |&to: &usize| to == settled + 1 || waypoints[to].along - waypoints[settled].along < reach;
    for to in (settled + 1..waypoints.len()).take_while(is_wanted) {
        arrivals[to] = best_arrival(space, waypoints, arrivals, to, breadth);
    }
    arrivals.iter().rposition(Option::is_some).filter(|&farthest| farthest > settled)
}

fn best_arrival(
    space: &Space,
    waypoints: &[Waypoint],
    arrivals: &[Option<Arrival>],
    to: usize,
    breadth: Breadth,
) -> Option<Arrival> {
    let mut best: Option<Arrival> = None;
    let is_in_reach = |&from: &usize| waypoints[to].along - waypoints[from].along <= LONGEST_CURVE || from + 1 == to;
    let is_tried = |&from: &usize| from == 0 || to - from <= SOURCE_STRIDE || (to - from) % SOURCE_STRIDE == 1;
    for from in (0..to).rev().take_while(is_in_reach).filter(is_tried) {
        let Some(so_far) = arrivals[from].as_ref().map(|arrival| arrival.cost + JOINT_COST) else { continue };
        let bound = best.as_ref().map_or(f64::MAX, |best| best.cost - so_far);
        let rests = Rests { at_start: from == 0, at_end: to + 1 == waypoints.len() };
        if let Some((moves, cost)) = link(space, waypoints[from].pose, waypoints[to].pose, rests, breadth, bound) {
            best = Some(Arrival { from, moves, cost: so_far + cost });
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Budget, Chair, Grid, Occupancy, Pose, distance};
    use crate::drive::planning::pace::Pace;
    use crate::map::world::World;

    /// With posts strewn so thickly that many goals cannot be reached.
    fn thicket(random: &mut fastrand::Rng) -> World {
        let posts: Vec<_> = (0..random.usize(8..30)).map(|_| (random.usize(..50), random.usize(..50))).collect();
        let cell_at = |column: usize, row: usize| {
            if posts.contains(&(column / 2, row / 2)) { Occupancy::Occupied } else { Occupancy::Free }
        };
        World::new(Grid::new((100, 100), 0.05, Pose::default(), cell_at), Vec::new())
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
            let budget = Budget::of(4_000);
            let space = Space {
                field: &world.field,
                zones: &[],
                chair: &chair,
                pace: Pace::of(&chair),
                margin: 0.035,
                tight_places: &[],
                budget: &budget,
            };
            let line = [from, goal].map(|pose| Waypoint { pose, along: distance(from.position, pose.position) });
            let moves = chain(&space, &line, Effort::Full);
            let mut passed =
                moves.iter().flatten().flat_map(|step| (0..=20).map(|part| step.at(f64::from(part) / 20.0).0));
            assert!(passed.all(|pose| space.clearance(pose) > 0.0));
            if budget.is_overdrawn() {
                assert!(chain(&space, &line, Effort::Full).is_err(), "nothing is tried once it is spent");
            }
            outcomes[0] += usize::from(moves.is_ok());
            outcomes[1] += usize::from(moves.is_err() && budget.is_overdrawn());
        }
        assert!(outcomes.iter().all(|&count| count >= 5), "{outcomes:?}");
    }
}
