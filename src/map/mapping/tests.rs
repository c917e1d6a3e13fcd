//! Seeded tours of a corridor that runs round a room.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::graph::Graph;
use super::outline::Outline;
use super::{Built, MOST_FRAMES, Mapper, Mark, path};
use crate::base::{DistanceField, Grid, Occupancy, Point, Pose, Ranked, Scan, Twist, bearing, distance, unit, wrap};

/// Left, bottom, right and top. The room's door is from x = 8 to 8.9.
const WALLS: [[f64; 4]; 13] = [
    [-0.2, -0.2, 20.2, 0.0],
    [-0.2, 12.0, 20.2, 12.2],
    [-0.2, 0.0, 0.0, 12.0],
    [20.0, 0.0, 20.2, 12.0],
    [2.0, 2.0, 8.0, 2.1],
    [8.9, 2.0, 18.0, 2.1],
    [2.0, 9.9, 18.0, 10.0],
    [2.0, 2.0, 2.1, 10.0],
    [17.9, 2.0, 18.0, 10.0],
    [5.0, 0.0, 5.6, 0.3],
    [13.0, 0.0, 14.0, 0.3],
    [7.0, 11.7, 8.0, 12.0],
    [8.0, 6.0, 8.2, 6.2],
];
const ROUND: [[f64; 2]; 6] = [[19.0, 1.0], [19.0, 11.0], [1.0, 11.0], [1.0, 1.0], [8.45, 1.0], [8.45, 4.0]];
const START: [f64; 2] = [3.0, 1.0];

fn building() -> DistanceField {
    DistanceField::new(Grid::new((420, 260), 0.05, Pose::from_degrees(-0.5, -0.5, 0.0), |column, row| {
        let (x, y) = (column as f64 * 0.05 - 0.475, row as f64 * 0.05 - 0.475);
        let is_wall = WALLS.iter().any(|wall| (wall[0]..wall[2]).contains(&x) && (wall[1]..wall[3]).contains(&y));
        if is_wall { Occupancy::Occupied } else { Occupancy::Free }
    }))
}

/// The true pose at each scan. The chair stands for ten seconds now and then.
fn route() -> Vec<Pose> {
    let (mut pose, mut poses) = (Pose::new(START.into(), 0.0), Vec::new());
    for goal in ROUND.map(Point::from) {
        while distance(pose.position, goal) > 0.1 {
            poses.extend(std::iter::repeat_n(pose, if poses.len() % 300 == 0 { 100 } else { 1 }));
            let error = wrap(bearing(pose.position, goal) - pose.heading);
            let forward = if error.abs() < 0.2 { 0.8 } else { 0.0 };
            pose = pose.moved(Twist { forward, turn: (4.0 * error).clamp(-1.0, 1.0) }, 0.1);
        }
    }
    poses
}

/// Follows a guide with a lidar that sees so many metres, and odometry that drifts so many radians a metre.
/// The wheels also slip in the far corridor.
fn tour(sight: f64, drift: f64) -> (Mapper, Vec<(Mark, Pose)>) {
    let (walls, route, mut random) = (building(), route(), Rng::with_seed(1));
    let (mut mapper, mut marks, mut reckoned) = (Mapper::default(), Vec::new(), Pose::from_degrees(40.0, -7.0, 70.0));
    for (at, &pose) in route.iter().enumerate() {
        let step = route[at.saturating_sub(1)].step_to(pose);
        let slip = if pose.position.y > 10.5 { 2.0 * drift * step.position.x } else { 0.0 };
        reckoned = reckoned.then(step).advanced(slip).turned(drift * step.position.x);
        let ahead = route[at..].iter().find(|later| distance(later.position, pose.position) > 1.3);
        let (guide, eye) = (ahead.unwrap_or(&pose.advanced(1.3)).position, pose.advanced(0.6));
        let range = |beam: u32| {
            let heading = eye.heading + f64::from(beam).to_radians();
            let to_guide = Pose::new(eye.position, heading).to_local(guide);
            let is_met = to_guide.x > 0.0 && to_guide.y.abs() < 0.25;
            let limit = if is_met { to_guide.x - (0.0625 - to_guide.y.powi(2)).sqrt() } else { sight };
            let range = walls.free_run(eye.position, heading, limit);
            (range < sight).then(|| range + 0.017 * (random.f64() - 0.5))
        };
        let ranges = (0..360).map(range).collect();
        let scan = Scan { origin: reckoned.advanced(0.6), angle_step: TAU / 360.0, ranges, ..Scan::default() };
        assert!(mapper.add(reckoned, &scan));
        marks.push((mapper.mark(reckoned).unwrap(), pose));
    }
    (mapper, marks)
}

