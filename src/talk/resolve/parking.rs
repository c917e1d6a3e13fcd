//! Turns "about here" into a pose in which the chair really fits.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::berth::{berth, nearest_fit};
use super::metered::Metered;
use super::state::{Rest, State};
use super::tolerances::{FITS_METRES, NO_BEARING_METRES};
use crate::base::{Chair, Point, Pose, angle_between, bearing, distance, unit};
use crate::map::world::RegionId;

// All lengths are in metres.
/// With less than this, the chair rather stays where the traveller stands.
const WEDGED_IN: f64 = 0.07;
const ENOUGH_CLEARANCE: f64 = 0.1;
const COMFORTABLE_CLEARANCE: f64 = 0.3;
const SPIN_MARGIN: f64 = 0.1;

// Costs are in metres of detour: for each metre of what they name, or for each radian of going round.
const COST_OF_LOST_CLEARANCE: f64 = 5.0;
const COST_OF_LOST_SPIN_ROOM: f64 = 1.5;
const COST_OF_SKEW: f64 = 20.0;
const COST_OF_TRAVEL: f64 = 0.15;
const COST_OF_GOING_ROUND: f64 = 0.4;
/// These two are whole costs.
const COST_OF_STAYING_ALONGSIDE: f64 = 0.3;
const NEGLIGIBLE_COST: f64 = 0.05;

// The poses that are tried: so many shifts each way from a wish, and so many gaps and headings round a thing.
const SHIFT_STEP: f64 = 0.15;
const SHIFTS: i32 = 8;
const GAPS: i32 = 14;
const LEAST_GAP: f64 = 0.3;
const FACING_HEADINGS: i32 = 24;
const SQUARE_HEADINGS: i32 = 120;

// Finding a flat side: out from the thing's middle until clear of it, then three rays back.
const DEPTHS: i32 = 40;
const DEPTH_STEP: f64 = 0.05;
const OUTSIDE_A_THING: f64 = 0.2;
const RAY_LENGTH: f64 = 1.2;
const FARTHEST_SIDE: f64 = 1.0;
const MOST_SKEW: f64 = 0.12;
const GAP_TOLERANCE: f64 = 0.04;
/// The corners of an askew side's cells may stand out so far between the rays.
const RAGGEDNESS: f64 = 0.015;
const ROOM_TO_BACK_AWAY: f64 = 0.25;
/// As a share of the chair's half width.
const RAY_SPREAD: f64 = 0.8;
/// For the rays that try one side of a thing.
const STEPS_AN_APPROACH: usize = 20;

/// `approach` is the last point that the chair passes on its way.
pub fn park(world: &Metered, chair: &Chair, state: &State, approach: Point) -> Option<Pose> {
    let region = world.topology[state.spot].region()?;
    match state.rest {
        Rest::Exactly { .. } if world.outline_clearance(chair, state.pose, ENOUGH_CLEARANCE) > 0.0 => Some(state.pose),
        Rest::Exactly { .. } => near(world, chair, state.pose, region),
        Rest::Near(wish) if state.is_in_room(world) => near(world, chair, wish, region),
        // Past a landmark there may be a door across the corridor, and so another region.
        Rest::Near(wish) => near(world, chair, wish, region)
            .filter(|&pose| world.outline_clearance(chair, pose, ENOUGH_CLEARANCE) >= WEDGED_IN)
            .or_else(|| near(world, chair, state.pose, region)),
        Rest::At(landmark, _) => match world.landmarks[landmark].parking {
            Some(wish) => nearest_fit(world, chair, wish).or_else(|| berth(world, chair, state, landmark, approach)),
            None => berth(world, chair, state, landmark, approach),
        },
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
    let spin_shortfall = (chair.spin_radius() + SPIN_MARGIN - world.field.clearance(pose.position)).max(0.0);
    let cost = COST_OF_LOST_CLEARANCE * (COMFORTABLE_CLEARANCE - clearance) + COST_OF_LOST_SPIN_ROOM * spin_shortfall;
    (clearance >= FITS_METRES).then_some(cost)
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
    if tightness(world, chair, wish, region).is_some_and(|tightness| tightness < NEGLIGIBLE_COST) {
        return Some(wish);
    }
    let steps = || (-SHIFTS..=SHIFTS).map(|step| f64::from(step) * SHIFT_STEP);
    let offsets = steps().flat_map(|ahead| steps().map(move |left| Point::new(ahead, left)));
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
        let mut depths = (0..DEPTHS).map(|step| f64::from(step) * DEPTH_STEP);
        let depth = depths.find(|&depth| field.clearance(inward.advanced(-depth).position) > OUTSIDE_A_THING)?;
        let nose = inward.advanced(-depth - OUTSIDE_A_THING);
        let [left, middle, right] = [RAY_SPREAD, 0.0, -RAY_SPREAD]
            .map(|share| field.free_run(nose.to_world(Point::new(0.0, share * chair.half_width)), heading, RAY_LENGTH));
        let pose = nose.advanced(left.min(middle).min(right) - gap - chair.nose);
        let clearance = |back: f64| world.outline_clearance(chair, pose.advanced(-back), ENOUGH_CLEARANCE);
        let least = gap.min(ENOUGH_CLEARANCE) - GAP_TOLERANCE;
        let has_room = || clearance(0.0) > least - RAGGEDNESS && clearance(ROOM_TO_BACK_AWAY) > least;
        let skew = (left - right).abs() + (left + right - 2.0 * middle).abs() / 2.0;
        let is_flat = middle < FARTHEST_SIDE && skew < MOST_SKEW && world.region_at(pose.position) == Some(region);
        (is_flat && has_room())
            .then(|| (pose, COST_OF_SKEW * skew + depth + COST_OF_TRAVEL * distance(pose.position, arrival.position)))
    };
    let axis = bearing(field.grid().to_world(0.0, 0.0), field.grid().to_world(1.0, 0.0));
    let headings = (0..SQUARE_HEADINGS).map(|step| axis + f64::from(step) * TAU / f64::from(SQUARE_HEADINGS));
    let approaches = headings.take_while(|_| world.budget.spend(STEPS_AN_APPROACH)).filter_map(approach);
    approaches.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(pose, _)| pose)
}

/// With the nose to a thing, or in a corridor too narrow for that, alongside it.
fn facing(world: &Metered, chair: &Chair, thing: Point, arrival: Pose, region: RegionId) -> Option<Pose> {
    let mut poses = Vec::new();
    for angle in (0..FACING_HEADINGS).map(|step| f64::from(step) * TAU / f64::from(FACING_HEADINGS)) {
        let from_arrival = if distance(thing, arrival.position) > NO_BEARING_METRES {
            angle_between(angle, bearing(thing, arrival.position))
        } else {
            angle_between(angle + PI, arrival.heading)
        };
        for gap in (0..GAPS).map(|step| LEAST_GAP + f64::from(step) * SHIFT_STEP) {
            let pose = Pose::new(thing + unit(angle) * (chair.nose + gap), angle + PI);
            poses.push((pose, gap + COST_OF_GOING_ROUND * from_arrival));
        }
    }
    poses.push((arrival, distance(arrival.position, thing) + COST_OF_STAYING_ALONGSIDE));
    cheapest(world, chair, region, poses)
}
