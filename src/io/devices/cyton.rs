//! OpenBCI's Cyton. It gives eight channels in microvolts.

use tokio_serial::StopBits;

use super::driver::{Driver, Output, Report};
use crate::base::{Found, Inbox, Twist};

pub const RATE: f64 = 250.0;
const MICROVOLTS_A_COUNT: f64 = 0.022_351_7;
const LENGTH: usize = 33;
/// So many lost samples are bridged; more are a gap.
const MOST_LOST: u8 = 3;
const RETRY_SECONDS: f64 = 1.0;
const BAUD: u32 = 115_200;

/// The counter and the microvolts. There is no checksum, so the next frame must follow on.
pub(super) fn parse(bytes: &[u8]) -> Found<(u8, [f64; 8])> {
    match (bytes, bytes.first_chunk::<{ LENGTH + 1 }>()) {
        ([0xA0, ..], None) => Found::Partial,
        (_, Some(frame @ [0xA0, counter, .., 0xC0..=0xCF, 0xA0])) => {
            let channels = frame[2..].as_chunks().0;
            let count = |[high, middle, low]: [u8; 3]| f64::from(i32::from_be_bytes([high, middle, low, 0]) >> 8);
            Found::Frame((*counter, std::array::from_fn(|index| count(channels[index]) * MICROVOLTS_A_COUNT)), LENGTH)
        }
        _ => Found::Garbage,
    }
}

#[derive(Default)]
pub struct Cyton {
    inbox: Inbox,
    counter: Option<u8>,
    /// When a sample last came, or it was last told to start.
    heard_at: Option<f64>,
}

impl Driver for Cyton {
    fn line(&self) -> (u32, StopBits) {
        (BAUD, StopBits::One)
    }

    fn connect(&mut self, _: f64) {
        (self.inbox, self.heard_at) = (Inbox::default(), None);
    }

    fn receive(&mut self, bytes: &[u8], now: f64) -> Vec<Report> {
        let mut reports = Vec::new();
        for (counter, sample) in self.inbox.frames(bytes, parse) {
            let last = self.counter.replace(counter);
            let steps = last.map(|last| counter.wrapping_sub(last)).filter(|&steps| steps <= MOST_LOST + 1);
            reports.extend((0..steps.unwrap_or(1)).map(|_| Report::Eeg { sample, follows_a_gap: steps.is_none() }));
            self.heard_at = Some(now);
        }
        reports
    }

    fn poll(&mut self, _: Option<Twist>, now: f64) -> Option<Output> {
        self.heard_at.is_none_or(|time| now - time > RETRY_SECONDS).then(|| {
            (self.heard_at, self.counter) = (Some(now), None);
            Output::Frame(b"b".to_vec())
        })
    }

    fn farewell(&self) -> Vec<Output> {
        vec![Output::Frame(b"s".to_vec())]
    }
}
