//! A building that differs from its map.

use std::sync::mpsc::channel;

use super::home::*;
use super::*;
use crate::base::Errands;
use crate::map::changes::{Change, ChangeKind, Status};
use crate::sim::Disc;

const SPECK_IN_THE_DOOR: Area = [[6.9, 1.55], [7.0, 1.65]];
const SHUT_DOOR: Area = [[6.4, 1.56], [7.5, 1.64]];
const SOFA_ACROSS_THE_HALL: Area = [[5.2, 0.0], [6.1, 1.5]];
const ARRIVED: &str = "We are at the bedroom.";

fn out_of_date(style: Style, gone: Area) -> Home {
    Home::new(style, &with(&[gone]), &Fittings::default())
}

impl Ride<'_> {
    fn questions(&self) -> usize {
        self.replies.iter().filter(|reply| reply.contains("glass")).count()
    }

    fn go(&mut self, words: &str) -> &mut Self {
        self.say(words).until_idle()
    }

    fn shows_free(&self, point: Point) -> bool {
        self.session.building().unwrap().0.walls().grid().is_free(point)
    }
}

#[test]
fn a_speck_under_the_chair_is_cleared() {
    for (style, speck) in STYLES.into_iter().zip([[[1.95, 3.55], [2.05, 3.65]], [[2.1, 3.0], [2.25, 3.15]]]) {
        for mapped in [with(&[speck]), Fittings { unknown: vec![speck], ..Fittings::default() }] {
            let home = Home::new(style, &mapped, &Fittings::default());
            let mut ride = home.ride(IN_THE_LOUNGE);
            assert_eq!(ride.go("go to the bedroom").last_reply(), ARRIVED);
            assert!(ride.replies.len() == 3 && home.is_in(&ride, BEDROOM));
        }
    }
}

#[test]
fn a_speck_in_a_doorway_out_of_sight_is_driven_up_to_and_cleared_with_no_question() {
    for style in STYLES {
        let home = out_of_date(style, SPECK_IN_THE_DOOR);
        let mut ride = home.ride(IN_THE_LOUNGE);
        assert_eq!(ride.go("go to the bedroom").last_reply(), ARRIVED);
        assert!(ride.replies.iter().any(|reply| reply.ends_with("I will go and look.")));
        assert!(home.is_in(&ride, BEDROOM) && ride.questions() == 0 && ride.session.take_answers().is_empty());
    }
}

#[test]
fn a_speck_that_is_there_stays_and_makes_the_door_too_narrow() {
    let home = Home::new(STYLES[0], &with(&[SPECK_IN_THE_DOOR]), &with(&[SPECK_IN_THE_DOOR]));
    let mut ride = home.ride(IN_THE_LOUNGE);
    assert!(ride.go("go to the bedroom").last_reply().ends_with("centimetres too narrow for me."));
    assert!(!ride.shows_free(home.point(6.95, 1.6)));
}

#[test]
fn a_thin_leg_that_most_beams_miss_and_a_ragged_wall_are_not_eaten() {
    let legs = [[3.5, 2.6], [3.5, 3.6], [0.8, 2.6], [5.0, 1.25]];
    for style in STYLES {
        let mapped = with(&legs.map(|[x, y]| [[x - 0.04, y - 0.04], [x + 0.04, y + 0.04]]));
        let home = Home::new(style, &mapped, &Fittings::default());
        let mut ride = home.ride(IN_THE_LOUNGE);
        let leg = |[x, y]: [f64; 2]| Disc { middle: home.point(x + 0.02, y), radius: 0.008, is_dark: false };
        ride.simulator_mut().things = legs.map(leg).into();
        assert_eq!(ride.wait(20.0).go("go to the bedroom").last_reply(), ARRIVED);
        assert_eq!(ride.wait(10.0).session.building().unwrap().1, 0, "the map is as it was");
        assert_eq!(ride.session.take_differences(), []);
    }
}

