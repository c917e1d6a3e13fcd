mod edges;
mod fences;
mod obeying;
mod remembering;

use std::f64::consts::TAU;

use super::*;
use crate::base::{Point, distance};

const AHEAD: Twist = Twist { forward: 0.8, turn: 0.0 };

/// A scan from the axle with far walls all round and one return `ahead` metres in front.
fn scan(ahead: f64) -> Scan {
    let mut ranges = vec![Some(8.0); 360];
    ranges[0] = Some(ahead);
    Scan { angle_step: TAU / 360.0, ranges, ..Scan::default() }
}

fn released(scan: &Scan) -> Guard<'static> {
    let mut guard = Guard::new(Chair::default(), Fences::default());
    guard.see(scan, Pose::default());
    guard.release(guard.stop_button().presses());
    guard
}

fn straight(forward: f64) -> Twist {
    Twist { forward, turn: 0.0 }
}

fn spin(turn: f64) -> Twist {
    Twist { forward: 0.0, turn }
}

fn vet(guard: &mut Guard, wish: Twist, now: f64) -> (Twist, Verdict) {
    let (command, verdict) = guard.vet(wish, &Odometry { time: now, ..Odometry::default() }, None, now);
    (command.twist(), verdict)
}

#[test]
fn it_starts_halted_and_a_stop_holds_until_release() {
    let mut guard = Guard::new(Chair::default(), Fences::default());
    guard.see(&scan(8.0), Pose::default());
    assert_eq!(vet(&mut guard, AHEAD, 0.0), (Twist::ZERO, Verdict::Halted));
    guard.release(guard.stop_button().presses());
    assert_eq!(vet(&mut guard, AHEAD, 0.0), (AHEAD, Verdict::Passed));
    guard.stop_button().press();
    assert_eq!(vet(&mut guard, AHEAD, 0.1), (Twist::ZERO, Verdict::Halted));
}

#[test]
fn an_obstacle_slows_then_blocks_but_lets_the_chair_back_away() {
    let (slowed, verdict) = vet(&mut released(&scan(1.1)), AHEAD, 0.0);
    assert!(verdict == Verdict::Slowed && slowed.forward > 0.0 && slowed.forward < AHEAD.forward);
    for range in [0.76, 0.745] {
        let mut guard = released(&scan(range));
        assert_eq!(vet(&mut guard, AHEAD, 0.0), (Twist::ZERO, Verdict::Blocked));
        assert_eq!(vet(&mut guard, AHEAD.scaled(-0.2), 0.0).1, Verdict::Passed);
    }
}

#[test]
fn a_turn_on_the_spot_is_swept_too() {
    let mut beside_the_nose = scan(8.0);
    beside_the_nose.ranges[25] = Some(0.74);
    let mut guard = released(&beside_the_nose);
    assert_eq!(vet(&mut guard, Twist { forward: 0.0, turn: 0.8 }, 0.0).1, Verdict::Blocked);
    assert_eq!(vet(&mut guard, Twist { forward: 0.0, turn: -0.8 }, 0.0).1, Verdict::Passed);
}

#[test]
fn momentum_counts_whatever_is_wished() {
    let odometry = Odometry { twist: Twist { forward: 1.0, turn: 0.0 }, ..Odometry::default() };
    assert_eq!(released(&scan(1.3)).vet(AHEAD.scaled(0.1), &odometry, None, 0.0).1, Verdict::Blocked);
}

#[test]
fn speed_and_turn_may_each_lag_behind_the_other() {
    let verdict = |at: [f64; 2], measured: Twist, wish: Twist| {
        let odometry = Odometry { twist: measured, ..Odometry::default() };
        released(&Scan { hidden: vec![at.into()], ..scan(8.0) }).vet(wish, &odometry, None, 0.0).1 == Verdict::Passed
    };
    let (left, beside) = (spin(0.4), [1.15, 0.45]);
    assert!(verdict(beside, Twist::ZERO, AHEAD) && verdict(beside, Twist::ZERO, left));
    assert!(!verdict(beside, left, AHEAD) && !verdict(beside, AHEAD, left));
}

#[test]
fn each_fault_halts_and_stays_halted_when_it_clears() {
    let blind = Scan { ranges: vec![None; 360], ..scan(8.0) };
    let fresh = Odometry::default();
    let lost = Odometry { pose: Pose::from_degrees(f64::NAN, 0.0, 0.0), ..fresh };
    for (seen, odometry, wish, fault) in [
        (Scan { time: -0.31, ..scan(8.0) }, fresh, AHEAD, Fault::NoScan),
        (blind, fresh, AHEAD, Fault::Blind),
        (scan(8.0), Odometry { time: -0.31, ..fresh }, AHEAD, Fault::NoOdometry),
        (scan(8.0), lost, AHEAD, Fault::NoOdometry),
        (scan(8.0), fresh, AHEAD.scaled(f64::NAN), Fault::BadWish),
    ] {
        let mut guard = released(&seen);
        let (command, verdict) = guard.vet(wish, &odometry, None, 0.0);
        assert_eq!((command.twist(), verdict), (Twist::ZERO, Verdict::Faulted(fault)));
        guard.see(&scan(8.0), Pose::default());
        assert_eq!(vet(&mut guard, AHEAD, 0.0).1, Verdict::Halted);
    }
}

#[test]
fn a_wish_is_held_to_the_limits_on_the_same_curve() {
    let (command, _) = vet(&mut released(&scan(8.0)), Twist { forward: 4.0, turn: 2.0 }, 0.0);
    assert_eq!(command, Twist { forward: 1.0, turn: 0.5 });
}

#[test]
fn a_stop_that_overtakes_a_yes_still_holds() {
    let mut guard = released(&scan(8.0));
    let at_the_yes = guard.stop_button().presses();
    guard.stop_button().press();
    guard.release(at_the_yes);
    assert_eq!(vet(&mut guard, AHEAD, 0.0), (Twist::ZERO, Verdict::Halted));
}
