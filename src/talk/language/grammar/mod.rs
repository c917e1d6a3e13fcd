//! The nom grammar, from tokens to clauses. `grammar/en.ebnf` states the same language.
//!
//! Invariant: nesting is bounded and no parser looks far ahead, so time is linear in the words.

mod amounts;
mod clauses;
mod combinators;
pub mod conversation;
mod cues;
mod directions;
mod places;
mod relations;
mod things;

pub use clauses::{A_BIT, Clause, clauses};
pub use cues::{Cue, cues};
