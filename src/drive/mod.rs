//! Orders to a wished velocity. It knows no words.

pub mod behaviour;
pub mod controls;
pub mod eeg;
pub mod perception;
pub mod pilot;
pub mod planning;
pub mod steering;
