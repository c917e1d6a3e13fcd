//! Moonshine's tokens and their text.

use anyhow::{Context, Result};

pub type TokenId = usize;
pub const START: TokenId = 1;
pub const END: TokenId = 2;

pub struct Tokenizer {
    /// A space marks the start of a word.
    pieces: Vec<String>,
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
            pieces.push(if is_special {
                String::new()
            } else {
                String::from_utf8_lossy(piece).replace('\u{2581}', " ")
            });
            bytes = rest;
        }
        Ok(Self { pieces })
    }

    pub fn piece(&self, token: TokenId) -> &str {
        self.pieces.get(token).map_or("", String::as_str)
    }

    pub fn text(&self, tokens: &[TokenId]) -> String {
        tokens.iter().map(|&token| self.piece(token)).collect::<String>().trim().to_owned()
    }
}
