//! Things and people that are not on the map, zones, and how the ride feels.

use super::*;
use crate::base::{Comfort, Zone, distance};
use crate::map::world::{Annotations, Landmark, LandmarkKind};
use crate::sim::PERSON_RADIUS;

/// A ring of corridors 2 m wide round a block, 12 by 8 m in all, less a box from `low` to `high`.
fn ring(low: [f64; 2], high: [f64; 2]) -> Grid {
    floor((240, 160), |point| !is_in_box(point, [2.0, 2.0], [10.0, 6.0]) && !is_in_box(point, low, high))
}

static RING: LazyLock<World> = LazyLock::new(|| World::new(ring([0.0; 2], [0.0; 2]), Vec::new()));

/// The zone lies across the south corridor, for 2 m from `x`.
fn ring_with_zone(x: f64, top_speed: f64) -> World {
    let corners = [[x, -1.0], [x + 2.0, -1.0], [x + 2.0, 2.5], [x, 2.5]].map(Point::from).to_vec();
    let zones = vec![Zone { corners, top_speed }];
    World::annotated(ring([0.0; 2], [0.0; 2]), Annotations { zones, ..Annotations::default() })
}

fn set_off<'a>(map: &'a World, real: &'a DistanceField, chair: Chair, from: [f64; 3], to: [f64; 3]) -> Ride<'a> {
    let mut ride = Ride::with(Some(map), real, chair, from);
    ride.session.give(Input::Goal(to.try_into().unwrap()));
    ride.say("yes");
    ride
}

fn along_the_ring<'a>(map: &'a World, real: &'a DistanceField) -> Ride<'a> {
    set_off(map, real, Chair::default(), [1.5, 1.0, 0.0], [10.5, 1.0, 0.0])
}

#[test]
fn a_thing_in_the_corridor_is_passed_without_a_word() {
    for (low, high) in
        [([5.0, 0.0], [5.6, 1.05]), ([5.0, 0.9], [6.5, 2.0]), ([5.0, 0.95], [5.1, 1.05]), ([2.6, 0.0], [3.0, 1.0])]
    {
        let real = DistanceField::new(ring(low, high));
        let mut ride = Ride::with(Some(&RING), &real, Chair::default(), [1.5, 1.0, 0.0]);
        ride.wait(1.0).session.give(Input::Goal(Pose::from_degrees(10.5, 1.0, 0.0)));
        ride.say("yes").until_idle().assert_in(10.4..10.6, 0.9..1.1);
        assert!(!ride.replies.contains(&Phrase::Blocked.text()) && ride.session.now() < 70.0, "{low:?}");
    }
}

#[test]
fn a_blocked_chair_waits_then_says_so_then_offers_another_route() {
    let real = DistanceField::new(ring([5.0, 0.0], [5.5, 2.0]));
    let mut ride = along_the_ring(&RING, &real);
    let waiting_at = ride.until(|ride| ride.last_reply() == Phrase::Blocked.text()).pose();
    assert!(ride.until_idle().last_reply().starts_with("The way is still blocked, but there is another."));
    assert!(distance(Point::new(ride.wait(5.0).pose()[0], 1.0), Point::new(waiting_at[0], 1.0)) < 0.2);
    ride.say("yes").until(|ride| ride.pose()[1] > 6.0).until_idle().assert_in(10.4..10.6, 0.9..1.1);
}

#[test]
fn the_ride_goes_on_by_itself_when_the_way_clears() {
    let real = DistanceField::new(ring([5.0, 0.0], [5.5, 2.0]));
    let mut ride = along_the_ring(&RING, &real);
    ride.until(|ride| ride.last_reply() == Phrase::Blocked.text()).simulator_mut().field = &RING.field;
    assert_eq!(ride.until_idle().last_reply(), Phrase::Arrived.text());
}

#[test]
fn with_both_ways_blocked_the_chair_does_not_go_back_and_forth() {
    let real = DistanceField::new(ring([5.0, 0.0], [5.5, 8.0]));
    let mut ride = along_the_ring(&RING, &real);
    ride.until_idle().say("yes").until_idle().assert_in(2.0..5.0, 6.0..8.0);
    assert_eq!(ride.last_reply(), Phrase::GaveUp.text());
}

#[test]
fn routes_avoid_keep_out_zones_and_slow_down_for_slow_ones() {
    for top_speed in [0.0, 0.3] {
        let map = ring_with_zone(5.0, top_speed);
        let mut ride = along_the_ring(&map, &RING.field);
        let (mut has_been_in, mut last) = (false, 0.0);
        while !ride.session.is_idle() {
            ride.cycle();
            let (pose, speed) = (ride.simulator().true_pose(), ride.speed());
            let is_in = map.zones[0].distance_to(pose.advanced(0.75).position) == 0.0;
            assert!(!is_in || speed <= top_speed && top_speed > 0.0, "{speed} at {pose}");
            assert!((speed - last).abs() < 0.55 * 0.05, "it is the plan that slows it, gently");
            has_been_in |= is_in;
            last = speed;
        }
        ride.assert_in(10.4..10.6, 0.9..1.1);
        assert_eq!(has_been_in, top_speed > 0.0);
    }
}

#[test]
fn steering_by_the_lidar_alone_still_stops_at_a_keep_out_zone() {
    let map = ring_with_zone(7.0, 0.0);
    let mut ride = set_off(&map, &RING.field, Chair::default(), [1.5, 1.0, 0.0], [4.0, 1.0, 0.0]);
    ride.wait(2.0).say("straight on").until_idle().assert_in(5.0..6.2, 0.3..1.7);
    assert!(ride.replies.contains(&Phrase::WayEnded.text()));
}

