//! Offers and directions, which rest on the lidar alone.

use super::*;

/// The label under which a way was just offered.
fn label_of(ride: &Ride, way: &str) -> String {
    let offer = ride.last_reply().split(". ").find(|offer| offer.contains(way));
    offer.unwrap_or_else(|| panic!("{way:?} is not in {:?}", ride.replies)).split(':').next().unwrap().to_owned()
}

#[test]
fn without_a_map_ways_are_offered_and_naming_one_drives_it() {
    let mut ride = Ride::new(None, START);
    ride.say("where can I go");
    assert!(ride.last_reply().starts_with("Alfa: the way ahead. Bravo: the door on your left, 2 metres ahead."));
    assert_eq!(ride.say("golf").wait(2.0).pose(), START);
    ride.say("bravo").until_idle().assert_in(1.0..5.0, 11.9..15.4);
    // At its end the chair offers again by itself.
    let way_out = label_of(&ride, "the door behind");
    ride.say(&way_out).until_idle().assert_in(1.0..6.0, 9.0..11.0);
}

#[test]
fn a_label_can_be_named_under_way() {
    let mut ride = Ride::new(None, [4.0, 10.1, 0.0]);
    let (ahead, door) =
        (label_of(ride.say("where can I go"), "the way ahead"), label_of(&ride, "the door on your left, 3"));
    ride.say(&ahead).until(|ride| ride.pose()[0] > 4.8).say(&door).until_idle().assert_in(5.2..9.0, 11.9..15.4);
}

#[test]
fn a_way_that_closes_stops_the_chair_with_a_reason() {
    let shut = ward_with_box([3.0, 11.2], [4.1, 11.4]);
    let mut ride = Ride::new(None, START);
    ride.say("where can I go").say("bravo").wait(1.0).simulator_mut().field = &shut;
    ride.until_idle().assert_in(1.8..4.5, 9.0..11.0);
    assert!(ride.replies.contains(&Phrase::WayGone.text()));
}

#[test]
fn straight_on_goes_through_the_glass_door_to_the_end() {
    let mut ride = Ride::new(None, [14.0, 10.1, 0.0]);
    ride.say("straight on").say("yes").until_idle().assert_in(28.0..30.3, 9.0..11.2);
}

#[test]
fn under_way_a_side_means_the_next_way_on_it() {
    for map in [None, Some(&*WARD)] {
        let setting_off = |from: f64| {
            let mut ride = Ride::new(map, [from, 10.1, 0.0]);
            ride.say("straight on").say("yes").until(|ride| ride.pose()[0] > from + 1.0);
            ride
        };
        setting_off(4.0).say("left").until_idle().assert_in(5.2..9.0, 11.9..15.4);
        setting_off(9.0).say("right").until_idle().assert_in(12.2..18.0, 4.8..8.3);
        setting_off(14.7).say("left").until_idle().assert_in(17.0..18.8, 17.0..21.0);
        setting_off(5.0).say("turn around").until_idle().assert_in(1.0..3.5, 9.0..11.2);
    }
}

#[test]
fn fine_moves_need_no_map() {
    let mut ride = Ride::new(None, [4.0, 10.1, 0.0]);
    ride.say("back half a metre").say("yes").until_idle().say("turn to two o'clock").say("yes").until_idle();
    ride.assert_in(3.45..3.55, 10.05..10.15);
    assert!((ride.pose()[2] + 60.0).abs() < 3.0, "{:?}", ride.pose());
}

#[test]
fn an_offer_lapses_and_can_be_turned_down() {
    assert_eq!(Ride::new(None, START).say("where can I go").wait(35.0).say("alfa").wait(2.0).pose(), START);
    assert_eq!(Ride::new(None, START).say("where can I go").say("not alfa").say("alfa").wait(2.0).pose(), START);
}
