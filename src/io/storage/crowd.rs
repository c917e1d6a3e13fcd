//! Simulated people, from a table of `t,id,x,y`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::text::{LARGE_MEGABYTES, LARGEST_NUMBER, read_parsed};
use crate::base::Point;
use crate::sim::Crowd;

const COLUMNS: [&str; 4] = ["t", "id", "x", "y"];

pub fn load_crowd(path: &Path) -> Result<Crowd> {
    read_parsed(path, LARGE_MEGABYTES, parse)
}

fn parse(text: &str) -> Result<Crowd> {
    // Spreadsheets may name their separator in a line of its own.
    let is_row = |line: &str| !line.starts_with("sep=") && line.contains(char::is_alphanumeric);
    let text: String = text.lines().flat_map(|line| [if is_row(line) { line } else { "" }, "\n"]).collect();
    let header = text.lines().find(|line| !line.is_empty()).context("it is empty; it should begin with t,id,x,y")?;
    let separator = [b';', b'\t'].into_iter().find(|separator| header.as_bytes().contains(separator)).unwrap_or(b',');
    let mut table =
        csv::ReaderBuilder::new().delimiter(separator).trim(csv::Trim::All).flexible(true).from_reader(text.as_bytes());
    let header = table.headers()?.clone();
    let column = |name: &str| {
        let found = header.iter().position(|found| found.eq_ignore_ascii_case(name));
        found.with_context(|| format!("the first line has no column `{name}`"))
    };
    let columns: Vec<usize> = COLUMNS.into_iter().map(column).collect::<Result<_>>()?;
    let mut walks: BTreeMap<String, Vec<(f64, Point)>> = BTreeMap::new();
    for row in table.records() {
        let row = row?;
        let line = row.position().map_or(0, csv::Position::line);
        let cell = |index: usize| {
            let text = row.get(columns[index]).filter(|cell| !cell.is_empty());
            text.with_context(|| format!("line {line}: `{}` is missing", COLUMNS[index]))
        };
        let number = |index: usize| {
            let text = cell(index)?;
            let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.abs() < LARGEST_NUMBER);
            number.with_context(|| format!("line {line}: `{}` is {text:?}; it should be a number", COLUMNS[index]))
        };
        ensure!(row.iter().skip(header.len()).all(str::is_empty), "line {line}: it has more cells than the first line");
        walks.entry(cell(1)?.to_owned()).or_default().push((number(0)?, Point::new(number(2)?, number(3)?)));
    }
    walks.values_mut().for_each(|walk| walk.sort_by(|a, b| a.0.total_cmp(&b.0)));
    Ok(Crowd::new(walks.into_values().collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreadsheets_table_reads_like_a_clean_one() {
        let clean = parse("t,id,x,y\n0,a,1.5,2\n2,a,3.5,2\n").unwrap();
        assert_eq!(parse("sep=;\n\nID;T;X;Y\n\"a\";2;3,5;2\n;;;\na; 0 ;1,5;2;\n").unwrap().walks, clean.walks);
        assert_eq!([-0.1, 0.5, 2.1].map(|time| clean.at(time).next()), [None, Some(Point::new(2.0, 2.0)), None]);
    }

    #[test]
    fn mistakes_are_named() {
        for (text, named) in [
            ("t,id,x\n", "`y`"),
            ("t,id,x,y\n0,a,1,2\n1,a,one,2", "line 3: `x`"),
            ("t,id,x,y\n0,a,1", "line 2: `y`"),
            ("", "empty"),
        ] {
            assert!(parse(text).unwrap_err().to_string().contains(named), "{text}");
        }
    }
}
