//! Matches a rider's own sounds, by dynamic time warping over the encoder's features.

use anyhow::Result;

use super::model::{FEATURES, Model};
use crate::io::speech::enrolment::Enrolment;
use crate::talk::language::Lexicon;

/// The mean cosine distance within which a sound is one of the takes.
const ALIKE: f32 = 0.3;
/// A false stop is better than a missed one.
const ALIKE_FOR_STOP: f32 = 0.33;
/// How much nearer it must be to one phrase than to any other.
const ABOVE_RIVALS: f32 = 0.02;

type Frames = Vec<[f32; FEATURES]>;

#[derive(Clone)]
pub struct Templates {
    takes: Vec<(String, Frames)>,
}

impl Templates {
    pub fn new(model: &mut Model, enrolment: &Enrolment) -> Result<Self> {
        let mut frames = |audio| anyhow::Ok(unit_frames(model.encode(audio)?.features()?));
        let takes = enrolment.takes.iter().map(|(phrase, audio)| Ok((phrase.clone(), frames(audio)?)));
        Ok(Self { takes: takes.collect::<Result<_>>()? })
    }

    pub fn has_stop(&self, lexicon: &Lexicon) -> bool {
        self.takes.iter().any(|(phrase, _)| lexicon.is_stop_word(phrase))
    }

    /// Each take's phrase and distance, the nearest first.
    fn ranked(&self, features: &[f32]) -> Vec<(&str, f32)> {
        let heard = unit_frames(features);
        let mut ranked: Vec<(&str, f32)> =
            self.takes.iter().map(|(phrase, take)| (phrase.as_str(), warped_distance(take, &heard))).collect();
        ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
        ranked
    }

    pub fn whole_match(&self, features: &[f32]) -> Option<&str> {
        let ranked = self.ranked(features);
        let &(phrase, distance) = ranked.first()?;
        let is_clear = ranked.iter().all(|&(other, rival)| other == phrase || rival >= distance + ABOVE_RIVALS);
        (distance <= ALIKE && is_clear).then_some(phrase)
    }

    pub fn is_stop(&self, features: &[f32], lexicon: &Lexicon) -> bool {
        let nearest = self.ranked(features).first().copied();
        nearest.is_some_and(|(phrase, distance)| lexicon.is_stop_word(phrase) && distance <= ALIKE_FOR_STOP)
    }
}

/// Without what all frames share, which says more about the microphone than about the sound.
fn unit_frames(features: &[f32]) -> Frames {
    let frames = features.as_chunks::<FEATURES>().0;
    let mean: [f32; FEATURES] =
        std::array::from_fn(|at| frames.iter().map(|frame| frame[at]).sum::<f32>() / frames.len() as f32);
    let unit = |frame: &[f32; FEATURES]| {
        let centred: [f32; FEATURES] = std::array::from_fn(|at| frame[at] - mean[at]);
        let length = centred.iter().map(|value| value * value).sum::<f32>().sqrt().max(1e-9);
        centred.map(|value| value / length)
    };
    frames.iter().map(unit).collect()
}

fn warped_distance(a: &Frames, b: &Frames) -> f32 {
    let mut costs = vec![f32::INFINITY; b.len() + 1];
    costs[0] = 0.0;
    for from_a in a {
        let mut diagonal = std::mem::replace(&mut costs[0], f32::INFINITY);
        for (at, from_b) in b.iter().enumerate() {
            let apart = 1.0 - from_a.iter().zip(from_b).map(|(x, y)| x * y).sum::<f32>();
            let best = (diagonal + apart).min(costs[at]).min(costs[at + 1]) + apart;
            diagonal = std::mem::replace(&mut costs[at + 1], best);
        }
    }
    costs[b.len()] / (a.len() + b.len()) as f32
}