#[test]
fn what_was_seen_is_remembered_in_the_blind_zone() {
    let (real, start) = (DistanceField::new(ring([3.0, 0.9], [3.2, 1.1])), Pose::from_degrees(5.2, 1.0, 90.0));
    let mut simulator = Simulator::new(&real, start);
    simulator.lidars[0].masked = vec![[135.0, -135.0]];
    let mut ride = Ride::of(Some(&RING), simulator, Chair::default(), Start::Known(start));
    ride.say("turn right").say("yes").until_idle().say("reverse two metres").say("yes").wait(15.0);
    assert!(ride.pose()[0] < 4.8, "it backs until it comes to the box, and every cycle checks that it touches nothing");
}

#[test]
fn the_chair_passes_behind_someone_who_crosses_and_follows_them_through_a_hidden_moment() {
    let is_pillar = |point| is_in_box(point, [6.4, 5.5], [7.0, 6.1]);
    let map = World::new(floor((400, 300), |point| !is_pillar(point)), Vec::new());
    for (delay, shows_legs) in [0.0, 0.5, 1.0, 1.5].into_iter().flat_map(|delay| [(delay, false), (delay, true)]) {
        let mut ride = set_off(&map, &map.field, Chair::default(), [2.0, 7.5, 0.0], [16.0, 7.5, 0.0]);
        let crowd = Crowd::new(vec![walk(&[(delay, 8.5, 0.5), (delay + 14.0, 8.5, 14.5)])]);
        ride.simulator_mut().crowd = Crowd { shows_legs, ..crowd.clone() };
        let mut is_past = false;
        while !ride.session.is_idle() {
            ride.cycle();
            let (pose, person) = (ride.simulator().true_pose(), crowd.at(ride.session.now()).next());
            let Some(person) = person else { continue };
            assert!(Chair::default().gap(pose.to_local(person)) > PERSON_RADIUS + 0.15, "{delay}: {pose}");
            if pose.position.x > 8.5 && !std::mem::replace(&mut is_past, true) {
                assert!(person.y > pose.position.y, "{delay}: at {pose} it cut in before {person}");
            }
        }
        ride.assert_in(15.9..16.1, 7.4..7.6);
    }
}

#[test]
fn each_comfort_profile_holds_its_bounds_and_a_straight_is_straight() {
    let mut durations = Vec::new();
    for comfort in [Comfort::Gentle, Comfort::Normal, Comfort::Brisk] {
        let chair = Chair { comfort, ..Chair::default() };
        let (mut ride, limits) = (Ride::with(Some(&WARD), &WARD.field, chair, START), chair.limits());
        let (mut last, mut acceleration, mut most) = (0.0, 0.0, [0.0_f64; 3]);
        for wish in ["go to the library", "go to the bathroom", "go to my room"] {
            ride.say(wish);
            ride.session.give(Input::Heard(Heard::typed("yes"), ride.session.button.presses()));
            while !ride.session.is_idle() {
                ride.cycle();
                let twist = ride.simulator().true_twist();
                let before = std::mem::replace(&mut acceleration, (twist.forward - last) / 0.05);
                last = twist.forward;
                let felt = [acceleration, (acceleration - before) / 0.05, twist.forward * twist.turn];
                // The simulated wheels stick below 2 mm a second.
                if twist.forward.abs() > 0.002 {
                    most = std::array::from_fn(|index| most[index].max(felt[index].abs()));
                }
            }
            assert!(ride.last_reply().starts_with("We are at"));
        }
        let bounds = [limits.acceleration, limits.jerk, limits.sideways];
        assert!(
            most.iter().zip(bounds).all(|(most, bound)| *most < 1.05 * bound && *most > 0.4 * bound),
            "{comfort:?}: {most:?}"
        );
        durations.push(ride.session.now());

        let mut straight = set_off(&HALL, &HALL.field, chair, [2.0, 7.5, 0.0], [18.0, 7.5, 0.0]);
        straight.until(|ride| {
            assert!((ride.pose()[1] - 7.5).abs() < 0.04 && ride.pose()[2].abs() < 1.5, "{:?}", ride.pose());
            ride.session.is_idle()
        });
    }
    assert!(durations.is_sorted_by(|a, b| a > b), "{durations:?}");
}

#[test]
fn up_to_a_table_is_square_to_it_and_close() {
    for degrees in [0.0, 20.0, 50.0] {
        let table = Pose::from_degrees(10.0, 7.0, degrees);
        let grid = floor((320, 260), |point| !is_in_box(table.to_local(point), [-0.8, -0.45], [0.8, 0.45]));
        let landmark = Landmark::new(vec!["table".into()], LandmarkKind::Object, table.position);
        let map = World::new(grid, vec![landmark]);
        let mut ride = Ride::with(Some(&map), &map.field, Chair::default(), [5.0, 4.0, 0.0]);
        assert_eq!(ride.say("go up to the table").say("yes").until_idle().last_reply(), "We are at the table.");
        let (pose, skew) = (ride.simulator().true_pose(), (ride.pose()[2] - degrees + 45.0).rem_euclid(90.0) - 45.0);
        assert!(skew.abs() < 6.0, "{degrees}: {pose}");
        assert!(map.field.outline_clearance(&Chair::default(), pose, 0.5) < 0.13, "{degrees}: {pose}");
    }
}
