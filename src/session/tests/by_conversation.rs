//! Questions, corrections, going back and teaching.

use super::*;

const BY_THE_KITCHEN: [f64; 3] = [11.0, 10.2, 0.0];
const IN_THE_KITCHEN: [f64; 3] = [11.0, 13.2, -90.0];
const IN_A_SPARE_ROOM: [f64; 3] = [7.5, 13.2, -90.0];

fn at<'a>(start: [f64; 3]) -> Ride<'a> {
    Ride::new(Some(&WARD), start)
}

#[test]
fn a_near_tie_is_settled_by_one_question_and_then_read_back() {
    for (start, said, question, answers) in [
        (
            START,
            "take the door next to the kitchen",
            "Do you mean the door before the water cooler, or after it?",
            [("before", 7.5), ("the one after the water cooler", 15.0)],
        ),
        (
            IN_THE_KITCHEN,
            "leave the room and take the first door on the left",
            "Outside the room, is that to the left, or to the right?",
            [("left", 15.0), ("the second", 9.0)],
        ),
    ] {
        for (answer, x) in answers {
            let mut ride = at(start);
            assert_eq!(ride.say(said).last_reply(), question);
            assert_eq!(ride.say("yes").wait(2.0).last_reply(), question, "a yes answers no such question");
            assert!(ride.say(answer).last_reply().ends_with("Shall I go?"), "{answer}");
            assert_eq!(ride.wait(2.0).pose(), start);
            ride.say("yes").until_idle().assert_in(x - 1.0..x + 1.0, 0.0..20.0);
        }
    }
}

#[test]
fn a_read_back_can_be_corrected() {
    for (correction, reply) in [
        (&["no, the next one"][..], "Go to the kitchen."),
        (&["no", "the one before"], "Go to my room."),
        (&["sorry, the fifth"], "Go to the day room."),
        (&["no, on the right"], "Go to the nurses station."),
        (&["the next one", "no, the previous one", "no, the other side"], "Go to the nurses station."),
        (&["yes, but the first on the right"], "Take the first door on the right."),
        (&["no, the twelfth one"], "I cannot find another one there."),
    ] {
        let mut ride = Ride::in_ward();
        ride.say("take the second door on the left");
        correction.iter().for_each(|words| _ = ride.say(words));
        assert!(ride.last_reply().starts_with(reply), "{correction:?}");
        assert_eq!(ride.pose(), START);
    }
}

#[test]
fn a_correction_under_way_stops_the_chair_until_it_is_confirmed() {
    for said in ["take the second door on the left", "go to my room"] {
        let mut ride = Ride::in_ward();
        let stopped = ride.say(said).say("yes").wait(1.5).say("no, the next one").wait(2.0).pose();
        assert!(stopped[0] > START[0] && ride.wait(3.0).pose() == stopped);
        let x = if said.ends_with("left") { 11.0 } else { 7.5 };
        ride.say("yes").until_idle().assert_in(x - 1.0..x + 1.0, 11.5..16.0);
    }
}

#[test]
fn under_way_an_alarm_or_a_new_route_stops_the_chair() {
    for said in ["right here", "watch out", "that's the wrong way", "go to the kitchen instead", "the next one"] {
        let mut ride = Ride::in_ward();
        assert!(
            ride.say("take the fifth door on the left").say("yes").wait(2.0).say(said).wait(2.0).session.is_idle(),
            "{said}"
        );
    }
}

#[test]
fn a_ride_there_and_back_visits_the_place_and_returns() {
    let mut ride = Ride::in_ward();
    ride.say("go to the kitchen and come back").say("yes").until_idle().assert_in(1.6..2.0, 9.9..10.3);
    assert!(ride.replies.contains(&"We are at the kitchen.".to_owned()));
}

#[test]
fn the_wrong_room_is_corrected_after_arriving() {
    let mut ride = Ride::in_ward();
    ride.say("take the second door on the left").say("yes").until_idle().say("no, the next one").say("yes");
    assert_eq!(ride.until_idle().last_reply(), "We are at the kitchen.");
}

#[test]
fn go_back_returns_to_where_the_ride_began() {
    let mut ride = Ride::in_ward();
    assert_eq!(ride.say("take me back").last_reply(), Phrase::NoWayBack.text());
    ride.say("go to the kitchen").say("yes").until_idle().say("forward twenty centimetres").say("yes").until_idle();
    assert!(ride.say("go back").last_reply().starts_with("Go back to where we began."));
    ride.say("yes").until_idle().assert_in(1.6..2.0, 9.9..10.3);

    ride.say("go to the library").say("yes").wait(10.0).say("go back").wait(3.0);
    assert!(ride.session.is_idle() && ride.pose()[0] > 5.0);
    ride.say("yes").until_idle().assert_in(1.6..2.0, 9.9..10.3);
}

