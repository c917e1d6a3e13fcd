//! Finds a building's names among words, also when they are misheard, misspelt or cut short.

use std::collections::{BTreeMap, HashMap};

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use rphonetic::{DoubleMetaphone, Encoder};

use super::lexicon::Lexicon;
use super::meaning::Meaning;
use super::words::{split_words, texts};

/// In words: a name spelled as in the map, and one that is not.
const LONGEST_SPAN: usize = 6;
const LONGEST_INEXACT_SPAN: usize = 4;

/// How like a name some words are, up to 1. Above `PLAUSIBLE` they are read as that name.
pub const SYNONYM: f64 = 0.95;
pub const ONE_SLIP: f64 = 0.9;
const SAME_SOUND: f64 = 0.85;
const SEVERAL_SLIPS: f64 = 0.8;
const PART_OF_NAME: f64 = 0.8;
pub const PLAUSIBLE: f64 = 0.5;
/// A likeness that is worth a question, and never a move.
const FAINT: f64 = 0.15;
/// Landmarks this much less like the words than the best are not meant.
const RIVAL_MARGIN: f64 = 0.12;
/// A longer name wins over a shorter one that fits a little better; a faint one only on a tie.
const MERIT_PER_WORD: f64 = 0.16;
const TIE_BREAK_PER_WORD: f64 = 0.001;

/// In letters. The longer a word, the more slips leave it recognisable.
const SHORT_WORD: usize = 3;
const MIDDLING_WORD: usize = 5;
const LONG_WORD: usize = 7;
const VERY_LONG_WORD: usize = 9;
const MOST_LENGTH_GAP: usize = 4;
/// How much of a word may be wrong or left out, and how much if it sounds the same.
const MOST_EDITS_PERCENT: usize = 30;
const MOST_SAME_SOUND_EDITS_PERCENT: usize = 40;
const LONGEST_SOUND_CODE: usize = 12;
const LETTER_BINS: usize = 32;

/// A name as it was said, and the landmarks that it may mean, by index, with a score up to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub said: String,
    pub meant: Vec<(usize, f64)>,
}

impl Name {
    pub fn score(&self) -> f64 {
        self.meant.iter().map(|&(_, score)| score).fold(0.0, f64::max)
    }

    /// The landmarks that fit it best.
    pub fn likeliest(&self) -> impl Iterator<Item = usize> {
        self.meant.iter().filter(|meant| meant.1 >= self.score()).map(|meant| meant.0)
    }
}

struct Spelling {
    words: Vec<Sound>,
    whole: Sound,
    meant: Vec<(usize, f64)>,
}

struct Sound {
    letters: String,
    code: String,
    /// How often it has each letter.
    counts: [u8; LETTER_BINS],
    /// Numbers and single letters tell neighbouring rooms apart, so they are never guessed at.
    is_label: bool,
}

impl Sound {
    fn new(letters: &str) -> Self {
        // The encoder is made for English letters alone.
        let is_plain = letters.bytes().all(|letter| letter.is_ascii_lowercase());
        let code =
            if is_plain { DoubleMetaphone::new(Some(LONGEST_SOUND_CODE)).encode(letters) } else { String::new() };
        let mut counts = [0_u8; LETTER_BINS];
        for bin in letters.chars().map(|letter| letter as usize % LETTER_BINS) {
            counts[bin] = counts[bin].saturating_add(1);
        }
        Self {
            letters: letters.to_owned(),
            code,
            counts,
            is_label: letters.len() == 1 || letters.bytes().any(|letter| letter.is_ascii_digit()),
        }
    }
}

/// The names of one building. Knows nothing of where they are.
pub struct Names {
    lexicon: &'static Lexicon,
    spellings: Vec<Spelling>,
    by_letters: HashMap<String, usize>,
    matcher: SkimMatcherV2,
}

