//! Decides a short answer by scoring each expected phrase, against its rivals and against free transcription.

use anyhow::Result;

use super::model::{Encoded, Model, likeliest};
use super::tokenizer::{END, TokenId, Tokenizer};
use crate::talk::language::plain_words;

/// The least log probability of an answer, and of one that sets the chair going.
const LIKELY: f32 = -4.3;
const SURE: f32 = -1.2;
/// How far an answer must lie above every other.
const ABOVE_RIVALS: f32 = 2.0;
const HOPELESS: f32 = -16.0;
const MOST_TOKENS: usize = 12;

/// Phrases to listen for, in tokens.
pub struct Phrases {
    /// Each spelling, with the index of what it stands for.
    spellings: Vec<(usize, Vec<TokenId>)>,
    count: usize,
    /// The tokens that may follow one.
    end_tokens: Vec<TokenId>,
    /// The log probability at which a spelling is given up.
    hopeless: f32,
}

impl Phrases {
    /// Each of `groups` holds the ways to write one thing. `marks` may end a phrase, besides those that end a sentence.
    pub fn new(tokenizer: &Tokenizer, groups: &[Vec<String>], marks: &[&str], hopeless: f32) -> Self {
        let spelled = groups.iter().enumerate().flat_map(|(answer, phrases)| {
            phrases.iter().flat_map(|phrase| tokenizer.spellings(phrase)).map(move |tokens| (answer, tokens))
        });
        let marks = [".", "!", "?", "..."].iter().chain(marks).filter_map(|mark| tokenizer.tokens(mark));
        let end_tokens = marks.map(|tokens| tokens[0]).chain([END]).collect();
        Self { spellings: spelled.collect(), count: groups.len(), end_tokens, hopeless }
    }
}

pub struct Scores {
    pub answers: Vec<f32>,
    pub free_text: String,
    free: f32,
}

struct Spelling<'a> {
    answer: usize,
    tokens: &'a [TokenId],
    row: usize,
    score: f32,
}

/// The answer, or else what was clearly said instead. `hearings` are the same sound filtered in different
/// ways; the model's errors differ between them. `is_consent` tells which answers must be sure.
pub fn decide(
    model: &mut Model,
    hearings: &[Encoded],
    answers: &[Vec<String>],
    is_consent: impl Fn(usize) -> bool,
) -> Result<Option<String>> {
    let phrases = Phrases::new(&model.tokenizer, answers, &[], HOPELESS);
    let scores: Vec<Scores> = hearings.iter().map(|encoded| score(model, encoded, &phrases)).collect::<Result<_>>()?;
    let mean = |answer: usize| scores.iter().map(|scores| scores.answers[answer]).sum::<f32>() / scores.len() as f32;
    let mut ranked: Vec<(usize, f32)> = (0..answers.len()).map(|answer| (answer, mean(answer))).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let words = plain_words(&scores[0].free_text);
    let is_clear =
        |scores: &Scores| scores.free > SURE * words.len() as f32 / 2.0 && plain_words(&scores.free_text) == words;
    // "Hi Charlie" scores fairly as "Charlie" too.
    let says_more = |answer: usize, scores: &Scores| {
        let words = plain_words(&scores.free_text);
        let holds = |spelling: Vec<String>| {
            words.len() > spelling.len() && words.windows(spelling.len()).any(|part| part == spelling)
        };
        scores.free > scores.answers[answer]
            && answers[answer].iter().any(|spelling| holds(plain_words(spelling)))
            && words.iter().any(|word| *word != words[0])
    };
    if let Some(more) = ranked.first().and_then(|&(best, _)| scores.iter().find(|scores| says_more(best, scores))) {
        return Ok(Some(more.free_text.clone()));
    }
    Ok(match ranked[..] {
        [(best, score), (_, rival), ..] if score > if is_consent(best) { SURE } else { LIKELY } => {
            (score > rival + ABOVE_RIVALS).then(|| answers[best][0].clone())
        }
        _ => scores.iter().all(is_clear).then(|| scores[0].free_text.clone()),
    })
}

pub fn score(model: &mut Model, encoded: &Encoded, phrases: &Phrases) -> Result<Scores> {
    let Phrases { spellings, count, end_tokens, hopeless } = phrases;
    let ends = |next: &[f32]| end_tokens.iter().map(|&token| next[token].exp()).sum::<f32>().ln();
    let mut open: Vec<Spelling> =
        spellings.iter().map(|(answer, tokens)| Spelling { answer: *answer, tokens, row: 0, score: 0.0 }).collect();
    let mut chances = vec![0.0_f32; *count];
    // The free transcription keeps to row 0 for as long as it lasts.
    let (mut free, mut free_score, mut is_free_open) = (Vec::new(), 0.0, true);
    let mut decoding = model.begin(encoded)?;
    for position in 0..MOST_TOKENS {
        let mut rows: Vec<(usize, TokenId)> = Vec::new();
        if is_free_open {
            let (token, log_probability) = likeliest(&decoding.next[0]);
            is_free_open = token != END;
            free_score += if end_tokens.contains(&token) { ends(&decoding.next[0]) } else { log_probability };
            free.push(token);
            rows.extend(is_free_open.then_some((0, token)));
        }
        open.retain_mut(|spelling| {
            let next = &decoding.next[spelling.row];
            let Some(&token) = spelling.tokens.get(position) else {
                chances[spelling.answer] += (spelling.score + ends(next)).exp();
                return false;
            };
            spelling.score += next[token];
            if spelling.score > *hopeless {
                let wanted = (spelling.row, token);
                spelling.row = rows.iter().position(|&row| row == wanted).unwrap_or_else(|| {
                    rows.push(wanted);
                    rows.len() - 1
                });
            }
            spelling.score > *hopeless
        });
        if rows.is_empty() {
            break;
        }
        model.advance(&mut decoding, &rows)?;
    }
    let answers = chances.into_iter().map(|chance| chance.ln().max(*hopeless)).collect();
    Ok(Scores { answers, free_text: model.tokenizer.text(&free), free: free_score })
}
