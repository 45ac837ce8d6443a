//! Which columns of a table hold the ends and the weight.
//!
//! The user's settings come first. Without a header, the ends are the first two columns and the weight
//! follows them. With one, `ends` chooses the ends, and the weight is the column of that name, or else
//! the one that `unnamed_weight` finds. Every choice that the names leave open gets a note.

use super::ends::{Choice, Sheet, is_amount};
use super::header::{by_name, by_number};
use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::quoted;
use crate::numbers::{counts_from, looks_numeric};
use crate::rows::{Row, Rows};
use crate::text::same_name;

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// One for each column: from the header, or else `weight` and the columns' numbers.
    pub(super) names: Vec<String>,
}

impl Columns {
    pub(super) fn last_end(&self) -> usize {
        self.ends[0].max(self.ends[1])
    }

    pub(super) fn without_header(rows: &Rows, graph: &mut GraphBuilder) -> Result<Self, ReadError> {
        let (settings, sample) = (graph.settings, rows.sample());
        let written = sample.first().map_or(0, |first| first.cells.len());
        let ends = match settings.ends {
            Some(asked_for) => by_number(asked_for, written).ok_or_else(|| missing(asked_for))?,
            None => [0, 1],
        };
        let usual_weight = ends[0].max(ends[1]) + 1;
        let name = |column: usize| {
            if column == usual_weight { "weight".into() } else { (column + 1).to_string() }
        };
        let names: Vec<String> = (0..written.max(usual_weight + 1)).map(name).collect();
        let weight = match settings.weight.filter(|name| !same_name(name, "weight")) {
            Some(number) => number.parse::<usize>().ok().and_then(|number| number.checked_sub(1)),
            None => Some(usual_weight),
        };
        if written > 3 && settings.weight.is_none() {
            let may_have_index = settings.ends.is_none()
                && (0..2).any(|first| counts_from(first, sample.iter().map(|row| row.cell(0))));
            let after_index = settings.spelling.of("ends", &["2", "3"]);
            if may_have_index && !sample[0].has_value(2) {
                return Err(sample[0].place.ambiguous(format!(
                    "the first column seems to number the rows; name the ends with {after_index}"
                )));
            }
            let ignored = "the columns after the third are ignored";
            graph.remark(match settings.ends {
                Some(_) => format!("the weights are from column {}", usual_weight + 1),
                None if may_have_index => {
                    format!("{ignored}; if the first only numbers the rows, use {after_index}")
                }
                None => ignored.into(),
            });
        }
        Ok(Self {
            ends,
            weight: weight.filter(|column| !ends.contains(column) && *column < names.len()),
            names,
        })
    }

    pub(super) fn from_header(
        header: &Row<'_>,
        rows: &Rows<'_>,
        graph: &mut GraphBuilder<'_>,
    ) -> Result<Self, ReadError> {
        let names: Vec<String> = header.texts().map(|cell| cell.trim().into()).collect();
        let (settings, weight_name) = (graph.settings, graph.settings.weight_name());
        let named_weight = names
            .iter()
            .position(|name| name == weight_name)
            .or(names.iter().position(|name| same_name(name, weight_name)));
        let sample = &rows.sample();
        let table = Sheet { header, sample, named_weight, spelling: settings.spelling };
        let Choice { ends, is_certain } = match settings.ends {
            Some(asked_for) => {
                let ends = by_name(header, asked_for).or(by_number(asked_for, names.len()));
                Choice { ends: ends.ok_or_else(|| missing(asked_for))?, is_certain: true }
            }
            None if named_weight.is_some() => table.choose_ends()?,
            None => table.refuse_records(rows).and_then(|()| table.choose_ends())?,
        };
        let has_namesake = |&column: &usize| {
            (0..names.len()).any(|other| {
                other != column && !ends.contains(&other) && names[other] == names[column]
            })
        };
        let mut chosen_by_name =
            ends.into_iter().filter(|_| settings.ends.is_none()).chain(named_weight);
        if let Some(twice) = chosen_by_name.find(has_namesake) {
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
            None if settings.weight.is_none() => unnamed_weight(&table, ends)?,
            named => named,
        };

        // Two names alone, or names beside a number, would have made an edge too.
        let could_be_an_edge =
            settings.ends.is_none() && (names.len() == 2 || header.texts().any(looks_numeric));
        if !is_certain || could_be_an_edge {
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

/// The weight of a table that has no column of that name. If the ends are the first two columns, it
/// is the third, provided that holds numbers and is no flag before an amount. Otherwise it is the only
/// column that does.
fn unnamed_weight(table: &Sheet<'_, '_>, ends: [usize; 2]) -> Result<Option<usize>, ReadError> {
    let numeric = table.free_columns().filter(|&at| !ends.contains(&at) && table.is_numeric(at));
    let mut amounts = Vec::from_iter(numeric);
    let is_named = |&column: &usize| is_amount(table.header.cell(column));
    let is_flag = table.sample.iter().all(|row| ["0", "1", "-1"].contains(&row.cell(2)));
    let has_flag_first =
        is_flag && amounts.first() == Some(&2) && !is_named(&2) && amounts.iter().any(is_named);
    if ends[0].max(ends[1]) == 1 && !has_flag_first {
        return Ok(amounts.first().copied().filter(|&column| column == 2));
    }
    amounts.retain(|&column| !table.is_id(column));
    if amounts.len() < 2 {
        return Ok(amounts.pop());
    }
    amounts.sort_by_key(|column| !is_named(column));
    let names = amounts.iter().take(40).map(|&column| quoted(table.header.cell(column)));
    let (names, setting) = (Vec::from_iter(names).join(" or "), table.spelling.of("weight", &[]));
    let cause = format!("the weight could be {names}; name the weight column with {setting}");
    Err(table.header.place.ambiguous(cause))
}

fn missing(ends: [&str; 2]) -> ReadError {
    let [source, target] = ends.map(quoted);
    ReadError::syntax(format!("no header has the columns {source} and {target}"))
}