#[test]
fn beams_that_return_nothing_clear_nothing() {
    let home = out_of_date(STYLES[0], [[5.2, 0.7], [5.3, 0.8]]);
    for is_dark in [true, false] {
        let mut ride = home.ride(IN_THE_HALL);
        let beyond = Disc { middle: home.point(6.0, 0.75), radius: 0.2, is_dark };
        ride.simulator_mut().things.push(beyond);
        assert_eq!(ride.wait(10.0).shows_free(home.point(5.25, 0.75)), !is_dark);
    }
}

#[test]
fn a_speck_with_nothing_to_be_seen_behind_it_is_looked_at_from_another_side() {
    let home = out_of_date(STYLES[0], SPECK_IN_THE_DOOR);
    let mut ride = home.ride([5.4, 0.5, 0.0]);
    // The beams that pass the speck from here end on this, and return nothing.
    ride.simulator_mut().things.push(Disc { middle: home.point(8.0, 2.8), radius: 0.2, is_dark: true });
    assert!(!ride.wait(10.0).shows_free(home.point(6.95, 1.6)));
    assert_eq!(ride.go("go to the bedroom").last_reply(), ARRIVED);
}

#[test]
fn a_door_that_was_shut_is_asked_about_once_and_then_opens_its_room_for_good() {
    for style in STYLES {
        let home = out_of_date(style, SHUT_DOOR);
        let mut ride = home.ride(IN_THE_LOUNGE);
        assert!(ride.go("go to the bedroom").last_reply().contains("blocking the way to the bedroom, but"));
        assert!(!home.is_in(ride.wait(5.0), BEDROOM));
        let width = ride.session.pilot.in_question().unwrap().length();
        assert!((0.82..1.05).contains(&width), "{width} m of 0.9");
        assert_eq!(ride.go("yes").last_reply(), ARRIVED);
        assert_eq!(ride.go("go to the lounge").last_reply(), "We are at the lounge.");
        assert_eq!(ride.questions(), 1);

        let mut restarted = home.ride(IN_THE_HALL);
        restarted.session.recall_changes(ride.session.take_answers());
        assert_eq!(restarted.session.building().unwrap().0.doors.len(), 2);
        assert_eq!(restarted.go("go to the bedroom").last_reply(), ARRIVED);
        assert!(restarted.questions() == 0 && home.is_in(&restarted, BEDROOM));
    }
}

#[test]
fn glass_is_driven_through_on_no_word_but_yes_and_a_no_is_remembered() {
    for style in STYLES {
        let home = out_of_date(style, SHUT_DOOR);
        let mut ride = home.ride(IN_THE_HALL);
        let asked_at = ride.go("go to the bedroom").pose();
        assert_eq!(ride.go("go on").go("yes it is glass").go("stop").go("yes").go("go on").questions(), 4);
        let overtaken = ride.session.button.presses();
        ride.session.button.press();
        ride.session.give(Input::Heard(Heard::typed("yes"), overtaken));
        assert!(ride.wait(3.0).session.take_answers().is_empty());
        assert_eq!(ride.go("go on").go("no").last_reply(), Phrase::KeptShut.text());
        assert_eq!(ride.pose(), asked_at);

        let mut restarted = home.ride(IN_THE_LOUNGE);
        restarted.session.recall_changes(ride.session.take_answers());
        for ride in [&mut ride, &mut restarted] {
            let before = ride.pose();
            assert!(ride.go("go to the bedroom").last_reply().starts_with("I was told that the way to the bedroom"));
            assert_eq!(ride.pose(), before);
        }
    }
}

#[test]
fn a_room_that_the_map_shuts_the_chair_in_can_be_left() {
    let home = out_of_date(STYLES[1], SHUT_DOOR);
    let mut ride = home.ride([6.0, 3.6, 90.0]);
    assert_eq!(ride.go("leave the room").questions(), 1);
    assert!(!home.is_in(ride.go("yes"), BEDROOM));
}

#[test]
fn a_door_that_is_still_shut_is_looked_at_and_ends_the_ride() {
    let home = Home::new(STYLES[0], &with(&[SHUT_DOOR]), &with(&[SHUT_DOOR]));
    let mut ride = home.ride(IN_THE_LOUNGE);
    assert_eq!(ride.go("go to the bedroom").last_reply(), "I have looked, and the way to the bedroom is not open.");
    assert_eq!(ride.replies.iter().filter(|reply| reply.ends_with("I will go and look.")).count(), 1);
}

