//! Whose words set the chair going and when, and what it does after a cry or without its ear or voice.

use super::*;
use crate::base::Battery;
use crate::session::{Onset, Spoken};
use crate::talk::language::Cry;

impl Ride<'_> {
    fn onset(&self) -> Onset {
        Onset { time: self.session.now(), presses: self.session.button.presses() }
    }

    fn receive(&mut self, heard: Heard, onset: Onset, is_called: bool) -> &mut Self {
        self.session.give(Input::Spoken(Spoken { heard, onset, is_called }));
        self.wait(0.2)
    }

    /// Words without the wake word.
    fn overhear(&mut self, text: &str) -> &mut Self {
        self.receive(Heard::typed(text), self.onset(), false)
    }

    /// As the stop listener does it: the button first, and the word a little later.
    fn cry(&mut self, cry: Cry) -> &mut Self {
        let onset = self.onset();
        self.session.button.press();
        self.wait(0.1).receive(Heard::Cry(cry), onset, false)
    }

    /// Whether it is moving once it has had time to set off or to brake.
    fn drives(&mut self) -> bool {
        !self.wait(2.5).is_still()
    }

    fn on_the_way() -> Self {
        let mut ride = Self::in_ward();
        assert!(ride.say("go to the library").say("yes").drives());
        ride
    }
}

#[test]
fn a_press_beats_consent_that_began_before_it() {
    let mut ride = Ride::on_the_way();
    assert!(!ride.say("stop").drives());
    let onset = ride.onset();
    ride.wait(0.5).session.button.press();
    assert!(!ride.wait(1.0).receive(Heard::typed("carry on"), onset, true).drives());
    assert_eq!(ride.last_reply(), Phrase::Halted.text());
    assert!(ride.receive(Heard::typed("carry on"), ride.onset(), true).drives());
}

#[test]
fn a_yes_that_began_before_the_question_does_not_answer_it() {
    let mut ride = Ride::in_ward();
    let onset = ride.onset();
    assert!(!ride.wait(0.3).say("go to the library").receive(Heard::typed("yes"), onset, false).drives());
    assert!(ride.overhear("yes").drives());
}

#[test]
fn without_the_wake_word_an_answer_is_the_whole_utterance() {
    for (question, talk, answer) in
        [("go to the library", "yes, I saw her at breakfast", "yes please"), ("where can I go", "hi alfa", "alfa")]
    {
        assert!(!Ride::in_ward().say(question).overhear(talk).drives(), "{talk}");
        assert!(Ride::in_ward().say(question).overhear(answer).drives(), "{answer}");
    }
}

#[test]
fn an_offer_that_nobody_asked_for_needs_the_wake_word() {
    let mut ride = Ride::in_ward();
    ride.session.rig.tap = |_, senses| senses.battery = Some(Battery { charge: 12, cut_off: 0 });
    assert!(ride.wait(1.0).last_reply().starts_with("Shall I go to the charger?"));
    assert!(!ride.session.focus().is_addressed && !ride.overhear("yeah").drives());
    assert!(!ride.say("repeat").overhear("yeah").drives());
    assert!(ride.receive(Heard::Called, ride.onset(), true).overhear("yes").drives());
}

#[test]
fn a_ride_that_has_stood_is_read_back_before_it_goes_on() {
    let mut ride = Ride::on_the_way();
    assert!(ride.say("stop").wait(25.0).say("go on").drives());
    assert!(!ride.say("stop").wait(31.0).say("go on").drives());
    assert!(ride.last_reply().starts_with("We have stood for a while. Go to the library."));
    assert_eq!(ride.overhear("yes").until_idle().last_reply(), "We are at the library.");
}

#[test]
fn a_cry_stops_the_chair_and_no_answer_to_its_question_restarts_it() {
    for (cry, answer) in [(Cry::Warning, "yes"), (Cry::Distress, "no, I'm fine")] {
        let mut ride = Ride::on_the_way();
        assert!(!ride.cry(cry).drives());
        assert_eq!(ride.last_reply(), Phrase::AreYouAllRight.text());
        assert!(!ride.overhear("carry on").drives() && !ride.overhear(answer).drives());
        assert_eq!(ride.last_reply(), Phrase::Glad.text());
        assert!(ride.say("go on").drives());
        assert!(!ride.say("ow, my foot").drives() && ride.last_reply() == Phrase::AreYouAllRight.text());
    }
}

#[test]
fn a_rider_who_is_not_all_right_or_falls_silent_has_help_called_until_it_is_called_off() {
    let calls = |ride: &Ride| ride.replies.iter().filter(|reply| **reply == Phrase::CallForHelp.text()).count();
    assert_eq!(calls(Ride::on_the_way().cry(Cry::Warning).wait(40.0)), 0);
    assert_eq!(calls(Ride::on_the_way().cry(Cry::Distress).wait(40.0)), 1);
    let mut ride = Ride::on_the_way();
    assert_eq!(calls(ride.cry(Cry::Warning).overhear("no").wait(20.0)), 2);
    assert_eq!(calls(ride.say("I'm fine").wait(40.0)), 2);
}

#[test]
fn stairs_are_refused_also_under_way() {
    let mut ride = Ride::on_the_way();
    assert!(!ride.say("go down the stairs").drives());
    assert_eq!(ride.last_reply(), Phrase::NoStairs.text());
    assert!(!ride.say("yes").drives());
}

#[test]
fn a_failed_voice_holds_the_chair_until_the_rider_does_without_it_and_then_it_goes_slowly() {
    let mut ride = Ride::on_the_way();
    ride.audio.is_voiceless = true;
    assert!(!ride.drives() && !ride.say("go on").drives());
    assert!(ride.say("drive without sound").say("go on").drives());
    assert!(ride.wait(3.0).speed() < 0.55);
    ride.say("stop").audio.is_voiceless = false;
    assert!(!ride.drives() && ride.last_reply() == Phrase::SpeaksAgain.text());
}

#[test]
fn a_microphone_that_comes_back_is_announced_and_restarts_nothing() {
    let mut ride = Ride::on_the_way();
    ride.audio.is_deaf = true;
    assert!(!ride.drives() && ride.last_reply() == Phrase::Deaf.text());
    ride.audio.is_deaf = false;
    assert!(!ride.drives() && ride.last_reply() == Phrase::HearsAgain.text());
}
