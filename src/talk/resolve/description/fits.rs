//! The fits of the description reading, grouped by what they are evidence of.
//!
//! A fit is the factor on a reading's score when the thing named is so; 1 is just as it was said.
//! A `DOUBT` is the most that is taken off a fit of 1. All were set by hand and then fitted to the SAIL corpus.

// That the speaker slipped.
pub const WRONG_SIDE: f64 = 0.04;
pub const COUNT_OFF_BY_ONE: f64 = 0.025;
/// An action that fits nowhere is passed over at this cost.
pub const PASSED_OVER: f64 = 0.002;
/// The speaker took the chair to face another way than it does.
pub const OTHER_START: f64 = 0.3;
/// A further factor on a count that is off by one.
pub const COUNT_OFF_BY_MORE: f64 = 0.2;
/// A side or a count, in a step that the close reading's relations decide.
pub const SLIP_IN_A_LITERAL: f64 = 0.03;

// That a condition fails, by what it speaks of.
pub const WHOLLY_WRONG_REMARK: f64 = 0.025;
pub const WRONG_UNSURE_LOOK: f64 = 0.1;
pub const WRONG_WALL: f64 = 0.012;
pub const WRONG_END: f64 = 0.05;
pub const WRONG_CORRIDOR_REACHED: f64 = 0.01;
pub const WRONG_CORRIDOR_TAKEN: f64 = 0.04;
pub const WRONG_SHAPE_OR_SIGHT: f64 = 0.12;
pub const WRONG_THING_PASSED: f64 = 0.1;
pub const WRONG_LENGTH: f64 = 0.1;
/// A thing is not where an order says it is.
pub const WRONG_THING: f64 = 0.01;
/// A remark is often about some other place.
pub const WRONG_REMARK: f64 = 0.06;
/// The power to which all fits but the worst are raised.
pub const FURTHER_FAILURES_POWER: f64 = 0.85;

// That one thing is called by another's name.
pub const WRONG_EARLIER_LOOK: f64 = 0.6;
pub const ONLY_AN_EARLIER_LOOK: f64 = 0.4;
pub const MISNAMED_OBJECT: f64 = 0.03;
pub const BLOCK_END_AS_JUNCTION: f64 = 0.7;
pub const THREE_WAYS_AS_CROSSING: f64 = 0.2;
pub const SIDE_TURNING_AS_TEE: f64 = 0.6;
pub const BLOCKED_WAY_AS_CORNER: f64 = 0.3;
pub const BLOCKED_WAY_AS_DEAD_END: f64 = 0.1;

// That a thing is not quite where it is said to be.
pub const EACH_PLACE_FARTHER_OFF: f64 = 0.97;
pub const UNDERFOOT_AS_BESIDE: f64 = 0.25;
pub const HERE_AS_SEEN: f64 = 0.8;
pub const ASIDE_AS_SEEN: f64 = 0.6;
pub const SEEN_AS_HERE: f64 = 0.25;
pub const HERE_AS_LEFT_BEHIND: f64 = 0.4;
pub const CORRIDOR_ALONG_AS_REACHED: f64 = 0.9;
pub const CORRIDOR_ASIDE_AS_REACHED: f64 = 0.05;
pub const OFFSET_OFF_BY_ONE: f64 = 0.12;
pub const OFFSET_IN_MID_BLOCK: f64 = 0.5;
pub const PASSED_ON_OTHER_SIDE: f64 = 0.1;
pub const START_AS_PASSED: f64 = 0.6;
pub const END_AS_PASSED: f64 = 0.3;
pub const FAR_SHORT_OF: f64 = 0.15;
/// By how many blocks ahead the thing lies.
pub const BETWEEN_BY_BLOCK: [(i32, f64); 4] = [(1, 1.0), (-1, 1.0), (2, 0.5), (-2, 0.15)];
/// With the thing one, two or three places ahead.
pub const SHORT_OF_BY_PLACE: [f64; 3] = [1.0, 0.5, 0.3];

// That a corridor said to lie some way only crosses the line of sight there.
pub const CROSSING_AS_ON_A_SIDE: f64 = 0.3;
pub const CROSSING_AS_ASIDE: f64 = 0.7;
pub const CROSSING_AS_SEEN: f64 = 0.8;
pub const CROSSING_AS_FACED: f64 = 0.25;
/// This less the fit of a crossing is the fit of the corridor underfoot, up to 1.
pub const UNDERFOOT_PLUS_CROSSING: f64 = 1.7;

// Which way a turn goes.
pub const STRAIGHT_AS_BARE_TURN: f64 = 0.3;
pub const STRAIGHT_AS_PLACED_TURN: f64 = 0.7;
pub const BACK_AS_ASIDE: f64 = 0.3;
pub const TURN_TO_A_WALL: f64 = 0.05;
pub const TURN_INSIDE_A_ROOM: f64 = 0.4;

// That travel sets off with a turn that was not said. It is "pointed" if it names a way, or a thing to head for or from.
pub const VEER_AT_START_OFF_THE_NAMED_WAY: f64 = 0.2;
pub const VEER_AT_START_POINTED_OR_BLOCKED: f64 = 0.9;
pub const VEER_AT_START_BARE: f64 = 0.2;
pub const VEER_AT_START: f64 = 0.5;
pub const VEER_AFTER_TURN_POINTED: f64 = 0.1;
pub const VEER_AFTER_TURN: f64 = 0.02;
pub const VEER_POINTED: f64 = 0.8;
pub const VEER_BLOCKED: f64 = 0.4;
pub const VEER: f64 = 0.35;
/// A further factor on veering.
pub const VEER_BACK: f64 = 0.2;

