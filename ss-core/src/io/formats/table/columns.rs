//! Which column of a table holds what.

use std::{format, string::String, string::ToString, vec::Vec};

use super::ends::{Choice, Table};
use super::header::{by_name, by_number};
use crate::io::collector::Collector;
use crate::io::error::quoted;
use crate::io::numbers::{counts_from, looks_numeric};
use crate::io::rows::{Row, Rows};
use crate::io::text::same_name;
use crate::io::{ReadError, ReadErrorKind};

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// One for each column: from the header, or else `weight` and the columns' numbers.
    pub(super) names: Vec<String>,
}

impl Columns {
    pub(super) fn new(
        header: Option<&Row<'_>>,
        rows: &Rows<'_>,
        graph: &mut Collector<'_>,
    ) -> Result<Self, ReadError> {
        let sample = rows.sample();
        match header {
            Some(header) => Self::from_header(header, &sample, graph),
            None => Self::without_header(&sample, graph),
        }
    }

    pub(super) fn last_end(&self) -> usize {
        self.ends[0].max(self.ends[1])
    }

    fn without_header(sample: &[Row<'_>], graph: &mut Collector<'_>) -> Result<Self, ReadError> {
        let (wanted, written) = (graph.wanted, sample.first().map_or(0, |first| first.cells.len()));
        let ends = match wanted.ends {
            Some(asked_for) => by_number(asked_for, written).ok_or_else(|| missing(asked_for))?,
            None => [0, 1],
        };
        let usual_weight = ends[0].max(ends[1]) + 1;
        let name = |column: usize| {
            if column == usual_weight { "weight".into() } else { (column + 1).to_string() }
        };
        let names: Vec<String> = (0..written.max(usual_weight + 1)).map(name).collect();
        let weight = match wanted.weight.filter(|name| !same_name(name, "weight")) {
            Some(number) => number.parse::<usize>().ok().and_then(|number| number.checked_sub(1)),
            None => Some(usual_weight),
        };
        if written > 3 && wanted.weight.is_none() {
            let may_have_index = wanted.ends.is_none()
                && (0..2).any(|first| counts_from(first, sample.iter().map(|row| row.cell(0))));
            if may_have_index && !sample[0].has_value(2) {
                return Err(sample[0].place.ambiguous(
                    "the first column seems to number the rows; name the ends with `--ends 2 3`",
                ));
            }
            graph.remark(match wanted.ends {
                Some(_) => format!("the weights are from column {}", usual_weight + 1),
                None if may_have_index => "the columns after the third are ignored; if the first only numbers the rows, use `--ends 2 3`".into(),
                None => "the columns after the third are ignored".into(),
            });
        }
        Ok(Self {
            ends,
            weight: weight.filter(|column| !ends.contains(column) && *column < names.len()),
            names,
        })
    }

    fn from_header(
        header: &Row<'_>,
        sample: &[Row<'_>],
        graph: &mut Collector<'_>,
    ) -> Result<Self, ReadError> {
        let names: Vec<String> = header.texts().map(|cell| cell.trim().into()).collect();
        let (wanted, weight_name) = (graph.wanted, graph.wanted.weight_name());
        let named_weight = names
            .iter()
            .position(|name| name == weight_name)
            .or(names.iter().position(|name| same_name(name, weight_name)));
        let table = Table { header, sample, named_weight };
        let Choice { ends, is_plain } = match wanted.ends {
            Some(asked_for) => {
                let ends = by_name(header, asked_for).or(by_number(asked_for, names.len()));
                Choice { ends: ends.ok_or_else(|| missing(asked_for))?, is_plain: true }
            }
            None => table.choose_ends()?,
        };
        let has_twin = |&column: &usize| {
            (0..names.len()).any(|other| {
                other != column && !ends.contains(&other) && names[other] == names[column]
            })
        };
        if let Some(twice) =
            ends.into_iter().filter(|_| wanted.ends.is_none()).chain(named_weight).find(has_twin)
        {
            return Err(header
                .place
                .ambiguous(format!("two columns are called {}", quoted(&names[twice]))));
        }
        if named_weight.is_some_and(|column| ends.contains(&column)) {
            let cause = format!(
                "the column {} holds an end of each edge, not a weight",
                quoted(weight_name)
            );
            return Err(header.place.ambiguous(cause));
        }
        let weight = match named_weight {
            None if wanted.weight.is_none() => unnamed_weight(&table, ends)?,
            named => named,
        };

        // Two names alone, or names beside a number, would have made an edge too.
        let could_be_an_edge =
            wanted.ends.is_none() && (names.len() == 2 || header.texts().any(looks_numeric));
        if !is_plain || could_be_an_edge {
            let (line, [source, target]) =
                (header.place.line(), ends.map(|column| quoted(&names[column])));
            graph.remark(format!("line {line} was read as the header, and the columns {source} and {target} as the ends of each edge"));
        }
        if let Some(column) = weight.filter(|_| named_weight.is_none()) {
            graph.remark(format!("the weights are from the column {}", quoted(&names[column])));
        }
        Ok(Self { ends, weight, names })
    }
}

/// The third column if the ends are the first two, and else the only one with amounts.
fn unnamed_weight(table: &Table<'_, '_>, ends: [usize; 2]) -> Result<Option<usize>, ReadError> {
    let mut amounts =
        table.free_columns().filter(|&column| !ends.contains(&column) && table.is_numeric(column));
    if ends[0].max(ends[1]) == 1 {
        return Ok(amounts.next().filter(|&column| column == 2));
    }
    let mut amounts = amounts.filter(|&column| !table.is_id(column));
    match (amounts.next(), amounts.next()) {
        (Some(first), Some(second)) => {
            let [first, second] = [first, second].map(|column| quoted(table.header.cell(column)));
            let cause = format!(
                "the weight could be {first} or {second}; name the weight column with `--weight`"
            );
            Err(table.header.place.ambiguous(cause))
        }
        (only, _) => Ok(only),
    }
}

fn missing(ends: [&str; 2]) -> ReadError {
    let [source, target] = ends.map(quoted);
    ReadError::new(
        ReadErrorKind::Syntax,
        None,
        format!("no header has the columns {source} and {target}"),
    )
}
