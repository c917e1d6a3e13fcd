//! Rides that begin by a wall, turn in a narrow hall, or cross a cluttered home.

use super::*;
use crate::map::world::homes::Home;

/// A hall of 1.5 by 7 m with a room behind a door, askew on the grid so that its walls are ragged.
fn hall(door: f64, degrees: f64) -> (World, Pose) {
    let frame = Pose::from_degrees(3.0, 0.5, degrees);
    let grid = floor((220, 180), |point| {
        let boxes =
            [([0.0, 0.0], [7.0, 1.5]), ([5.0 - door / 2.0, 1.0], [5.0 + door / 2.0, 2.0]), ([3.0, 1.65], [7.0, 5.0])];
        boxes.into_iter().any(|(low, high)| is_in_box(frame.to_local(point), low, high))
    });
    (World::new(grid, Vec::new()), frame)
}

/// The seconds that it takes. The chair must not ask, nor say that it is blocked.
#[track_caller]
fn ride_between(world: &World, from: Pose, to: Pose) -> f64 {
    let mut ride = Ride::with(Some(world), &world.field, Chair::default(), from.into());
    ride.session.give(Input::Goal(to));
    ride.wait(0.2).say("yes").until_idle();
    assert!(crate::drive::planning::pose_distance(ride.simulator().true_pose(), to) < 0.08, "at {:?}", ride.pose());
    assert!(!ride.replies.contains(&Phrase::Blocked.text()));
    ride.session.now()
}

#[test]
fn it_sets_off_from_three_centimetres_off_a_wall() {
    for degrees in [0.0, 13.0, 31.0] {
        let (world, frame) = hall(0.9, degrees);
        for heading in [0.0, 180.0, -90.0, -45.0] {
            let nearer =
                (0..400).map(|step| frame.then(Pose::from_degrees(3.0, 0.95 - f64::from(step) * 0.002, heading)));
            let spare = |pose: &Pose| world.field.outline_clearance(&Chair::default(), *pose, 0.1);
            let from = nearer.take_while(|pose| spare(pose) >= 0.03).last().unwrap();
            assert!(spare(&from) < 0.035);
            let seconds = ride_between(&world, from, frame.then(Pose::from_degrees(5.0, 3.2, 90.0)));
            assert!(seconds < 40.0, "{seconds} s at {degrees} and {heading} degrees");
        }
    }
}

#[test]
fn it_turns_round_in_a_hall_of_a_metre_and_a_half() {
    for degrees in [0.0, 13.0, 31.0] {
        let (world, frame) = hall(0.0, degrees);
        let [from, to] =
            [(4.0, 0.0), (1.5, 180.0)].map(|(x, heading)| frame.then(Pose::from_degrees(x, 0.75, heading)));
        assert!(ride_between(&world, from, to) < 22.0);
    }
}

#[test]
fn it_drives_through_a_door_with_three_centimetres_to_spare() {
    let (world, frame) = hall(0.7, 0.0);
    let chair = Chair { half_width: 0.32, ..Chair::default() };
    let [from, to] =
        [(2.0, 0.75, 0.0), (5.0, 3.2, 90.0)].map(|(x, y, heading)| frame.then(Pose::from_degrees(x, y, heading)));
    let mut ride = Ride::with(Some(&world), &world.field, chair, from.into());
    ride.session.give(Input::Goal(to));
    ride.wait(0.2).say("yes").until_idle().assert_in(7.9..8.1, 3.6..3.8);
}

#[test]
fn it_goes_from_room_to_room_by_name_in_cluttered_homes_without_dawdling() {
    let (mut metres, mut seconds) = (0.0, 0.0);
    for seed in 0..4 {
        let home = Home::seeded(seed).scanned(seed);
        let world = home.world();
        let start = Pose::new(home.rooms[0].position, 0.0);
        let mut ride = Ride::with(Some(&world), &world.field, Chair::default(), start.into());
        for room in (1..home.rooms.len()).take(3) {
            let began = ride.session.now();
            ride.say(&format!("take me to the {}", home.rooms[room].names[0])).say("yes");
            while !ride.session.is_idle() && ride.session.now() < began + 90.0 {
                metres += ride.wait(0.1).speed().abs() * 0.1;
            }
            assert_eq!(home.room_at(ride.simulator().true_pose().position), Some(room), "home {seed}");
            seconds += ride.session.now() - began;
        }
    }
    assert!(metres / seconds > 0.3, "{metres} m in {seconds} s");
}

#[test]
fn it_bends_its_path_round_furniture_that_comes_into_sight_without_stopping() {
    let (world, frame) = hall(0.9, 0.0);
    let is_a_box = |point: Point| is_in_box(frame.to_local(point), [4.2, 3.0], [4.8, 3.5]);
    let real = DistanceField::new(floor((220, 180), |point| world.field.grid().is_free(point) && !is_a_box(point)));
    let [from, to] =
        [(1.0, 0.75, 0.0), (4.0, 4.3, 180.0)].map(|(x, y, heading)| frame.then(Pose::from_degrees(x, y, heading)));
    let mut ride = Ride::with(Some(&world), &real, Chair::default(), from.into());
    ride.session.give(Input::Goal(to));
    ride.wait(0.2).say("yes").until_idle().assert_in(6.9..7.1, 4.7..4.9);
    assert!(ride.session.now() < 30.0 && !ride.replies.contains(&Phrase::Blocked.text()));
}
