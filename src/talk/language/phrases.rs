//! The chair's phrases, read from `lexicon/`.

use std::collections::HashMap;

use serde::Deserialize;

/// Each is a key of `[replies]` in the lexicon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, strum::EnumIter)]
#[serde(rename_all = "snake_case")]
pub enum Phrase {
    Ready,
    ReadBack,
    ReadBackShort,
    Going,
    Arrived,
    ArrivedAt,
    AlreadyThere,
    Cancelled,
    Halted,
    NothingAsked,
    Busy,
    WhereIs,
    WhereIsHere,
    CannotAnswer,
    NotUnderstood,
    Negated,
    NotNow,
    TooLong,
    UnknownPlace,
    NoSuchPlace,
    NoSuchWay,
    NoSpace,
    NoPath,
    Lost,
    VoiceOnly,
    ReadBackCorridor,
    ReadBackFollow,
    ReadBackJoin,
    ReadBackJoinOne,
    Nobody,
    WhichPerson,
    GuideLost,
    Joined,
    GroupGone,
    HoldRest,
    HoldForward,
    HoldBack,
    HoldLeft,
    HoldRight,
    HoldLookLeft,
    CalibrationFailed,
    ReadBackHead,
    GazeReady,
    ReadBackSpot,
    HeadSilent,
    HeadIdle,
    Slumped,
    FlickerWarning,
    LookAtNoLight,
    LightsReady,
    ReadBackLight,
    EegSilent,
    HasAMap,
    NoTour,
    TourBegun,
    Noted,
    NoteDropped,
    TourFull,
    DrawingMap,
    MapSaved,
    NotPlaced,
    MapFailed,
    Unsure,
    Found,
    Seeking,
    AskToSeek,
    Fenced,
    LidarUnplugged,
    LidarError,
    ChairUnplugged,
    ChairError,
    ChairOff,
    OfferPower,
    SwitchingOn,
    NotOff,
    SwitchOpen,
    SwitchUnplugged,
    Joystick,
    Mended,
    NoSwitch,
    ShuttingDown,
    Crashed,
    LowBattery,
    ChargerRoute,
    OfferCharger,
    TooNarrow,
    NoRoomToTurn,
    MapMayBeOld,
    GoingToLook,
    IsItOpen,
    KeptShut,
    SaidToBeShut,
    SeenShut,
    DoorTo,
    DoorBetween,
    WayTo,
    WayBetween,
    WayBy,
    WayAt,
    RiderAgrees,
    RiderDeclines,
    Blocked,
    Detour,
    Differs,
    Backwards,
    Remembered,
    MindTheDrop,
    GaveUp,
    NoScan,
    Blind,
    Covered,
    NoOdometry,
    BadWish,
    Disobedient,
    Unseen,
    Deaf,
    NoMicrophone,
    HearsAgain,
    Voiceless,
    WithoutVoice,
    HasAVoice,
    SpeaksAgain,
    TalkSwitchGone,
    TalkSwitchBack,
    AreYouAllRight,
    Glad,
    CallForHelp,
    CallEnded,
    NoStairs,
    ReadBackStale,
    ReadBackSameWay,
    ReadBackSameCompany,
    CallToAnswer,
    Stalled,
    NotCaught,
    GoingOn,
    ReadBackOnward,
    NoCloser,
    Slower,
    Faster,
    Slowest,
    Fastest,
    Asleep,
    Help,
    Offer,
    NoOffers,
    Taking,
    NotOnOffer,
    WayEnded,
    WayGone,
    NoWayThatSide,
    NextLeft,
    NextRight,
    StraightOn,
    TurningRound,
    Way,
    MetresAhead,
    MetresBack,
    NotSure,
    WordsSkipped,
    DoYouMean,
    UnknownGoal,
    ComesBefore,
    WillBe,
    NotIn,
    NotInARoom,
    NoTurnHere,
    ThereIsNone,
    OnlyOne,
    OnlySoMany,
    ThereIsOne,
    ThereAre,
    SideSlipped,
    CountSlipped,
    ClauseSlipped,
    StartSlipped,
    WhichName,
    BeforeOrAfter,
    WhichWay,
    WhichWayThere,
    WhichWayOutside,
    NearerOrFarther,
    NoOtherOne,
    ReadBackReturn,
    NoSuchLandmark,
    NoWayBack,
    HowFar,
    DistanceLeft,
    HowFarToWhat,
    NoMap,
    WeAreIn,
    AnUnnamedRoom,
    ACorridor,
    LookingCorridor,
    IsNearby,
    IsHere,
    LearnHere,
    LearnRoomBeside,
    LearnBeside,
    LearnRelative,
    KnownAlready,
    KnownElsewhere,
    AskForget,
    AskRecall,
    AskForgetNearest,
    Learnt,
    Forgotten,
    NotLearnt,
    NotStored,
    NothingToUndo,
    SideLeft,
    SideRight,
    SideYourLeft,
    SideYourRight,
    SideAhead,
    SideBehind,
    GoingLeft,
    GoingRight,
    GoingStraight,
    ToTheLeftOf,
    ToTheRightOf,
    InFrontOf,
    BehindIt,
    NextTo,
    Plural,
    AboutDistance,
    Metre,
    Metres,
    Centimetre,
    Centimetres,
    NextStep,
    NextStop,
    GoTo,
    GoUntil,
    Take,
    Leave,
    GoForward,
    GoBack,
    TurnLeft,
    TurnRight,
    TurnAround,
    TurnLeftBy,
    TurnRightBy,
    The,
    Nth,
    Numbered,
    Last,
    LastBut,
    Nearest,
    OnYourLeft,
    OnYourRight,
    OnTheLeft,
    OnTheRight,
    Ahead,
    Behind,
    AtClock,
    After,
    Before,
    Beside,
    Opposite,
    Between,
    And,
    Of,
    LeftOf,
    RightOf,
    Door,
    Room,
    Corridor,
    Turning,
    Junction,
    Crossing,
    Tee,
    Corner,
    End,
    DeadEnd,
    Wall,
    Any,
    Here,
}

