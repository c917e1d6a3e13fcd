//! Steering by the head and by the lights.

use super::*;

impl Ride<'_> {
    /// In degrees. The sensor is worn askew and upside down, and turns with the chair.
    fn hold(&mut self, [forward, tilt, turn]: [f64; 3], seconds: f64) -> &mut Self {
        for _ in 0..(seconds / 0.05).round() as u32 {
            let [yaw, pitch, roll] =
                [170.0 - turn - self.pose()[2], 5.0 + 0.3 * forward - tilt, 178.0 + forward + 0.3 * tilt]
                    .map(|degrees| crate::base::wrap(degrees.to_radians()));
            self.session.rig.head = Some(Attitude { yaw, pitch, roll });
            self.cycle();
        }
        self
    }

    fn calibrate(&mut self, said: &str) -> &mut Self {
        self.hold([0.0; 3], 0.1).say(said);
        for posture in
            [[0.0; 3], [20.0, 0.0, 0.0], [-15.0, 0.0, 0.0], [0.0, 20.0, 0.0], [0.0, -20.0, 0.0], [0.0, 0.0, 40.0]]
        {
            let replies = self.replies.len();
            while self.replies.len() == replies {
                self.hold(posture, 0.05);
            }
        }
        self.hold([0.0; 3], 1.2)
    }

    fn nod(&mut self, [down, turn]: [f64; 2]) -> &mut Self {
        self.hold([down, 0.0, turn], 1.5).hold([down + 15.0, 0.0, turn], 0.3).hold([down, 0.0, turn], 0.3)
    }

    fn look_at(&mut self, light: Option<usize>, seconds: f64) -> &mut Self {
        for _ in 0..(seconds * 4.0) as u32 {
            let scores =
                (0..4).map(|index| if light == Some(index) { 60.0 } else { 1.0 + 0.1 * index as f64 }).collect();
            self.session.rig.brain = Some(Reading { time: self.session.now(), scores });
            self.wait(0.24);
        }
        self
    }
}

#[test]
fn the_head_drives_turns_and_reverses_and_stop_silence_or_a_slump_ends_it() {
    for ending in 0..3 {
        let mut ride = Ride::in_ward();
        assert_eq!(ride.calibrate("use my head").last_reply(), Phrase::ReadBackHead.text());
        assert_eq!(ride.hold([20.0, 0.0, 0.0], 1.0).say("yes").wait(1.0).pose(), START, "it begins from rest");
        ride.hold([0.0; 3], 0.2).hold([20.0, 0.0, 0.0], 4.0).hold([0.0; 3], 1.5).assert_in(4.0..6.0, 9.9..10.2);
        let (ahead, turned) = (ride.pose()[0], ride.hold([0.0, 20.0, 0.0], 0.5).hold([0.0; 3], 1.0).pose()[2]);
        assert!(turned > 5.0 && ride.hold([-15.0, 0.0, 0.0], 2.0).pose()[0] < ahead - 0.1, "{turned}");
        ride.hold([20.0, 0.0, 0.0], 3.0);
        let reason = match ending {
            0 => (ride.say("stop"), Phrase::Halted).1,
            1 => (ride.session.rig.head.take(), Phrase::HeadSilent).1,
            _ => (ride.hold([35.0, 0.0, 0.0], 0.5), Phrase::Slumped).1,
        };
        assert_eq!(ride.wait(1.2).last_reply(), reason.text());
        assert!(ride.is_still() && ride.hold([0.0; 3], 0.5).hold([20.0, 0.0, 0.0], 2.0).is_still());
    }
}

#[test]
fn a_head_that_does_not_move_fails_its_calibration() {
    let mut ride = Ride::in_ward();
    assert_eq!(ride.say("use my head").last_reply(), Phrase::HeadSilent.text());
    assert_eq!(
        ride.hold([0.0; 3], 0.1).say("use my head").hold([0.0; 3], 20.0).last_reply(),
        Phrase::CalibrationFailed.text()
    );
}

#[test]
fn look_and_go_takes_the_chairs_own_turning_out() {
    for map in [Some(&*WARD), None] {
        let mut ride = Ride::new(map, [6.0, 10.1, 90.0]);
        ride.calibrate("go where I look").say("turn right").say("yes").hold([0.0; 3], 8.0);
        assert_eq!(
            ride.nod([0.0, 0.0]).nod([0.0, 0.0]).last_reply(),
            Phrase::Arrived.text(),
            "a level head points nowhere"
        );
        // 1.2 m over the tangent of 22 degrees is 3 m.
        assert_eq!(ride.nod([22.0, 0.0]).last_reply(), "3 metres, toward 12 o'clock. Shall I go?");
        assert!(ride.hold([37.0, 0.0, 0.0], 0.3).hold([22.0, 0.0, 0.0], 1.5).is_still(), "a double nod is one");
        ride.nod([22.0, 0.0]).hold([0.0; 3], 12.0).assert_in(8.7..9.2, 9.9..10.3);
        assert!(ride.hold([30.0, 0.0, 170.0], 0.5).say("go").last_reply().contains("toward 6 o'clock"));
    }
}

#[test]
fn lights_need_consent_and_two_looks_rule_out_walls_and_go_off_on_stop() {
    let mut ride = Ride::new(None, [13.5, 10.1, 0.0]);
    ride.session.confirms_itself = true;
    assert_eq!(ride.say("use the lights").look_at(None, 25.0).last_reply(), Phrase::FlickerWarning.text());
    assert!(!ride.session.view(None).are_lights_on);
    assert_eq!(ride.say("yes").look_at(None, 22.0).last_reply(), Phrase::LightsReady.text());
    assert!(ride.session.view(None).are_lights_on);
    assert!(ride.look_at(Some(0), 0.75).look_at(None, 1.0).look_at(Some(0), 5.0).is_still());
    assert!(!ride.look_at(None, 1.5).look_at(Some(0), 1.5).look_at(None, 2.0).is_still());
    assert!(ride.look_at(Some(3), 1.25).look_at(None, 1.5).is_still());
    assert!(!ride.say("stop").session.view(None).are_lights_on);

    ride.say("use the lights").say("yes").look_at(None, 22.0).session.rig.tap =
        |_, senses| senses.trouble = Some(crate::base::Trouble::SwitchOpen);
    assert!(ride.session.view(None).are_lights_on && !ride.wait(0.1).session.view(None).are_lights_on);

    let mut facing_a_wall = Ride::new(None, [29.6, 10.1, 0.0]);
    facing_a_wall.say("use the lights").say("yes").look_at(None, 22.0);
    assert_eq!(facing_a_wall.look_at(Some(0), 2.0).last_reply(), Phrase::NoWayThatSide.text());
    assert_eq!(facing_a_wall.wait(2.0).last_reply(), Phrase::EegSilent.text());
}
