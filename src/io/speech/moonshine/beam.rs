//! Beam search for sentences, biased toward the lexicon and the map's names.

use std::collections::HashSet;

use anyhow::Result;

use super::model::{Encoded, Model, likeliest};
use super::tokenizer::{END, TokenId};
use crate::io::speech::audio::RATE;
use crate::talk::language::{Alternative, Lexicon, plain_words};

const BEAM_WIDTH: usize = 6;
/// Texts and tokens this far below the best, in log probability, are dropped.
const SPREAD: f32 = 9.0;
/// What a word costs that is neither in the lexicon nor in a name.
const STRANGE_WORD_COST: f32 = 4.0;
const WAKE_WORD_GAIN: f32 = 1.5;
/// More than this means that the decoder has begun to repeat itself.
const TOKENS_A_SECOND: f64 = 6.5;
/// Allowed however short the sound is.
const SPARE_TOKENS: usize = 4;

pub struct Vocabulary {
    words: HashSet<String>,
    beginnings: HashSet<String>,
    /// Its letters alone.
    wake_word: String,
}

impl Vocabulary {
    pub fn new(lexicon: &Lexicon, names: &[String], wake_word: &str) -> Self {
        let is_used = |row: &&Vec<String>| names.iter().any(|name| row.contains(&name.to_lowercase()));
        let named = names.iter().chain(lexicon.alike_names.iter().filter(is_used).flatten());
        let phrases = named.map(String::as_str).chain(lexicon.stairs.texts()).chain([wake_word]);
        let listed = lexicon.entries().iter().flat_map(|entry| entry.words.clone());
        let words: HashSet<String> = phrases.flat_map(plain_words).chain(listed).collect();
        let beginnings = words.iter().flat_map(|word| (0..=word.len()).filter_map(|length| word.get(..length)));
        let beginnings = beginnings.map(str::to_owned).collect();
        Self { words, beginnings, wake_word: plain_words(wake_word).concat() }
    }

    /// Grows letter by letter, so that the wake word stays in the beam, and is lost if the text turns away.
    fn wake_bonus(&self, plain: &str) -> f32 {
        let (letters, wanted) = (plain.bytes().filter(|&letter| letter != b' '), self.wake_word.as_bytes());
        let share = letters.zip(wanted).try_fold(0.0, |share, (letter, &wanted_letter)| {
            (letter == wanted_letter).then_some(share + 1.0 / wanted.len() as f32)
        });
        WAKE_WORD_GAIN * share.unwrap_or(0.0)
    }
}

#[derive(Clone, Default)]
struct Text {
    tokens: Vec<TokenId>,
    score: f32,
    /// In lower case, with one space after each finished word.
    plain: String,
    is_in_strange_word: bool,
}

impl Text {
    fn last_token(&self) -> TokenId {
        self.tokens[self.tokens.len() - 1]
    }

    fn word(&self) -> &str {
        self.plain.rsplit(' ').next().unwrap_or_default()
    }

    /// The text with one more token. A word is charged once: when it leaves the vocabulary, or ends short of it.
    fn extended(&self, token: TokenId, piece: &str, log_probability: f32, vocabulary: &Vocabulary) -> Self {
        let mut text = Self { score: self.score + log_probability, ..self.clone() };
        text.tokens.push(token);
        let letters = piece.chars().filter(|&letter| letter != '\'').flat_map(char::to_lowercase);
        for letter in letters.chain((token == END).then_some(' ')) {
            let goes_on = letter.is_alphanumeric();
            if goes_on {
                text.plain.push(letter);
            }
            let known = if goes_on { &vocabulary.beginnings } else { &vocabulary.words };
            let is_known =
                known.contains(text.word()) || text.word().bytes().next().is_none_or(|first| first.is_ascii_digit());
            if !is_known && !std::mem::replace(&mut text.is_in_strange_word, true) {
                text.score -= STRANGE_WORD_COST;
            }
            if !goes_on && !text.word().is_empty() {
                text.plain.push(' ');
                text.is_in_strange_word = false;
            }
        }
        text.score += vocabulary.wake_bonus(&text.plain) - vocabulary.wake_bonus(&self.plain);
        text
    }
}

pub fn search(model: &mut Model, encoded: &Encoded, vocabulary: &Vocabulary) -> Result<Vec<Alternative>> {
    let mut decoding = model.begin(encoded)?;
    let (mut beam, mut finished): (Vec<Text>, Vec<Text>) = (vec![Text::default()], Vec::new());
    for _ in 0..SPARE_TOKENS + (encoded.samples as f64 / RATE as f64 * TOKENS_A_SECOND) as usize {
        let mut grown: Vec<(usize, Text)> = Vec::new();
        for (row, (text, next)) in beam.iter().zip(&decoding.next).enumerate() {
            let floor = likeliest(next).1 - SPREAD;
            let likely = next.iter().enumerate().filter(|(_, log_probability)| **log_probability > floor);
            grown.extend(likely.map(|(token, &log_probability)| {
                (row, text.extended(token, model.tokenizer.piece(token), log_probability, vocabulary))
            }));
        }
        grown.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
        let leaders = finished.iter().chain(grown.first().map(|(_, text)| text));
        let floor = leaders.map(|text| text.score).fold(f32::MIN, f32::max) - SPREAD;
        // Texts that differ only in capitals or punctuation would crowd out the real rivals.
        let (mut seen, mut rows) = (HashSet::new(), Vec::new());
        grown.retain(|(_, text)| text.score > floor && seen.insert((text.plain.clone(), text.last_token() == END)));
        beam.clear();
        for (row, text) in grown.into_iter().take(2 * BEAM_WIDTH) {
            if text.last_token() == END {
                finished.push(text);
            } else if beam.len() < BEAM_WIDTH {
                rows.push((row, text.last_token()));
                beam.push(text);
            }
        }
        if rows.is_empty() {
            break;
        }
        model.advance(&mut decoding, &rows)?;
    }
    // Saying nothing is always cheap for the decoder, but a voice was heard.
    finished.retain(|text| !text.plain.is_empty());
    finished.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut seen = HashSet::new();
    let distinct = finished.into_iter().filter(|text| seen.insert(text.plain.clone())).take(2 * BEAM_WIDTH);
    let written = |text: Text| Alternative { text: model.tokenizer.text(&text.tokens), score: text.score.into() };
    Ok(distinct.map(written).collect())
}