#[derive(Deserialize)]
pub struct Replies {
    ordinals: Vec<String>,
    replies: HashMap<Phrase, String>,
}

impl Replies {
    pub fn text(&self, phrase: Phrase) -> String {
        self.with(phrase, &[])
    }

    /// Fills the slots in one pass, so that braces in a rider's words stay text.
    pub fn with(&self, phrase: Phrase, slots: &[(&str, &str)]) -> String {
        let mut parts = self.replies[&phrase].split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for (name, rest) in parts.filter_map(|part| part.split_once('}')) {
            text.extend(slots.iter().find(|(slot, _)| *slot == name).map(|(_, value)| *value));
            text.push_str(rest);
        }
        text
    }

    pub fn ordinal(&self, nth: u32) -> Option<&str> {
        self.ordinals.get((nth as usize).checked_sub(1)?).map(String::as_str)
    }
}

/// In English.
#[cfg(test)]
impl Phrase {
    pub fn text(self) -> String {
        self.with(&[])
    }

    pub fn with(self, slots: &[(&str, &str)]) -> String {
        super::Locale::english().replies.with(self, slots)
    }
}

#[cfg(test)]
mod tests {
    use strum::IntoEnumIterator;

    use super::*;
    use crate::talk::language::{Locale, plain_words};

    #[test]
    fn every_phrase_has_words_and_none_is_a_stop_word_or_a_cry() {
        let Locale { lexicon, replies, .. } = Locale::english();
        for phrase in Phrase::iter() {
            let words = plain_words(&phrase.text());
            assert!(!replies.replies[&phrase].is_empty(), "{phrase:?}");
            assert_eq!(lexicon.cries.find(&phrase.text()), None, "{phrase:?}");
            let is_said = |stop: &str| words.iter().any(|word| word.starts_with(stop));
            assert!(!lexicon.stop_words().any(|entry| is_said(&entry.text)), "{phrase:?}");
        }
    }

    #[test]
    fn a_filled_slot_is_not_filled_again() {
        assert_eq!(Phrase::After.with(&[("place", "{other}"), ("other", "x")]), "{other} after x");
    }
}
