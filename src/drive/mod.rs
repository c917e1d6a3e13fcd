//! Orders to a wished velocity. It knows no words.

pub mod behaviour;
pub mod controls;
pub mod doubts;
pub mod eeg;
mod events;
mod orders;
pub mod perception;
pub mod pilot;
pub mod planning;
pub mod steering;

pub use events::{Failure, NoCompany, Progress, RideEvent};
pub use orders::{Allowance, Company, Order};
