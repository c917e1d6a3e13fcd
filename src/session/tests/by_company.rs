//! Following a person, joining a group, following a corridor, and the guided tour.

use super::*;
use crate::base::{angle_between, bearing, distance};
use crate::io::storage::MapFiles;
use crate::session::TouredMap;
use crate::sim::PERSON_RADIUS;

impl Ride<'_> {
    fn crowd(&mut self) -> &mut Crowd {
        &mut self.simulator_mut().crowd
    }

    fn gap_to(&self, person: Point) -> f64 {
        Chair::default().gap(self.simulator().true_pose().to_local(person)) - PERSON_RADIUS
    }

    /// The first person walks on through these points, and then waits until the chair has caught up.
    #[track_caller]
    fn lead(&mut self, points: &[[f64; 2]]) -> &mut Self {
        let mut time = self.session.now();
        let mut walk = vec![(time, self.crowd().at(time).next().unwrap())];
        for &point in points {
            time += distance(walk[walk.len() - 1].1, point.into()) / 0.45;
            walk.push((time, point.into()));
        }
        let end = walk[walk.len() - 1].1;
        self.crowd().walks[0] = [walk, vec![(1e4, end)]].concat();
        // A guide who has been out of sight, as behind the rider, is asked about.
        let is_asking = |ride: &Self| ride.last_reply().starts_with("Follow the person");
        let has_caught_up = |ride: &Self| ride.session.now() > time && ride.gap_to(end) < 1.1 && ride.is_still();
        for _ in 0..2 {
            if is_asking(self.until(|ride| has_caught_up(ride) || is_asking(ride))) {
                self.say("yes");
            }
        }
        self.until(has_caught_up)
    }
}

fn standing(at: [f64; 2]) -> Vec<(f64, Point)> {
    vec![(0.0, at.into()), (1e4, at.into())]
}

#[test]
fn it_keeps_to_the_same_person_when_others_cross() {
    let trials = [(None, 0.0), (None, 1.0), (None, 2.0), (Some(&*HALL), 0.5), (Some(&*HALL), 1.5)];
    for ((map, delay), shows_legs) in trials.into_iter().flat_map(|trial| [(trial, false), (trial, true)]) {
        let mut ride = Ride::with(map, &HALL.field, Chair::default(), [2.0, 7.5, 0.0]);
        ride.crowd().shows_legs = shows_legs;
        let guide = walk(&[(0.0, 4.5, 7.5), (2.0, 4.5, 7.5), (20.0, 16.0, 7.5), (99.0, 16.0, 7.5)]);
        // One cuts through right behind the guide, and one right in front.
        let [behind, in_front] = [6.4, 12.3].map(|x| x + 0.64 * delay);
        let behind = walk(&[(delay + 2.0, behind, 2.5), (delay + 10.0, behind, 12.5)]);
        let in_front = walk(&[(delay + 9.0, in_front, 12.5), (delay + 17.0, in_front, 2.5)]);
        ride.crowd().walks = vec![guide, behind, in_front];
        assert!(ride.wait(0.8).say("follow them").last_reply().starts_with("Follow the person ahead"));
        ride.say("yes").until(|ride| {
            assert!(ride.simulator().crowd.at(ride.session.now()).all(|person| ride.gap_to(person) > 0.0), "{delay}");
            ride.session.now() > 30.0
        });
        ride.assert_in(13.8..14.6, 7.2..7.8);
    }
}

