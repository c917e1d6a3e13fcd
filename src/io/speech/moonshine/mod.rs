//! The default recogniser and stop spotter, on Moonshine tiny-en.

mod beam;
mod cries;
mod files;
mod model;
mod scoring;
mod setup;
mod spotter;
mod templates;
pub mod tokenizer;

pub use files::ModelFiles;
pub use setup::{install, verify};

use anyhow::Result;

use beam::Vocabulary;
use model::{Encoded, Model};
use spotter::Spotter;
use templates::Templates;

use super::audio::RATE;
use super::enrolment::Enrolment;
use super::frames::without_rumble;
use super::recogniser::{Halves, Recognised, Recogniser};
use crate::io::storage::Hearing;
use crate::talk::language::{Alternative, Expecting, Language, Lexicon, plain_words};

/// A short answer, with its padding, takes no longer than this.
const SHORT_ANSWER_SAMPLES: usize = RATE * 2;
const ONE_WORD_SAMPLES: usize = RATE * 3 / 2;
/// An enrolled sound may be slow.
const ENROLLED_SOUND_SAMPLES: usize = RATE * 4;

struct Moonshine {
    model: Model,
    lexicon: &'static Lexicon,
    vocabulary: Vocabulary,
    templates: Templates,
}

/// The spotter has a model of its own, so that it never waits for a sentence.
pub fn load(files: &ModelFiles, language: &Language, settings: &Hearing, enrolment: &Enrolment) -> Result<Halves> {
    let (mut model, lexicon) = (Model::load(files)?, &language.locale.lexicon);
    let templates = Templates::new(&mut model, enrolment)?;
    let spotter = Spotter::new(Model::load(files)?, templates.clone(), lexicon);
    let vocabulary = Vocabulary::new(lexicon, language.names(), &settings.wake_word);
    Ok((Box::new(spotter), Box::new(Moonshine { model, lexicon, vocabulary, templates })))
}

impl Recogniser for Moonshine {
    fn recognise(&mut self, audio: &[f32], expecting: Expecting) -> Result<Recognised> {
        let encoded = self.model.encode(audio)?;
        match self.templates.whole_match(encoded.features()?).filter(|_| audio.len() <= ENROLLED_SOUND_SAMPLES) {
            Some(phrase) => Ok(Recognised { alternatives: only(phrase), is_enrolled: true }),
            None => Ok(Recognised { alternatives: self.transcribe(audio, encoded, expecting)?, is_enrolled: false }),
        }
    }
}

fn only(text: &str) -> Vec<Alternative> {
    vec![Alternative { text: text.to_owned(), score: 0.0 }]
}

impl Moonshine {
    fn transcribe(&mut self, audio: &[f32], encoded: Encoded, expecting: Expecting) -> Result<Vec<Alternative>> {
        let answers = self.lexicon.short_answers(expecting);
        if audio.len() > SHORT_ANSWER_SAMPLES || answers.is_empty() {
            return beam::search(&mut self.model, &encoded, &self.vocabulary);
        }
        let hearings = [encoded, self.model.encode(&without_rumble(audio))?];
        let is_consent = |answer: usize| expecting == Expecting::Confirming && answer == 0;
        match scoring::decide(&mut self.model, &hearings, &answers, is_consent)? {
            Some(text) => Ok(only(&text)),
            // A stray word is too easily bent into a command; two words may be the wake word and an answer.
            None if audio.len() <= ONE_WORD_SAMPLES => Ok(Vec::new()),
            None => {
                let all = beam::search(&mut self.model, &hearings[0], &self.vocabulary)?;
                Ok(all.into_iter().take_while(|alternative| plain_words(&alternative.text).len() > 1).collect())
            }
        }
    }
}
