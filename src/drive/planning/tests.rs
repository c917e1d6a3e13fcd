//! Whole plans: that they are found wherever the chair fits, are clear, and waste no time.

use std::collections::HashSet;

use super::path::seconds_of;
use super::planner::LEAST_SPARE;
use super::*;
use crate::base::{Chair, Grid, Occupancy, Point, Pose, Twist, angle_between, distance};
use crate::map::world::World;
use crate::map::world::homes::Home;

/// A hall of 1.5 m along the bottom, and a room behind a door at x = 6.
fn hall_and_room(door: f64) -> World {
    let cell_at = |column: usize, row: usize| {
        let (x, y) = ((column as f64 + 0.5) * 0.02, (row as f64 + 0.5) * 0.02);
        if (1.5..1.7).contains(&y) && (x - 6.0).abs() > door / 2.0 { Occupancy::Occupied } else { Occupancy::Free }
    };
    World::new(Grid::new((400, 260), 0.02, Pose::default(), cell_at), Vec::new())
}

fn planned(world: &World, chair: &Chair, from: Pose, to: Pose) -> Option<Vec<Stretch>> {
    plan(world, chair, from, &Leg::to(to), Effort::Full)
}

/// Follows a path, checking that its stretches join up and touch nothing.
#[track_caller]
fn end_of(world: &World, chair: &Chair, from: Pose, path: &[Stretch]) -> Pose {
    let passed = |at: Pose, stretch: &Stretch| match stretch {
        Stretch::Drive { samples, .. } => samples.iter().map(|sample| sample.pose).collect::<Vec<_>>(),
        Stretch::Spin { angle, .. } => (0..=100).map(|step| at.turned(angle * f64::from(step) / 100.0)).collect(),
    };
    path.iter().fold(from, |at, stretch| {
        passed(at, stretch).into_iter().fold(at, |last, pose| {
            assert!(pose_distance(last, pose) < 0.2, "a jump from {last} to {pose}");
            assert!(world.field.outline_clearance(chair, pose, 0.1) > 0.01, "too near at {pose}");
            pose
        })
    })
}

/// Poses that a chair can get to with 3 cm to spare, found without the planner: by trying small moves at random.
fn reachable(world: &World, chair: &Chair, random: &mut fastrand::Rng) -> Vec<Pose> {
    let (mut poses, mut cells) = (vec![world.roomiest().unwrap()], HashSet::new());
    let mut open = poses.clone();
    while let Some(pose) = open.pop() {
        for _ in 0..6 {
            let forward = [-0.2, 0.0, 0.2][random.usize(..3)];
            let twist = Twist { forward, turn: 0.6 * random.f64() - 0.3 };
            let next = pose.moved(twist, 1.0);
            let cell =
                [next.position.x / 0.15, next.position.y / 0.15, next.heading / 0.25].map(|at| at.floor() as i32);
            let spare =
                |step: u32| world.field.outline_clearance(chair, pose.moved(twist, f64::from(step) / 8.0), 0.05);
            if !cells.contains(&cell) && (1..=8).rev().all(|step| spare(step) >= LEAST_SPARE) {
                cells.insert(cell);
                poses.push(next);
                open.push(next);
            }
        }
    }
    poses
}

#[test]
fn in_a_cluttered_home_there_is_a_way_wherever_the_outline_fits_with_three_centimetres_to_spare() {
    let (chair, mut random) = (Chair::default(), fastrand::Rng::with_seed(1));
    for seed in 0..4 {
        let world = Home::seeded(seed).scanned(seed).world();
        let poses = reachable(&world, &chair, &mut random);
        assert!(poses.len() > 1000);
        for _ in 0..12 {
            let [from, to] = [(); 2].map(|()| poses[random.usize(..poses.len())]);
            let path = planned(&world, &chair, from, to).unwrap_or_else(|| panic!("home {seed}: {from} to {to}"));
            let end = end_of(&world, &chair, from, &path);
            assert!(distance(end.position, to.position) < 0.06 && angle_between(end.heading, to.heading) < 0.01);
        }
    }
}

#[test]
fn a_door_with_three_centimetres_to_spare_is_a_way_and_one_with_one_is_not() {
    let (chair, from, to) = (Chair::default(), Pose::from_degrees(1.0, 0.75, 0.0), Pose::from_degrees(4.0, 3.5, 180.0));
    let world = hall_and_room(0.67);
    end_of(&world, &chair, from, &planned(&world, &chair, from, to).unwrap());
    assert!(planned(&hall_and_room(0.62), &chair, from, to).is_none());
}

