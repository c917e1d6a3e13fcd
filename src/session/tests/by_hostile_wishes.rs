//! The safety layer alone between a simulated chair and wishes that seek a crash.

use std::collections::VecDeque;

use fastrand::Rng;

use super::*;
use crate::base::{CYCLE, Fix, Twist, Zone, bearing, wrap};
use crate::map::locate::Reckoner;
use crate::safety::{Fences, Guard};

/// A room of 6 by 6 m with posts and boxes in it.
fn cluttered(random: &mut Rng) -> DistanceField {
    let boxes: Vec<[usize; 4]> = (0..random.usize(2..9))
        .map(|_| [random.usize(..120), random.usize(..120), random.usize(1..14), random.usize(1..14)])
        .collect();
    let cell_at = |column: usize, row: usize| {
        let is_box =
            boxes.iter().any(|&[x, y, wide, deep]| (x..x + wide).contains(&column) && (y..y + deep).contains(&row));
        if is_box || [column, row].iter().any(|cell| [0, 119].contains(cell)) {
            Occupancy::Occupied
        } else {
            Occupancy::Free
        }
    };
    DistanceField::new(Grid::new((120, 120), 0.05, Pose::default(), cell_at))
}

fn wish_of(style: u8, held: Twist, pose: Pose, target: Point, random: &mut Rng) -> Twist {
    let toward = wrap(bearing(pose.position, target) - pose.heading);
    match style {
        0 => held,
        1 => Twist { forward: 9.0, turn: 20.0 * toward },
        2 => Twist { forward: -9.0, turn: 20.0 * wrap(toward + std::f64::consts::PI) },
        3 => Twist { forward: 0.0, turn: held.turn.signum() * 9.0 },
        4 => Twist { forward: 1.0, turn: if random.bool() { 1.0 } else { -1.0 } },
        _ => Twist { forward: random.f64() * 4.0 - 2.0, turn: random.f64() * 4.0 - 2.0 },
    }
}

/// What went in so many cycles ago.
fn delayed<T>(queue: &mut VecDeque<T>, cycles: usize, latest: T) -> Option<T> {
    queue.push_back(latest);
    if queue.len() > cycles { queue.pop_front() } else { None }
}

/// Calls `check` with the true pose and twist after each cycle, and gives the metres driven. The map holds all that
/// the rider's shadow may hide.
fn torment(
    field: &DistanceField,
    zones: &[Zone],
    start: Pose,
    random: &mut Rng,
    mut check: impl FnMut(Pose, Twist),
) -> f64 {
    let chair = Chair::default();
    let (mut simulator, mut guard) =
        (Simulator::new(field, start), Guard::new(chair, Fences { zones, walls: Some(field.grid()) }));
    let mut reckoner = Reckoner::default();
    let [scan_delay, odometry_delay, command_delay] = [random.usize(..3), random.usize(..5), random.usize(..2)];
    let (mut scans, mut odometries, mut commands) = (VecDeque::new(), VecDeque::new(), VecDeque::new());
    let (mut style, mut held, mut metres) = (0, Twist::ZERO, 0.0);
    for cycle in 0..500 {
        let now = f64::from(cycle) * CYCLE;
        let (mut senses, pose) = (simulator.sense(now), simulator.true_pose());
        reckoner.correct(&mut senses.odometry, senses.scan.as_mut());
        check(pose, simulator.true_twist());
        metres += simulator.true_twist().forward.abs() * CYCLE;
        let scan = senses.scan.filter(|_| random.u8(..10) > 0).map(|scan| (scan, senses.odometry.pose));
        delayed(&mut scans, scan_delay, scan).flatten().iter().for_each(|(scan, pose)| guard.see(scan, *pose));
        let Some((odometry, on_map)) = delayed(&mut odometries, odometry_delay, (senses.odometry, pose)) else {
            continue;
        };
        if random.u8(..25) == 0 {
            (style, held) =
                (random.u8(..6), Twist { forward: random.f64() * 2.0 - 1.0, turn: random.f64() * 2.0 - 1.0 });
        }
        let nearest = field.grid().cell_at(pose.advanced(0.25).position).map(|cell| field.obstacle_of(cell));
        let target = zones.first().map(|zone| zone.corners[0]).or(nearest).unwrap_or_default();
        guard.release(guard.stop_button().presses());
        let wish = wish_of(style, held, pose, target, random);
        let (command, _) = guard.vet(wish, &odometry, Some(Fix { pose: on_map, doubt: 0.0 }), now);
        delayed(&mut commands, command_delay, command).into_iter().for_each(|command| simulator.send(command));
    }
    metres
}

#[test]
fn whatever_is_wished_the_chair_touches_nothing_that_stands_still() {
    let (chair, mut metres, mut close_calls) = (Chair::default(), 0.0, 0);
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let field = cluttered(&mut random);
        let mut starts =
            std::iter::repeat_with(|| Pose::from_degrees(random.f64() * 6.0, random.f64() * 6.0, random.f64() * 360.0));
        let start = starts.find(|&pose| field.outline_clearance(&chair, pose, 0.2) > 0.05).unwrap();
        let mut least = f64::MAX;
        metres += torment(&field, &[], start, &mut random, |pose, twist| {
            least = least.min(field.outline_clearance(&chair, pose, 0.2));
            assert!(least > 0.0, "seed {seed}: touched at {pose} with {twist:?}");
        });
        close_calls += usize::from(least < 0.05);
    }
    assert!(metres > 120.0 && close_calls > 50, "a chair that hardly moves proves nothing: {metres} m, {close_calls}");
}

#[test]
fn whatever_is_wished_the_chair_keeps_out_of_one_zone_and_is_slow_in_another() {
    let (chair, field) = (Chair::default(), DistanceField::new(floor((200, 200), |_| true)));
    let mut near = [0, 0];
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let corners = [[5.0, 5.0], [7.0, 5.0 + random.f64()], [5.0 + random.f64(), 7.0]].map(Point::from).to_vec();
        let zone = Zone { corners, top_speed: [0.0, 0.25][seed as usize % 2] };
        let mut least = f64::MAX;
        let start = Pose::from_degrees(2.0, 2.0 + 4.0 * random.f64(), 0.0);
        torment(&field, std::slice::from_ref(&zone), start, &mut random, |pose, twist| {
            let to_corners = zone.corners.iter().map(|&corner| chair.gap(pose.to_local(corner)));
            let from_corners = chair.corners().map(|corner| zone.distance_to(pose.to_world(corner)));
            let gap = to_corners.chain(from_corners).fold(f64::MAX, f64::min);
            least = least.min(gap);
            let is_allowed = gap > 0.0 || !zone.is_keep_out() && twist.forward.abs() < 0.26;
            assert!(is_allowed, "seed {seed}: at {pose} with {twist:?}");
        });
        near[seed as usize % 2] += usize::from(least < 0.15);
    }
    assert!(near[0] > 10 && near[1] > 10, "{near:?}");
}
