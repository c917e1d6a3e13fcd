//! Splits text into plain lower-case words, noting where punctuation marks a pause.

#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub text: String,
    pub after_pause: bool,
}

pub fn split_words(text: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut letters = text.chars().flat_map(char::to_lowercase).peekable();
    let (mut previous, mut paused) = (' ', true);
    while let Some(letter) = letters.next() {
        let before_digit = letters.peek().is_some_and(char::is_ascii_digit);
        let in_number = previous.is_ascii_digit() || previous == '.' && !paused;
        let is_decimal_mark =
            before_digit && (letter == '.' && !previous.is_alphabetic() || letter == ',' && in_number);
        // "Minus two metres" must not become two metres, so the sign stays as a word that nobody knows.
        let is_symbol = letter == '°' || letter == '-' && before_digit && previous == ' ';
        let letter = if is_decimal_mark { '.' } else { letter };
        if matches!(letter, '\'' | '’' | '‘' | '`') {
            continue;
        } else if letter.is_alphanumeric() || is_decimal_mark || is_symbol {
            let continues = if letter.is_alphabetic() { previous.is_alphabetic() } else { in_number && !is_symbol };
            match words.last_mut() {
                Some(word) if continues => word.text.push(letter),
                _ => words.push(Word { text: letter.into(), after_pause: paused }),
            }
            paused = false;
        } else {
            paused |= matches!(letter, ',' | '.' | ';' | ':' | '!' | '?' | '…' | '—' | '–' | '\n' | '(' | ')');
        }
        previous = letter;
    }
    words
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
            split_words("Don’t go 2.5m, the 2nd LEFT-hand door. 90° -1,5 .5").into_iter().map(shown).collect();
        assert_eq!(words.join(" "), "|dont go 2.5 m |the 2 nd left hand door |90 ° - 1.5 .5");
    }
}
