//! What a cheap lidar misses, and a chair that does not do as it is told.

use super::*;
use crate::sim::{Disc, Fault};

impl Ride<'_> {
    fn gap_to_the_thing(&self) -> f64 {
        let simulator = self.simulator();
        Chair::default().gap(simulator.true_pose().to_local(simulator.things[0].middle)) - simulator.things[0].radius
    }

    #[track_caller]
    fn touch_nothing_for(&mut self, seconds: f64) -> &mut Self {
        let end = self.session.now() + seconds;
        self.until(|ride| {
            assert!(ride.gap_to_the_thing() > 0.0, "at {:?}", ride.pose());
            ride.session.now() > end
        })
    }
}

#[test]
fn a_chair_that_is_held_or_counts_nothing_is_halted_within_a_second_and_a_half_and_can_go_on() {
    for map in [Some(&*WARD), None] {
        for (fault, seconds) in
            [Fault::Stalled, Fault::Spinning, Fault::Frozen].into_iter().flat_map(|fault| [(fault, 1.5), (fault, 3.6)])
        {
            let mut ride = Ride::new(map, START);
            ride.say("forward six metres").say("yes").wait(seconds).simulator_mut().fault = Some(fault);
            ride.wait(1.4);
            assert!(ride.replies.contains(&Phrase::Disobedient.text()), "{fault:?} after {seconds} s");
            assert!(ride.simulator().told().is_still(), "{fault:?} after {seconds} s");
            ride.wait(1.0).simulator_mut().fault = None;
            let x = ride.wait(8.0).pose()[0];
            ride.say("back half a metre").say("yes").until_idle().assert_in(x - 0.6..x - 0.4, 9.8..10.4);
        }
    }
}

#[test]
fn a_lidar_that_someone_covers_in_passing_holds_the_chair_and_does_not_end_the_ride() {
    let mut ride = Ride::in_ward();
    ride.session.rig.tap = |now, senses| cover_the_front(senses, (4.0..5.5).contains(&now));
    ride.say("forward six metres").say("yes").until(|ride| ride.session.now() > 4.25);
    assert!(ride.speed() > 0.2 && ride.simulator().told().is_still());
    assert_eq!(ride.last_reply(), Phrase::Covered.text());
    ride.until_idle().assert_in(7.7..7.9, 9.8..10.4);
    assert_eq!(ride.replies.iter().filter(|reply| **reply == Phrase::Covered.text()).count(), 1);
}

#[test]
fn a_leg_that_stops_reflecting_or_comes_too_near_to_show_is_not_driven_into() {
    for (ahead, nearest, turns_dark) in [(1.3, 0.18, true), (0.7, 0.3, false), (0.7, 0.45, false)] {
        let mut ride = Ride::in_ward();
        ride.simulator_mut().optics.nearest = nearest;
        ride.say("forward eight metres").say("yes").until(|ride| ride.speed() > 0.3);
        let middle = ride.simulator().true_pose().advanced(0.75 + ahead).position;
        ride.simulator_mut().things.push(Disc { middle, radius: 0.06, is_dark: false });
        ride.touch_nothing_for(1.0).simulator_mut().things[0].is_dark = turns_dark;
        assert!(ride.touch_nothing_for(40.0).pose()[0] > START[0] + 0.2);
    }
}

#[test]
fn it_backs_slowly_into_what_it_has_never_seen_and_says_so() {
    let mut ride = Ride::new(Some(&WARD), [6.0, 10.1, 0.0]);
    ride.say("reverse one metre").say("yes").until(|ride| {
        assert!(ride.speed() > -0.16);
        ride.session.is_idle()
    });
    ride.assert_in(4.95..5.05, 10.0..10.2);
    assert_eq!(ride.replies.iter().filter(|reply| **reply == Phrase::Unseen.text()).count(), 1);
}

#[test]
fn what_stood_behind_long_ago_is_asked_about_and_only_the_rider_can_wave_it_off() {
    let mut ride = Ride::new(Some(&WARD), [6.0, 10.1, 180.0]);
    ride.session.confirms_itself = true;
    ride.simulator_mut().things.push(Disc { middle: Point::new(4.6, 10.1), radius: 0.15, is_dark: false });
    ride.wait(2.0).say("turn around").until_idle().simulator_mut().things.clear();
    ride.wait(25.0).say("reverse one and a half metres").until_idle().assert_in(4.95..5.3, 9.9..10.3);
    assert!(ride.last_reply().starts_with(&Phrase::Remembered.text()));
    ride.say("yes").until_idle().assert_in(4.4..4.6, 9.9..10.3);
}

#[test]
fn a_mapped_wall_of_glass_is_neither_offered_nor_followed_through() {
    let glazed = World::new(ward_with_box([6.0, 8.0], [6.1, 12.0]).grid().clone(), Vec::new());
    let through_the_glass = || Ride::with(Some(&glazed), &WARD.field, Chair::default(), START);
    through_the_glass().say("where can I go").say("straight on").say("yes").wait(20.0).assert_in(1.0..5.25, 8.0..16.0);
    let mut ride = through_the_glass();
    let guide = walk(&[(0.0, 4.0, 10.1), (3.0, 4.0, 10.1), (15.0, 10.0, 10.1), (99.0, 10.0, 10.1)]);
    ride.simulator_mut().crowd = Crowd::new(vec![guide]);
    ride.wait(1.0).say("follow me").say("yes").until(|ride| {
        assert!(glazed.field.outline_clearance(&Chair::default(), ride.simulator().true_pose(), 0.1) > -0.02);
        assert!(ride.pose()[0] < 5.8);
        ride.session.now() > 30.0
    });
    assert!(ride.pose()[0] > 4.0, "it follows up to the glass");
}

#[test]
fn with_no_map_a_long_move_is_driven_as_far_as_it_was_said() {
    Ride::new(None, START).say("forward ten metres").say("yes").until_idle().assert_in(11.5..12.1, 9.7..10.5);
}
