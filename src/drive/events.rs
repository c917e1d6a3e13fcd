//! What the pilot reports of a ride.

use super::planning::Pinch;
use crate::base::Point;
use crate::safety::Fault;

/// What a way of steering has come to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// At one of a route's stops, by index.
    Reached(usize),
    WayEnded,
    Joined,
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
    /// The map shows the way shut at this point, and the chair drives up to see.
    GoingToLook(Point),
    /// What shuts the way is so many metres wide, and the lidar looks through it, as it would through glass.
    SeenThrough {
        at: Point,
        metres: f64,
    },
}

/// Why a way of steering cannot go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    NoPath,
    Narrow(Pinch),
    /// The only way is shut at this point, as the chair has seen or been told.
    SeenShut(Point),
    SaidToBeShut(Point),
    /// The way has been blocked for too long.
    GaveUp,
    WayGone,
    NoSuchWay,
    PoseLost,
    /// With no pose, the chair cannot keep out of the map's zones.
    Fenced,
    GuideLost,
    /// Someone is in view, but may be another person.
    GuideInDoubt,
    GroupGone,
    HeadIdle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RideEvent {
    Progress(Progress),
    Failed(Failure),
    Fault(Fault),
    /// The stop button was pressed.
    Stopped,
    Blocked,
    /// All that is in the way is something that was seen long ago, and is out of sight.
    BlockedByMemory,
    /// The chair is held for as long as something covers the lidar.
    Covered,
    /// The chair is about to move into floor that its lidar cannot see.
    Unseen,
}

/// Why there is nobody to follow or join.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoCompany {
    Nobody,
    /// Two people are about as plainly in front.
    Unclear,
}
