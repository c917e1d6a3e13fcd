//! What goes into the conversation from the ride, and what comes out of it.

use crate::base::Point;
use crate::drive::controls::{Mode, Signal};
use crate::io::devices::Trouble;
use crate::map::world::Lesson;
use crate::safety::Fault;
use crate::talk::language::{Direction, Teaching};
use crate::talk::resolve::Stop;

/// What became of a ride.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum News {
    /// At one of the stops, by index.
    Reached(usize),
    /// The stop button was pressed.
    Stopped,
    Blocked,
    /// The chair is about to move into floor that its lidar cannot see.
    Unseen,
    /// The way stays blocked, but the ride can go on by another that is so long.
    Detour {
        metres: f64,
    },
    /// The only path departs from what was asked by so many metres; it is so long, and so much of it is backwards.
    Differs {
        departure: f64,
        metres: f64,
        reversed: f64,
    },
    /// All that is in the way is something that was seen long ago, and is out of sight.
    Remembered,
    GaveUp,
    NoPath,
    WayEnded,
    WayGone,
    NoSuchWay,
    /// The pose was lost on a route.
    Lost,
    /// It was lost this moment, and has been for a while.
    Adrift,
    Unsure,
    Found,
    /// With no pose, the chair cannot keep out of the map's zones.
    Fenced,
    Trouble(Trouble),
    Mended,
    /// In percent.
    LowBattery(u8),
    ChargerDue,
    GuideLost,
    /// Someone is in view, but may be another person.
    GuideInDoubt,
    Joined,
    GroupGone,
    HeadIdle,
    /// No way leads in the direction of the light that was chosen.
    Impossible,
    TourFull,
    Signal(Signal),
    Deaf,
    HearsAgain,
    Voiceless,
    SpeaksAgain,
    /// Whether it is connected.
    TalkSwitch(bool),
    /// The control loop fell behind.
    Stalled,
    Fault(Fault),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Route(Vec<Stop>),
    /// Measured out in the odometry frame, for a chair that has lost its place on the map.
    Move(Vec<Stop>),
    /// A way on offer, by id.
    Way(u64),
    /// The next way in a direction.
    Direction(Direction),
    /// A tracked person, by id.
    Follow(u64),
    /// The group round a point of the odometry frame.
    Join(Point),
    Corridor,
    Head,
    Resume,
    /// Resume, with the rider's leave for something that the chair has asked about.
    Allow(Allowance),
}

impl Order {
    pub fn is_resumption(&self) -> bool {
        matches!(self, Self::Resume | Self::Allow(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Allowance {
    /// To depart from what was asked by so many metres.
    Departure(f64),
    /// To creep where something stood long ago.
    Trying,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Company {
    Guide,
    Group,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Chime {
    Listening,
    Accepted,
    Refused,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// The words that the chair has settled on.
    Understood(String),
    Say(String),
    Chime(Chime),
    /// Break off talking.
    Hush,
    Drive(Order),
    Pause,
    Halt,
    /// The share of the top speed to drive at.
    Pace(f64),
    /// Store a lesson, and pass what became of it to `Dialogue::stored`.
    Remember(Lesson),
    /// The same for taking the last one back.
    Undo,
    /// Look for people, and pass what was found to `Dialogue::propose_company`.
    LookFor(Company),
    /// Steer in this way from now on, perhaps after calibrating anew.
    Select(Mode, bool),
    /// Someone has said stop.
    StandDown,
    BeginTour,
    /// A name for where the guide is; none for a corridor.
    Note(Option<Teaching>),
    TakeNoteBack,
    EndTour,
    /// Seek the chair at these landmarks.
    Narrow(Vec<usize>),
    /// Look for ways, and pass them to `Dialogue::offer`.
    Survey,
    /// The rider did not ask for what was just offered; pass that to `Dialogue::await_call`.
    AwaitCall,
    /// Switch the chair's own power on.
    SwitchOn,
}

impl Effect {
    /// The speaker and the words, if it is a line of the conversation.
    pub fn line(&self) -> Option<(&'static str, &str)> {
        match self {
            Self::Understood(text) => Some(("rider", text)),
            Self::Say(text) => Some(("chair", text)),
            _ => None,
        }
    }
}