// That travel goes nowhere.
pub const STAY_DESPITE_A_COUNT: f64 = 0.01;
pub const STAY_AFTER_TURN_IMPLIED_WITH_LIMIT: f64 = 0.3;
pub const STAY_AFTER_TURN_IMPLIED_OPEN: f64 = 0.1;
pub const STAY_TOLD_TO_SET_OFF: f64 = 0.06;
pub const STAY_TOLD_TO_GO_ON: f64 = 0.7;
pub const STAY_FOR_THE_WHOLE_ROUTE: f64 = 0.1;
pub const LEAVING_A_RESTATED_PLACE_DOUBT: f64 = 0.8;

// Where travel ends.
pub const ROUND_AN_UNSAID_CORNER: f64 = 0.15;
pub const LEAVING_THE_NAMED_LOOK: f64 = 0.4;
pub const END_AT_A_BEND: f64 = 0.1;
pub const END_UNFITTING_IN_MID_BLOCK: f64 = 0.1;
pub const COUNT_ENDS_IN_MID_BLOCK: f64 = 0.02;
pub const JUNCTIONS_COUNTED_AS_BLOCKS: f64 = 0.15;
pub const ORDINAL_COUNTS_BLOCKS: f64 = 0.7;
pub const ORDINAL_COUNTS_JUNCTIONS: f64 = 0.9;
/// Going on past one place that fits.
pub const OVERSHOOT: f64 = 0.3;

// Where travel ends if nothing says how far.
pub const OPEN_END_ANYWHERE_AT_LAST: f64 = 0.25;
pub const OPEN_END_ANYWHERE_ON_THE_WAY: f64 = 0.6;
pub const OPEN_END_EACH_BLOCK: f64 = 0.97;
pub const OPEN_END_AFTER_ONE_BLOCK: f64 = 0.5;
/// Further factors on an end just anywhere.
pub const OPEN_END_PAST_THE_TARGET: f64 = 0.7;
pub const OPEN_END_SHORT_OF_THE_WALL: f64 = 0.5;

// That a named goal is reached by the shortest way, whatever else was said of the travel.
pub const GOAL_OF_TOLD_TRAVEL: f64 = 0.05;
pub const GOAL_OF_OTHER_TRAVEL: f64 = 0.3;
/// Further factors, by where the goal lies.
pub const GOAL_OFF_THE_CORRIDORS: f64 = 3.0;
pub const GOAL_ON_A_CORRIDOR: f64 = 0.1;

// That moves were left out before an action.
pub const LEAVING_A_ROOM_UNSAID: f64 = 0.8;
/// If the action fits as it was said.
pub const EXPLAINED_DOUBT: f64 = 0.7;
/// Further factors on `Readiness::each_turn`.
pub const UNSAID_TURN_BACK: f64 = 0.2;
pub const UNSAID_SECOND_TURN: f64 = 0.2;

/// How likely each part of an unsaid move is.
#[derive(Clone, Copy)]
pub struct Readiness {
    /// These three are to move at all.
    pub at_start: f64,
    pub after_turn: f64,
    pub otherwise: f64,
    pub each_hop: f64,
    pub each_turn: f64,
    /// How many poses are tried.
    pub most_poses: usize,
}

const USUAL: Readiness =
    Readiness { at_start: 0.1, after_turn: 0.5, otherwise: 0.1, each_hop: 0.6, each_turn: 0.15, most_poses: 90 };
pub const BEFORE_SEEKING: Readiness =
    Readiness { at_start: 1.0, after_turn: 0.9, otherwise: 0.4, each_hop: 0.97, each_turn: 0.4, most_poses: 500 };
pub const BEFORE_A_NAMED_WAY: Readiness =
    Readiness { at_start: 0.8, after_turn: 0.6, otherwise: 0.3, each_hop: 0.85, each_turn: 0.3, most_poses: 200 };
pub const BEFORE_A_COUNT: Readiness = Readiness { at_start: 0.03, after_turn: 0.03, otherwise: 0.03, ..USUAL };
pub const BEFORE_A_NAMED_GOAL: Readiness =
    Readiness { at_start: 0.7, after_turn: 0.3, otherwise: 0.2, each_hop: 0.95, each_turn: 0.65, most_poses: 300 };
pub const BEFORE_OTHER_TRAVEL: Readiness =
    Readiness { at_start: 0.5, after_turn: 0.07, otherwise: 0.15, each_hop: 0.88, each_turn: 0.35, most_poses: 200 };
pub const BEFORE_FACING: Readiness = Readiness { at_start: 0.02, after_turn: 0.1, otherwise: 0.03, ..USUAL };
pub const BEFORE_A_BARE_TURN: Readiness =
    Readiness { at_start: 0.15, after_turn: 0.5, otherwise: 0.03, each_turn: 0.05, ..USUAL };
pub const BEFORE_A_PLACED_TURN: Readiness =
    Readiness { at_start: 0.8, after_turn: 0.8, otherwise: 0.2, each_hop: 0.8, ..USUAL };
pub const BEFORE_A_REMARK: Readiness =
    Readiness { at_start: 0.02, after_turn: 0.07, otherwise: 0.1, each_turn: 0.1, ..USUAL };
