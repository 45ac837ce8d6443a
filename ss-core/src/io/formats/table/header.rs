//! Finding the separator, the header and the columns.

use std::{format, string::String, string::ToString, vec::Vec};

use super::numbers::looks_numeric;
use super::rows::{Dialect, Row, Rows};
use crate::io::collector::same_name;
use crate::io::error::quoted;
use crate::io::{Format, ReadError, ReadErrorKind};

/// How many rows are looked at to find the separator, the header or a numeric column.
const SAMPLE: usize = 50;

/// The usual names of each end's column.
const END_NAMES: [&[&str]; 2] = [
    &[
        "source",
        "src",
        "from",
        "origin",
        "sourceid",
        "fromid",
        "fromnode",
        "fromnodeid",
        "sourcenode",
        "start",
        "tail",
        "u",
        "node1",
        "nodea",
    ],
    &[
        "target",
        "dst",
        "to",
        "destination",
        "targetid",
        "toid",
        "tonode",
        "tonodeid",
        "targetnode",
        "end",
        "head",
        "v",
        "node2",
        "nodeb",
        "dest",
    ],
];

fn end_columns(row: &Row<'_>) -> [Option<usize>; 2] {
    let bare = |cell: &str| {
        cell.chars()
            .filter(|c| c.is_alphanumeric())
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    let names: Vec<String> = row.cells.iter().map(|cell| bare(cell)).collect();
    END_NAMES
        .map(|known| known.iter().find_map(|known| names.iter().position(|name| name == known)))
}

/// The row names both ends, and has no weight of its own.
fn names_columns(row: &Row<'_>) -> bool {
    !looks_numeric(row.cell(2)) && end_columns(row).iter().all(Option::is_some)
}

/// The dialect under which the first rows look most like edges.
pub(super) fn sniff(text: &str, format: Option<Format>) -> Dialect {
    let separators: &[Option<char>] = match format {
        Some(Format::EdgeList) => &[None],
        _ => &[Some('\t'), Some(';'), Some(','), Some('|'), None],
    };
    let score = |dialect: &Dialect| -> usize {
        let is_words = dialect.separator.is_none();
        let row_score = |row: Row<'_>| match row.cells.len() {
            _ if names_columns(&row)
                && row.cells.iter().all(|cell| !is_words || !cell.contains([',', ';', '|'])) =>
            {
                4 * SAMPLE
            }
            1 => 0,
            _ if row.cell(0).is_empty() || row.cell(1).is_empty() => 0,
            // A file named as a table is split into words only if nothing else will do.
            _ if is_words && format.is_some() => 1,
            2 => 3,
            _ if looks_numeric(row.cell(2)) || is_words && row.cell(2).starts_with('{') => 4,
            _ if !is_words && row.cells.iter().any(|cell| looks_numeric(cell)) => 4,
            _ => 2,
        };
        Rows::new(text, *dialect).take(SAMPLE).flatten().map(row_score).sum()
    };
    let dialect = |&separator: &Option<char>| Dialect {
        separator,
        has_hash_names: separator.is_some_and(|c| c != '\t' || format.is_some()),
    };
    // Reversed, so that of equals the first wins.
    separators.iter().map(dialect).rev().max_by_key(score).unwrap_or(Dialect::WORDS)
}

/// Whether either of two names is the end of an edge in `rows`.
pub(super) fn recurs(names: [&str; 2], rows: &Rows<'_>) -> bool {
    rows.clone().flatten().any(|row| names.contains(&row.cell(0)) || names.contains(&row.cell(1)))
}

/// The header, and the rows after it. Whatever stands above it is a title.
pub(super) fn find_header<'t>(rows: &Rows<'t>) -> Option<(Row<'t>, Rows<'t>)> {
    let mut after = rows.clone();
    let mut above: Vec<Row<'_>> = Vec::new();
    for _ in 0..SAMPLE {
        let row = after.next()?.ok()?;
        // In a list without weights, `u v` and `source target` are also fine edges.
        let is_an_edge = || {
            row.cells.len() == 2
                && (above.iter().any(|title| title.cells.len() == 2)
                    || recurs([row.cell(0), row.cell(1)], &after))
        };
        if names_columns(&row) && !is_an_edge() {
            return Some((row, after));
        }
        above.push(row);
    }
    None
}

