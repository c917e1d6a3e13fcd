//! What goes into the conversation from the ride, and what comes out of it.

use crate::language::Direction;
use crate::resolve::Stop;
use crate::safety::Fault;
use crate::world::Lesson;

/// What became of a ride.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum News {
    /// At one of the stops, by index.
    Reached(usize),
    /// The stop button was pressed.
    Stopped,
    Blocked,
    /// The way stays blocked, but the ride can go on by another that is so long.
    Detour {
        metres: f64,
    },
    GaveUp,
    NoPath,
    WayEnded,
    WayGone,
    NoSuchWay,
    Lost,
    Deaf,
    /// The control loop fell behind.
    Stalled,
    Fault(Fault),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Route(Vec<Stop>),
    /// A way on offer, by id.
    Way(u64),
    /// The next way in a direction.
    Direction(Direction),
    Resume,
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
    /// Look for ways, and pass them to `Dialogue::offer`.
    Survey,
}
