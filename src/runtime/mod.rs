//! Threads and clocks round a session.

pub mod change_keeper;
pub mod eeg;
pub mod equipment;
pub mod inputs;
pub mod options;
pub mod recording;
pub mod ride_log;
pub mod run;
pub mod shutdown;
pub mod vehicle;
pub mod worker;
