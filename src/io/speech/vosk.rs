//! A rider's own Vosk model, held to the phrases of the grammar and the lexicon.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use vosk::{CompleteResult, DecodingState, LogLevel, Model, Recognizer};

use super::audio::RATE;
use super::frames::{Alarm, Frame, audio_of};
use super::recogniser::{Halves, Recognised, Recogniser, StopSpotter};
use crate::io::storage::Hearing;
use crate::talk::language::ebnf::Grammar;
use crate::talk::language::{Alternative, Cry, Cut, Expecting, Language, Lexicon};

/// Without such an entry, stray speech is forced onto the commands. Most models spell it the first way.
const UNKNOWN: [&str; 3] = ["[unk]", "<UNK>", "<unk>"];
/// Vosk makes a word-pair model of its phrases; this many sentences show it the grammar's pairs.
const SENTENCES: usize = 600;
const MOST_ALTERNATIVES: u16 = 5;

struct Vosk {
    recognizer: Recognizer,
    lexicon: &'static Lexicon,
    /// The model's own words for the lexicon's phrases.
    aliases: BTreeMap<String, String>,
}

pub fn load(folder: Option<&Path>, language: &Language, settings: &Hearing) -> Result<Halves> {
    let folder = folder.context("`--recogniser vosk` needs `--model DIR`, the folder of a Vosk model")?;
    let (name, lexicon) = (folder.display(), &language.locale.lexicon);
    let is_model = folder.join("am/final.mdl").is_file() || folder.join("final.mdl").is_file();
    ensure!(is_model, "{name}: not a Vosk model: there is no am/final.mdl in it");
    vosk::set_log_level(LogLevel::Error);
    let mut model = Model::new(name.to_string()).with_context(|| format!("{name}: Vosk cannot load this model"))?;
    if let Some(alias) = settings.aliases.keys().find(|alias| !knows(&mut model, alias)) {
        bail!("`hearing.aliases`: the model in {name} does not know {alias:?}");
    }
    let mut phrases = phrases(language, settings);
    phrases.retain(|phrase| knows(&mut model, phrase));
    let stop = lexicon.stop();
    let can_stop = phrases.iter().any(|phrase| settings.aliases.get(phrase).unwrap_or(phrase) == stop);
    ensure!(can_stop, "{name}: this model cannot hear {stop:?}; give it a word for that under `[hearing.aliases]`");
    let unknown = UNKNOWN.into_iter().find(|word| knows(&mut model, word));
    let half = || -> Result<Vosk> {
        let listed: Vec<&str> = phrases.iter().map(String::as_str).chain(unknown).collect();
        let recognizer =
            Recognizer::new_with_grammar(&model, RATE as f32, &listed).context("Vosk refused the phrase list")?;
        Ok(Vosk { recognizer, lexicon, aliases: settings.aliases.clone() })
    };
    let mut recogniser = half()?;
    recogniser.recognizer.set_max_alternatives(MOST_ALTERNATIVES);
    Ok((Box::new(half()?), Box::new(recogniser)))
}

fn knows(model: &mut Model, phrase: &str) -> bool {
    phrase.split(' ').all(|word| model.find_word(word).is_some())
}

/// In lower case, and with nothing that the crate would have to escape.
fn phrases(language: &Language, settings: &Hearing) -> BTreeSet<String> {
    let (lexicon, grammar, mut random) =
        (&language.locale.lexicon, Grammar::of(language.locale), fastrand::Rng::with_seed(0));
    let names: Vec<&str> = language.names().iter().map(String::as_str).collect();
    let sentences: Vec<String> = (0..SENTENCES).map(|_| grammar.sentence(&names, &mut random)).collect();
    let own = settings.aliases.keys().chain([&settings.wake_word]);
    let listed = sentences.iter().chain(language.names()).chain(lexicon.alike_names.iter().flatten()).chain(own);
    let plain = |phrase: &str| {
        let words =
            phrase.split(|letter: char| !letter.is_alphanumeric() && letter != '\'').filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join(" ").to_lowercase()
    };
    let listed = listed.chain(lexicon.entries().iter().map(|entry| &entry.text)).map(String::as_str);
    let all = listed.chain(lexicon.cries.phrases()).chain(lexicon.stairs.texts());
    all.map(plain).filter(|phrase| !phrase.is_empty()).collect()
}

impl Vosk {
    /// Whether Vosk takes the samples to end an utterance.
    fn accept(&mut self, samples: &[f32]) -> Result<bool> {
        let samples: Vec<i16> = samples.iter().map(|sample| (sample * f32::from(i16::MAX)) as i16).collect();
        match self.recognizer.accept_waveform(&samples).map_err(|error| anyhow!("Vosk: {error}"))? {
            DecodingState::Failed => bail!("Vosk failed to decode"),
            state => Ok(state == DecodingState::Finalized),
        }
    }

    fn without_aliases(&self, text: &str) -> String {
        let spaced = self.aliases.iter().fold(format!(" {} ", text.replace(' ', "  ")), |text, (alias, phrase)| {
            text.replace(&format!(" {} ", alias.replace(' ', "  ")), &format!(" {phrase} "))
        });
        spaced.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

fn texts(result: CompleteResult) -> Vec<(String, f32)> {
    match result {
        CompleteResult::Single(only) => vec![(only.text.to_owned(), 0.0)],
        CompleteResult::Multiple(all) => {
            all.alternatives.iter().map(|one| (one.text.to_owned(), one.confidence)).collect()
        }
    }
}

impl Recogniser for Vosk {
    fn recognise(&mut self, audio: &[f32], _: Expecting) -> Result<Recognised> {
        // Fed all at once, Vosk keeps decoding across pauses.
        self.accept(audio)?;
        let found = texts(self.recognizer.final_result());
        let said = found.into_iter().filter(|(text, _)| !text.is_empty());
        let said = said.map(|(text, score)| Alternative { text: self.without_aliases(&text), score: score.into() });
        Ok(Recognised { alternatives: said.collect(), is_enrolled: false })
    }
}

impl StopSpotter for Vosk {
    fn spot(&mut self, frames: &[Frame], is_moving: bool) -> Result<Option<Alarm>> {
        if frames.is_empty() {
            return Ok(None);
        }
        let is_over = self.accept(&audio_of(frames))?;
        let so_far: String = match is_over {
            true => texts(self.recognizer.result()).into_iter().map(|(text, _)| text).collect(),
            false => self.recognizer.partial_result().partial.to_owned(),
        };
        let (so_far, lexicon) = (self.without_aliases(&so_far), self.lexicon);
        let cry = lexicon.cries.find_in_part(&so_far, Cut { at_start: false, at_end: !is_over });
        let is_meant =
            |cry: &Cry| (is_moving || *cry == Cry::Distress) && !frames.iter().any(|frame| frame.is_own_voice);
        let stop_word = so_far.split(' ').any(|word| lexicon.is_stop_word(word)).then_some(Alarm::StopWord);
        let alarm = stop_word.or(cry.filter(is_meant).map(Alarm::Cry));
        if alarm.is_some() {
            self.reset();
        }
        Ok(alarm)
    }

    fn reset(&mut self) {
        self.recognizer.reset();
    }
}