#[test]
fn it_tells_the_legs_of_the_guide_from_those_of_someone_who_brushes_past() {
    let (mut random, mut kept) = (fastrand::Rng::with_seed(1), 0);
    for trial in 0..24 {
        let mut between = |least: f64, most: f64| least + (most - least) * random.f64();
        let (speed, meeting, other_speed) = (between(0.4, 0.75), between(6.0, 14.0), between(0.6, 1.4));
        let guide_at = |time: f64| (time, Point::new(4.5 + speed * (time - 2.0).max(0.0), 7.5));
        let x = guide_at(meeting).1.x + between(0.6, 0.9) * if trial % 3 == 0 { 1.0 } else { -1.0 };
        let other = [-4.0, 4.0].map(|later| (meeting + later, Point::new(x, 7.5 + later * other_speed)));
        let end = guide_at(meeting + 4.0);
        let map = (trial % 2 == 0).then_some(&*HALL);
        let mut ride = Ride::with(map, &HALL.field, Chair::default(), [2.0, 7.5, 0.0]);
        let walks = vec![vec![guide_at(0.0), guide_at(2.0), end, (99.0, end.1)], other.to_vec()];
        *ride.crowd() = Crowd { walks, shows_legs: true };
        ride.wait(0.8).say("follow them").say("yes").until(|ride| ride.session.now() > meeting + 14.0);
        assert!((ride.pose()[1] - 7.5).abs() < 0.8, "{trial}: it went after the other");
        kept += u32::from(ride.gap_to(end.1) < 1.1);
    }
    assert!(kept >= 23, "{kept}");
}

#[test]
fn it_asks_who_is_meant_stops_on_stop_and_says_when_the_guide_is_gone() {
    let mut ride = Ride::in_ward();
    assert_eq!(ride.say("follow me").last_reply(), Phrase::Nobody.text());
    ride.crowd().walks = vec![standing([4.0, 10.6]), standing([4.0, 9.6])];
    assert_eq!(ride.wait(1.0).say("follow me").last_reply(), Phrase::WhichPerson.text());
    ride.crowd().walks = vec![walk(&[(0.0, 4.0, 10.1), (5.0, 4.0, 10.1), (20.0, 11.0, 10.1)])];
    let stopped = ride.wait(2.0).say("follow me").say("yes").wait(5.0).say("stop").wait(1.5).pose();
    assert!(stopped[0] > 2.5 && ride.wait(2.0).pose() == stopped);
    assert_eq!(ride.say("go on").until_idle().last_reply(), Phrase::GuideLost.text());
    ride.assert_in(8.0..11.5, 9.5..10.7);
}

#[test]
fn someone_who_turns_up_later_is_asked_about_and_neither_followed_nor_joined() {
    for (said, ending) in [("follow me", "Follow the person"), ("join them", "They have gone.")] {
        let mut ride = Ride::with(None, &HALL.field, Chair::default(), [5.0, 7.0, 0.0]);
        ride.crowd().walks =
            vec![walk(&[(0.0, 7.5, 7.0), (10.0, 7.5, 7.0)]), walk(&[(14.0, 9.0, 7.0), (99.0, 9.0, 7.0)])];
        ride.wait(1.0).say(said).say("yes").until_idle().wait(10.0).assert_in(5.0..7.0, 6.8..7.2);
        assert!(ride.last_reply().starts_with(ending));
    }
}

#[test]
fn it_does_not_turn_into_a_guide_who_stands_beside_the_rider() {
    let mut ride = Ride::with(None, &HALL.field, Chair::default(), [5.0, 7.0, 0.0]);
    let guide = walk(&[(0.0, 6.7, 7.0), (3.0, 6.7, 7.0), (5.0, 6.0, 7.62), (7.0, 5.2, 7.62), (99.0, 5.2, 7.62)]);
    ride.crowd().walks = vec![guide];
    ride.wait(1.0).say("follow me").say("yes").wait(6.0).until(|ride| {
        assert!(ride.gap_to(Point::new(5.2, 7.62)) > 0.0, "{:?}", ride.pose());
        ride.session.is_idle()
    });
    assert_eq!(ride.last_reply(), Phrase::GuideLost.text());
}

#[test]
fn beside_company_a_direction_is_read_back() {
    let mut ride = Ride::with(Some(&HALL), &HALL.field, Chair::default(), [5.0, 7.0, 0.0]);
    ride.crowd().walks = vec![standing([7.5, 7.0])];
    let parked = ride.wait(1.0).say("join them").say("yes").wait(12.0).pose();
    assert_eq!((ride.say("right").wait(3.0).pose(), ride.last_reply()), (parked, "Turn right. Shall I go?"));
}

#[test]
fn it_takes_a_gap_in_a_group_and_keeps_the_formation() {
    join_a_group(false);
}

#[test]
fn a_low_lidar_finds_a_group_by_its_legs() {
    join_a_group(true);
}

