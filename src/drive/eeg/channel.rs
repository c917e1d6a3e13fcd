//! Keeps one electrode's latest window, free of offset, drift and mains hum.
//!
//! Invariant: a channel that went flat, hit its rail or gave no number has no window until it has refilled one.

use std::collections::VecDeque;

use anyhow::{Result, anyhow};
use biquad::{Biquad, Coefficients, DirectForm2Transposed, Q_BUTTERWORTH_F64, ToHertz, Type};

/// Longer windows find weaker responses, but lag further behind the rider's gaze.
pub const WINDOW_SECONDS: f64 = 1.5;
pub const MAINS_HERTZ: [f64; 2] = [50.0, 60.0];
const NOTCH_QUALITY: f64 = 20.0;
/// Most of a blink lies below this.
const DRIFT_HERTZ: f64 = 4.0;
/// No live electrode holds one value for this long.
const STUCK_SECONDS: f64 = 0.1;
/// Beyond any amplifier's range, even in raw counts.
const LARGEST_SAMPLE: f64 = 1e10;

/// What is done to every channel.
#[derive(Clone, Copy)]
pub struct Conditioning {
    filters: [DirectForm2Transposed<f64>; 3],
    stuck_samples: usize,
    /// Samples averaged into each value of the window.
    pub stride: usize,
    /// Values in a full window.
    pub length: usize,
}

impl Conditioning {
    pub fn new(rate: f64, stride: usize, length: usize) -> Result<Self> {
        let filter = |kind, hertz: f64, quality| {
            Coefficients::<f64>::from_params(kind, rate.hz(), hertz.hz(), quality)
                .map(DirectForm2Transposed::<f64>::new)
                .map_err(|_| anyhow!("a sample rate of {rate} Hz is too low to filter {hertz} Hz out"))
        };
        let filters = [
            filter(Type::HighPass, DRIFT_HERTZ, Q_BUTTERWORTH_F64)?,
            filter(Type::Notch, MAINS_HERTZ[0], NOTCH_QUALITY)?,
            filter(Type::Notch, MAINS_HERTZ[1], NOTCH_QUALITY)?,
        ];
        Ok(Self { filters, stuck_samples: (STUCK_SECONDS * rate) as usize, stride, length })
    }
}

pub struct Channel {
    conditioning: Conditioning,
    filters: [DirectForm2Transposed<f64>; 3],
    /// Taken off every sample, so that the filters do not ring at the start.
    offset: f64,
    previous: f64,
    repeats: usize,
    stride_sum: f64,
    stride_count: usize,
    window: VecDeque<f64>,
}

impl Channel {
    pub fn new(conditioning: Conditioning, first: f64) -> Self {
        Self {
            conditioning,
            filters: conditioning.filters,
            offset: first,
            previous: first,
            repeats: 0,
            stride_sum: 0.0,
            stride_count: 0,
            window: VecDeque::with_capacity(conditioning.length),
        }
    }

    pub fn push(&mut self, microvolts: f64) {
        self.repeats = if microvolts == self.previous { self.repeats.saturating_add(1) } else { 0 };
        self.previous = microvolts;
        let is_in_range = microvolts.abs() < LARGEST_SAMPLE && self.offset.abs() < LARGEST_SAMPLE;
        if is_in_range && self.repeats < self.conditioning.stuck_samples {
            self.stride_sum +=
                self.filters.iter_mut().fold(microvolts - self.offset, |value, filter| filter.run(value));
        } else {
            self.filters = self.conditioning.filters;
            self.offset = microvolts;
            self.window.clear();
        }
        // Strides are counted through a fault too, which keeps the channels in step.
        self.stride_count += 1;
        if self.stride_count == self.conditioning.stride {
            if self.window.len() == self.conditioning.length {
                self.window.pop_front();
            }
            self.window.push_back(self.stride_sum / self.stride_count as f64);
            (self.stride_sum, self.stride_count) = (0.0, 0);
        }
    }

    pub fn window(&self) -> Option<&VecDeque<f64>> {
        (self.window.len() == self.conditioning.length).then_some(&self.window)
    }
}