impl Names {
    /// `landmarks` yields each landmark's names.
    pub fn new<'a>(lexicon: &'static Lexicon, landmarks: impl IntoIterator<Item = &'a [String]>) -> Self {
        let spelled = |name: &str| {
            let words = split_words(name);
            let mut words = texts(&words);
            if words.len() > 1 && lexicon.means(&words[..1], Meaning::Definite) {
                words.remove(0);
            }
            with_digits(lexicon, &words)
        };
        let mut meant: BTreeMap<Vec<String>, Vec<(usize, f64)>> = BTreeMap::new();
        for (landmark, names) in landmarks.into_iter().enumerate() {
            for name in names {
                meant.entry(spelled(name)).or_default().push((landmark, 1.0));
            }
        }
        for row in &lexicon.alike_names {
            let row: Vec<Vec<String>> = row.iter().map(|name| spelled(name)).collect();
            let landmarks = row.iter().filter_map(|name| meant.get(name)).flatten();
            let named: Vec<_> = landmarks.map(|&(landmark, _)| (landmark, SYNONYM)).collect();
            for name in row.into_iter().filter(|_| !named.is_empty()) {
                meant.entry(name).or_insert_with(|| named.clone());
            }
        }
        let spelling = |(words, meant): (Vec<String>, _)| Spelling {
            whole: Sound::new(&words.concat()),
            words: words.iter().map(|word| Sound::new(word)).collect(),
            meant,
        };
        let spellings: Vec<Spelling> = meant.into_iter().map(spelling).collect();
        let by_letters =
            spellings.iter().enumerate().map(|(index, spelling)| (spelling.whole.letters.clone(), index)).collect();
        Self { lexicon, spellings, by_letters, matcher: SkimMatcherV2::default() }
    }

    /// How many of `words` make the longest name that is spelled as in the map.
    pub fn exact_length(&self, words: &[&str]) -> Option<usize> {
        let is_name =
            |&length: &usize| self.by_letters.contains_key(&with_digits(self.lexicon, &words[..length]).concat());
        (1..=words.len().min(LONGEST_SPAN)).rev().find(is_name)
    }

    /// The likeliest name that `words` begins with, and how many words it takes.
    pub fn find(&self, words: &[&str]) -> Option<(usize, Name)> {
        if self.spellings.is_empty() {
            return None;
        }
        let spans = (1..=words.len().min(LONGEST_SPAN)).map(|length| (length, self.name_of(&words[..length])));
        let merit = |(length, name): &(usize, Name)| {
            name.score()
                + MERIT_PER_WORD * *length as f64 * f64::from(name.score() > FAINT)
                + TIE_BREAK_PER_WORD * *length as f64
        };
        let mut found: Vec<(usize, Name)> = Vec::new();
        for (length, name) in spans.filter(|(_, name)| !name.meant.is_empty()) {
            // A word that only makes the same name fit worse is not part of it.
            if !found.iter().any(|(_, shorter)| shorter.score() > name.score() && shorter.meant[0].0 == name.meant[0].0)
            {
                found.push((length, name));
            }
        }
        found.into_iter().max_by(|a, b| merit(a).total_cmp(&merit(b)))
    }

    fn name_of(&self, span: &[&str]) -> Name {
        let words = with_digits(self.lexicon, span);
        let mut scores: BTreeMap<usize, f64> = BTreeMap::new();
        let mut credit = |spelling: &Spelling, likeness: f64| {
            for &(landmark, score) in if likeness > 0.0 { spelling.meant.as_slice() } else { &[] } {
                let best = scores.entry(landmark).or_default();
                *best = best.max(score * likeness);
            }
        };
        if let Some(&exact) = self.by_letters.get(&words.concat()) {
            credit(&self.spellings[exact], 1.0);
        } else if words.len() <= LONGEST_INEXACT_SPAN && span.iter().any(|word| !self.lexicon.stands_alone(word)) {
            let (whole, words): (Sound, Vec<Sound>) =
                (Sound::new(&words.concat()), words.iter().map(|word| Sound::new(word)).collect());
            for spelling in &self.spellings {
                credit(spelling, self.likeness(&words, &whole, spelling));
            }
        }
        let best = scores.values().copied().fold(0.0, f64::max);
        Name {
            said: span.join(" "),
            meant: scores.into_iter().filter(|&(_, score)| score > best - RIVAL_MARGIN).collect(),
        }
    }

    fn likeness(&self, words: &[Sound], whole: &Sound, name: &Spelling) -> f64 {
        let word_by_word = |part: &[Sound]| {
            let least = |least: f64, (said, meant)| {
                Some(least.min(self.word_likeness(said, meant))).filter(|&least| least > 0.0)
            };
            words.iter().zip(part).try_fold(1.0, least).unwrap_or(0.0)
        };
        if words.len() == name.words.len() {
            return word_by_word(&name.words);
        }
        let has_label = || words.iter().chain(&name.words).any(|word| word.is_label);
        // Words may be split differently ("bath room"), but a small word before or after is not part of the name.
        let is_small = |word: &Sound| word.letters.len() <= SHORT_WORD && self.lexicon.stands_alone(&word.letters);
        let has_small_end =
            || words.len() > name.words.len() && (is_small(&words[0]) || is_small(&words[words.len() - 1]));
        let run_together = Some(self.word_likeness(whole, &name.whole))
            .filter(|&likeness| likeness > 0.0 && !has_label() && !has_small_end())
            .unwrap_or(0.0);
        let parts = name.words.windows(words.len()).map(word_by_word);
        let part = parts.filter(|&likeness| likeness >= ONE_SLIP).fold(0.0, f64::max);
        // "A rest" is no part of "toilet", though it is one of a synonym.
        let is_own_name = name.meant.iter().any(|&(_, score)| score > SYNONYM);
        run_together.max(if is_own_name { part * PART_OF_NAME } else { 0.0 })
    }

    fn word_likeness(&self, said: &Sound, meant: &Sound) -> f64 {
        let (a, b) = (said.letters.as_str(), meant.letters.as_str());
        let length = a.len().max(b.len());
        if a == b {
            return 1.0;
        } else if said.is_label || meant.is_label || a.len().abs_diff(b.len()) > MOST_LENGTH_GAP {
            return 0.0;
        } else if a.as_bytes()[0] == b.as_bytes()[0] && self.lexicon.is_inflection(a, b) {
            return SYNONYM;
        }

        let opens_alike = |letters| a.chars().take(letters).eq(b.chars().take(letters));
        let starts_alike = opens_alike(1);
        let sounds_alike = !said.code.is_empty() && said.code == meant.code;
        // Most pairs differ in too many letters for counting the edits to be worth it.
        let lacking = |one: &Sound, other: &Sound| -> usize {
            one.counts.iter().zip(other.counts).map(|(own, other)| usize::from(own.saturating_sub(other))).sum()
        };
        let least_edits = lacking(said, meant).max(lacking(meant, said));
        let few_edits = length * MOST_EDITS_PERCENT / 100;
        let most_edits = few_edits.max(if starts_alike && length >= LONG_WORD { 2 } else { 1 });
        if !sounds_alike && least_edits > most_edits && lacking(said, meant) > 0 {
            return 0.0;
        }
        let edits = strsim::osa_distance(a, b);
        let drops_letters = || {
            starts_alike
                && a.len() * 100 >= b.len() * (100 - MOST_EDITS_PERCENT)
                && self.matcher.fuzzy_match(b, a).is_some()
        };
        match edits {
            // One other letter in a short word is another name: "Mark's" is not "Mary's".
            1 if length == MIDDLING_WORD && a.len() == b.len() && !sounds_alike && strsim::levenshtein(a, b) == 1 => {
                FAINT
            }
            1 if length >= MIDDLING_WORD && starts_alike || length >= SHORT_WORD && sounds_alike => ONE_SLIP,
            1 if starts_alike && a.len() >= SHORT_WORD && !a.contains(['a', 'e', 'i', 'o', 'u', 'y']) => SAME_SOUND,
            _ if sounds_alike && edits * 100 <= length * MOST_SAME_SOUND_EDITS_PERCENT => SAME_SOUND,
            2 if length >= VERY_LONG_WORD && starts_alike || length >= LONG_WORD && opens_alike(SHORT_WORD) => {
                SEVERAL_SLIPS
            }
            _ if a.len() >= MIDDLING_WORD && drops_letters() => SEVERAL_SLIPS,
            _ if edits <= few_edits || sounds_alike && said.code.len() >= SHORT_WORD => FAINT,
            _ => 0.0,
        }
    }
}