fn join_a_group(shows_legs: bool) {
    // Legs are too thin to be seen from as far.
    let mut ride = Ride::with(None, &HALL.field, Chair::default(), [if shows_legs { 6.8 } else { 5.0 }, 7.0, 0.0]);
    ride.crowd().shows_legs = shows_legs;
    let assert_in_the_ring = |ride: &Ride, people: [[f64; 2]; 3]| {
        let (people, pose) = (people.map(Point::from), ride.simulator().true_pose());
        let middle = Point::from((people[0].coords + people[1].coords + people[2].coords) / 3.0);
        assert!(people.iter().all(|&person| ride.gap_to(person) > 0.3), "{pose}");
        assert!(distance(pose.position, middle) < 2.4, "{pose}");
        assert!(angle_between(pose.heading, bearing(pose.position, middle)) < 0.36, "{pose}");
    };
    let (before, after) = ([[9.0, 8.4], [10.1, 7.5], [9.0, 6.6]], [[10.2, 8.9], [11.3, 8.0], [10.2, 7.1]]);
    let moving_on = |(from, to)| vec![(0.0, from), (80.0, from), (83.0, to), (120.0, to)];
    ride.crowd().walks = before.map(Point::from).into_iter().zip(after.map(Point::from)).map(moving_on).collect();
    assert!(ride.wait(1.5).say("join them").last_reply().starts_with("Join the people ahead"));
    assert_eq!(ride.say("yes").wait(70.0).last_reply(), Phrase::Joined.text());
    assert_in_the_ring(&ride, before);
    assert_in_the_ring(ride.wait(45.0), after);
    assert_eq!(ride.until_idle().last_reply(), Phrase::GroupGone.text());
}

#[test]
fn with_no_map_it_follows_a_corridor_past_a_box_and_a_junction_to_its_end() {
    let boxed = ward_with_box([8.0, 9.0], [8.5, 9.8]);
    let mut ride = Ride::with(None, &boxed, Chair::default(), [1.8, 10.4, -15.0]);
    assert!(ride.say("follow the corridor").say("yes").until_idle().replies.contains(&Phrase::WayEnded.text()));
    ride.assert_in(28.0..30.3, 9.6..10.6);
}

#[test]
fn a_tour_of_the_ward_makes_a_map_on_which_the_chair_finds_the_kitchen() {
    tour_the_ward(false);
}

#[test]
fn a_low_lidar_follows_the_legs_of_the_guide_on_a_tour() {
    tour_the_ward(true);
}

fn tour_the_ward(shows_legs: bool) {
    let mut ride = Ride::new(None, START);
    ride.crowd().shows_legs = shows_legs;
    ride.crowd().walks = vec![standing([3.8, 10.1])];
    ride.wait(0.5).say("let me show you round").say("yes").lead(&[[7.0, 10.1]]).say("we are in the corridor");
    assert_eq!(
        ride.lead(&[[11.0, 10.1], [11.0, 14.2]]).say("this is the kitchen").last_reply(),
        "I have noted the kitchen."
    );
    ride.lead(&[[10.0, 14.2], [9.8, 12.2], [11.0, 11.7], [11.0, 10.1], [15.0, 10.1]])
        .say("this is the gym")
        .say("undo");
    ride.lead(&[[17.9, 10.1], [17.9, 15.0]]).say("the tour is over").until_idle();
    let TouredMap { grid, annotations, pose, .. } =
        ride.session.tour.as_ref().filter(|tour| tour.is_over).unwrap().map().unwrap();
    let path = ride.folder.path().join("toured.yaml");
    MapFiles::create(&path, &grid, &annotations).unwrap();

    let map = load_world(&path).unwrap();
    assert_eq!(map.names().collect::<Vec<_>>(), [["kitchen"]]);
    let simulator = Simulator::new(&WARD.field, ride.simulator().true_pose());
    let mut ride = Ride::of(Some(&map), simulator, Chair::default(), Start::Known(pose.unwrap()));
    ride.say("take me to the kitchen").say("yes").until_idle();
    assert_eq!(ride.last_reply(), "We are at the kitchen.");
    ride.assert_in(9.5..12.9, 11.6..15.3);
}
