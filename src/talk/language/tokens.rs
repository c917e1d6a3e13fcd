//! Labels each word with every phrase and name that begins there, for the parser to choose from.

use std::iter::Enumerate;
use std::slice::Iter;

use nom::{Input, Needed};

use super::lexicon::Lexicon;
use super::meaning::Meaning::{self, *};
use super::names::{Name, Names, PLAUSIBLE};
use super::words::{Word, texts};

/// No phrase or name reaches further.
pub const WORDS_AHEAD: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Phrase {
    pub meaning: Meaning,
    pub length: usize,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub text: String,
    /// Before its spelling was mended.
    pub as_said: String,
    pub after_pause: bool,
    pub begins_sentence: bool,
    pub phrases: Vec<Phrase>,
    /// Those that the grammar of clauses is without.
    pub extra_phrases: Vec<Phrase>,
    /// Whether no phrase takes in this word.
    pub is_strange: bool,
    /// A name of the building, with its length in words.
    pub name: Option<(usize, Name)>,
    /// The same for a corridor's look.
    pub look: Option<(usize, Name)>,
}

#[cfg(test)]
thread_local! {
 /// Every step of every parser looks a word up, so this counts their work without a clock.
 pub static LOOK_UPS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

impl Token {
    /// The longest phrase with this meaning that begins here.
    pub fn phrase(&self, meaning: Meaning) -> Option<Phrase> {
        self.phrases_for(meaning).max_by_key(|phrase| phrase.length).copied()
    }

    pub fn phrases_for(&self, meaning: Meaning) -> impl Iterator<Item = &Phrase> {
        #[cfg(test)]
        LOOK_UPS.set(LOOK_UPS.get() + 1);
        let phrases = if meaning.is_extra() { &self.extra_phrases } else { &self.phrases };
        phrases.iter().filter(move |phrase| phrase.meaning == meaning)
    }

    pub fn means(&self, meaning: Meaning) -> bool {
        self.phrase(meaning).is_some()
    }

    pub fn means_any(&self, meanings: &[Meaning]) -> bool {
        meanings.iter().any(|&meaning| self.means(meaning))
    }

    pub fn name_score(&self) -> f64 {
        self.name.as_ref().map_or(0.0, |(_, name)| name.score())
    }

    pub fn is_spatial(&self) -> bool {
        self.look.is_some()
            || self.name_score() > PLAUSIBLE
            || self.phrases.iter().any(|phrase| phrase.meaning.is_spatial())
    }
}

/// The words of a language and of a building.
pub struct Vocabulary {
    pub lexicon: &'static Lexicon,
    pub names: Names,
    pub looks: Names,
}

/// The tokens without fillers and stutters, and whether the rider said please.
pub fn tokenise(words: &[Word], Vocabulary { lexicon, names, looks }: &Vocabulary) -> (Vec<Token>, bool) {
    let (words, is_polite) = drop_fillers(words, lexicon, names);
    let texts = texts(&words);
    let mut covered_until = 0;
    let token = |(at, word): (usize, &Word)| {
        // A phrase does not run across a pause, but a name may: recognisers scatter commas.
        let clause = 1 + words[at + 1..].iter().take(WORDS_AHEAD).take_while(|word| !word.after_pause).count();
        let entries = lexicon.matches(&texts[at..at + clause]);
        let (extra_phrases, mut phrases): (Vec<Phrase>, Vec<Phrase>) = entries
            .map(|entry| Phrase { meaning: entry.meaning, length: entry.words.len(), value: entry.value })
            .partition(|phrase| phrase.meaning.is_extra());
        let digits = word.text.parse().ok().filter(|_| !word.text.starts_with(char::is_alphabetic));
        phrases.extend(digits.map(|value| Phrase { meaning: Number, length: 1, value }));
        let covering = phrases.iter().filter(|phrase| phrase.meaning != Label);
        covered_until = covering.map(|phrase| at + phrase.length).fold(covered_until, usize::max);
        Token {
            text: word.text.clone(),
            as_said: word.as_said.as_ref().unwrap_or(&word.text).clone(),
            after_pause: word.after_pause,
            begins_sentence: word.begins_sentence,
            is_strange: covered_until <= at,
            extra_phrases,
            phrases,
            name: names.find(&texts[at..]),
            look: looks.find(&texts[at..]).filter(|(_, look)| look.score() > PLAUSIBLE),
        }
    };
    (words.iter().enumerate().map(token).collect(), is_polite)
}

/// Asked before the fillers are dropped, as without them "right, thanks" and "quite right" are turns.
pub fn is_idiom(words: &[Word], lexicon: &Lexicon) -> bool {
    let texts = texts(words);
    let (mut at, mut has_idiom) = (0, false);
    while at < texts.len() {
        let idle = lexicon.matches(&texts[at..]).filter(|entry| matches!(entry.meaning, Idiom | Filler | Polite));
        let Some(longest) = idle.max_by_key(|entry| entry.words.len()) else { return false };
        (at, has_idiom) = (at + longest.words.len(), has_idiom || longest.meaning == Idiom);
    }
    has_idiom
}

fn drop_fillers(words: &[Word], lexicon: &Lexicon, names: &Names) -> (Vec<Word>, bool) {
    let texts = texts(words);
    let (mut kept, mut is_polite, mut at): (Vec<Word>, bool, usize) = (Vec::new(), false, 0);
    let (mut pause_before_filler, mut begins_sentence) = (None, false);
    while at < words.len() {
        let entries = || lexicon.matches(&texts[at..]).filter(|entry| !entry.meaning.is_extra());
        // On a tie the last wins, and the fillers come first in the lexicon.
        let longest = entries().filter(|entry| entry.meaning != ZeroDigit).max_by_key(|entry| entry.words.len());
        begins_sentence |= words[at].begins_sentence;
        let name_length = names.exact_length(&texts[at..]).unwrap_or(0);
        let length = longest.map_or(1, |entry| entry.words.len());
        let meaning = longest.map(|entry| entry.meaning).filter(|_| name_length < length);
        if matches!(meaning, Some(Filler | Polite)) {
            is_polite |= meaning == Some(Polite);
            pause_before_filler.get_or_insert(words[at].after_pause);
            at += length;
            continue;
        }
        let counts_twice = entries().any(|entry| matches!(entry.meaning, Left | Right | Number));
        let is_stutter =
            !counts_twice && !words[at].after_pause && kept.last().is_some_and(|last| last.text == texts[at]);
        let taken = name_length.max(1);
        for word in words[at..at + taken].iter().filter(|_| !is_stutter) {
            // The commas round "um" are no break between clauses.
            let paused = pause_before_filler.take();
            let after_pause = paused.map_or(word.after_pause, |paused| kept.is_empty() || paused != word.after_pause);
            kept.push(Word { after_pause, begins_sentence: std::mem::take(&mut begins_sentence), ..word.clone() });
        }
        at += taken;
    }
    (kept, is_polite)
}

/// The parser's input.
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'a>(pub &'a [Token]);

impl<'a> Tokens<'a> {
    /// What a parser took to leave `rest`.
    pub fn up_to(self, rest: Self) -> &'a [Token] {
        &self.0[..self.0.len() - rest.0.len()]
    }
}

impl<'a> Input for Tokens<'a> {
    type Item = &'a Token;
    type Iter = Iter<'a, Token>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.0.len()
    }

    fn take(&self, count: usize) -> Self {
        Self(&self.0[..count])
    }

    fn take_from(&self, count: usize) -> Self {
        Self(&self.0[count..])
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.0.iter().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.0.iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.0.iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.0.len() { Ok(count) } else { Err(Needed::new(count - self.0.len())) }
    }
}
