//! Which column of a table holds what.

use std::{format, string::String, string::ToString, vec::Vec};

use super::header::SAMPLE;
use super::numbers::looks_numeric;
use super::rows::{Row, Rows};
use crate::io::collector::{Wanted, same_name};
use crate::io::error::quoted;
use crate::io::{ReadError, ReadErrorKind};

/// The usual names of each end's column, without spaces or underscores.
const END_NAMES: [&str; 2] = [
    "source src from origin sender sourceid fromid fromnode fromnodeid sourcenode startnode start tail u node1 nodea",
    "target dst dest to destination receiver targetid toid tonode tonodeid targetnode endnode end head v node2 nodeb",
];

/// Words that begin the name of each end's column, as in `Origin City`.
const END_PREFIXES: [&str; 2] = ["source from origin", "target to destination dest"];

/// Columns that number or date the rows. Not `time`, which is often a travel time.
const INDEX_NAMES: &str = "id index key edgeid edge row unnamed0 date timestamp";

fn bare(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Where the first of the `known` words stands among `names`.
fn find(known: &str, names: &[String]) -> Option<usize> {
    known.split(' ').find_map(|known| names.iter().position(|name| name == known))
}

/// The columns of the two ends, if the row gives them the names asked for, or else usual ones.
pub(super) fn end_columns(row: &Row<'_>, asked_for: Option<[&str; 2]>) -> Option<[usize; 2]> {
    let [source, target] = match asked_for {
        Some(names) => {
            names.map(|name| row.cells.iter().position(|cell| same_name(cell.trim(), name)))
        }
        None => {
            let names: Vec<String> = row.cells.iter().map(|cell| bare(cell)).collect();
            END_NAMES.map(|known| find(known, &names))
        }
    };
    Some([source?, target?])
}

fn is_index(name: &str) -> bool {
    name.is_empty() || find(INDEX_NAMES, &[bare(name)]).is_some()
}

/// Whether the cell was meant as an amount, perhaps with a unit.
fn is_amount(cell: &str) -> bool {
    looks_numeric(cell)
        || cell.trim_start_matches(['$', '€', '£']).starts_with(|c: char| c.is_ascii_digit())
}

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
        wanted: Wanted<'_>,
    ) -> Result<Self, ReadError> {
        let names: Vec<String> = header.cells.iter().map(|cell| cell.trim().to_string()).collect();
        let ambiguous = |cause: String| header.place.error(ReadErrorKind::Ambiguous, cause);
        let weight_name = wanted.weight_name();
        let named_weight = names
            .iter()
            .position(|name| name == weight_name)
            .or(names.iter().position(|name| same_name(name, weight_name)));
        if named_weight.is_some_and(|column| names[column + 1..].contains(&names[column])) {
            return Err(ambiguous(format!("two columns are called {}", quoted(weight_name))));
        }

        let sample: Vec<Row<'_>> = rows.clone().take(SAMPLE).flatten().collect();
        let is_numeric = |&column: &usize| sample.iter().any(|row| is_amount(row.cell(column)));
        let free: Vec<usize> = (0..names.len())
            .filter(|&column| Some(column) != named_weight && !is_index(&names[column]))
            .collect();
        let first_words: Vec<String> = names
            .iter()
            .map(|name| bare(name.split([' ', '_', '.']).next().unwrap_or(name)))
            .collect();
        let [source, target] = END_PREFIXES.map(|known| find(known, &first_words));
        let ends = match (end_columns(header, wanted.ends).or(source.zip(target).map(Into::into)), &free[..]) {
            (Some(ends), _) => ends,
            // Numbers and then two names may be a weight that comes first.
            (None, [a, b, rest @ ..]) if named_weight.is_some() || rest.first().is_none_or(|third| is_numeric(third) || !is_numeric(a)) => [*a, *b],
            _ => return Err(ambiguous("cannot tell which two columns hold the ends of an edge; name them, or call them source and target".into())),
        };
        if named_weight.is_some_and(|column| ends.contains(&column)) {
            return Err(ambiguous(format!(
                "the column {} holds an end of each edge, not a weight",
                quoted(weight_name)
            )));
        }

        let others: Vec<usize> = free
            .into_iter()
            .filter(|column| !ends.contains(column) && is_numeric(column))
            .collect();
        let weight = match others[..] {
            _ if named_weight.is_some() || wanted.weight.is_some() => named_weight,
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
