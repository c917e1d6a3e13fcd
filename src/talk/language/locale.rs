//! All that is particular to one language, from its files in `lexicon/` and `grammar/`.

use std::sync::LazyLock;

use super::lexicon::Lexicon;
use super::phrases::Replies;

pub struct Locale {
    pub lexicon: Lexicon,
    pub replies: Replies,
    /// The EBNF of what a rider may say.
    #[cfg(any(test, feature = "vosk"))]
    pub grammar: &'static str,
}

static ENGLISH: LazyLock<Locale> = LazyLock::new(|| Locale {
    lexicon: Lexicon::parse(include_str!("../../../lexicon/en/words.toml")).expect("the tests read the lexicon"),
    replies: toml::from_str(include_str!("../../../lexicon/en/replies.toml")).expect("the tests read the replies"),
    #[cfg(any(test, feature = "vosk"))]
    grammar: include_str!("../../../grammar/en.ebnf"),
});

impl Locale {
    /// For `Settings::locale`, and for tests.
    pub fn english() -> &'static Self {
        &ENGLISH
    }
}
