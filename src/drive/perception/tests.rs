use std::collections::BTreeMap;

use super::*;
use crate::base::{CYCLE, Twist, distance};
use crate::safety::Guard;
use crate::session::Rig;
use crate::sim::Simulator;

const LENGTH: f64 = 104.0;

/// A corridor along y = 0 with doors on both sides, some facing and some staggered, and the doors' middles.
fn corridor(width: f64) -> (DistanceField, Vec<Point>) {
    let wall = width / 2.0 + 0.1;
    let row = |spacing: f64, y: f64| {
        (1..).map(move |nth| Point::new(2.0 + spacing * f64::from(nth), y)).take_while(|door| door.x < LENGTH - 3.0)
    };
    let doors: Vec<Point> = row(4.0, wall).chain(row(5.3, -wall)).collect();
    let cell_at = |column: usize, row: usize| {
        let point = Point::new(column as f64 * 0.05 + 0.025, row as f64 * 0.05 - 4.975);
        let (depth, on_this_side) = (point.y.abs() - width / 2.0, doors.iter().filter(|door| door.y * point.y > 0.0));
        let door = on_this_side.map(|door| (door.x - point.x).abs()).fold(9.0, f64::min);
        if depth < 0.0 || door < 0.45 || depth > 0.2 && door < 1.9 { Occupancy::Free } else { Occupancy::Occupied }
    };
    let grid = Grid::new(((LENGTH / 0.05) as usize, 200), 0.05, Pose::from_degrees(0.0, -5.0, 0.0), cell_at);
    (DistanceField::new(grid), doors)
}

/// Drives 100 m. Gives how often a way changed its label, and how many offers were no real way.
fn label_changes(width: f64) -> (usize, usize) {
    let (chair, (field, doors)) = (Chair::default(), corridor(width));
    let mut simulator = Simulator::new(&field, Pose::from_degrees(2.0, 0.0, 0.0));
    let (mut guard, mut survey) = (Guard::new(chair, Default::default()), Survey::new(chair));
    let mut reckoner = crate::map::locate::Reckoner::default();
    guard.release(guard.stop_button().presses());
    // Ahead, behind, and each door: every id that it has had.
    let mut ids: BTreeMap<usize, Vec<u64>> = BTreeMap::new();
    let mut phantoms = Vec::new();
    for cycle in 0.. {
        let (now, mut senses) = (f64::from(cycle) * CYCLE, simulator.sense(f64::from(cycle) * CYCLE));
        reckoner.correct(&mut senses.odometry, senses.scan.as_mut());
        let truth = simulator.true_pose();
        if truth.position.x > LENGTH - 2.0 {
            break;
        }
        if let Some(scan) = senses.scan {
            guard.see(&scan, senses.odometry.pose);
            survey.see(&scan, senses.odometry.pose, |_| Occupancy::Unknown);
        }
        let weave = 0.15 * (now * 0.5).sin() - truth.position.y - 2.0 * truth.heading;
        simulator.send(guard.vet(Twist { forward: 0.9, turn: weave }, &senses.odometry, None, now).0);
        if cycle % 8 == 0 {
            survey.refresh(senses.odometry.pose, now);
            for offer in survey.offers().iter().filter(|offer| offer.seen_at == now) {
                let end = truth.to_world(senses.odometry.pose.to_local(offer.way.end.position));
                let door = doors.iter().position(|&door| {
                    distance(Point::new(end.x, door.y), door) < 0.7 && end.y * door.y > 0.7 * door.y.powi(2)
                });
                let real =
                    door.map(|door| door + 2).or((end.y.abs() < 0.5).then_some(usize::from(end.x < truth.position.x)));
                let seen = real.map_or(&mut phantoms, |real| ids.entry(real).or_default());
                if !seen.contains(&offer.id) {
                    seen.push(offer.id);
                }
            }
        }
    }
    assert_eq!(ids.len(), doors.len() + 2, "every way is offered");
    (ids.values().map(|ids| ids.len() - 1).sum(), phantoms.len())
}

#[test]
fn labels_stay_with_their_ways_along_a_wide_corridor() {
    assert_eq!(label_changes(2.2), (0, 0));
}

#[test]
fn labels_stay_with_their_ways_along_a_narrow_corridor() {
    assert_eq!(label_changes(1.6), (0, 0));
}

#[test]
fn a_wild_range_leaves_the_rest_of_the_scan_as_it_is() {
    let mut ranges = vec![Some(3.0); 360];
    (ranges[90], ranges[200]) = (Some(1e150), Some(1e150));
    let (mut survey, origin) = (Survey::new(Chair::default()), Pose::from_degrees(10.0, 10.0, 0.0));
    let scan = Scan { origin, angle_step: 1.0_f64.to_radians(), ranges, ..Scan::default() };
    survey.see(&scan, origin, |_| Occupancy::Unknown);
    assert!(survey.grid().is_free(Point::new(12.5, 10.0)) && !survey.grid().is_free(Point::new(13.5, 10.0)));
}
