//! Each limit, just inside and just outside.

use super::*;

/// Whether a wish passes unchanged, with one return at a point and odometry of some age.
fn passes(point: [f64; 2], wish: Twist, age: f64) -> bool {
    let mut guard = released(&Scan { hidden: vec![point.into()], time: 5.0, ..scan(8.0) });
    guard.vet(wish, &Odometry { time: 5.0 - age, ..Odometry::default() }, None, 5.0).1 == Verdict::Passed
}

#[test]
fn the_way_must_be_clear_for_reaction_braking_and_a_margin() {
    for (speed, age) in [(1.0_f64, 0.0), (1.0, 0.29), (0.4, 0.1), (-0.5, 0.0), (0.05, 0.0)] {
        let margin = 0.015 + 0.06 * speed.abs();
        let reach = speed.abs() * (0.3 + age + speed.abs() / 2.0) + margin;
        let ahead = |spare: f64| if speed > 0.0 { 0.75 + reach + spare } else { -0.25 - reach - spare };
        assert_eq!(
            [0.002, -0.002].map(|spare| passes([ahead(spare), 0.1], straight(speed), age)),
            [true, false],
            "{speed}, {age}"
        );
        let beside =
            |spare: f64| passes([ahead(-reach / 2.0 - margin / 2.0), 0.3 + margin + spare], straight(speed), age);
        assert_eq!([0.002, -0.004].map(beside), [true, false], "{speed}, {age}");
    }
}

#[test]
fn a_turn_must_be_clear_for_its_own_braking() {
    for rate in [1.0_f64, 0.3] {
        let (spin, stops_at) = (Twist { forward: 0.0, turn: rate }, Pose::default().turned(rate * (0.3 + rate / 4.0)));
        let beside_the_nose = |spare: f64| passes(stops_at.to_world(Point::new(0.7, 0.315 + spare)).into(), spin, 0.0);
        assert_eq!([0.002, -0.002].map(beside_the_nose), [true, false], "{rate}");
    }
    // The corner only brushes past this one, halfway through.
    let corner = |metres: f64| {
        Pose::default().turned(0.3_f64.atan2(0.75) + 0.23).advanced(0.75_f64.hypot(0.3) + metres).position.into()
    };
    assert_eq!(
        [0.017, 0.008].map(|metres| passes(corner(metres), Twist { forward: 0.0, turn: 1.0 }, 0.0)),
        [true, false]
    );
}

#[test]
fn a_long_chair_sweeps_farther_in_a_turn() {
    let at = Pose::default().turned(0.55).to_world(Point::new(1.28, 0.3));
    let mut guard = released(&Scan { hidden: vec![at], ..scan(8.0) });
    guard.chair.nose = 1.3;
    assert_eq!(vet(&mut guard, spin(1.0), 0.0).1, Verdict::Slowed);
}

#[test]
fn what_is_too_near_may_be_left_or_passed_but_not_approached() {
    assert!(passes([0.3, 0.305], straight(0.5), 0.0));
    assert!(!passes([0.3, 0.305], Twist { forward: 0.0, turn: 0.03 }, 0.0));
    assert_eq!(
        vet(&mut released(&Scan { hidden: vec![Point::new(0.3, 0.31)], ..scan(8.0) }), spin(0.02), 0.0).0,
        Twist::ZERO
    );
    let veering = |turn: f64| passes([0.3, 0.31], Twist { forward: 0.5, turn }, 0.0);
    assert_eq!([0.0005, 0.004].map(veering), [true, false]);
    // Inside the outline, 5 cm of travel must get the chair off it.
    for speed in [-0.1, -0.5] {
        assert_eq!([0.705, 0.695].map(|ahead| passes([ahead, 0.0], straight(speed), 0.0)), [true, false]);
    }
}

#[test]
fn a_chair_that_is_pushed_faster_than_its_top_speed_looks_farther() {
    let rolling = Odometry { twist: straight(1.7), ..Odometry::default() };
    let verdict = |ahead: f64| {
        let mut guard = released(&scan(ahead));
        guard.chair.top_speed = 0.2;
        guard.vet(Twist::ZERO, &rolling, None, 0.0).1
    };
    assert_eq!([2.83, 2.8].map(verdict), [Verdict::Passed, Verdict::Blocked]);
}

