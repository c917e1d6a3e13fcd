//! JSON as people write it: with `//`, `#` and `/* */` comments, trailing commas, and keys in any letter case.
//!
//! Invariant: what strict JSON lacks is blanked out in place, so an error names the line and column of the user's text.

use std::ops::Range;

use anyhow::{Result, anyhow, bail, ensure};
use serde_json::Value;

use super::text::{check_format, lower_keys};

/// A text as strict JSON of the same length.
pub struct Strict {
    pub text: String,
    /// Where its comments were.
    pub comments: Vec<Range<usize>>,
    /// It ends within its last comment.
    is_open: bool,
}

impl Strict {
    pub fn of(text: &str) -> Self {
        let (mut blanked, mut comments, mut is_open) = (text.as_bytes().to_vec(), Vec::new(), false);
        // The last byte that counts, and a comma after a value that nothing has followed yet.
        let (mut at, mut last, mut comma) = (0, b'[', None);
        while let Some(&byte) = text.as_bytes().get(at) {
            let start = at;
            at += 1;
            match (byte, text.as_bytes().get(at)) {
                (b'#', _) | (b'/', Some(b'/')) => at = text[at..].find('\n').map_or(text.len(), |end| at + end),
                (b'/', Some(b'*')) => {
                    let end = text[at + 1..].find("*/").map(|end| at + end + "**/".len());
                    (at, is_open) = (end.unwrap_or(text.len()), end.is_none());
                }
                _ if byte.is_ascii_whitespace() => continue,
                _ => {
                    comma.filter(|_| b"]}".contains(&byte)).into_iter().for_each(|comma: usize| blanked[comma] = b' ');
                    comma = (byte == b',' && !b"[{,:".contains(&last)).then_some(start);
                    at += if byte == b'"' { rest_of_string(&text.as_bytes()[at..]) } else { 0 };
                    last = byte;
                    continue;
                }
            }
            blanked[start..at].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
            comments.push(start..at);
        }
        comma.filter(|_| last == b',').into_iter().for_each(|comma| blanked[comma] = b' ');
        Self { text: String::from_utf8_lossy(&blanked).into_owned(), comments, is_open }
    }
}

/// In bytes, with its closing quote.
fn rest_of_string(bytes: &[u8]) -> usize {
    let mut is_escaped = false;
    let is_end = |&byte: &u8| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    };
    bytes.iter().position(is_end).map_or(bytes.len(), |end| end + 1)
}

/// The cause of an error in `text`, and its column in letters where the parser counts bytes.
fn cause_and_column(error: &serde_json::Error, text: &str) -> (String, usize) {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let cause = error.to_string().replace(&format!(" at line {} column {}", error.line(), error.column()), "");
    (cause, line.char_indices().take_while(|&(at, _)| at < error.column()).count())
}

/// With its keys trimmed and in lower case.
pub fn parse(text: &str) -> Result<Value> {
    let strict = Strict::of(text);
    if let Some(comment) = strict.comments.last().filter(|_| strict.is_open) {
        bail!("line {}: the comment that `/*` opens is never closed", text[..comment.start].matches('\n').count() + 1);
    }
    serde_json::from_str(&strict.text).map(lower_keys).map_err(|error| {
        let (cause, column) = cause_and_column(&error, text);
        anyhow!("{cause} at line {} column {column}", error.line())
    })
}

/// As `parse`, if its format is known.
pub fn stored_json(text: &str, newest_format: u64) -> Result<Value> {
    let file = parse(text)?;
    check_format(file["format"].as_u64(), newest_format).map(|()| file)
}

/// Reads one value a line, as the lines arrive. A comment may span several.
#[derive(Default)]
pub struct JsonLines {
    is_in_comment: bool,
}

impl JsonLines {
    /// None for a line with no value.
    pub fn parse(&mut self, line: &str) -> Result<Option<Value>> {
        let opening = if self.is_in_comment { "/*" } else { "" };
        let strict = Strict::of(&format!("{opening}{line}"));
        self.is_in_comment = strict.is_open;
        let text = Some(&strict.text[opening.len()..]).filter(|text| !text.trim().is_empty());
        text.map(|text| serde_json::from_str(text).map(lower_keys)).transpose().map_err(|error| {
            let (cause, column) = cause_and_column(&error, line);
            anyhow!("{cause} at column {column}")
        })
    }

    pub fn finish(self) -> Result<()> {
        ensure!(!self.is_in_comment, "the last comment that `/*` opens is never closed");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn comments_and_trailing_commas_are_passed_over_but_not_within_text() {
        let text = "// Ann's\n{\"A\": [1, 2, /* \"3\", é\n */ ], # why\n \"b\": \"//, ]# \\\" /*\\\\\", /**/}, // end";
        assert_eq!(parse(text).unwrap(), json!({"a": [1, 2], "b": "//, ]# \" /*\\"}));
    }

    #[test]
    fn an_error_names_the_line_and_column_as_they_were_written() {
        for (text, named) in [
            ("/* one\ntwo é */ {\"é\": 1 2}", "at line 2 column 18"),
            ("[1,,]", "line 1 column 4"),
            ("[,]", "line 1 column 2"),
            ("[1,\n / 2]", "line 2 column 2"),
            ("[1]\n/*/ [2]", "line 2: the comment"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.contains(named), "{text}: {message}");
        }
    }

    #[test]
    fn a_comment_may_span_lines_of_values() {
        let mut lines = JsonLines::default();
        let values = ["# first", "[1,], /* not", "[2]", "*/ [3]", "/*"].map(|line| lines.parse(line).unwrap());
        assert_eq!(values, [None, Some(json!([1])), None, Some(json!([3])), None]);
        assert!(lines.finish().is_err());
    }
}
