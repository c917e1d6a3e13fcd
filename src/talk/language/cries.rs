//! Tells cries of pain, fear and warning from talk that merely holds the same words.

use serde::{Deserialize, Serialize};

use super::patterns::{Patterns, is_made_of};
use super::words::{Word, split_words, texts};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cry {
    /// "Look out!" It means something only while the chair moves.
    Warning,
    /// "Help!" The rider may be in need.
    Distress,
}

/// Which ends of a text were cut out of running speech. A clause there may be only part of one.
#[derive(Clone, Copy, Default)]
pub struct Cut {
    pub at_start: bool,
    pub at_end: bool,
}

#[derive(Deserialize)]
pub struct Cries {
    distress_anywhere: Patterns,
    distress: Patterns,
    warning: Patterns,
    warning_opening: Patterns,
    beside: Patterns,
    harmless: Patterns,
    indistinct: Patterns,
}

impl Cries {
    /// Each cry that can be said by itself.
    pub fn phrases(&self) -> impl Iterator<Item = &str> {
        [&self.distress, &self.distress_anywhere, &self.warning].into_iter().flat_map(Patterns::texts)
    }

    /// Those that may be guessed at from their sound.
    pub fn distinct_phrases(&self) -> impl Iterator<Item = &str> {
        self.phrases().filter(|&phrase| self.indistinct.texts().all(|text| text != phrase))
    }

    /// The gravest cry in a text.
    pub fn find(&self, text: &str) -> Option<Cry> {
        self.find_in_part(text, Cut::default())
    }

    pub fn find_in_part(&self, text: &str, cut: Cut) -> Option<Cry> {
        let words = split_words(text);
        let clauses: Vec<&[Word]> = words.chunk_by(|_, next| !next.after_pause).collect();
        let in_clause = |(index, clause): (usize, &&[Word])| {
            let at_end = cut.at_end && index + 1 == clauses.len();
            self.in_clause(&texts(clause), Cut { at_start: cut.at_start && index == 0, at_end })
        };
        clauses.iter().enumerate().filter_map(in_clause).max()
    }

    fn in_clause(&self, words: &[&str], cut: Cut) -> Option<Cry> {
        let is_distress =
            |rest: &[&str]| self.distress_anywhere.opening(rest).is_some() && self.harmless.opening(rest).is_none();
        if (0..words.len()).any(|at| is_distress(&words[at..])) {
            return Some(Cry::Distress);
        } else if cut.at_start {
            return None;
        }
        let (mut gravest, mut opens_with_warning) = (None, false);
        let is_all_cries = is_made_of(words, |rest| {
            opens_with_warning |= self.warning_opening.opening(rest).is_some();
            let kinds =
                [(&self.beside, None), (&self.warning, Some(Cry::Warning)), (&self.distress, Some(Cry::Distress))];
            let (length, cry) = kinds.iter().filter_map(|(phrases, cry)| Some((phrases.opening(rest)?, *cry))).max()?;
            gravest = gravest.max(cry);
            Some(length)
        });
        gravest.filter(|_| is_all_cries && !cut.at_end).or(opens_with_warning.then_some(Cry::Warning))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::talk::language::Locale;

    #[test]
    fn each_row_is_the_cry_that_it_says() {
        let rows = include_str!("../../../corpus/cries.tsv").lines().filter(|row| !row.starts_with('#'));
        let misses: Vec<_> = rows
            .filter(|row| {
                let (said, wanted) = row.split_once('\t').unwrap();
                let got = Locale::english().lexicon.cries.find(said).map_or("none".into(), |cry| format!("{cry:?}"));
                !got.eq_ignore_ascii_case(wanted)
            })
            .collect();
        assert!(misses.is_empty(), "{misses:#?}");
    }

    #[test]
    fn a_word_at_a_cut_is_no_clause_of_its_own() {
        let find =
            |text, at_start, at_end| Locale::english().lexicon.cries.find_in_part(text, Cut { at_start, at_end });
        assert_eq!([find("help. Thank you", true, false), find("Well, look out", false, true)], [None, None]);
        assert_eq!([find("Help, I can", false, true), find("and that hurts a", true, true)], [Some(Cry::Distress); 2]);
    }
}
