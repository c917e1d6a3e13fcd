//! What the map forbids.

use super::*;
use crate::base::{Grid, Occupancy, Zone};

fn zone(top_speed: f64) -> Zone {
    Zone { corners: [[3.0, -4.0], [9.0, -4.0], [9.0, 5.0], [3.0, 5.0]].map(Point::from).to_vec(), top_speed }
}

fn fix(x: f64, doubt: f64) -> Option<Fix> {
    Some(Fix { pose: Pose::from_degrees(x, 1.0, 0.0), doubt })
}

fn speed(fences: Fences, fix: Option<Fix>, age: f64) -> f64 {
    let mut guard = Guard::new(Chair { top_speed: 0.9, braking: 0.5, ..Chair::default() }, fences);
    guard.see(&scan(8.0), Pose::default());
    guard.release(guard.stop_button().presses());
    guard.vet(straight(0.9), &Odometry { time: -age, ..Odometry::default() }, fix, 0.0).0.twist().forward
}

fn speed_near(zone: Zone, fix: Option<Fix>, age: f64) -> f64 {
    speed(Fences { zones: &[zone], walls: None }, fix, age)
}

/// From the axle, at 0.9 m/s.
const TO_STOP: f64 = 0.75 + 0.9 * (0.3 + 0.9) + 0.069;

#[test]
fn a_slow_zone_is_braked_for_in_time_and_holds_everywhere_when_the_pose_is_lost() {
    let edge = |age: f64| 3.0 - 0.75_f64.hypot(0.3) - (0.3 + age) * 0.9;
    for (fix, age, speed) in [
        (fix(0.0, 0.0), 0.0, 0.9),
        (fix(edge(0.0) - 0.16, 0.0), 0.0, 0.5),
        (fix(edge(0.0) - 0.36, 0.2), 0.0, 0.5),
        (fix(edge(0.2) - 0.16, 0.0), 0.2, 0.5),
        (fix(5.0, 0.0), 0.0, 0.3),
        (None, 0.0, 0.3),
    ] {
        assert!((speed_near(zone(0.3), fix, age) - speed).abs() < 1e-9, "{fix:?}, {age}");
    }
}

#[test]
fn a_keep_out_zone_is_kept_from_by_the_doubt_about_the_pose_and_more() {
    for doubt in [0.0, 0.2, 1.5] {
        let passes = |spare: f64| speed_near(zone(0.0), fix(3.0 - TO_STOP - 0.03 - doubt - spare, doubt), 0.0) == 0.9;
        assert_eq!([0.002, -0.002].map(passes), [true, false], "{doubt}");
    }
}

#[test]
fn nothing_moves_in_a_keep_out_zone_and_a_chair_that_may_be_near_one_creeps() {
    assert_eq!([fix(5.0, 0.0), None].map(|fix| speed_near(zone(0.0), fix, 0.0)), [0.0, 0.15]);
}

#[test]
fn a_keep_out_zone_does_not_slow_a_chair_that_leaves_it_behind() {
    assert_eq!(speed_near(zone(0.0), fix(9.5, 0.0), 0.0), 0.9);
}

#[test]
fn a_fence_has_no_gaps() {
    let zones = [zone(0.0), zone(0.3)];
    let posts = |x: f64| {
        let fences = Fences { zones: &zones, walls: None };
        fences.round_zones(fix(x, 0.5).unwrap(), 1.5).map(|post| post.at).collect::<Vec<_>>()
    };
    let near = posts(1.5);
    assert!(near.len() == 201 && posts(1.0).is_empty());
    assert!(distance(near[0], Point::new(1.5, 2.0)) + distance(near[200], Point::new(1.5, -2.0)) < 1e-9, "{near:?}");
}

/// Free but for one square metre, from x = 3 and y = 0.5.
fn pillar(resolution: f64, frame: Pose) -> Grid {
    let cells = (1.0 / resolution).round() as usize;
    Grid::new((8 * cells, 4 * cells), resolution, frame.then(Pose::from_degrees(0.0, -0.5, 0.0)), |column, row| {
        if column / cells == 3 && row / cells == 1 { Occupancy::Occupied } else { Occupancy::Free }
    })
}

#[test]
fn a_mapped_wall_holds_though_the_lidar_sees_through_it_unless_the_chair_stands_in_it() {
    let grid = pillar(0.05, Pose::default());
    let passes = |fix: Option<Fix>| speed(Fences { zones: &[], walls: Some(&grid) }, fix, 0.0) == 0.9;
    let places = [3.0 - TO_STOP - 0.002, 3.0 - TO_STOP + 0.002, 2.6, 2.65, 3.9];
    assert_eq!(places.map(|x| passes(fix(x, 0.3))), [true, false, false, true, true]);
    assert!(passes(None));
}

#[test]
fn a_wall_has_posts_all_round_its_face_however_coarse_or_turned_the_map() {
    for resolution in [0.05, 0.25] {
        let frame = Pose::from_degrees(1.0, 2.0, 30.0);
        let (grid, pose) = (pillar(resolution, frame), frame.then(Pose::from_degrees(2.0, 1.0, 0.0)));
        let fences = Fences { zones: &[], walls: Some(&grid) };
        let posts: Vec<Point> =
            fences.along_walls(&Chair::default(), Fix { pose, doubt: 0.0 }, 3.0).map(|post| post.at).collect();
        let along = (0..20).map(|post| 0.025 + 0.05 * f64::from(post));
        let mut wanted = along.flat_map(|at| [[1.0, at - 0.5], [2.0, at - 0.5], [1.0 + at, -0.5], [1.0 + at, 0.5]]);
        assert_eq!(posts.len(), 80);
        assert!(wanted.all(|wanted| posts.iter().any(|&post| distance(post, wanted.into()) < 1e-9)), "{posts:?}");
    }
}
