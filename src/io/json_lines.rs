//! Answers a file or a pipe of JSON lines, one by one.

use std::io::{BufRead, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::storage::{JsonLines, MEGABYTE, decode, read_limited, read_text};
use super::terminal;

const MOST_MEGABYTES: u64 = 64;

/// `-` is standard input. One bad line does not cost the others their answers.
pub fn answer_each<T: DeserializeOwned>(
    path: &Path,
    mut answer: impl FnMut(T) -> Result<Option<Value>>,
    instead: impl Fn() -> Result<()>,
) -> Result<()> {
    let is_piped = path == Path::new("-");
    let name = if is_piped { "standard input".to_owned() } else { path.display().to_string() };
    let (mut values, mut bad_lines) = (JsonLines::default(), 0);
    for (line, number) in lines(path, is_piped).with_context(|| name.clone())?.zip(1..) {
        let line = line.with_context(|| format!("{name}: line {number}"))?;
        let Some(value) = values.parse(&line).transpose() else { continue };
        match value.and_then(|value| Ok(T::deserialize(value)?)).and_then(&mut answer) {
            Ok(answer) => answer.iter().try_for_each(terminal::json)?,
            Err(error) => {
                tracing::warn!("{name}: line {number}: {error}");
                bad_lines += 1;
                instead()?;
            }
        }
    }
    values.finish().with_context(|| name.clone())?;
    ensure!(bad_lines == 0, "{name}: {bad_lines} of the lines could not be used");
    Ok(())
}

/// Piped UTF-8 is answered line by line, so that a program can wait for each answer.
fn lines(path: &Path, is_piped: bool) -> Result<Box<dyn Iterator<Item = Result<String>>>> {
    let whole = |text: String| Box::new(text.lines().map(|line| Ok(line.to_owned())).collect::<Vec<_>>().into_iter());
    if !is_piped {
        return Ok(whole(read_text(path, MOST_MEGABYTES).map_err(|error| anyhow::anyhow!("{}", error.root_cause()))?));
    }
    let mut input = std::io::stdin().lock();
    if input.fill_buf()?.iter().take(4).any(|&byte| byte == 0) {
        return Ok(whole(decode(&read_limited(input, MOST_MEGABYTES)?)?));
    }
    let next_line = move || {
        let mut line = Vec::new();
        match input.by_ref().take(MOST_MEGABYTES * MEGABYTE + 1).read_until(b'\n', &mut line) {
            Ok(0) => None,
            Ok(_) => Some(read_limited(line.as_slice(), MOST_MEGABYTES).and_then(|line| decode(&line))),
            Err(error) => Some(Err(error.into())),
        }
    };
    Ok(Box::new(std::iter::from_fn(next_line)))
}
