//! Turns "about here" into a pose in which the chair really fits.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::metered::Metered;
use super::state::{Rest, State};
use crate::base::{Chair, Point, Pose, angle_between, bearing, distance, unit};
use crate::map::world::{RegionId, SpotKind};

const LEAST_CLEARANCE: f64 = 0.07;
const COMFORTABLE_CLEARANCE: f64 = 0.3;
/// For the rays that try one side of a thing.
const STEPS_AN_APPROACH: usize = 20;

pub fn park(world: &Metered, chair: &Chair, state: &State) -> Option<Pose> {
    let (SpotKind::Corridor(region) | SpotKind::Room(region)) = world.topology[state.spot].kind else { return None };
    match state.rest {
        Rest::Exactly { .. } if world.outline_clearance(chair, state.pose, 0.1) > 0.0 => Some(state.pose),
        Rest::Exactly { .. } => near(world, chair, state.pose, region),
        Rest::Near(wish) if state.is_in_room(world) => near(world, chair, wish, region),
        // Past a landmark there may be a door across the corridor, and so another region.
        Rest::Near(wish) => near(world, chair, wish, region).or_else(|| near(world, chair, state.pose, region)),
        Rest::Facing(landmark, gap) => {
            let thing = world.landmarks[landmark].position;
            square_to(world, chair, thing, gap, state.pose, region)
                .or_else(|| facing(world, chair, thing, state.pose, region))
        }
    }
}

/// What a pose's tightness costs, in metres of detour; none where the chair does not fit.
fn tightness(world: &Metered, chair: &Chair, pose: Pose, region: RegionId) -> Option<f64> {
    let clearance = (world.region_at(pose.position) == Some(region))
        .then(|| world.outline_clearance(chair, pose, COMFORTABLE_CLEARANCE))?;
    let spin_shortfall = (chair.spin_radius() + 0.1 - world.field.clearance(pose.position)).max(0.0);
    (clearance >= LEAST_CLEARANCE).then_some(5.0 * (COMFORTABLE_CLEARANCE - clearance) + 1.5 * spin_shortfall)
}

/// Tries poses in order of their own cost, until none can beat the best.
fn cheapest(world: &Metered, chair: &Chair, region: RegionId, mut poses: Vec<(Pose, f64)>) -> Option<Pose> {
    poses.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut best: Option<(Pose, f64)> = None;
    for (pose, cost) in poses {
        if best.is_some_and(|(_, least)| cost >= least) || !world.budget.spend(1) {
            break;
        }
        let total = tightness(world, chair, pose, region).map(|tightness| cost + tightness);
        best = total.filter(|&total| best.is_none_or(|(_, least)| total < least)).map(|total| (pose, total)).or(best);
    }
    best.map(|(pose, _)| pose)
}

fn near(world: &Metered, chair: &Chair, wish: Pose, region: RegionId) -> Option<Pose> {
    if tightness(world, chair, wish, region).is_some_and(|tightness| tightness < 0.05) {
        return Some(wish);
    }
    let offsets =
        (-8..=8).flat_map(|ahead| (-8..=8).map(move |left| Point::new(f64::from(ahead), f64::from(left)) * 0.15));
    let turned = |offset: Point| {
        [0.0, FRAC_PI_2, -FRAC_PI_2]
            .map(|turn| (Pose::new(wish.to_world(offset), wish.heading + turn), offset.coords.norm() + turn.abs()))
    };
    cheapest(world, chair, region, offsets.flat_map(turned).collect())
}

/// With the nose flat to the side of a thing that shows on the map, `gap` from it, and room to back away.
fn square_to(world: &Metered, chair: &Chair, thing: Point, gap: f64, arrival: Pose, region: RegionId) -> Option<Pose> {
    let field = world.walls();
    let approach = |heading: f64| {
        // From the thing's middle out to its side.
        let inward = Pose::new(thing, heading);
        let depth = (0..40)
            .map(|step| f64::from(step) * 0.05)
            .find(|&depth| field.clearance(inward.advanced(-depth).position) > 0.2)?;
        let nose = inward.advanced(-depth - 0.2);
        let [left, middle, right] = [0.8, 0.0, -0.8]
            .map(|share| field.free_run(nose.to_world(Point::new(0.0, share * chair.half_width)), heading, 1.2));
        let pose = nose.advanced(left.min(middle).min(right) - gap - chair.nose);
        let has_room = || {
            [0.0, 0.25]
                .into_iter()
                .all(|back| world.outline_clearance(chair, pose.advanced(-back), 0.1) > gap.min(0.1) - 0.04)
        };
        let skew = (left - right).abs() + (left + right - 2.0 * middle).abs() / 2.0;
        let is_flat = middle < 1.0 && skew < 0.12 && world.region_at(pose.position) == Some(region);
        (is_flat && has_room()).then(|| (pose, 20.0 * skew + depth + 0.15 * distance(pose.position, arrival.position)))
    };
    let axis = bearing(field.grid().to_world(0.0, 0.0), field.grid().to_world(1.0, 0.0));
    let headings = (0..120).map(|step| axis + f64::from(step) * TAU / 120.0);
    headings
        .take_while(|_| world.budget.spend(STEPS_AN_APPROACH))
        .filter_map(approach)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(pose, _)| pose)
}

/// With the nose to a thing, or in a corridor too narrow for that, alongside it.
fn facing(world: &Metered, chair: &Chair, thing: Point, arrival: Pose, region: RegionId) -> Option<Pose> {
    let mut poses = Vec::new();
    for angle in (0..24).map(|step| f64::from(step) * TAU / 24.0) {
        let from_arrival = if distance(thing, arrival.position) > 0.3 {
            angle_between(angle, bearing(thing, arrival.position))
        } else {
            angle_between(angle + PI, arrival.heading)
        };
        for gap in (0..14).map(|step| 0.3 + f64::from(step) * 0.15) {
            poses.push((Pose::new(thing + unit(angle) * (chair.nose + gap), angle + PI), gap + 0.4 * from_arrival));
        }
    }
    poses.push((arrival, distance(arrival.position, thing) + 0.3));
    cheapest(world, chair, region, poses)
}
