use std::collections::VecDeque;

use fastrand::Rng;

use super::joystick::Transfer;
use super::*;
use crate::base::{CYCLE, Chair, DistanceField, Grid, Occupancy, Pose};
use crate::drive::planning::{Throttle, stick_wish};
use crate::safety::{Guard, Verdict};
use crate::session::Rig;
use crate::sim::Simulator;

fn settled(tilt: [f64; 2], settings: &HeadSettings) -> Twist {
    let mut joystick = Joystick::default();
    joystick.stick([0.0; 2], settings);
    (0..20).map(|_| joystick.stick(tilt, settings)).last().unwrap()
}

#[test]
fn the_transfer_functions_and_both_dead_zones() {
    for (transfer, half) in [(Transfer::Linear, 0.5), (Transfer::Quadratic, 0.25), (Transfer::Cubic, 0.125)] {
        let settings = HeadSettings { transfer, ..HeadSettings::default() };
        assert_eq!(settled([0.24, -0.24], &settings), Twist::ZERO);
        assert_eq!([settled([-0.625, 0.0], &settings).forward, settled([0.0, 0.625], &settings).turn], [-half, half]);
        let [at_rest, at_speed] = [0.0, 1.0].map(|forward| settled([forward, 0.5], &settings).turn);
        assert!(at_rest > 0.0 && at_speed == 0.0, "it widens with speed");
    }
}

#[test]
fn a_tilted_head_starts_nothing_and_damping_slows_the_start_but_not_the_stop() {
    let (mut joystick, settings) = (Joystick::default(), HeadSettings::default());
    assert!((0..20).all(|_| joystick.stick([1.0, 1.0], &settings) == Twist::ZERO));
    let speeds = [0.0, 1.0, 1.0, 1.0, 0.2].map(|tilt| joystick.stick([tilt, 0.0], &settings).forward);
    assert_eq!(speeds, [0.0, 0.1, 0.2, 0.3, 0.0]);
}

/// A rider who aims for the middle of a corridor 2 m wide, sees 0.4 s late, oversteers, and whose head trembles. Gives
/// the degrees of turning for each metre, and how often the safety layer stepped in.
fn ride(settings: &HeadSettings, has_boxes: bool, seed: u64) -> (f64, u32) {
    let is_box = |column: usize, row: usize| {
        has_boxes && column % 100 > 90 && if (column / 100).is_multiple_of(2) { row < 14 } else { row >= 26 }
    };
    let field = DistanceField::new(Grid::new((700, 40), 0.05, Pose::default(), |column, row| {
        if is_box(column, row) { Occupancy::Occupied } else { Occupancy::Free }
    }));
    let (chair, mut random, mut simulator) =
        (Chair::default(), Rng::with_seed(seed), Simulator::new(&field, Pose::from_degrees(1.0, 1.0, 0.0)));
    let (mut guard, mut joystick, mut throttle) =
        (Guard::new(chair, Default::default()), Joystick::default(), Throttle::default());
    let (mut seen, mut returns, mut tremor) = (VecDeque::from([simulator.true_pose(); 8]), Vec::new(), 0.0);
    let (mut turned, mut stops, mut held_at) = (0.0, 0, f64::MIN);
    guard.release(guard.stop_button().presses());
    joystick.stick([0.0; 2], settings);
    for now in (0..1200).map(|cycle| f64::from(cycle) * CYCLE) {
        let (senses, pose) = (simulator.sense(now), simulator.true_pose());
        if pose.position.x > 30.0 {
            break;
        }
        if let Some(scan) = &senses.scan {
            guard.see(scan, senses.odometry.pose);
            returns = scan.points().collect();
        }
        seen.push_back(pose);
        let late = seen.pop_front().unwrap();
        tremor += -0.05 * tremor + 0.2 * (random.f64() - 0.5);
        let is_backing = now - held_at < 1.5 && senses.odometry.twist.forward < 0.1;
        let left = 1.2 * (1.0 - late.position.y) - 2.6 * late.heading + tremor;
        let stick = joystick.stick([if is_backing { -1.0 } else { 0.95 }, left], settings);
        let near: Vec<Point> = returns.iter().map(|&point| senses.odometry.pose.to_local(point)).collect();
        let wanted = stick_wish(stick, &chair, settings.assistant.then_some(&near));
        let wish = throttle.toward(wanted, &chair.limits(), false);
        let (command, verdict) = guard.vet(wish, &senses.odometry, None, now);
        throttle.note(wish, command.twist());
        simulator.send(command);
        if !matches!(verdict, Verdict::Passed | Verdict::Unseen) && !is_backing {
            stops += u32::from(now - std::mem::replace(&mut held_at, now) > 1.0);
        }
        turned += senses.odometry.twist.turn.abs().to_degrees() * CYCLE;
        assert!(field.outline_clearance(&chair, pose, 0.1) > 0.0);
    }
    (turned / (simulator.true_pose().position.x - 1.0), stops)
}

/// `cargo test simulated_driver -- --nocapture` prints the figures.
#[test]
fn for_a_simulated_driver_the_dynamic_dead_zone_calms_weaving_and_the_assistant_spares_stops() {
    let study = |name: &str, settings: HeadSettings| {
        let weaving = (0..10).map(|seed| ride(&settings, false, seed).0).sum::<f64>() / 10.0;
        let stops: u32 = (0..10).map(|seed| ride(&settings, true, seed).1).sum();
        println!(
            "{name}: {weaving:.1} degrees of turning a metre when it is empty, {stops} safety stops in 10 rides past boxes"
        );
        (weaving, stops)
    };
    let unassisted = HeadSettings { assistant: false, ..HeadSettings::default() };
    let plain = HeadSettings { dynamic_dead_zone: 0.0, transfer: Transfer::Linear, ..unassisted };
    let fixed = study("fixed dead zone, linear", plain);
    let dynamic = study("dynamic dead zone, linear", HeadSettings { dynamic_dead_zone: 0.35, ..plain });
    let unaided = study("dynamic dead zone, quadratic", unassisted);
    let aided = study("the same with the assistant", HeadSettings::default());
    assert!(dynamic.0 < 0.85 * fixed.0 && 2 * aided.1 < unaided.1);
}
