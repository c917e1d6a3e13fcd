//! LDROBOT's LD06 and LD19, which take no commands and stream by themselves.

use tokio_serial::StopBits;

use super::driver::{Driver, Output, Report};
use super::turns::Turns;
use crate::base::{Found, Inbox, LD06_CRC, Lidar, Twist};

const BAUD: u32 = 230_400;
const LENGTH: usize = 47;
/// A return that is weaker than this, with no neighbour within so many metres of its range, is stray light.
const WEAK_INTENSITY: u8 = 15;
const NEIGHBOUR_METRES: f64 = 0.05;

/// Degrees and metres.
pub(super) fn parse(bytes: &[u8]) -> Found<[(f64, f64); 12]> {
    if !matches!(bytes, [0x54] | [0x54, 0x2C, ..]) {
        return Found::Garbage;
    }
    let Some(frame) = bytes.first_chunk::<LENGTH>() else { return Found::Partial };
    let word = |offset: usize| f64::from(u16::from_le_bytes([frame[offset], frame[offset + 1]]));
    let (start, end) = (word(4) / 100.0, word(42) / 100.0);
    if LD06_CRC.checksum(&frame[..LENGTH - 1]) != frame[LENGTH - 1] || start.max(end) > 360.0 {
        return Found::Garbage;
    }
    let step = (end - start).rem_euclid(360.0) / 11.0;
    let range = |index: usize| word(6 + 3 * index) / 1000.0;
    let is_stray = |index: usize| {
        let mut others = (index.max(1) - 1..12.min(index + 2)).filter(|&other| other != index);
        frame[8 + 3 * index] < WEAK_INTENSITY
            && others.all(|other| (range(other) - range(index)).abs() > NEIGHBOUR_METRES)
    };
    let sample =
        |index: usize| ((start + step * index as f64) % 360.0, if is_stray(index) { 0.0 } else { range(index) });
    Found::Frame(std::array::from_fn(sample), LENGTH)
}

pub struct Ld06 {
    baud: u32,
    inbox: Inbox,
    turns: Turns,
}

impl Ld06 {
    pub fn new(lidar: &Lidar) -> Self {
        Self { baud: lidar.baud.unwrap_or(BAUD), inbox: Inbox::default(), turns: Turns::cut_at(lidar.seam()) }
    }
}

impl Driver for Ld06 {
    fn line(&self) -> (u32, StopBits) {
        (self.baud, StopBits::One)
    }

    fn connect(&mut self, _: f64) {
        self.inbox = Inbox::default();
        self.turns.clear();
    }

    fn receive(&mut self, bytes: &[u8], now: f64) -> Vec<Report> {
        self.turns.push_all(self.inbox.frames(bytes, parse).concat(), now)
    }

    fn poll(&mut self, _: Option<Twist>, _: f64) -> Option<Output> {
        None
    }
}
