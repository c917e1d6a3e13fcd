//! What the controls tell the conversation.

use crate::base::{Direction, Point};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mode {
    #[default]
    Voice,
    Head,
    Gaze,
    Lights,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    /// Calibration asks for this now.
    Hold(Posture),
    LookAtNoLight,
    CalibrationFailed,
    Ready(Mode),
    Silent(Mode),
    Slumped,
    /// With the spot of floor that was faced before it, in the chair's frame.
    Nod(Option<Point>),
    Light(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Posture {
    Rest,
    Forward,
    Back,
    Left,
    Right,
    LookLeft,
}