#[test]
fn from_a_hall_it_sweeps_through_a_door_without_stopping() {
    let (world, chair, from) = (hall_and_room(0.9), Chair::default(), Pose::from_degrees(1.0, 0.75, 0.0));
    let path = planned(&world, &chair, from, Pose::from_degrees(6.0, 3.5, 90.0)).unwrap();
    let [Stretch::Drive { gear: 1.0, samples }] = &path[..] else { panic!("{} stretches", path.len()) };
    assert!(length_of(&path) / seconds_of(&path, &chair) > 0.5);
    assert!(samples.iter().all(|sample| sample.clearance > 0.06));
    for sample in samples {
        let turn = sample.speed * sample.curvature.abs();
        assert!(turn <= chair.top_turn() && turn * sample.speed <= chair.limits().sideways);
    }
}

#[test]
fn in_a_room_it_turns_round_on_the_move() {
    let (world, chair, from) = (hall_and_room(0.9), Chair::default(), Pose::from_degrees(4.0, 3.4, 0.0));
    let path = planned(&world, &chair, from, Pose::from_degrees(1.5, 3.4, 180.0)).unwrap();
    assert!(matches!(&path[..], [Stretch::Drive { gear: 1.0, .. }]), "{} stretches", path.len());
}

#[test]
fn a_chair_that_cannot_spin_turns_round_by_shunting() {
    let (world, chair) = (hall_and_room(0.9), Chair { can_spin: false, ..Chair::default() });
    let (from, to) = (Pose::from_degrees(3.0, 0.75, 0.0), Pose::from_degrees(1.5, 0.75, 180.0));
    let path = planned(&world, &chair, from, to).unwrap();
    assert!(path.iter().all(|stretch| stretch.as_drive().is_some()) && reversed_in(&path) > 0.0);
    assert!(pose_distance(end_of(&world, &chair, from, &path), to) < 0.01);
}

#[test]
fn a_gap_that_cannot_be_turned_into_leaves_the_long_way_round() {
    // A passage of 0.76 m with a right angle in it, and a wide way by the east.
    let is_free = |Point { coords }: Point| {
        let boxes = [[0.0, 0.0, 9.0, 2.0], [1.0, 2.0, 1.76, 4.0], [1.0, 3.24, 3.76, 4.0], [3.0, 4.0, 3.76, 5.0]];
        let wide = [[0.0, 5.0, 9.0, 7.0], [7.0, 0.0, 9.0, 7.0]];
        boxes.iter().chain(&wide).any(|[a, b, c, d]| (a..c).contains(&&coords.x) && (b..d).contains(&&coords.y))
    };
    let cell_at = |column: usize, row: usize| match is_free(Point::new(column as f64 + 0.5, row as f64 + 0.5) * 0.04) {
        true => Occupancy::Free,
        false => Occupancy::Occupied,
    };
    let (world, chair) =
        (World::new(Grid::new((225, 175), 0.04, Pose::default(), cell_at), Vec::new()), Chair::default());
    let (from, to) = (Pose::from_degrees(1.4, 1.0, 90.0), Pose::from_degrees(3.0, 6.0, 180.0));
    let path = planned(&world, &chair, from, to).unwrap();
    assert!(pose_distance(end_of(&world, &chair, from, &path), to) < 0.01 && length_of(&path) > 12.0);
}

#[test]
fn a_chair_that_the_cells_put_against_a_wall_can_still_back_away() {
    let from = Pose::from_degrees(3.0, 0.76, 90.0);
    let leg = Leg { reversing: true, ..Leg::to(from.advanced(-0.3)) };
    assert_eq!(plan(&hall_and_room(0.9), &Chair::default(), from, &leg, Effort::Full).map(|path| path.len()), Some(1));
}

#[test]
fn it_parks_side_on_to_a_wall_in_a_corner() {
    let (world, chair, from) = (hall_and_room(0.9), Chair::default(), Pose::from_degrees(1.0, 0.75, 0.0));
    let to = Pose::from_degrees(7.65, 4.15, 90.0);
    let path = planned(&world, &chair, from, to).unwrap();
    assert!(pose_distance(end_of(&world, &chair, from, &path), to) < 0.01);
}
