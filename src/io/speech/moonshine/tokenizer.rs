//! Moonshine's tokens and their text.

use std::collections::HashMap;

use anyhow::{Context, Result};

pub type TokenId = usize;
pub const START: TokenId = 1;
pub const END: TokenId = 2;

pub struct Tokenizer {
    /// A space marks the start of a word.
    pieces: Vec<String>,
    ids: HashMap<String, TokenId>,
}

impl Tokenizer {
    /// For each token a length (one byte, or two from 128 on) and that many bytes.
    pub fn parse(mut bytes: &[u8]) -> Result<Self> {
        let mut pieces = Vec::new();
        while !bytes.is_empty() {
            let (length, rest) = match bytes {
                [low @ 128..=255, high, rest @ ..] => (usize::from(*high) * 128 + usize::from(*low) - 128, rest),
                _ => (usize::from(bytes[0]), &bytes[1..]),
            };
            let (piece, rest) =
                rest.split_at_checked(length).with_context(|| format!("cut off at token {}", pieces.len()))?;
            let is_special = piece.starts_with(b"<") && piece.ends_with(b">");
            pieces.push(String::from_utf8_lossy(if is_special { &[] } else { piece }).replace('\u{2581}', " "));
            bytes = rest;
        }
        Ok(Self { ids: pieces.iter().cloned().zip(0..).collect(), pieces })
    }

    pub fn piece(&self, token: TokenId) -> &str {
        self.pieces.get(token).map_or("", String::as_str)
    }

    /// The tokens of a phrase as it may begin a text: as written, and with a capital.
    pub fn spellings(&self, phrase: &str) -> Vec<Vec<TokenId>> {
        let capital: String =
            phrase.chars().take(1).flat_map(char::to_uppercase).chain(phrase.chars().skip(1)).collect();
        [phrase, &capital].into_iter().filter_map(|text| self.tokens(&format!(" {text}"))).collect()
    }

    /// Byte-pair encoding: the pieces are listed in the order in which they are merged.
    pub fn tokens(&self, text: &str) -> Option<Vec<TokenId>> {
        let mut parts: Vec<String> = text.chars().map(String::from).collect();
        let merged = |parts: &[String]| {
            parts.windows(2).enumerate().filter_map(|(at, pair)| Some((*self.ids.get(&pair.concat())?, at))).min()
        };
        while let Some((token, at)) = merged(&parts) {
            parts.splice(at..at + 2, [self.pieces[token].clone()]);
        }
        parts.iter().map(|part| self.ids.get(part).copied()).collect()
    }

    pub fn text(&self, tokens: &[TokenId]) -> String {
        tokens.iter().map(|&token| self.piece(token)).collect::<String>().trim().to_owned()
    }
}
