//! What can go wrong with the simulated chair, or between it and the computer.

#[derive(Clone, Copy, Debug, PartialEq, strum::VariantArray)]
pub enum Fault {
    /// The chair is held fast, and its wheels stand, or spin.
    Stalled,
    Spinning,
    /// The wheels turn, and count nothing.
    Frozen,
    ChairSilent,
    LidarSilent,
    LidarBlind,
}
