//! Splits text into plain lower-case words, noting where punctuation marks a pause.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Word {
    pub text: String,
    /// With its apostrophes, and before its spelling was mended.
    pub as_said: Option<String>,
    pub after_pause: bool,
    pub begins_sentence: bool,
}

pub fn split_words(text: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut letters = text.chars().flat_map(char::to_lowercase).peekable();
    let (mut previous, mut paused, mut has_ended) = (' ', true, true);
    while let Some(letter) = letters.next() {
        let before_digit = letters.peek().is_some_and(char::is_ascii_digit);
        let in_number = previous.is_ascii_digit() || previous == '.' && !paused;
        let is_decimal_mark = before_digit
            && (letter == '.' && !previous.is_alphabetic() && previous != '.' || letter == ',' && in_number);
        // "Minus two metres" must not become two metres, so the sign stays as a word that nobody knows.
        let is_symbol = letter == '°' || letter == '-' && before_digit && previous == ' ';
        let letter = if is_decimal_mark { '.' } else { letter };
        if matches!(letter, '\'' | '’' | '‘' | '`') {
            let is_inside_word = previous.is_alphabetic() && letters.peek().is_some_and(|next| next.is_alphabetic());
            if let Some(word) = words.last_mut().filter(|_| is_inside_word) {
                word.as_said.get_or_insert_with(|| word.text.clone()).push('\'');
            }
            continue;
        } else if letter.is_alphanumeric() || is_decimal_mark || is_symbol {
            let continues = if letter.is_alphabetic() { previous.is_alphabetic() } else { in_number && !is_symbol };
            if !continues || words.is_empty() {
                words.push(Word { after_pause: paused, begins_sentence: has_ended, ..Word::default() });
            }
            let Word { text, as_said, .. } = words.last_mut().expect("a word was begun");
            [text].into_iter().chain(as_said).for_each(|text| text.push(letter));
            (paused, has_ended) = (false, false);
        } else {
            has_ended |= matches!(letter, '.' | ';' | '!' | '?' | '\n');
            paused |= has_ended || matches!(letter, ',' | ':' | '…' | '—' | '–' | '(' | ')');
        }
        previous = letter;
    }
    words
}

pub fn texts(words: &[Word]) -> Vec<&str> {
    words.iter().map(|word| word.text.as_str()).collect()
}

/// Lower case, without apostrophes or punctuation.
pub fn plain_words(text: &str) -> Vec<String> {
    split_words(text).into_iter().map(|word| word.text).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_numbers_and_pauses_are_told_apart() {
        let shown = |word: Word| format!("{}{}", if word.after_pause { "|" } else { "" }, word.text);
        let words: Vec<_> =
            split_words("Don’t go 2.5m, the 2nd LEFT-hand door. 90° -1,5 .5...2").into_iter().map(shown).collect();
        assert_eq!(words.join(" "), "|dont go 2.5 m |the 2 nd left hand door |90 ° - 1.5 .5 |2");
    }
}