#[test]
fn the_chair_says_where_it_is_and_how_far_it_is() {
    assert_eq!(
        at(IN_THE_KITCHEN).say("where am I?").last_reply(),
        "We are in the kitchen. The fridge is behind us, 2 metres away."
    );
    let mut ride = Ride::in_ward();
    assert_eq!(ride.say("how far is it").last_reply(), Phrase::HowFarToWhat.text());
    assert!(ride.say("where is the day room").last_reply().contains("take the fifth door on the left"));
    assert_eq!(ride.say("how far is it").last_reply(), "About 22 metres.");
    ride.say("take me there").say("yes").until(|ride| ride.pose()[0] > 15.0);
    assert_eq!(ride.say("how far is it now").last_reply(), "About 9 metres.");
    assert_eq!(ride.until_idle().last_reply(), "We are at the day room.");
}

#[test]
fn a_place_is_taught_only_after_a_yes_and_can_be_driven_to_at_once() {
    let mut ride = at(IN_A_SPARE_ROOM);
    assert_eq!(ride.say("this is the parlour").last_reply(), "Shall I remember this place as the parlour?");
    ride.say("no");
    assert_eq!(ride.folder.path().read_dir().unwrap().count(), 0);
    assert_eq!(ride.say("this is the parlour").say("yes").last_reply(), "I will remember the parlour.");
    ride.say("go to the kitchen").say("yes").until_idle().say("go to the parlour").say("yes");
    assert_eq!(ride.until_idle().last_reply(), "We are at the parlour.");
    ride.assert_in(6.0..9.0, 11.5..16.0);
}

#[test]
fn things_are_placed_by_side_and_by_other_things() {
    for (start, said, [x, y]) in [
        (BY_THE_KITCHEN, "the printer is to the right", [11.0, 9.1]),
        (IN_THE_KITCHEN, "the printer is on my left", [13.0, 13.2]),
        (BY_THE_KITCHEN, "the printer is left of the lift", [17.2, 9.0]),
        ([7.5, 10.2, 0.0], "the printer room is on the left", [7.5, 13.4]),
    ] {
        let mut ride = at(start);
        ride.say(said).say("yes");
        let lessons = Notebook::of(&ride.folder.path().join("ward.yaml")).unwrap().lessons;
        let [crate::map::world::Lesson::Learn(learnt)] = &lessons[..] else { panic!("{said}") };
        assert!((learnt.position - Point::new(x, y)).norm() < 0.7, "{said}: {learnt:?}");
        assert!(
            ride.say("go to the printer").say("yes").until_idle().last_reply().starts_with("We are at the printer"),
            "{said}"
        );
    }
}

#[test]
fn forgetting_can_be_undone() {
    let mut ride = Ride::in_ward();
    assert_eq!(ride.say("forget the fridge").say("yes").last_reply(), "I have forgotten the fridge.");
    assert!(ride.say("go to the fridge").last_reply().starts_with("I do not know"));
    assert!(ride.say("go to the lift").last_reply().starts_with("Go to the lift."));
    assert_eq!(
        ride.say("undo").last_reply(),
        Phrase::Cancelled.text(),
        "at a read-back it is the route that is undone"
    );
    assert_eq!(ride.say("undo").last_reply(), "Shall I remember the fridge again?");
    assert_eq!(ride.say("yes").last_reply(), "I will remember the fridge.");
    assert!(ride.say("go to the fridge").last_reply().starts_with("Go to the fridge."));
    assert_eq!(ride.say("no").say("undo").last_reply(), Phrase::NothingToUndo.text());
}

#[test]
fn an_unknown_place_is_learnt_from_the_way_there() {
    let mut ride = Ride::in_ward();
    assert!(ride.say("take me to the parlour").last_reply().ends_with("Tell me the way and I will remember it."));
    ride.say("second door on the left").say("yes").until_idle();
    assert_eq!(ride.last_reply(), "Shall I remember this place as the parlour?");
    assert_eq!(ride.say("yes").say("where am I").last_reply(), "We are in the parlour.");

    ride.say("take me to the garden").say("go to the kitchen").say("yes");
    assert_eq!(ride.until_idle().last_reply(), "We are at the kitchen.", "another wish is not the way there");
}

#[test]
fn a_lesson_that_cannot_be_stored_is_not_confirmed() {
    let mut ride = at(IN_A_SPARE_ROOM);
    std::fs::create_dir(ride.folder.path().join("ward.taught.json")).unwrap();
    assert_eq!(ride.say("this is the parlour").say("yes").last_reply(), Phrase::NotStored.text());
    assert!(ride.say("where is the parlour").last_reply().starts_with("I do not know"));
}
