//! Whole rides through the real drivers and emulated devices, and every way in which those fail.

use super::loopback::Loopback;
use super::*;
use crate::base::{ChairKind, Lidar, LidarKind, distance};
use crate::safety::StopButton;

type Wired = Ride<'static, Loopback<'static>>;

impl Wired {
    fn at_rest(chair: ChairKind, lidars: &[LidarKind]) -> Self {
        let (start, button) = (START.try_into().unwrap(), StopButton::default());
        let mut simulator = Simulator::new(&WARD.field, start);
        if lidars.len() == 2 {
            simulator.lidars = vec![
                Lidar { ahead: 0.7, left: 0.25, yaw: 135.0, masked: vec![[-175.0, -95.0]], ..Lidar::default() },
                Lidar { ahead: -0.2, left: -0.25, upside_down: true, masked: vec![[5.0, 85.0]], ..Lidar::default() },
            ];
        }
        let rig = Loopback::new(simulator, chair, lidars, button.clone());
        let mut wired = Self::on(Some(&WARD), rig, Chair::default(), Start::Known(start));
        wired.session.button = button;
        wired.wait(0.5);
        wired
    }

    fn under_way(chair: ChairKind, lidars: &[LidarKind]) -> Self {
        let mut wired = Self::at_rest(chair, lidars);
        assert!(wired.has_joystick() && wired.replies.is_empty());
        wired.say("go to the kitchen").say("yes").wait(2.7);
        assert!(!wired.has_joystick() && wired.speed() > 0.5);
        wired
    }

    fn inflict(&mut self, mishap: &str) -> &mut Self {
        self.session.rig.emulator.inflict(mishap.parse().unwrap());
        self
    }

    /// Metres from where it is to where it believes to be.
    fn error(&self) -> f64 {
        distance(self.simulator().true_pose().position, self.session.pose().unwrap().position)
    }

    fn has_joystick(&self) -> bool {
        !self.session.rig.emulator.is_host_in_charge()
    }

    #[track_caller]
    fn assert_arrives(&mut self) {
        assert_eq!(self.wait(35.0).last_reply(), "We are at the kitchen.");
        assert!(self.error() < 0.03 && self.has_joystick());
    }
}

#[test]
fn every_chair_drives_with_every_lidar_and_hands_the_joystick_back() {
    Wired::under_way(ChairKind::Whill, &[LidarKind::Rplidar]).assert_arrives();
    Wired::under_way(ChairKind::WhillCr, &[LidarKind::Ld06]).assert_arrives();
    Wired::under_way(ChairKind::Mcu, &[LidarKind::Ld19, LidarKind::Rplidar]).assert_arrives();
}

#[test]
fn each_fault_halts_at_once_is_explained_mends_and_restarts_nothing() {
    let (one, two) = (&[LidarKind::Rplidar][..], &[LidarKind::Ld06; 2][..]);
    for (chair, lidars, mishap, within, reason) in [
        (ChairKind::Whill, one, "lidar silent", 0.32, Phrase::NoScan.text()),
        (ChairKind::Whill, one, "lidar blind", 0.35, Phrase::Blind.text()),
        (ChairKind::Whill, one, "lidar unplugged", 0.02, Phrase::LidarUnplugged.text()),
        (ChairKind::Whill, one, "lidar error 9", 0.32, "The lidar reports error 9".into()),
        (ChairKind::Whill, two, "lidar2 silent", 0.32, Phrase::NoScan.text()),
        (ChairKind::Whill, two, "lidar2 blind", 0.35, Phrase::Blind.text()),
        (ChairKind::Whill, one, "chair silent", 0.27, Phrase::NoOdometry.text()),
        (ChairKind::Whill, one, "chair unplugged", 0.02, Phrase::ChairUnplugged.text()),
        (ChairKind::Whill, one, "chair error 7", 0.04, "The chair reports error 7".into()),
        (ChairKind::Whill, one, "switch open", 0.14, Phrase::SwitchOpen.text()),
        (ChairKind::Whill, one, "switch unplugged", 0.02, Phrase::SwitchUnplugged.text()),
        (ChairKind::WhillCr, one, "joystick", 0.04, Phrase::Joystick.text()),
        (ChairKind::Mcu, one, "chair silent", 0.27, Phrase::NoOdometry.text()),
        (ChairKind::Mcu, one, "chair unplugged", 0.02, Phrase::ChairUnplugged.text()),
        (ChairKind::Mcu, one, "chair error 3", 0.04, "The chair reports error 3".into()),
    ] {
        let mut wired = Wired::under_way(chair, lidars);
        let struck_at = wired.session.now() - 0.05;
        wired.inflict(mishap).wait(2.5);
        assert_eq!(wired.replies.iter().filter(|reply| reply.starts_with(&reason)).count(), 1, "{mishap}");
        wired.inflict("mend").wait(10.0);
        let delay = wired.session.rig.moved_at - struck_at;
        assert!(delay < within && wired.speed() == 0.0 && wired.has_joystick(), "{mishap}: {delay} s");
        assert_eq!(wired.say("go on").wait(1.0).speed(), 0.0, "{mishap}: the ride has ended");
        wired.say("go to the kitchen").say("yes").assert_arrives();
    }
}

