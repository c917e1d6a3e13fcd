//! What the chair says and does when it does not know where it is.

use super::*;
use crate::base::Zone;
use crate::map::world::{Annotations, Landmark, LandmarkKind};

/// Two rooms that look the same from inside, each with a door to the south.
fn twins(zones: Vec<Zone>) -> World {
    let grid = floor((240, 140), |point| {
        let (x, y) = (point.x % 6.0, point.y);
        (0.2..5.8).contains(&x) && (0.2..6.8).contains(&y) && (!(2.0..2.2).contains(&y) || (1.0..2.1).contains(&x))
    });
    let room = |name: &str, position| Landmark::new(vec![name.into()], LandmarkKind::Room, position);
    let landmarks = vec![room("kitchen", Point::new(3.0, 4.5)), room("lounge", Point::new(9.0, 4.5))];
    World::annotated(grid, Annotations { landmarks, zones, ..Annotations::default() })
}

static TWINS: LazyLock<World> = LazyLock::new(|| twins(Vec::new()));
static TWINS_WITH_STAIRS: LazyLock<World> = LazyLock::new(|| {
    twins(vec![Zone { corners: [[4.0, 0.0], [5.0, 0.0], [5.0, 2.0]].map(Point::from).to_vec(), top_speed: 0.0 }])
});

fn in_the_kitchen(map: &World, start: Start) -> Ride<'_> {
    Ride::of(Some(map), Simulator::new(map.walls(), Pose::from_degrees(1.6, 5.0, -90.0)), Chair::default(), start)
}

#[test]
fn between_twin_rooms_it_says_so_drives_no_route_and_takes_the_riders_word() {
    let mut ride = in_the_kitchen(&TWINS, Start::Unknown);
    assert_eq!(ride.wait(20.0).replies, [Phrase::Unsure.text()]);
    assert_eq!(ride.say("go to the lounge").say("yes").wait(2.0).pose(), [1.6, 5.0, -90.0]);
    assert_eq!(
        ride.say("we are in the kitchen").wait(3.0).last_reply(),
        "Now I know where we are. We are in the kitchen."
    );
    ride.say("forward one metre").say("yes").until_idle().assert_in(1.55..1.65, 3.95..4.05);
}

#[test]
fn unsure_it_still_drives_by_offers_unless_the_map_has_keep_out_zones() {
    for map in [&TWINS, &TWINS_WITH_STAIRS] {
        let mut ride = in_the_kitchen(map, Start::Unknown);
        ride.wait(8.0).say("where can I go").say("alfa").until_idle();
        assert_eq!(ride.pose()[1] < 3.5, map.zones.is_empty());
        assert_eq!(ride.last_reply() == Phrase::Fenced.text(), !map.zones.is_empty());
    }
}

#[test]
fn a_chair_that_is_sure_of_the_wrong_twin_asks_before_it_changes_its_mind() {
    let mut ride = in_the_kitchen(&TWINS, Start::Remembered(Pose::from_degrees(7.6, 5.0, -90.0)));
    assert!(ride.wait(5.0).say("we are in the kitchen").last_reply().contains("We are in the lounge. Shall I look"));
    assert!(ride.say("yes").wait(3.0).last_reply().ends_with("We are in the kitchen."));
}

#[test]
fn being_carried_off_ends_a_ride_and_voids_a_read_back() {
    let elsewhere = Pose::from_degrees(21.0, 13.5, -110.0);
    let mut ride = Ride::in_ward();
    ride.say("go to the library").say("yes").wait(2.0).simulator_mut().carry_to(elsewhere);
    assert!(ride.wait(15.0).replies.contains(&Phrase::Unsure.text()));
    assert!(ride.last_reply().contains("We are in the day room."));
    ride.assert_in(20.7..21.1, 13.0..13.5);

    let mut ride = Ride::in_ward();
    ride.say("forward two metres").simulator_mut().carry_to(elsewhere);
    assert_eq!(ride.wait(10.0).say("yes").wait(3.0).pose(), <[f64; 3]>::from(elsewhere));
}

#[test]
fn lost_it_still_moves_by_distance_and_angle() {
    let mut ride = in_the_kitchen(&TWINS, Start::Unknown);
    ride.wait(8.0).say("turn left").say("yes").until_idle().say("forward two metres").say("yes").until_idle();
    ride.assert_in(3.5..3.7, 4.85..5.15);
}

#[test]
fn lost_near_a_keep_out_zone_it_makes_short_slow_moves_after_a_warning() {
    let mut ride = in_the_kitchen(&TWINS_WITH_STAIRS, Start::Unknown);
    ride.session.confirms_itself = true;
    assert_eq!(ride.wait(8.0).say("forward two metres").last_reply(), Phrase::Fenced.text());
    assert!(ride.say("forward one metre").wait(2.0).last_reply().starts_with("Take care"));
    assert_eq!(ride.pose(), [1.6, 5.0, -90.0]);
    ride.say("yes").until(|ride| {
        assert!(ride.speed() < 0.16);
        ride.session.is_idle()
    });
    ride.assert_in(1.55..1.65, 3.95..4.05);
}
