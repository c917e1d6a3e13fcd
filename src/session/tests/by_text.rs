use super::*;

fn to_the_kitchen<'a>() -> Ride<'a> {
    let mut ride = Ride::in_ward();
    ride.say("go to the kitchen").say("yes");
    ride
}

#[test]
fn a_route_is_driven_only_after_a_timely_yes() {
    assert_eq!(to_the_kitchen().until_idle().last_reply(), "We are at the kitchen.");
    for (between, seconds) in [("no", 0.0), ("nice weather", 0.0), ("stop", 0.0), ("cancel", 0.0), ("repeat", 40.0)] {
        assert_eq!(
            Ride::in_ward().say("go to the kitchen").say(between).wait(seconds).say("yes").wait(3.0).pose(),
            START,
            "{between}"
        );
    }
}

#[test]
fn any_stop_word_pauses_the_ride_and_only_go_on_resumes_it() {
    let mut ride = to_the_kitchen();
    let stopped = ride.wait(3.0).say("oh do stop at the lift").wait(2.0).pose();
    assert_eq!(ride.say("yes").wait(5.0).pose(), stopped);
    assert_eq!(ride.say("go on").until_idle().last_reply(), "We are at the kitchen.");
    let mut cancelled = to_the_kitchen();
    let stopped = cancelled.wait(3.0).say("cancel").wait(2.0).pose();
    assert_eq!(cancelled.say("go on").wait(5.0).pose(), stopped);
}

#[test]
fn the_stop_button_needs_no_dialogue_and_outlives_an_older_yes() {
    let mut ride = to_the_kitchen();
    let pressed_at = ride.wait(4.0).pose()[0];
    ride.session.button.press();
    assert!(ride.wait(5.0).pose()[0] < pressed_at + 0.45 && ride.last_reply() == Phrase::Halted.text());

    let mut ride = Ride::in_ward();
    let at_the_yes = ride.say("go to the kitchen").session.button.presses();
    ride.session.button.press();
    ride.session.give(Input::Heard(Heard::typed("yes"), at_the_yes));
    assert_eq!(ride.wait(5.0).pose(), START);
}

#[test]
fn the_chair_sets_off_and_its_window_opens_only_when_it_has_finished_talking() {
    let mut ride = Ride::in_ward();
    ride.audio.is_talking = true;
    assert!(ride.say("go to the kitchen").wait(40.0).session.focus().is_addressed);
    assert_eq!(ride.say("yes").wait(3.0).pose(), START);
    ride.audio.is_talking = false;
    assert!(ride.wait(3.0).pose()[0] > 2.5 && !ride.session.focus().is_addressed);
}

#[test]
fn the_window_closes_after_its_time_or_two_misses_and_a_stop_opens_none() {
    let is_open = |ride: &mut Ride| ride.session.focus().is_addressed;
    assert!(is_open(Ride::in_ward().say("go to the kitchen").wait(7.0)));
    assert!(!is_open(Ride::in_ward().say("go to the kitchen").wait(9.0)));
    assert!(is_open(Ride::in_ward().say("lovely weather")));
    assert!(!is_open(Ride::in_ward().say("lovely weather").say("isn't it")));
    assert!(!is_open(to_the_kitchen().say("stop")));
}

#[test]
fn asleep_it_obeys_nothing_until_it_is_woken() {
    let mut ride = Ride::in_ward();
    assert_eq!(ride.say("go to sleep").say("go to the kitchen").say("yes").wait(3.0).pose(), START);
    assert_eq!(ride.replies.len(), 1);
    assert!(ride.say("wake up").say("go to the kitchen").say("yes").wait(3.0).pose()[0] > 2.5);
}

#[test]
fn repeat_and_help_answer_without_moving() {
    let mut ride = Ride::in_ward();
    ride.say("go to the kitchen").say("repeat").say("help");
    assert!(ride.replies[0] == ride.replies[1] && ride.replies[2] == Phrase::Help.text());
}

