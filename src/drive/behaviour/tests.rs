use super::forces::SAFETY;
use super::*;
use crate::base::{Pose, angle_between, distance};
use crate::io::storage::load_world;
use crate::session::Rig;
use crate::sim::Simulator;

/// Two posts, a gap apart and 1 m ahead of the chair's middle.
fn posts(gap: f64) -> [Obstacle; 2] {
    [-0.5, 0.5].map(|side| Obstacle::at(Point::new(1.25, side * gap), &Chair::default()))
}

/// The headings at which the turn rate is 0, and whether each attracts.
fn fixed_points(gap: f64) -> Vec<bool> {
    let turn = |step: i32| posts(gap).iter().map(|post| post.repulsion((f64::from(step) + 0.5) * 0.002)).sum::<f64>();
    (-400..400).filter(|&step| turn(step) * turn(step + 1) < 0.0).map(|step| turn(step) > 0.0).collect()
}

#[test]
fn one_repeller_forks_into_an_attractor_between_two_just_where_the_gap_becomes_passable() {
    let passable = 2.0 * Chair::default().half_width * (1.0 + SAFETY);
    for share in [0.5, 0.9, 0.99] {
        assert_eq!(fixed_points(share * passable), [false], "{share}");
        assert_eq!(fixed_points(passable / share), [false, true, false], "{share}");
    }
}

#[test]
fn obstacles_in_the_way_switch_going_to_the_goal_off_and_it_comes_back() {
    let mut weights = Weights::default();
    let mut settle = |obstacles: &[Obstacle]| {
        (0..60).for_each(|_| weights.compete(|behaviour| behaviour == Behaviour::GoTo, obstacles));
        [Behaviour::GoTo, Behaviour::Obstacles, Behaviour::Door].map(|behaviour| weights.of(behaviour).round())
    };
    let settled = [settle(&[]), settle(&posts(1.0)), settle(&posts(0.4)), settle(&[])];
    assert_eq!(settled, [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]);
}

#[test]
fn the_corridor_and_its_doors_are_found_in_one_scan_and_a_room_is_no_corridor() {
    let ward = load_world("demo".as_ref()).unwrap();
    let returns = |pose: Pose| Simulator::new(&ward.field, pose).sense(0.0).scan.unwrap().points().collect::<Vec<_>>();
    let pose = Pose::from_degrees(9.5, 9.9, 20.0);
    let found = corridor(&returns(pose)).unwrap();
    assert!(angle_between(found.heading, -pose.heading) < 0.03, "{found:?}");
    assert!((found.left - found.right - 0.4).abs() < 0.12, "{found:?}");
    let doors = doorways(&returns(pose), Point::new(0.6, 0.0));
    let doors: Vec<Pose> = doors.iter().map(|door| pose.then(door.centre)).collect();
    let is_real = |seen: &&Pose| ward.doors.iter().any(|door| distance(door.centre.position, seen.position) < 0.25);
    assert!(doors.iter().filter(is_real).count() >= 2, "{doors:?}");
    assert!(doors.len() <= 3, "the gap beside the water cooler may count: {doors:?}");
    let is_next_door = |door: &Pose| (door.position.x - 11.0).abs() < 0.1 && angle_between(door.heading, 1.57) < 0.05;
    assert!(doors.iter().any(is_next_door), "{doors:?}");
    assert!(corridor(&returns(Pose::from_degrees(21.5, 13.4, 0.0))).is_none());
}
