//! A session that goes on from one recording into the next.

use super::*;
use crate::cli::replay;
use crate::runtime::recording::{Header, Recorder};

#[test]
fn a_new_file_begins_at_rest_keeps_a_stopped_ride_and_replays_by_itself() {
    let (mut ride, folder) = (Ride::in_ward(), tempfile::tempdir().unwrap());
    let header = Header::new(Some((DEMO_MAP.as_ref(), &WARD)), &Settings::default(), false);
    let recorder = Recorder::new(folder.path(), 8, header).unwrap();
    recorder.begin(&mut ride.session, Start::Unknown).unwrap();
    let second = folder.path().join("ride-000002.mcap");
    let wait = |ride: &mut Ride, seconds: u32| {
        for _ in 0..20 * seconds {
            recorder.roll_over(&mut ride.session).unwrap();
            ride.cycle();
            recorder.note(&mut ride.session, 0.0, &[]);
        }
    };
    for (said, seconds) in [("slower", 1), ("go to the kitchen", 1), ("yes", 4), ("stop", 40)] {
        wait(ride.say(said), seconds);
    }
    while !second.exists() {
        wait(&mut ride, 1);
    }
    wait(ride.say("go on").say("yes"), 40);
    assert_eq!(ride.last_reply(), "We are at the kitchen.");
    assert!(ride.say("faster").last_reply() == "Faster.");
    assert!(ride.say("go back").last_reply().starts_with("Go back to where"));
    drop(recorder);
    for recording in [folder.path().join("ride-000001.mcap"), second] {
        replay::run(&replay::Options { recording, map: None, json: false }).unwrap();
    }
}
