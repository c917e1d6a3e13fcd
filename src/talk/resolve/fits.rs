//! The hand-set fits of the close reading, grouped by what they are evidence of.
//!
//! A fit is the factor on a reading's score when the thing named is so; 1 is just as it was said.
//! A `DOUBT` is the most that is taken off a fit of 1.

// That no reading is right.
/// The weight of "the rider meant something that no reading covers".
pub const SOMETHING_ELSE: f64 = 0.1;
/// How often one thing that a description says holds in a wrong place too.
pub const CHANCE_FIT: f64 = 0.75;
/// However badly a description reading fits, being the best counts for something; but never enough to be sure.
pub const MOST_DOUBT: f64 = 0.6;

// That the rider left something out.
pub const LEAVING_UNASKED: f64 = 0.8;
pub const LEAVING_DESPITE_A_DOOR_IN_VIEW: f64 = 0.1;
pub const LEAVING_BEFORE_A_TURN: f64 = 0.9;
pub const TRAVEL_BEFORE_A_TURN_WHEN_PINNED: f64 = 0.4;
pub const TRAVEL_BEFORE_AN_OPENING_TURN: f64 = 0.8;
pub const TRAVEL_BEFORE_AN_OPENING_FINE_TURN: f64 = 0.1;
pub const TURNING_UNASKED_WHEN_BLOCKED: f64 = 0.6;
/// A description seldom runs on round a corner without saying so.
pub const ROUND_A_CORNER: f64 = 0.2;
/// "The second door on the left" is hardly ever behind the speaker.
pub const TURNING_UNASKED: f64 = 0.1;
/// Further factors on turning unasked.
pub const TURNING_BACK_UNASKED: f64 = 0.3;
pub const TURNING_FROM_A_SURE_FIND: f64 = 0.1;

// Where a turn is made.
pub const OPTIONAL_TURN_HERE: f64 = 0.9;
pub const OPTIONAL_TURN_ELSEWHERE: f64 = 0.2;
pub const TURN_IN_THE_ROOM_BEFORE_A_PLACE: f64 = 0.2;
pub const TURN_INTO_NO_WAY: f64 = 0.08;
pub const TURN_INTO_A_DOOR_ABREAST: f64 = 0.5;
pub const TURN_INTO_A_DOOR_AHEAD: f64 = 0.12;
pub const SKIPPING_THE_MENTIONED_DOOR_DOUBT: f64 = 0.9;
/// Passing one way on the named side makes the next this much less likely.
pub const SKIPPING_A_WAY: f64 = 0.1;

// That one kind of place is called by another's name.
pub const TURNING_AS_UNNAMED_KIND: f64 = 0.25;
pub const DOOR_AS_TURNING: f64 = 0.15;
pub const CORNER_AS_JUNCTION: f64 = 0.15;
pub const THREE_WAYS_AS_CROSSING: f64 = 0.2;
pub const SIDE_TURNING_AS_TEE: f64 = 0.25;
pub const JUNCTION_AS_CORNER: f64 = 0.25;
pub const DOOR_ACROSS_AS_END: f64 = 0.1;
pub const JUNCTION_AS_DEAD_END: f64 = 0.3;

// Which of several places of a kind is meant.
pub const NOT_THE_FIRST_DOUBT: f64 = 0.85;
pub const FARTHER_FIND_DOUBT: f64 = 0.8;
pub const NOT_THE_OBVIOUS_WAY: f64 = 0.05;
pub const SPOT_UNDERFOOT: f64 = 0.3;

// Which door of a room is meant. These are weighed against each other, so one may exceed 1.
pub const DOOR_JUST_MENTIONED: f64 = 20.0;
pub const DOOR_TO_A_ROOM: f64 = 0.2;
pub const DOOR_NOT_AHEAD: f64 = 0.25;
pub const DOOR_JUST_COME_THROUGH: f64 = 0.3;
pub const DOOR_SIDED_BY_ITS_WALL: f64 = 0.9;
pub const WAY_OUT_THROUGH_A_ROOM: f64 = 0.15;
pub const WAY_OUT_INTO_A_DEAD_END: f64 = 0.05;

// Which landmark is meant.
pub const LANDMARK_OFF_THE_RUN: f64 = 0.9;
pub const LANDMARK_OFF_THE_SET_COURSE: f64 = 0.6;
pub const LANDMARK_AGAINST_THE_SET_COURSE: f64 = 0.15;
pub const LANDMARK_ON_OTHER_SIDE: f64 = 0.15;
pub const LANDMARK_FAR_FROM_ITS_LINK: f64 = 0.15;

// Which place is meant by its link to another.
pub const BEHIND_TRAVELLER: f64 = 0.15;
pub const LINKED_BUT_MISCOUNTED: f64 = 0.1;
pub const FARTHER_NEIGHBOUR_DOUBT: f64 = 0.3;
pub const FARTHER_FROM_LINK_DOUBT: f64 = 0.92;
/// "The room after the kitchen" is hardly ever across the corridor.
pub const OTHER_SIDE: f64 = 0.15;

// Where a step leaves the traveller.
pub const ENTERING_A_ROOM_ON_THE_WAY: f64 = 0.25;
/// The description says that the traveller is somewhere they are not.
pub const OUT_OF_PLACE: f64 = 0.1;
