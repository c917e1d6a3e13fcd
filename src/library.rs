//! The library's public face: a loaded building that answers sentences.

use std::error::Error;
use std::path::Path;

use crate::base::{Chair, Pose};
use crate::io::storage::{Settings, load_taught_world};
use crate::map::world::World;
use crate::talk::dialogue::{Interpreter, Outcome, language_of};
use crate::talk::language::Language;

/// A map with its route graph and names, for the default chair.
pub struct Building {
    world: World,
    language: Language,
}

/// What the chair makes of one sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    pub outcome: Outcome,
    /// The last stop of the best reading, if there is one.
    pub goal: Option<Pose>,
    /// How likely that reading is the one meant, from 0 to 1.
    pub score: f64,
    pub reply: String,
}

impl Building {
    /// Reads a map with the landmarks beside it and what the rider has taught; `demo` is the built-in ward.
    pub fn load(map: impl AsRef<Path>) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let world = load_taught_world(map.as_ref()).map_err(|error| format!("{error:#}"))?;
        Ok(Self { language: language_of(Settings::default().locale(), Some(&world)), world })
    }

    /// Answers a sentence as the first of a conversation.
    pub fn resolve(&self, from: Pose, sentence: &str) -> Answer {
        let interpreter = Interpreter { world: &self.world, chair: Chair::default(), language: &self.language };
        let response = interpreter.respond(from, &self.language.understand(sentence));
        Answer { outcome: response.outcome, goal: response.goal(), score: response.confidence, reply: response.reply }
    }
}
