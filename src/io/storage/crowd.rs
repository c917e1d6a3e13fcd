//! Simulated people, from a table of `t,id,x,y`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};

use super::table::Table;
use super::text::{LARGE_MEGABYTES, LARGEST_NUMBER, read_parsed};
use crate::base::Point;
use crate::sim::Crowd;

const COLUMNS: [&str; 4] = ["t", "id", "x", "y"];

pub fn load_crowd(path: &Path) -> Result<Crowd> {
    read_parsed(path, LARGE_MEGABYTES, parse)
}

fn parse(text: &str) -> Result<Crowd> {
    let column = |row: &csv::StringRecord, name: &str| row.iter().position(|found| found.eq_ignore_ascii_case(name));
    let lacking = |row: &csv::StringRecord| COLUMNS.iter().filter(|name| column(row, name).is_none()).count();
    let table = Table::of(text, |rows| (0..rows.len()).min_by_key(|&at| lacking(&rows[at])));
    let table = table.context("it is empty; it should begin with t,id,x,y")?;
    let in_header = |name| {
        column(&table.header, name)
            .with_context(|| format!("line {}: the header has no column `{name}`", table.header_line))
    };
    let columns: Vec<usize> = COLUMNS.into_iter().map(in_header).collect::<Result<_>>()?;
    let mut walks: BTreeMap<String, Vec<(f64, Point)>> = BTreeMap::new();
    table.for_each_row(|row| {
        let cell = |index: usize| {
            let text = row.get(columns[index]).filter(|cell| !cell.is_empty());
            text.with_context(|| format!("`{}` is missing", COLUMNS[index]))
        };
        let number = |index: usize| {
            let text = cell(index)?;
            let number = Table::number(text).filter(|number| number.abs() < LARGEST_NUMBER);
            number.with_context(|| format!("`{}` is {text:?}; it should be a number", COLUMNS[index]))
        };
        walks.entry(cell(1)?.to_owned()).or_default().push((number(0)?, Point::new(number(2)?, number(3)?)));
        Ok(())
    })?;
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
        assert_eq!(
            parse("\"Hall; Monday\nby Ann, 3 May\n\nt,id,x,y\n0,a,1.5,2\n2,a,3.5,2").unwrap().walks,
            clean.walks
        );
        assert_eq!([-0.1, 0.5, 2.1].map(|time| clean.at(time).next()), [None, Some(Point::new(2.0, 2.0)), None]);
    }

    #[test]
    fn mistakes_are_named() {
        for (text, named) in [
            ("t,id,x\n", "`y`"),
            ("t,id,x,y\n0,a,1,2\n1,a,one,2", "line 3: `x`"),
            ("t,id,x,y\n0,a,1", "line 2: `y`"),
            ("Hall\n\nt,id,x,y\n\n0,\"a\nb\",1,2\n\n1,a,one,2", "line 8: `x`"),
            ("Hall\nt,id,x\n0,a,1", "line 2: the header has no column `y`"),
            ("", "empty"),
        ] {
            assert!(parse(text).unwrap_err().to_string().contains(named), "{text}");
        }
    }
}
