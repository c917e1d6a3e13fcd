//! Devices, speech, files, the terminal and the screen's server.

pub mod devices;
pub mod json_lines;
pub mod picture;
pub mod screen;
pub mod setup;
pub mod speech;
pub mod storage;
pub mod terminal;
