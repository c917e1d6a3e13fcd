//! Runs the SSVEP detector on a headset's samples, on the thread of its link.

use tokio_serial::StopBits;

use crate::base::Twist;
use crate::drive::eeg::Detector;
use crate::io::devices::{Driver, Output, Report};

pub struct Detecting {
    pub headset: Box<dyn Driver>,
    pub detector: Detector,
}

impl Driver for Detecting {
    fn line(&self) -> (u32, StopBits) {
        self.headset.line()
    }

    fn connect(&mut self, now: f64) {
        self.headset.connect(now);
    }

    fn receive(&mut self, bytes: &[u8], now: f64) -> Vec<Report> {
        let detect = |report: Report| {
            let Report::Eeg { sample, follows_a_gap } = report else { return Some(report) };
            if follows_a_gap {
                self.detector.reset();
            }
            self.detector.push(&sample).map(Report::Brain)
        };
        self.headset.receive(bytes, now).into_iter().filter_map(detect).collect()
    }

    fn poll(&mut self, order: Option<Twist>, now: f64) -> Option<Output> {
        self.headset.poll(order, now)
    }

    fn farewell(&self) -> Vec<Output> {
        self.headset.farewell()
    }
}
