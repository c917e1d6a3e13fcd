//! Words to meanings, meanings to goals, and the conversation about them.

pub mod dialogue;
pub mod language;
pub mod resolve;
