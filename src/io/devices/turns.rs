//! Gathers a lidar's samples into whole turns.
//!
//! Invariant: a turn with a hole in it is dropped, as the hole could hide someone.

use super::driver::{Report, Sample};

/// Degrees between samples: one lost LD06 frame leaves a little less.
pub const WIDEST_HOLE: f64 = 15.0;
const LONGEST_TURN_SECONDS: f64 = 0.35;
const MOST_SAMPLES: usize = 4000;
const WHOLE_TURN_DEGREES: f64 = 359.9;
/// A turn that ends within so many degrees before the seam hands nothing on to the next.
const NEAR_SEAM: f64 = 4.0 * WIDEST_HOLE;

/// From one angle to the next, within -180..180.
pub fn advance(from: f64, to: f64) -> f64 {
    (to - from + 180.0).rem_euclid(360.0) - 180.0
}

#[derive(Default)]
pub struct Turns {
    /// The angle at which turns are to be cut.
    seam: f64,
    samples: Vec<Sample>,
    swept: f64,
}

impl Turns {
    pub fn cut_at(seam: f64) -> Self {
        Self { seam, samples: Vec::new(), swept: 0.0 }
    }

    pub fn clear(&mut self) {
        *self = Self::cut_at(self.seam);
    }

    /// Takes degrees and metres, and reports each turn that they complete.
    pub fn push_all(&mut self, beams: Vec<(f64, f64)>, time: f64) -> Vec<Report> {
        let turns = beams.into_iter().filter_map(|(degrees, metres)| self.push(Sample { time, degrees, metres }));
        turns.flat_map(|turn| [Report::Condition(None), Report::Turn(turn)]).collect()
    }

    fn push(&mut self, sample: Sample) -> Option<Vec<Sample>> {
        let step = self.samples.last().map_or(0.0, |last| advance(last.degrees, sample.degrees));
        let is_too_long = self.samples.first().is_some_and(|first| sample.time - first.time > LONGEST_TURN_SECONDS);
        self.swept += step;
        if step.abs() > WIDEST_HOLE || is_too_long || self.samples.len() >= MOST_SAMPLES {
            self.clear();
        }
        let turn = (self.swept > WHOLE_TURN_DEGREES).then(|| self.begin_anew(sample));
        self.samples.push(sample);
        turn
    }

    /// Gives the turn. The next begins with what this one has past the seam, so that it ends there.
    fn begin_anew(&mut self, next: Sample) -> Vec<Sample> {
        let (turn, seam) = (std::mem::take(&mut self.samples), self.seam);
        let past = |sample: &Sample| (sample.degrees - seam).rem_euclid(360.0);
        if past(&next) < 360.0 - NEAR_SEAM {
            let kept = turn.iter().rev().take_while(|sample| past(sample) < past(&next)).take(turn.len() - 1).count();
            self.samples = turn[turn.len() - kept..].to_vec();
        }
        self.swept = self.samples.first().map_or(0.0, |first| past(&next) - past(first));
        turn
    }
}
