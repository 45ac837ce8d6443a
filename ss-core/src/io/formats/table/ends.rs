//! Choosing the two columns that hold the ends of each edge. Where two choices are plausible, none
//! is made.

use std::collections::HashSet;
use std::{format, vec::Vec};

use super::pairs::{self, Pair, bare};
use crate::io::ReadError;
use crate::io::error::quoted;
use crate::io::numbers::{is_digits, looks_numeric};
use crate::io::rows::Row;

/// Columns that number or date the rows. Not `time`, which is often a travel time.
const INDEX_NAMES: &str = "id index key edgeid edge row unnamed0 date timestamp";

/// Columns that are no end, whatever numbers they hold.
const AMOUNT_NAMES: &str =
    "length len distance dist km miles cost time value count score capacity w";

/// A header, and the first rows below it.
pub(super) struct Table<'a, 't> {
    pub(super) header: &'a Row<'t>,
    pub(super) sample: &'a [Row<'t>],
    pub(super) named_weight: Option<usize>,
}

/// The columns of the ends, and whether their names leave no doubt.
pub(super) struct Choice {
    pub(super) ends: [usize; 2],
    pub(super) is_plain: bool,
}

impl Table<'_, '_> {
    /// The columns that are neither the weight nor an index.
    pub(super) fn free_columns(&self) -> impl Iterator<Item = usize> {
        let is_index =
            |name: &str| name.is_empty() || INDEX_NAMES.split(' ').any(|known| known == bare(name));
        (0..self.header.cells.len()).filter(move |&column| {
            Some(column) != self.named_weight && !is_index(self.header.cell(column))
        })
    }

    /// Whether the column was meant to hold amounts, perhaps with a unit.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        self.sample.iter().map(|row| row.cell(column)).any(|cell| {
            looks_numeric(cell)
                || cell
                    .trim_start_matches(['$', '€', '£'])
                    .starts_with(|c: char| c.is_ascii_digit())
        })
    }

    /// Whether the column is named like `link_id`.
    pub(super) fn is_id(&self, column: usize) -> bool {
        let name = self.header.cell(column);
        ["_id", " id", ".id", "Id", "ID"].iter().any(|ending| name.ends_with(ending))
    }

    fn values(&self, column: usize) -> HashSet<&str> {
        self.sample.iter().map(|row| row.cell(column)).collect()
    }

    /// Whether two columns have a value in common, as the two ends mostly do.
    fn meet(&self, [a, b]: [usize; 2]) -> bool {
        !self.values(a).is_disjoint(&self.values(b))
    }

    pub(super) fn choose_ends(&self) -> Result<Choice, ReadError> {
        let free: Vec<usize> = self.free_columns().take(4).collect();
        let all = pairs::find(self.header);
        let leading: Option<[usize; 2]> = free.first_chunk().copied();
        let in_front_of = |pair: &Pair| {
            leading.filter(|leading| pair.columns.iter().all(|&column| leading[1] < column))
        };
        let are_numbers = |columns: [usize; 2]| columns.map(|column| self.is_numeric(column));
        let follows_words = |pair: &Pair| {
            are_numbers(pair.columns) == [true; 2]
                && in_front_of(pair).is_some_and(|leading| are_numbers(leading) == [false; 2])
        };
        // After two columns of nodes, `score1,score2` are just attributes.
        let are_attributes = |pair: &Pair| {
            let follows_ends = in_front_of(pair).is_some_and(|leading| self.meet(leading))
                && !self.meet(pair.columns);
            let follows_pair =
                are_numbers(pair.columns) == [true; 2] && all[0].columns != pair.columns;
            pair.is_counted()
                && !pair.is_plain()
                && (follows_words(pair) || follows_ends || follows_pair)
        };
        let pairs = Vec::from_iter(all.iter().filter(|pair| !are_attributes(pair)));
        let rank = |pair: &&Pair| (!pair.is_plain(), pair.plainness.filter(|_| pair.is_plain()));
        let Some(best) = pairs.iter().copied().min_by_key(rank) else {
            return self.first_free(&free);
        };

        let named_rival = pairs.iter().find(|other| {
            other.family != best.family
                && (other.is_plain() == best.is_plain() || other.columns < best.columns)
        });
        let unnamed_rival = in_front_of(best).filter(|&leading| {
            let is_suspect = if best.is_plain() {
                follows_words(best)
            } else {
                !self.meet(best.columns) || follows_words(best)
            };
            let is_named = pairs.iter().any(|pair| pair.columns == leading);
            is_suspect && !is_named && (self.meet(leading) || best.is_counted() && !best.is_plain())
        });
        match named_rival.map(|rival| rival.columns).or(unnamed_rival) {
            Some(rival) => Err(self.two_readings(best.columns, rival)),
            None => Ok(Choice { ends: best.columns, is_plain: all.len() == 1 && best.is_plain() }),
        }
    }

    /// Without a pair of names, the ends are the first two columns, unless the first may be an id
    /// or a weight.
    fn first_free(&self, free: &[usize]) -> Result<Choice, ReadError> {
        let unknown = || {
            self.header.place.ambiguous(
                "cannot tell which two columns hold the ends of an edge; name them with `--ends`",
            )
        };
        let [a, b, rest @ ..] = free else { return Err(unknown()) };
        if let Some(&c) = rest
            .first()
            .filter(|&&c| self.named_weight.is_none_or(|weight| !(*b..c).contains(&weight)))
        {
            if self.named_weight.is_none() && self.is_numeric(*a) && !self.is_numeric(c) {
                return Err(unknown());
            }
            let is_amount = AMOUNT_NAMES.split(' ').any(|name| name == bare(self.header.cell(c)));
            let is_whole = |column| self.values(column).into_iter().all(is_digits);
            let has_other_weight = self.named_weight.is_some()
                || rest.get(1).is_some_and(|&fourth| self.is_numeric(fourth));
            let may_be_an_end = match self.is_numeric(c) {
                true => {
                    is_whole(*b)
                        && is_whole(c)
                        && (has_other_weight || self.is_id(*a) && !self.is_id(*b))
                }
                false => true,
            };
            if may_be_an_end
                && !is_amount
                && self.values(*a).len() == self.sample.len()
                && self.meet([*b, c])
            {
                return Err(self.two_readings([*a, *b], [*b, c]));
            }
        }
        Ok(Choice { ends: [*a, *b], is_plain: false })
    }

    fn two_readings(&self, one: [usize; 2], other: [usize; 2]) -> ReadError {
        let [[a, b], [c, d]] = [one.min(other), one.max(other)]
            .map(|ends| ends.map(|column| quoted(self.header.cell(column))));
        self.header.place.ambiguous(format!(
            "the ends of an edge could be {a} and {b}, or {c} and {d}; name them with `--ends`"
        ))
    }
}
