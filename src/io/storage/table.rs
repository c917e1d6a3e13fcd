//! CSV as spreadsheets and recorders save it: any usual separator, empty rows, and titles above the header.

use anyhow::{Result, ensure};
use csv::{ReaderBuilder, StringRecord, Trim};

/// The header is sought among so many rows.
const TOP_ROWS: usize = 25;
/// The last few of those tell the separator, as a title may hold any.
const TELLING_ROWS: usize = 3;

pub struct Table<'a> {
    pub header: StringRecord,
    pub header_line: usize,
    separator: u8,
    /// The lines below the header that hold anything, with their numbers.
    lines: Vec<(&'a str, usize)>,
}

fn reader(separator: u8, text: &str) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .trim(Trim::All)
        .flexible(true)
        .from_reader(text.as_bytes())
}

impl<'a> Table<'a> {
    /// `header_among` picks the header from the top rows. None if the text is empty.
    pub fn of(text: &'a str, header_among: impl Fn(&[StringRecord]) -> Option<usize>) -> Option<Self> {
        // Spreadsheets may name their separator in a line of its own.
        let is_row = |line: &str| !line.starts_with("sep=") && line.contains(|letter| !",;\t \"".contains(letter));
        let mut lines: Vec<_> = text.lines().zip(1..).filter(|(line, _)| is_row(line)).collect();
        let top = &lines[..lines.len().min(TOP_ROWS)];
        let telling = &top[top.len().saturating_sub(TELLING_ROWS)..];
        let is_used = |separator: &u8| {
            2 * telling.iter().filter(|(line, _)| line.as_bytes().contains(separator)).count() >= telling.len()
        };
        let separator = [b';', b'\t'].into_iter().find(is_used).unwrap_or(b',');
        // One by one, so that a stray quote in a title ends with its line.
        let cells = |(line, _): &(&str, usize)| reader(separator, line).records().flatten().next().unwrap_or_default();
        let rows: Vec<StringRecord> = top.iter().map(cells).collect();
        let at = header_among(&rows).unwrap_or(0);
        let (header, header_line) = (rows.get(at)?.clone(), top[at].1);
        lines.drain(..=at);
        Some(Self { header, header_line, separator, lines })
    }

    /// Also with a decimal comma, or a typeset minus sign.
    pub fn number(cell: &str) -> Option<f64> {
        cell.replace(',', ".").replace('\u{2212}', "-").parse().ok()
    }

    /// An error names the row's line.
    pub fn for_each_row(&self, mut take: impl FnMut(&StringRecord) -> Result<()>) -> Result<()> {
        let text: String = self.lines.iter().flat_map(|(line, _)| [line, "\n"]).collect();
        for row in reader(self.separator, &text).records() {
            let row = row?;
            let index = row.position().map_or(0, |position| position.line() as usize - 1);
            let line = self.lines.get(index).map_or(self.header_line, |&(_, line)| line);
            let is_within = row.iter().skip(self.header.len()).all(str::is_empty);
            ensure!(is_within, "line {line}: it has more cells than the header on line {}", self.header_line);
            take(&row).map_err(|error| anyhow::anyhow!("line {line}: {error}"))?;
        }
        Ok(())
    }
}