/// A true point on the map, by way of the nearest pose of the tour.
fn placed(built: &Built, marks: &[(Mark, Pose)], point: Point) -> Point {
    let &(mark, pose) = marks.iter().least_by(|(_, pose)| distance(pose.position, point)).unwrap();
    built.pose_of(mark).to_world(pose.to_local(point))
}

#[test]
fn a_loop_closes_that_matching_alone_leaves_open() {
    let (mapper, marks) = tour(3.0, 0.03);
    let (outlines, mut open): (Vec<_>, _) = (mapper.frames.iter().map(Outline::of).collect(), Graph::default());
    outlines.iter().for_each(|_| path::follow(&outlines, &mut open));
    let (first, start) = marks[0];
    let &(last, end) = marks.iter().rfind(|(_, pose)| distance(pose.position, start.position) < 0.3).unwrap();
    let gap = |built: &Built| {
        distance(built.pose_of(first).to_local(built.pose_of(last).position), start.to_local(end.position))
    };
    let built = mapper.build().unwrap();
    let (closed, open) = (gap(&built), gap(&Built { poses: open.poses, ..built }));
    assert!(closed < 0.05 && open > 0.25, "{closed} m with loop closure, {open} m without");
}

#[test]
fn a_guide_leaves_no_trace_on_solid_floor_between_whole_walls() {
    let (mapper, marks) = tour(30.0, 0.01);
    let (built, walls) = (mapper.build().unwrap(), building());
    let on_map = |point: Point| placed(&built, &marks, point);
    let is_toured = |point: &Point| {
        let is_in =
            |[left, bottom, right, top]: [f64; 4]| (left..right).contains(&point.x) && (bottom..top).contains(&point.y);
        is_in([0.0, 0.0, 20.0, 12.0]) && !is_in([2.0, 2.0, 18.0, 10.0]) || is_in([4.0, 2.0, 13.0, 5.8])
    };
    let floor = (0..walls.grid().cells().len()).map(|cell| walls.grid().centre(cell));
    let floor = floor.filter(|point| is_toured(point) && walls.clearance(*point) > 0.1);
    let blocked: Vec<Point> = floor.filter(|&point| !built.grid.is_free(on_map(point))).collect();
    assert!(blocked.is_empty(), "{blocked:?}");

    let field = DistanceField::new(built.grid.clone());
    for (mark, _) in marks.iter().filter(|(_, pose)| pose.position.y > 10.5 || pose.position.x > 12.0) {
        let pose = built.pose_of(*mark);
        for heading in (0..36).map(|index| f64::from(index) * TAU / 36.0) {
            let run = field.free_run(pose.position, heading, 2.0);
            let end = built.grid.cell_at(pose.position + unit(heading) * run).unwrap();
            assert!(built.grid.cells()[end] != Occupancy::Unknown, "a hole near {pose}");
        }
    }
    let door = on_map(Point::new(8.45, 2.05));
    let width = field.free_run(door, 0.0, 2.0) + field.free_run(door, TAU / 2.0, 2.0);
    assert!((width - 0.9).abs() < 0.051, "{width}");
    let post = on_map(Point::new(8.1, 6.025));
    assert!(built.grid.cells_around(post, 0.05).any(|cell| built.grid.cells()[cell] == Occupancy::Occupied));
}

fn round_room(origin: Pose, angle_step: f64, range: Option<f64>) -> Scan {
    Scan { origin, angle_step, ranges: vec![range; 360], ..Scan::default() }
}

#[test]
fn too_little_or_too_much_is_an_error() {
    let (step, good) = (TAU / 360.0, Some(3.0));
    assert!(Mapper::default().build().is_err() && Mapper::default().mark(Pose::default()).is_none());
    let cases = [
        (0.0, step, good),
        (f64::NAN, step, good),
        (1e7, step, good),
        (1e300, step, good),
        (1.0, 0.0, good),
        (1.0, f64::NAN, good),
        (1.0, step, None),
        (1.0, step, Some(0.0)),
        (1.0, step, Some(f64::INFINITY)),
    ];
    for (stride, angle_step, range) in cases {
        let mut mapper = Mapper::default();
        for pose in (0..4).map(|index| Pose::default().advanced(stride * f64::from(index))) {
            mapper.add(pose, &round_room(pose, angle_step, range));
        }
        assert!(mapper.build().is_err(), "{stride} {angle_step} {range:?}");
    }
}

#[test]
fn frames_are_refused_past_the_limit() {
    let mut mapper = Mapper::default();
    let is_taken = |index: &usize| mapper.add(Pose::default().advanced(*index as f64), &Scan::default());
    assert_eq!((0..MOST_FRAMES + 5).take_while(is_taken).count(), MOST_FRAMES);
}