#[test]
fn slower_and_faster_change_the_speed_under_way() {
    let speed = |ride: &mut Ride| -ride.wait(2.0).pose()[0] + ride.wait(1.0).pose()[0];
    let mut ride = Ride::in_ward();
    ride.say("go to the stairs").say("yes").wait(2.0);
    let speeds = [speed(&mut ride), speed(ride.say("slower").say("slower")), speed(ride.say("faster"))];
    assert!(speeds[0] > 0.85 && (speeds[1] - 0.5).abs() < 0.06 && (speeds[2] - 0.75).abs() < 0.06, "{speeds:?}");
}

#[test]
fn closer_creeps_up_to_a_wall_and_then_declines() {
    let mut ride = Ride::new(Some(&WARD), [2.0, 10.1, 90.0]);
    for _ in 0..3 {
        ride.say("a bit closer").say("yes").until_idle();
    }
    ride.assert_in(1.95..2.05, 10.3..10.42);
    assert_eq!(ride.say("a bit closer").last_reply(), Phrase::NoCloser.text());
}

#[test]
fn an_obstacle_that_is_not_on_the_map_is_never_touched_and_is_reported() {
    let boxed = ward_with_box([6.0, 9.0], [6.3, 11.2]);
    let mut ride = to_the_kitchen();
    ride.simulator_mut().field = &boxed;
    ride.until_idle().assert_in(4.0..5.2, 9.0..11.0);
    assert!(ride.replies.ends_with(&[Phrase::Blocked.text(), Phrase::GaveUp.text()]));
}

#[test]
fn a_sensor_that_fails_for_a_moment_ends_the_ride_and_says_why() {
    let faults: [(Tap, Phrase); 4] = [
        (|now, senses| cover_the_front(senses, now >= 3.0), Phrase::Blind),
        (|now, senses| senses.scan = senses.scan.take().filter(|_| !(3.0..4.0).contains(&now)), Phrase::NoScan),
        (
            |now, senses| {
                senses.scan.iter_mut().filter(|_| (3.0..4.0).contains(&now)).for_each(|scan| scan.ranges.fill(None))
            },
            Phrase::Blind,
        ),
        (|now, senses| senses.odometry.time = if (3.0..4.0).contains(&now) { 3.0 } else { now }, Phrase::NoOdometry),
    ];
    for (tap, reason) in faults {
        let mut ride = to_the_kitchen();
        ride.session.rig.tap = tap;
        ride.wait(20.0).assert_in(2.5..4.5, 9.0..11.0);
        assert_eq!(ride.last_reply(), reason.text());
    }
}

#[test]
fn a_deaf_chair_neither_goes_on_nor_sets_off() {
    let mut ride = to_the_kitchen();
    ride.wait(3.0).audio.is_deaf = true;
    let stopped = ride.wait(2.0).pose();
    assert_eq!(ride.say("go to the kitchen").say("yes").wait(3.0).pose(), stopped);
    assert_eq!(ride.last_reply(), Phrase::Deaf.text());
}

#[test]
fn under_way_an_objection_stops_and_a_remark_does_not_steer() {
    for said in ["don't go to the kitchen", "not there", "that's far enough"] {
        assert!(!to_the_kitchen().wait(2.0).say(said).session.focus().is_moving, "{said}");
    }
    for said in ["right then", "should I turn left", "maybe left"] {
        assert_eq!(to_the_kitchen().wait(2.0).say(said).until_idle().last_reply(), "We are at the kitchen.", "{said}");
    }
}

#[test]
fn a_stalled_control_loop_ends_a_ride_that_is_under_way() {
    let mut ride = to_the_kitchen();
    ride.wait(2.0).session.give(Input::Late);
    ride.wait(10.0).assert_in(2.0..4.0, 9.0..11.0);
    assert_eq!(ride.last_reply(), Phrase::Stalled.text());
}
