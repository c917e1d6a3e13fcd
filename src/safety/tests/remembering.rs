//! What the lidar no longer shows, and what it never could.

use super::*;
use crate::base::Blinkers;

const TURN: f64 = 0.18;

/// From the axle, with one beam's return changed.
fn with_beam(beam: usize, range: Option<f64>, time: f64) -> Scan {
    let mut scan = Scan { time, ..scan(8.0) };
    scan.ranges[beam] = range;
    scan
}

/// The rear half is masked.
fn blinkered(time: f64, pose: Pose) -> Scan {
    let ranges = (0..360).map(|beam| (!(90..=270).contains(&beam)).then_some(8.0)).collect();
    Scan {
        time,
        origin: pose,
        ranges,
        blinkers: vec![Blinkers { eye: pose, masked: vec![[90.0, -90.0]] }],
        ..scan(8.0)
    }
}

/// A thing has shown in so many scans, the last at time 0.
fn having_seen(beam: usize, range: f64, sightings: u32) -> Guard<'static> {
    let mut guard = released(&Scan { time: -9.0, ..scan(8.0) });
    for earlier in (0..sightings).rev() {
        guard.see(&with_beam(beam, Some(range), -TURN * f64::from(earlier)), Pose::default());
    }
    guard
}

fn lasting(guard: &Guard) -> usize {
    guard.memory.lasting().iter().filter(|at| at.coords.norm() < 5.0).count()
}

fn near(guard: &Guard, now: f64) -> usize {
    guard.memory.returns(now).filter(|(at, _)| at.coords.norm() < 5.0).count()
}

#[test]
fn what_stops_reflecting_is_still_there_until_beams_come_back_from_beyond_it() {
    let mut guard = having_seen(0, 0.76, 4);
    guard.see(&with_beam(0, None, 19.0), Pose::default());
    assert_eq!(vet(&mut guard, AHEAD, 19.0).1, Verdict::Blocked);
    guard.see(&Scan { time: 19.2, ..scan(8.0) }, Pose::default());
    assert_eq!(vet(&mut guard, AHEAD, 19.2).1, Verdict::Passed);
}

#[test]
fn the_less_often_a_return_has_shown_the_sooner_it_fades() {
    for (sightings, seconds) in [(1, 0.6), (2, 2.0), (3, 6.0)] {
        let left = |after: f64| {
            let mut guard = having_seen(0, 1.0, sightings);
            guard.see(&with_beam(0, None, after), Pose::default());
            near(&guard, after)
        };
        assert_eq!([seconds, seconds + 0.01].map(left), [1, 0], "{sightings}");
    }
}

#[test]
fn a_return_fades_by_its_own_age() {
    let mut guard = released(&with_beam(0, Some(1.0), 100.0));
    guard.see(&with_beam(0, None, 100.5), Pose::default());
    assert_eq!(near(&guard, 100.5), 1);
}

#[test]
fn a_return_is_renewed_by_one_in_the_next_beam_at_much_the_same_range() {
    for (beam, range, kept) in [(359, 1.0, 1), (1, 0.98, 1), (0, 1.02, 1), (2, 1.0, 2), (358, 1.0, 2), (0, 0.96, 2)] {
        let (mut guard, mut next) = (having_seen(0, 1.0, 4), with_beam(0, None, TURN));
        next.ranges[beam] = Some(range);
        guard.see(&next, Pose::default());
        assert_eq!((near(&guard, TURN), lasting(&guard)), (kept, 1), "{beam}, {range}");
    }
}

#[test]
fn only_what_is_near_is_remembered_and_what_lasts_is_carried_over() {
    for (range, kept) in [(2.99, 1), (3.0, 0)] {
        let mut guard = having_seen(0, range, 4);
        guard.see(&with_beam(0, None, TURN), Pose::default());
        let mut next = released(&scan(8.0));
        next.memory.recall(guard.memory.lasting(), 100.0);
        next.see(&with_beam(0, None, 110.0), Pose::default());
        assert_eq!(
            next.memory
                .returns(120.0)
                .filter(|&(at, is_old)| at.x < 5.0 && at.y == 0.0 && at.x > 0.0 && !is_old)
                .count(),
            kept
        );
    }
    assert_eq!(lasting(&having_seen(0, 1.0, 3)), 0);
}

