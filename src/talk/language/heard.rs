//! What a recogniser is told about the conversation, and what it reports.

use serde::{Deserialize, Serialize};
use strum::EnumString;

use super::cries::Cry;

/// What the conversation is waiting for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Expecting {
    #[default]
    Idle,
    Driving,
    Confirming,
    Offering,
}

/// One way to write down an utterance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alternative {
    pub text: String,
    /// A log probability; only differences between alternatives mean anything.
    pub score: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Heard {
    /// A stop word, spotted while it was being said.
    Stop,
    /// A cry, spotted in the same way.
    Cry(Cry),
    /// The wake word by itself, or the talk switch.
    Called,
    /// Words that were addressed to the chair, without the wake word. The best come first; there may be none.
    Words(Vec<Alternative>),
}

impl Heard {
    pub fn typed(text: &str) -> Self {
        Self::Words(vec![Alternative { text: text.to_owned(), score: 0.0 }])
    }

    pub fn best_text(&self) -> Option<&str> {
        let Self::Words(alternatives) = self else { return None };
        Some(alternatives.first().map_or("", |best| &best.text))
    }
}
