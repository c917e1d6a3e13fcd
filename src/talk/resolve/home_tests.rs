//! Going to rooms, and leaving them, where doors are hard to find or there are none.

use super::*;
use crate::base::{Point, distance};
use crate::map::world::homes::Home;
use crate::map::world::room_tests::{floor, open_plan, room};
use crate::map::world::{Landmark, LandmarkKind, Lesson};
use crate::talk::language::{Command, Language, Locale};

fn ranking(world: &World, from: Pose, said: &str) -> Ranked {
    let Command::Route(crd) = Language::new(Locale::english(), world.names()).understand(said).command else {
        panic!("{said:?} is no route");
    };
    resolve(world, &Chair::default(), from, &crd.steps())
}

fn sure_stop(world: &World, from: Pose, said: &str) -> Stop {
    let ranking = ranking(world, from, said).unwrap_or_else(|failure| panic!("{said} from {from}: {failure:?}"));
    assert!(ranking.confidence() > 0.8, "{said} from {from}: {ranking:?}");
    ranking.readings[0].goal().clone()
}

fn two_rooms(kitchen: Landmark) -> World {
    World::new(open_plan(), vec![kitchen, room("lounge", 7.5, 2.0)])
}

#[test]
fn going_to_a_room_ends_well_inside_it_and_clear_of_its_doors() {
    let chair = Chair::default();
    for seed in 0..8 {
        let home = Home::seeded(seed).scanned(seed);
        let world = home.world();
        for (index, goal) in home.rooms.iter().enumerate() {
            let from = Pose::new(home.rooms[(index + 1) % home.rooms.len()].position, index as f64);
            let Stop { pose, landmark, .. } = sure_stop(&world, from, &format!("go to the {}", goal.names[0]));
            let case = format!("home {seed}, {}: {pose}", goal.names[0]);
            assert!(landmark == Some(index) && home.room_at(pose.position) == Some(index), "{case}");
            assert!(world.field.outline_clearance(&chair, pose, 0.1) > 0.03, "{case}");
            assert!(home.doors.iter().all(|door| chair.gap(pose.to_local(door.centre.position)) > 0.4), "{case}");
        }
    }
}

#[test]
fn leaving_a_room_ends_outside_it() {
    for seed in 0..8 {
        let home = Home::seeded(seed).scanned(seed);
        let world = home.world();
        for (index, room) in home.rooms.iter().enumerate() {
            let left = ranking(&world, Pose::new(room.position, 0.0), "leave the room").unwrap();
            let pose = left.readings[0].goal().pose;
            assert_ne!(home.room_at(pose.position), Some(index), "home {seed}, {}: {pose}", room.names[0]);
        }
    }
}

#[test]
fn the_chair_stops_facing_the_way_it_came_and_then_stays() {
    let world = two_rooms(room("kitchen", 2.0, 2.0));
    let stop = sure_stop(&world, Pose::from_degrees(2.0, 2.0, 90.0), "go to the lounge");
    assert!(stop.pose.position.x > 6.0 && stop.pose.heading.abs() < 0.1, "{}", stop.pose);
    assert_eq!(sure_stop(&world, stop.pose, "go to the lounge").pose, stop.pose);
}

#[test]
fn floor_behind_a_gap_that_is_narrower_than_the_chair_is_not_chosen() {
    let grid = floor(&[[0.0, 0.0, 10.0, 4.0]], &[[2.6, 0.0, 2.8, 1.8], [2.6, 2.25, 2.8, 4.0], [5.9, 0.0, 6.1, 1.0]]);
    let outline = [[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]].map(Point::from).to_vec();
    let world = World::new(grid, vec![Landmark { outline, ..room("kitchen", 1.3, 2.0) }, room("lounge", 8.0, 2.0)]);
    let x = sure_stop(&world, Pose::from_degrees(8.0, 2.0, 0.0), "go to the kitchen").pose.position.x;
    assert!((3.0..6.0).contains(&x), "{x}");
}

#[test]
fn a_parking_pose_is_where_the_chair_stops_or_else_the_nearest_that_fits() {
    let from = Pose::from_degrees(8.0, 2.0, 0.0);
    let parked = |kind: LandmarkKind, wish: Pose| {
        let world = two_rooms(Landmark { kind, parking: Some(wish), ..room("kitchen", 2.0, 2.0) });
        let stop = sure_stop(&world, from, "go to the kitchen");
        assert_eq!(stop.landmark, Some(0));
        stop.pose
    };
    let wish = Pose::from_degrees(1.0, 3.0, -90.0);
    assert_eq!([LandmarkKind::Room, LandmarkKind::Object].map(|kind| parked(kind, wish)), [wish; 2]);
    let moved = parked(LandmarkKind::Room, Pose::from_degrees(0.1, 3.0, -90.0));
    assert!(distance(moved.position, Point::new(0.35, 3.0)) < 0.08 && moved.heading == wish.heading, "{moved}");
}

/// A corridor with, on its left, a door, a room that lies open to it, and another door.
fn corridor_with_a_bay(name: &str) -> World {
    let rooms = [[1.0, 1.8, 5.0, 5.0], [6.0, 1.6, 9.0, 5.0], [10.0, 1.8, 14.0, 5.0], [0.0, 0.0, 22.0, 1.6]];
    let doors = [[2.5, 1.6, 3.4, 1.8], [11.5, 1.6, 12.4, 1.8]];
    World::new(floor(&[&rooms[..], &doors].concat(), &[]), vec![room("lounge", 7.5, 3.5), room(name, 19.0, 0.8)])
}

#[test]
fn a_parting_is_not_counted_as_a_door_but_leads_out_of_its_room() {
    let world = corridor_with_a_bay("landing");
    let second = sure_stop(&world, Pose::from_degrees(0.6, 0.8, 0.0), "take the second door on the left").pose.position;
    assert!(second.x > 10.0 && second.y > 1.8, "{second}");
    let outside = sure_stop(&world, Pose::from_degrees(7.5, 3.5, 0.0), "leave the room");
    assert!(outside.pose.position.y < 1.6 && outside.landmark.is_none(), "{outside:?}");
}

#[test]
fn a_place_called_hall_is_that_place_and_still_a_corridor_on_the_way() {
    for name in ["hall", "corridor"] {
        let (world, from) = (corridor_with_a_bay(name), Pose::from_degrees(3.0, 3.5, -90.0));
        let stop = sure_stop(&world, from, &format!("take me to the {name}"));
        assert!(stop.landmark == Some(1) && stop.pose.position.x > 17.0, "{stop:?}");
        let onward = format!("go into the {name}, turn left and take the first door on the left");
        let beyond = ranking(&world, from, &onward).unwrap().readings[0].goal().pose.position;
        assert!((10.0..14.0).contains(&beyond.x) && beyond.y > 1.8, "{beyond}");
    }
}

#[test]
fn a_stop_outlives_the_spots_that_a_lesson_numbers_anew() {
    let (world, from) = (corridor_with_a_bay("landing"), Pose::from_degrees(3.0, 3.5, -90.0));
    let stop = sure_stop(&world, from, "go to the lounge");
    let forgotten = world.clone().taught(&[Lesson::Forget(world.landmarks[0].clone())]);
    let again = stop.approached_from(&forgotten, from).unwrap();
    assert!(again.pose == stop.pose && again.via.iter().all(|point| point.x < 9.0), "{again:?}");
}