/// Writes numbers as digits, so that "room one oh three" and "room 103" are the same name.
fn with_digits(lexicon: &Lexicon, words: &[&str]) -> Vec<String> {
    let value_of = |word: &str, meaning: Meaning| {
        lexicon.matches(&[word]).find(|entry| entry.meaning == meaning).map(|entry| entry.value as u32)
    };
    let mut result: Vec<String> = Vec::new();
    let mut number: Option<u32> = None;
    for (at, &word) in words.iter().enumerate() {
        let is_inside_number =
            number.is_some() && words.get(at + 1).is_some_and(|next| value_of(next, Meaning::Number).is_some());
        if is_inside_number && number >= Some(100) && value_of(word, Meaning::And).is_some() {
            continue;
        }
        let value = value_of(word, Meaning::Number).or(value_of(word, Meaning::ZeroDigit).filter(|_| is_inside_number));
        let joined = match (number, value) {
            (Some(times @ 1..=9), Some(100)) => Some(times * 100),
            (Some(round @ 100..), Some(rest @ 1..=99)) if round % 100 == 0 => Some(round + rest),
            (Some(round @ 20..), Some(units @ 1..=9)) if round % 10 == 0 => Some(round + units),
            _ => None,
        };
        result.pop_if(|_| joined.is_some());
        number = joined.or(value);
        result.push(number.map_or(word.replace('.', ""), |number| number.to_string()));
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::talk::language::Locale;

    fn meant(said: &str) -> Option<(&'static str, bool)> {
        const NAMES: [&str; 10] = [
            "kitchen",
            "library",
            "bedroom",
            "water cooler",
            "room 21",
            "The Lift",
            "day room",
            "pharmacy",
            "ward B",
            "room 103",
        ];
        let landmarks = NAMES.map(|name| vec![name.to_owned()]);
        let words: Vec<&str> = said.split(' ').collect();
        let (length, name) =
            Names::new(&Locale::english().lexicon, landmarks.iter().map(Vec::as_slice)).find(&words)?;
        (length == words.len()).then(|| (NAMES[name.meant[0].0], name.score() > FAINT))
    }

    #[test]
    fn misspelt_misheard_and_shortened_names_are_found() {
        for (said, name) in [
            ("kitchin", "kitchen"),
            ("kicthen", "kitchen"),
            ("libry", "library"),
            ("bed room", "bedroom"),
            ("cooler", "water cooler"),
            ("water kooler", "water cooler"),
            ("room twenty one", "room 21"),
            ("room one oh three", "room 103"),
            ("room one hundred and three", "room 103"),
            ("elevator", "The Lift"),
            ("farmacy", "pharmacy"),
        ] {
            assert_eq!(meant(said), Some((name, true)), "{said}");
        }
    }

    #[test]
    fn other_words_and_other_numbers_are_never_taken_for_a_name() {
        for said in
            ["ten", "left", "room", "room 22", "room twenty", "bathroom", "dining room", "ward c", "gift", "кухня"]
        {
            assert!(meant(said).is_none_or(|(_, is_sure)| !is_sure), "{said}");
        }
    }
}
