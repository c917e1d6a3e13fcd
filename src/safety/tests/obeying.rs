//! Command, wheels and lidar, held against each other.

use super::*;
use crate::base::CYCLE;

/// The seconds until the fault, if it comes within ten. `told` and `does` take the time; the second gives the mean
/// speeds by the wheels and by the lidar over the last half second, which are reported five times a second.
fn fault_after(from: Twist, told: impl Fn(f64) -> Twist, does: impl Fn(f64) -> [Twist; 2]) -> Option<f64> {
    let mut guard = Guard::new(Chair::default(), Fences::default());
    _ = guard.vet(Twist::ZERO, &Odometry { twist: from, ..Odometry::default() }, None, 0.0);
    guard.release(guard.stop_button().presses());
    let fails = |&cycle: &u32| {
        let (now, [counted, seen]) = (f64::from(cycle) * CYCLE, does(f64::from(cycle) * CYCLE));
        guard.see(&Scan { time: now, ..scan(8.0) }, Pose::default());
        if cycle % 4 == 0 {
            guard.feel(Travel { seconds: 0.5, counted, seen });
        }
        vet(&mut guard, told(now), now).1 == Verdict::Faulted(Fault::Disobedient)
    };
    (0..200).find(fails).map(|cycle| (f64::from(cycle) * CYCLE * 100.0).round() / 100.0)
}

/// All is well for five seconds.
fn failing(told: Twist, counted: Twist, seen: Twist) -> Option<f64> {
    fault_after(told, |_| told, |now| if now < 5.0 { [told; 2] } else { [counted, seen] }).map(|time| time - 5.0)
}

#[test]
fn a_chair_that_is_held_or_whose_counts_freeze_is_halted_in_half_a_second() {
    for told in [straight(0.8), straight(-0.1), spin(0.5), spin(-0.2)] {
        for [counted, seen] in [[Twist::ZERO; 2], [told, Twist::ZERO], [Twist::ZERO, told], [told.scaled(-1.0); 2]] {
            let seconds = failing(told, counted, seen).unwrap();
            assert!((0.49..0.56).contains(&seconds), "{seconds} s for {told:?}, {counted:?}, {seen:?}");
        }
    }
}

#[test]
fn half_of_what_is_told_is_enough_and_a_small_shortfall_counts_for_less() {
    let at = |speed: f64| failing(straight(0.8), straight(speed), straight(speed));
    assert_eq!(at(0.405), None);
    assert!((0.99..1.11).contains(&at(0.385).unwrap()));
}

#[test]
fn only_the_larger_part_of_a_command_is_owed() {
    let (veering, turning) = (Twist { forward: 0.5, turn: 0.4 }, Twist { forward: 0.1, turn: 0.6 });
    assert_eq!([failing(veering, straight(0.5), straight(0.5)), failing(turning, spin(0.6), spin(0.6))], [None; 2]);
    assert!(
        failing(veering, spin(0.4), spin(0.4)).is_some() && failing(turning, straight(0.1), straight(0.1)).is_some()
    );
}

#[test]
fn a_chair_that_runs_away_or_slides_is_halted() {
    for way in [straight(1.0), straight(-1.0), spin(2.0), spin(-2.0)] {
        let runs = |speed: f64| failing(way.scaled(0.2), way.scaled(speed), way.scaled(speed)).is_some();
        assert_eq!([0.64, 0.66].map(runs), [false, true], "{way:?}");
        let slides = |speed: f64| failing(way.scaled(0.4), way.scaled(0.4), way.scaled(speed)).is_some();
        assert_eq!([0.66, 0.68].map(slides), [false, true], "{way:?}");
    }
}

#[test]
fn one_scan_that_misleads_is_no_fault_and_a_slide_that_goes_on_is_one_within_a_second() {
    let slides_for = |seconds: f64| {
        let does = |now: f64| [straight(0.1), straight(if (5.0..5.0 + seconds).contains(&now) { 0.4 } else { 0.1 })];
        fault_after(straight(0.1), |_| straight(0.1), does)
    };
    assert_eq!([0.55, 2.0].map(slides_for), [None, Some(5.85)]);
}

#[test]
fn agreement_pays_off_doubt_but_is_not_saved_up() {
    let stutters = |bad: f64| {
        let does = |now: f64| [straight(if (now + 0.01) % 0.8 < bad { 0.0 } else { 0.8 }); 2];
        fault_after(AHEAD, |_| AHEAD, does).is_some()
    };
    assert_eq!([0.4, 0.6].map(stutters), [false, true]);
}

#[test]
fn a_chair_has_time_to_set_off_to_brake_and_to_change_gear_and_no_more() {
    for gear in [1.0, -1.0] {
        let sets_off = |rate: f64| {
            let does = |now: f64| [straight(gear * (rate * (now - 0.25)).clamp(0.0, 0.8)); 2];
            fault_after(Twist::ZERO, |_| AHEAD.scaled(gear), does).is_some()
        };
        assert_eq!([0.35, 0.2].map(sets_off), [false, true], "{gear}");
        let told = |now: f64| straight(if now < 3.0 { gear } else { -0.3 * gear });
        let brakes = |rate: f64| {
            let does = |now: f64| [straight(gear * (1.0 - rate * (now - 3.25)).clamp(-0.3, 1.0)); 2];
            fault_after(straight(gear), told, does).is_some()
        };
        assert_eq!([5.0, 0.8, 0.45].map(brakes), [false, false, true], "{gear}");
    }
}

#[test]
fn reversing_is_owed_once_the_chair_has_had_time_to_brake() {
    let (told, does) = (|now| straight(if now < 3.0 { 1.0 } else { -0.5 }), |now| [straight(f64::from(now < 3.3)); 2]);
    let seconds = fault_after(straight(1.0), told, does).unwrap() - 3.0;
    assert!((1.6..2.1).contains(&seconds), "{seconds}");
}

#[test]
fn a_report_is_weighed_only_for_as_long_as_it_describes_and_a_halt_forgets_it() {
    let fails = |seconds: f64, is_halted_between: bool| {
        let mut guard = released(&scan(8.0));
        (0..60).for_each(|_| _ = vet(&mut guard, AHEAD, 0.0));
        guard.feel(Travel { seconds, counted: Twist::ZERO, seen: Twist::ZERO });
        (0..8).for_each(|_| _ = vet(&mut guard, AHEAD, 0.0));
        if is_halted_between {
            guard.halt();
            vet(&mut guard, AHEAD, 0.0);
            guard.release(guard.stop_button().presses());
        }
        (0..40).any(|_| vet(&mut guard, AHEAD, 0.0).1 != Verdict::Passed)
    };
    assert_eq!([fails(0.42, false), fails(0.62, false), fails(0.62, true)], [false, true, false]);
}