#[test]
fn a_chair_that_was_switched_off_stays_off_until_the_riders_yes_or_its_own_button() {
    let is_mended = |wired: &mut Wired| wired.wait(6.0).last_reply() == Phrase::Mended.text();
    let mut wired = Wired::under_way(ChairKind::Whill, &[LidarKind::Rplidar]);
    wired.session.confirms_itself = true;
    assert!(wired.inflict("chair off").wait(7.0).last_reply().starts_with("Shall I switch it on?"));
    assert!(!is_mended(wired.say("no").wait(40.0)) && !is_mended(wired.say("yes")));
    assert_eq!(wired.say("go to the kitchen").last_reply(), "Shall I switch it on?");
    assert!(is_mended(wired.say("yes")) && wired.speed() == 0.0 && wired.has_joystick());

    assert!(!is_mended(wired.inflict("chair off").wait(60.0)), "one yes switches it on once");
    assert!(is_mended(wired.say("switch the chair on").say("yes")));
    assert!(is_mended(wired.inflict("chair off").wait(10.0).inflict("chair on")));
    wired.say("go to the kitchen").assert_arrives();
}

#[test]
fn no_ride_begins_during_a_fault_nor_when_it_ends() {
    let mut wired = Wired::at_rest(ChairKind::Whill, &[LidarKind::Rplidar]);
    wired.inflict("switch open").wait(1.0).say("go to the kitchen").say("yes").inflict("mend").wait(5.0);
    assert_eq!((wired.session.rig.moved_at, wired.last_reply()), (f64::MIN, &*Phrase::Mended.text()));
}

#[test]
fn the_drivers_stop_a_chair_whose_control_loop_has_stalled() {
    for is_stop_said in [false, true] {
        let mut wired = Wired::under_way(ChairKind::Whill, &[LidarKind::Rplidar]);
        let stalled_at = wired.session.now() - 0.05;
        is_stop_said.then(|| wired.session.button.press());
        wired.session.rig.delay = 0.4;
        wired.wait(5.0);
        assert!(wired.session.rig.moved_at - stalled_at < if is_stop_said { 0.01 } else { 0.26 });
        assert_eq!(wired.last_reply(), if is_stop_said { Phrase::Halted } else { Phrase::Stalled }.text());
    }
}

#[test]
fn cut_frames_and_garbage_cost_at_most_the_ride() {
    for chair in [ChairKind::Whill, ChairKind::Mcu] {
        let mut wired = Wired::under_way(chair, &[LidarKind::Rplidar]);
        let has_arrived = wired.inflict("chair garbled").wait(35.0).last_reply() == "We are at the kitchen.";
        // A WHILL's checksum is one byte, so now and then garbage passes for a report of an error.
        let is_misled = wired.replies.iter().any(|reply| reply.starts_with("The chair reports error"));
        assert!((has_arrived || chair == ChairKind::Whill && is_misled) && wired.speed() == 0.0);
    }
    for lidar in [LidarKind::Rplidar, LidarKind::Ld06] {
        let mut wired = Wired::under_way(ChairKind::Whill, &[lidar]);
        let has_arrived = wired.inflict("lidar garbled").wait(35.0).last_reply() == "We are at the kitchen.";
        assert!(has_arrived || wired.replies.contains(&Phrase::NoScan.text()));
        assert!(wired.speed() == 0.0 && wired.error() < 0.05);
    }
}

#[test]
fn a_low_battery_warns_under_way_and_offers_the_charger_at_rest() {
    let mut wired = Wired::under_way(ChairKind::Whill, &[LidarKind::Rplidar]);
    wired.session.confirms_itself = true;
    assert_eq!(wired.inflict("battery 30").wait(1.0).last_reply(), "The battery is low: 30 percent.");
    assert!(wired.inflict("battery 28").wait(30.0).last_reply().starts_with("Shall I go to the charger?"));
    assert_eq!((wired.speed(), wired.replies.iter().filter(|reply| reply.contains("battery")).count()), (0.0, 1));
    assert_eq!(wired.say("yes").wait(60.0).last_reply(), "We are at the charger.");
}