#[test]
fn the_tail_does_not_swing_through_what_was_seen_earlier() {
    let mut guard = having_seen(124, 0.375, 4);
    guard.see(&blinkered(5.0, Pose::default()), Pose::default());
    assert_eq!(vet(&mut guard, spin(-0.5), 5.0).0, Twist::ZERO);
    assert!(vet(&mut guard, spin(0.5), 5.0).0.turn > 0.0);
}

#[test]
fn what_was_seen_long_ago_is_asked_about_and_then_crept_through_until_the_next_halt() {
    let at = |now: f64, rolling: f64, guard: &mut Guard| {
        guard.see(&with_beam(0, None, now), Pose::default());
        let odometry = Odometry { time: now, twist: straight(rolling), ..Odometry::default() };
        let (command, verdict) = guard.vet(Twist { forward: 0.3, turn: 0.2 }, &odometry, None, now);
        (command.twist(), verdict)
    };
    let mut guard = having_seen(0, 0.76, 4);
    assert_eq!(at(OLD, 0.0, &mut guard), (Twist::ZERO, Verdict::Blocked));
    assert_eq!(at(21.0, 0.1, &mut guard), (Twist::ZERO, Verdict::Blocked));
    assert_eq!(at(21.0, 0.0, &mut guard), (Twist::ZERO, Verdict::BlockedByMemory));
    guard.let_try();
    let (creep, verdict) = at(21.0, 0.0, &mut guard);
    assert_eq!(verdict, Verdict::Slowed);
    assert!((creep.forward + creep.turn * 0.75_f64.hypot(0.3) - 0.15).abs() < 1e-9, "{creep:?}");
    guard.halt();
    guard.release(guard.stop_button().presses());
    assert_eq!(at(21.0, 0.0, &mut guard).1, Verdict::BlockedByMemory);
}

/// After the chair has been at these poses, a second apart, and has then stood for so long at the origin.
fn backing(track: &[Pose], seconds: f64, wish: Twist) -> (Twist, Verdict) {
    let mut guard = Guard::new(Chair::default(), Fences::default());
    for (&pose, earlier) in track.iter().rev().zip(0..track.len() as u32).rev() {
        guard.see(&blinkered(50.0 - f64::from(earlier), pose), pose);
    }
    guard.see(&blinkered(50.0 + seconds, Pose::default()), Pose::default());
    guard.release(guard.stop_button().presses());
    vet(&mut guard, wish, 50.0 + seconds)
}

#[test]
fn it_creeps_into_floor_that_it_has_not_seen() {
    let (command, verdict) = backing(&[], 0.0, straight(-0.3));
    assert!(verdict == Verdict::Unseen && (command.forward + 0.15).abs() < 1e-9, "{command:?}");
    assert_eq!(
        [-0.055, -0.065, 1.0].map(|speed| backing(&[], 0.0, straight(speed)).1),
        [Verdict::Passed, Verdict::Unseen, Verdict::Passed]
    );
    assert_eq!([0.8, -0.8].map(|rate| backing(&[], 0.0, spin(rate)).1), [Verdict::Unseen; 2]);
}

#[test]
fn floor_that_it_has_lately_stood_on_or_looked_at_is_not_unseen() {
    let (stood, looked) = (Pose::default().advanced(-0.17), Pose::default().turned(3.0));
    for (track, seconds, verdict) in [
        (vec![stood], 19.9, Verdict::Passed),
        ([0.45, -0.45].map(|left| Pose::from_degrees(-0.3, left, 0.0)).to_vec(), 1.0, Verdict::Unseen),
        (vec![stood], OLD, Verdict::Unseen),
        (vec![Pose::default().advanced(-0.15)], 1.0, Verdict::Unseen),
        (vec![Pose::default(), looked], 1.0, Verdict::Passed),
        (vec![Pose::default().advanced(-0.02), stood], 1.0, Verdict::Passed),
        (vec![Pose::default().advanced(-0.08), stood], 1.0, Verdict::Unseen),
    ] {
        assert_eq!(backing(&track, seconds, straight(-0.3)).1, verdict, "{track:?}, {seconds}");
    }
}