#[test]
fn the_slowest_chair_still_looks_beyond_its_corners() {
    let beyond = Pose::default().turned(0.3_f64.atan2(0.75) + 0.2).advanced(0.75_f64.hypot(0.3) + 0.005).position;
    let mut guard = released(&Scan { hidden: vec![beyond], ..scan(8.0) });
    guard.chair.top_speed = 0.1;
    assert_ne!(vet(&mut guard, Twist { forward: 0.0, turn: 1.0 }, 0.0).1, Verdict::Passed);
}

#[test]
fn each_part_of_a_wish_has_its_own_limit_and_reversing_may_be_forbidden() {
    let mut guard = released(&scan(8.0));
    guard.chair = Chair { top_speed: 0.5, top_turn_rate: 0.5_f64.to_degrees(), can_reverse: false, ..Chair::default() };
    for ([forward, turn], given) in
        [([1.0, 0.5], [0.5, 0.25]), ([0.5, -2.0], [0.125, -0.5]), ([0.0, 0.25], [0.0, 0.25]), ([-0.1, 0.1], [0.0, 0.0])]
    {
        let (command, _) = vet(&mut guard, Twist { forward, turn }, 0.0);
        assert_eq!([command.forward, command.turn], given);
    }
}

#[test]
fn a_scan_is_blind_up_to_one_return_in_twenty_whatever_is_remembered() {
    let with_returns = |count: usize| {
        let mut guard = released(&Scan { ranges: vec![Some(2.4); 360], ..scan(8.0) });
        let ranges = (0..360).map(|beam| (beam < count).then_some(8.0)).collect();
        guard.see(&Scan { ranges, ..scan(8.0) }, Pose::default());
        vet(&mut guard, straight(0.1), 0.0).1
    };
    assert_eq!([18, 19].map(with_returns), [Verdict::Faulted(Fault::Blind), Verdict::Passed]);
    let mut stale_and_blind = released(&Scan { time: -1.0, ranges: vec![None; 360], ..scan(8.0) });
    assert_eq!(vet(&mut stale_and_blind, AHEAD, 0.0).1, Verdict::Faulted(Fault::NoScan));
}

#[test]
fn a_chair_that_brakes_weakly_or_late_needs_more_room() {
    for (braking, reaction, needed) in [(0.5, 0.3, 1.3), (2.0, 0.3, 0.55), (1.0, 0.8, 1.3), (0.3, 1.0, 2.0 + 2.0 / 3.0)]
    {
        let verdict = |spare: f64| {
            let mut guard = released(&scan(0.75 + needed + 0.075 + spare));
            guard.chair = Chair { braking, reaction, ..Chair::default() };
            vet(&mut guard, straight(1.0), 0.0).1
        };
        assert_eq!([0.002, -0.002].map(verdict), [Verdict::Passed, Verdict::Slowed], "{braking}, {reaction}");
    }
}

#[test]
fn a_chair_with_strong_brakes_and_late_odometry_looks_far_enough() {
    let verdict = |spare: f64| {
        let mut guard = released(&scan(0.75 + 1.29 + 1.0 / 6.0 + 0.075 + spare));
        guard.chair = Chair { braking: 3.0, reaction: 1.0, ..Chair::default() };
        guard.vet(straight(1.0), &Odometry { time: -0.29, ..Odometry::default() }, None, 0.0).1
    };
    assert_eq!([0.002, -0.002].map(verdict), [Verdict::Passed, Verdict::Slowed]);
}

#[test]
fn a_wish_is_slowed_to_the_largest_share_that_is_clear() {
    assert_eq!(vet(&mut released(&scan(1.2)), straight(1.0), 0.0), (straight(0.55), Verdict::Slowed));
}

#[test]
fn the_stop_button_follows_another_only_upward() {
    let (button, other) = (StopButton::default(), StopButton::default());
    let unpressed = other.presses();
    other.press();
    button.press_until(other.presses());
    button.press_until(unpressed);
    assert_eq!(button.presses(), other.presses());
}