#[test]
fn a_door_that_the_map_draws_as_thick_as_its_wall_is_found() {
    for style in STYLES {
        let home = out_of_date(style, [[6.4, 1.5], [7.5, 1.7]]);
        let mut ride = home.ride(IN_THE_HALL);
        assert_eq!(ride.go("go to the bedroom").questions(), 1);
        assert_eq!(ride.go("yes").last_reply(), ARRIVED);
    }
}

#[test]
fn a_sofa_that_has_gone_is_asked_about() {
    for style in STYLES {
        let inside = [[5.27, 0.0], [6.03, 1.5]];
        let mapped = Fittings { unknown: vec![inside], ..with(&[SOFA_ACROSS_THE_HALL]) };
        let home = Home::new(style, &mapped, &Fittings::default());
        for (words, end) in [("go to the bedroom", ARRIVED), ("forward three metres", "We are there.")] {
            let mut ride = home.ride(IN_THE_HALL);
            assert_eq!(ride.go(words).questions(), 1);
            assert_eq!((ride.go("yes").questions(), ride.last_reply()), (1, end));
        }
    }
}

#[test]
fn a_long_glass_wall_and_a_fence_are_never_asked_about() {
    for style in STYLES {
        let front = [[4.6, 1.5], [9.0, 1.7]];
        let glazed = Home::new(style, &with(&[front]), &Fittings { gaps: vec![front], ..Fittings::default() });
        let mapped = Fittings { fences: vec![BEDROOM_DOOR], ..with(&[SPECK_IN_THE_DOOR]) };
        for home in [glazed, Home::new(style, &mapped, &Fittings::default())] {
            let mut ride = home.ride(IN_THE_HALL);
            assert!(!home.is_in(ride.go("go to the bedroom").go("yes"), BEDROOM) && ride.questions() == 0);
        }
    }
}

#[test]
fn a_door_that_is_too_narrow_is_named_with_what_it_lacks() {
    let narrowed = with(&[[[7.1, 1.5], [7.5, 1.7]]]);
    let home = Home::new(STYLES[0], &narrowed, &narrowed);
    let mut ride = home.ride(IN_THE_LOUNGE);
    let before = ride.pose();
    assert_eq!(
        ride.go("go to the bedroom").last_reply(),
        "The door to the bedroom is 6 centimetres too narrow for me."
    );
    assert_eq!(ride.pose(), before);
}

#[test]
fn what_has_gone_and_what_is_new_is_summed_up_and_alters_nothing() {
    let (gone, new) = ([[0.3, 2.0], [1.0, 2.9]], [[3.2, 2.2], [3.8, 2.8]]);
    let home = Home::new(STYLES[1], &with(&[gone]), &with(&[new]));
    let mut ride = home.ride(IN_THE_LOUNGE);
    let found = ride.wait(11.0).session.take_differences();
    let is = |change: &Change, kind, at| {
        (change.kind, change.status) == (kind, Status::Seen) && change.outline.distance_to(at) < 0.2
    };
    let (gone, new) = (home.point(0.65, 2.45), home.point(3.4, 2.6));
    assert!(matches!(&found[..], [a, b] if is(a, ChangeKind::Gone, gone) && is(b, ChangeKind::New, new)), "{found:?}");
    assert!(!ride.shows_free(gone) && ride.shows_free(new));
}

#[test]
fn a_slow_worker_derives_the_changed_map_and_the_ride_waits_for_it() {
    let home = out_of_date(STYLES[0], SPECK_IN_THE_DOOR);
    let (mut ride, (worker, jobs)) = (home.ride(IN_THE_HALL), channel());
    ride.session.errands = Errands::run_by(Some(worker));
    ride.say("go to the bedroom");
    while !ride.session.is_idle() {
        assert!(ride.wait(1.5).session.now() < 120.0);
        jobs.try_iter().take(1).for_each(|job| job());
    }
    assert!(home.is_in(&ride, BEDROOM));
}