/// A header with names of its own: words above a column of numbers, below any one-cell titles.
pub(super) fn find_unusual_header<'t>(rows: &Rows<'t>) -> Option<(Row<'t>, Rows<'t>)> {
    let mut after = rows.clone();
    let row = after.by_ref().take(SAMPLE).flatten().find(|row| row.cells.len() > 1)?;
    let is_words = row.cells.iter().all(|cell| {
        !looks_numeric(cell) && !cell.starts_with(['{', '#']) && !same_name(cell, "n/a")
    });
    let names_a_weight = row.cells.iter().any(|cell| same_name(cell, "weight"));
    let heads_numbers = || {
        let next = after.clone().flatten().next();
        next.is_some_and(|next| {
            next.cells.len() == row.cells.len()
                && row.cells.len() > 2
                && next.cells.iter().any(|cell| looks_numeric(cell))
        })
    };
    (is_words && (names_a_weight || heads_numbers()) && !recurs([row.cell(0), row.cell(1)], &after))
        .then_some((row, after))
}

/// Which column holds what.
pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// From the header, if there is one.
    pub(super) names: Option<Vec<String>>,
}

impl Columns {
    pub(super) fn without_header(asked_for: Option<&str>) -> Self {
        let weight = match asked_for {
            Some(name) if !same_name(name, "weight") => {
                name.parse::<usize>().ok().filter(|&number| number > 2).map(|number| number - 1)
            }
            _ => Some(2),
        };
        Self { ends: [0, 1], weight, names: None }
    }

    pub(super) fn from_header(
        header: &Row<'_>,
        rows: &Rows<'_>,
        asked_for: Option<&str>,
    ) -> Result<Self, ReadError> {
        let names: Vec<String> = header.cells.iter().map(|cell| cell.trim().to_string()).collect();
        let wanted = asked_for.unwrap_or("weight");
        let mut named = (0..names.len()).filter(|&column| same_name(&names[column], wanted));
        let named_weight = names.iter().position(|name| name == wanted).or(named.next());
        let ambiguous = |cause: String| header.place.error(ReadErrorKind::Ambiguous, cause);
        if named_weight.is_some_and(|column| names[column + 1..].contains(&names[column])) {
            return Err(ambiguous(format!("two columns are called {}", quoted(wanted))));
        }

        let sample: Vec<Row<'_>> = rows.clone().take(SAMPLE).flatten().collect();
        let is_numeric = |&column: &usize| sample.iter().any(|row| looks_numeric(row.cell(column)));
        let free = (0..names.len())
            .filter(|&column| Some(column) != named_weight && !names[column].is_empty());
        let ends = match (end_columns(header), free.clone().next().zip(free.clone().nth(1))) {
            ([Some(source), Some(target)], _) => [source, target],
            // Numbers and then two names: is that an end, or a weight that comes first?
            (_, Some((a, b))) if named_weight.is_some() || free.clone().nth(2).is_none_or(|third| is_numeric(&third) || !is_numeric(&a)) => [a, b],
            _ => return Err(ambiguous("cannot tell which two columns hold the ends of an edge; call them source and target".into())),
        };
        if named_weight.is_some_and(|column| ends.contains(&column)) {
            return Err(ambiguous(format!(
                "the column {} holds an end of each edge, not a weight",
                quoted(wanted)
            )));
        }

        let is_index = |column: usize| {
            ["id", "index", "key"].iter().any(|word| same_name(&names[column], word))
        };
        let others: Vec<usize> = free
            .filter(|column| !ends.contains(column) && !is_index(*column) && is_numeric(column))
            .collect();
        let weight = match others[..] {
            _ if named_weight.is_some() || asked_for.is_some() => named_weight,
            _ if ends[0].max(ends[1]) == 1 => others.contains(&2).then_some(2),
            [] => None,
            [only] => Some(only),
            [first, second, ..] => {
                let (first, second) = (quoted(&names[first]), quoted(&names[second]));
                return Err(ambiguous(format!(
                    "the weight could be {first} or {second}; name the weight column"
                )));
            }
        };
        Ok(Self { ends, weight, names: Some(names) })
    }

    pub(super) fn name(&self, column: usize) -> String {
        match self.names.as_ref().and_then(|names| names.get(column)) {
            Some(name) => name.clone(),
            None if column == 2 => "weight".into(),
            None => (column + 1).to_string(),
        }
    }
}
