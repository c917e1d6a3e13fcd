//! The chair drives what was agreed to, and thinking about it never holds up a stop.

use std::sync::mpsc::channel;

use super::*;
use crate::base::Errands;

/// A hall of 4 by 4 m with a passage of 6 m to the east, which is too narrow to turn in.
static DEAD_END: LazyLock<World> =
    LazyLock::new(|| World::new(floor((200, 80), |point| point.x < 4.0 || (1.5..2.5).contains(&point.y)), Vec::new()));

#[test]
fn a_turn_that_takes_a_long_way_backwards_is_announced_and_needs_a_yes_of_its_own() {
    let start = [7.0, 2.0, 0.0];
    let mut ride = Ride::with(Some(&DEAD_END), &DEAD_END.field, Chair::default(), start);
    ride.session.confirms_itself = true;
    let is_asked = |ride: &Ride| ride.last_reply().ends_with("of it backwards. Shall I?");
    assert!(is_asked(ride.say("turn around").wait(3.0)));
    assert!(is_asked(ride.say("stop").say("go on").wait(3.0)));
    assert!(ride.pose() == start && !ride.replies.contains(&Phrase::Going.text()));
    ride.say("yes").until_idle().assert_in(6.9..7.1, 1.9..2.1);
    assert!(ride.pose()[2].abs() > 170.0);
}

#[test]
fn it_does_not_say_going_when_there_is_no_way_to_a_later_stop() {
    let chair = Chair { can_reverse: false, ..Chair::default() };
    let mut ride = Ride::with(Some(&DEAD_END), &DEAD_END.field, chair, [5.0, 2.0, 0.0]);
    ride.say("forward two metres and turn around").say("yes").until_idle();
    assert_eq!((ride.pose(), &ride.replies[1..]), ([5.0, 2.0, 0.0], &[Phrase::NoPath.text()][..]));
}

#[test]
fn a_stop_works_while_words_are_being_resolved_and_drops_them() {
    let (mut ride, (worker, jobs)) = (Ride::in_ward(), channel());
    ride.say("go to the library").say("yes").wait(3.0).session.errands = Errands::run_by(Some(worker));
    let presses = ride.say("go on").wait(1.0).session.button.presses();
    ride.session.give(Input::Heard(Heard::Stop, presses));
    let stopped = ride.wait(1.5).pose();
    assert_eq!(ride.last_reply(), Phrase::Halted.text());
    jobs.try_iter().for_each(|job| job());
    assert_eq!(ride.wait(2.0).pose(), stopped);
}

#[test]
fn the_button_beats_a_yes_that_is_still_being_thought_about_or_planned() {
    for jobs_before_the_press in 0..3 {
        let (mut ride, (worker, jobs)) = (Ride::in_ward(), channel());
        ride.say("go to the library").session.errands = Errands::run_by(Some(worker));
        ride.say("yes").audio.is_talking = true;
        for round in 0..6 {
            if round == jobs_before_the_press {
                ride.session.button.press();
            }
            jobs.try_iter().for_each(|job| job());
            ride.wait(0.2);
        }
        ride.audio.is_talking = false;
        assert_eq!((ride.wait(2.0).pose(), ride.last_reply()), (START, &*Phrase::Halted.text()));
    }
}
