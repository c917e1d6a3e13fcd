//! A normally closed switch between a serial port's TX and RX. While bytes come back, it is closed; a broken wire stops
//! the chair as a press does.

use tokio_serial::StopBits;

use super::driver::{Driver, Output, Report};
use crate::base::Twist;

/// Noise on an open line does not spell this.
const PROBE: [u8; 2] = [0x55, 0xC3];
const REPEAT_SECONDS: f64 = 0.01;
const BAUD: u32 = 9600;

#[derive(Default)]
pub struct StopSwitch {
    wrote_at: f64,
    last_byte: u8,
}

impl Driver for StopSwitch {
    fn line(&self) -> (u32, StopBits) {
        (BAUD, StopBits::One)
    }

    fn receive(&mut self, bytes: &[u8], _: f64) -> Vec<Report> {
        let echoes = bytes.iter().filter(|&&byte| [std::mem::replace(&mut self.last_byte, byte), byte] == PROBE);
        echoes.map(|_| Report::Condition(None)).collect()
    }

    fn poll(&mut self, _: Option<Twist>, now: f64) -> Option<Output> {
        (now - self.wrote_at >= REPEAT_SECONDS).then(|| {
            self.wrote_at = now;
            Output::Frame(PROBE.to_vec())
        })
    }
}
