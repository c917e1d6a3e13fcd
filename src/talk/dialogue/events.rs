//! What goes into the conversation from the ride, and what comes out of it.

use super::interpreter::Interpreter;
use crate::base::{Point, Pose, Trouble};
use crate::drive::controls::{Mode, Signal};
use crate::drive::doubts::Sightings;
use crate::drive::{Company, Order, RideEvent};
use crate::map::Stop;
use crate::map::changes::Status;
use crate::map::world::{Lesson, World};
use crate::safety::Presses;
use crate::talk::language::Teaching;

/// Where the chair is at this moment.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    /// On the map, or without one on what the lidar has shown.
    pub interpreter: Interpreter<'a>,
    pub pose: Option<Pose>,
    pub has_map: bool,
    /// What the lidar has seen of the things on that.
    pub sightings: Option<&'a Sightings>,
    pub is_chair_off: bool,
    /// For a chair that is lost: what the lidar has shown, and the pose there.
    pub in_sight: (&'a World, Pose),
    pub last_lesson: Option<&'a Lesson>,
    /// In look-and-go, the spot that the rider faces, from the chair.
    pub gaze: Option<Point>,
    /// On a tour, how many places have been noted.
    pub tour_notes: Option<usize>,
    /// What remains of a route that is under way or stopped.
    pub stops_left: Option<&'a [Stop]>,
    pub presses: Presses,
    pub now: f64,
}

/// What happens to the chair, other than words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Ride(RideEvent),
    /// The pose was lost this moment, and has been for a while.
    Adrift,
    Unsure,
    Found,
    Trouble(Trouble),
    Mended,
    /// In percent.
    LowBattery(u8),
    ChargerDue,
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
    /// The rider's word on whether what was seen through has gone.
    Settle(Status),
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
