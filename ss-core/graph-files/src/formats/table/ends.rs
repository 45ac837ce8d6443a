//! Choosing the two columns that hold the ends of each edge, in a table with a header.
//!
//! 1. Take the header's `pairs`, without those that only number two attributes (`score1,score2`).
//! 2. The best pair is the one whose names leave the least doubt, and of equals the leftmost. With no
//!    pair, the ends are the first two columns that are neither an index nor the weight.
//! 3. If another two columns are as plausible, refuse the file and name both readings.
//!
//! Besides the names, the evidence is in the first 50 rows: the two ends mostly share a value.

use std::collections::HashSet;

use super::pairs::{self, Pair, normalized};
use crate::ReadError;
use crate::error::quoted;
use crate::numbers::{is_digits, is_fraction, is_value, looks_numeric};
use crate::rows::{Row, Rows, distinct};
use crate::settings::Spelling;

/// Whether a column of this name numbers or dates the rows. Not `time`, which is often a travel time.
fn is_index(name: &str) -> bool {
    let known = "id index key edgeid edge row unnamed0 date timestamp";
    name.is_empty() || known.split(' ').any(|known| known == normalized(name))
}

/// Whether a column of this name is no end, whatever numbers it holds.
pub(crate) fn is_amount(name: &str) -> bool {
    let known = "length len distance dist km miles cost time value count score capacity size w";
    known.split(' ').any(|known| known == normalized(name))
}

/// A header, and the first rows below it.
pub(super) struct Sheet<'a, 't> {
    pub(super) header: &'a Row<'t>,
    pub(super) sample: &'a [Row<'t>],
    /// The column whose name is that of the weight.
    pub(super) named_weight: Option<usize>,
    pub(super) spelling: Spelling,
}

/// The columns of the ends, and whether their names leave no doubt.
pub(super) struct Choice {
    pub(super) ends: [usize; 2],
    pub(super) is_certain: bool,
}

impl Sheet<'_, '_> {
    /// The columns that are neither the weight nor an index.
    pub(super) fn free_columns(&self) -> impl Iterator<Item = usize> {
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

    /// Whether two columns have a value in common, as the two ends mostly do.
    fn share_a_value(&self, [a, b]: [usize; 2]) -> bool {
        !distinct(self.sample, a).is_disjoint(&distinct(self.sample, b))
    }

    pub(super) fn choose_ends(&self) -> Result<Choice, ReadError> {
        let free: Vec<usize> = self.free_columns().take(4).collect();
        let all = pairs::find(self.header);
        let pairs =
            Vec::from_iter(all.iter().filter(|pair| !self.are_attributes(pair, &all, &free)));
        let certain = pairs.iter().filter(|pair| pair.is_certain());
        let Some(&best) = certain.min_by_key(|pair| pair.node_word_rank).or(pairs.first()) else {
            return self.first_free(&free);
        };

        let named_rival = pairs.iter().find(|other| {
            other.first_word != best.first_word
                && (other.is_certain() == best.is_certain() || other.columns < best.columns)
        });
        let leading_rival = leading(&free, best).filter(|&leading| {
            let is_a_pair = pairs.iter().any(|pair| pair.columns == leading);
            !is_a_pair && self.is_rival(leading, best)
        });
        match named_rival.map(|rival| rival.columns).or(leading_rival) {
            Some(rival) => Err(self.two_readings(best.columns, rival)),
            None => {
                Ok(Choice { ends: best.columns, is_certain: all.len() == 1 && best.is_certain() })
            }
        }
    }

    fn are_numbers(&self, columns: [usize; 2]) -> bool {
        columns.iter().all(|&column| self.is_numeric(column))
    }

    /// Whether the pair holds numbers, and the `leading` columns before it hold words.
    fn are_numbers_after_words(&self, pair: &Pair, leading: [usize; 2]) -> bool {
        self.are_numbers(pair.columns) && !leading.iter().any(|&column| self.is_numeric(column))
    }

    /// Whether a pair such as `score1,score2` follows two columns of nodes, and so is no pair of ends.
    fn are_attributes(&self, pair: &Pair, all: &[Pair], free: &[usize]) -> bool {
        if !pair.has_counters() || pair.is_certain() {
            return false;
        }
        let follows_another_pair = self.are_numbers(pair.columns) && all[0].columns != pair.columns;
        follows_another_pair
            || leading(free, pair).is_some_and(|leading| {
                self.are_numbers_after_words(pair, leading)
                    || self.share_a_value(leading) && !self.share_a_value(pair.columns)
            })
    }

    /// Whether the `leading` columns, which are not named as ends, may be the ends in place of `best`.
    fn is_rival(&self, leading: [usize; 2], best: &Pair) -> bool {
        let is_best_doubtful = self.are_numbers_after_words(best, leading)
            || !best.is_certain() && !self.share_a_value(best.columns);
        let has_weak_names = best.has_counters() && !best.is_certain();
        is_best_doubtful && (self.share_a_value(leading) || has_weak_names)
    }

    /// Without a pair of names, the ends are the first two free columns, unless the first may be an
    /// id or a weight.
    fn first_free(&self, free: &[usize]) -> Result<Choice, ReadError> {
        let unknown = || self.unclear("cannot tell which two columns hold the ends of an edge");
        let &[a, b, ref rest @ ..] = free else { return Err(unknown()) };
        // A column beyond the weight is no end.
        let is_before_weight =
            |&c: &usize| self.named_weight.is_none_or(|weight| !(b..c).contains(&weight));
        if let Some(c) = rest.first().copied().filter(is_before_weight) {
            let may_be_weight_first =
                self.named_weight.is_none() && self.is_numeric(a) && !self.is_numeric(c);
            if may_be_weight_first {
                return Err(unknown());
            }
            if self.may_be_id_and_ends([a, b, c], rest.get(1).copied()) {
                return Err(self.two_readings([a, b], [b, c]));
            }
        }
        Ok(Choice { ends: [a, b], is_certain: false })
    }

    /// Whether `a` may be the edge's id, with `b` and `c` as its ends.
    fn may_be_id_and_ends(&self, [a, b, c]: [usize; 3], fourth: Option<usize>) -> bool {
        let is_whole = |column| distinct(self.sample, column).into_iter().all(is_digits);
        let has_other_weight =
            self.named_weight.is_some() || fourth.is_some_and(|fourth| self.is_numeric(fourth));
        let is_named_as_id = self.is_id(a) && !self.is_id(b);
        // A third column of numbers is the weight, unless something speaks against that.
        let may_be_an_end = !self.is_numeric(c)
            || is_whole(b) && is_whole(c) && (has_other_weight || is_named_as_id);
        let is_unique = distinct(self.sample, a).len() == self.sample.len();
        may_be_an_end && !is_amount(self.header.cell(c)) && is_unique && self.share_a_value([b, c])
    }

    /// Refuses a table with a key and then like numbers in each row: allele profiles, measurements, or a
    /// matrix that is not square.
    pub(super) fn refuse_records(&self, rows: &Rows) -> Result<(), ReadError> {
        let pairs = pairs::find(self.header);
        let names_ends = pairs.iter().any(|pair| pair.is_certain() || !pair.has_counters());
        let mut keys = HashSet::new();
        if names_ends || !rows.ahead().all(|mut row| keys.insert(row.cells.swap_remove(0))) {
            return Ok(());
        }
        // Edges meet: they all end at one hub, or one ends where another begins.
        let is_star = distinct(self.sample, 1).len() == 1;
        let do_meet = is_star || rows.ahead().any(|row| keys.contains(row.cell(1)));
        let are_apart = !do_meet && !self.is_id(1) && keys.len() > 2;
        let needed = self.columns_of_a_record(pairs.first(), are_apart);
        // In `1,2,0.5` the fraction is a weight behind two ends, and so is unlike the second column.
        let has_fractions = |at| distinct(self.sample, at).into_iter().any(is_fraction);
        let is_alike = |at| self.has_only_values(at) && (has_fractions(1) || !has_fractions(at));
        if needed >= self.header.cells.len() || !(1..=needed).all(is_alike) {
            return Ok(());
        }
        Err(self.header.place.ambiguous(format!(
            "no heading names an end of an edge, and each row has numbers for one item, as in a table of profiles or a matrix whose rows and columns differ; if the rows are edges, name their ends with {}",
            self.spelling.of("ends", &[])
        )))
    }

    /// How many columns of like numbers make a row a record: the fewer, the less speaks for edges.
    fn columns_of_a_record(&self, pair: Option<&Pair>, are_apart: bool) -> usize {
        const MORE_THAN_EDGES_HAVE: usize = 6;
        let (header, labels) = (self.header, distinct(self.sample, 0));
        let heads_matrix =
            header.cell(0).is_empty() || header.texts().any(|it| labels.contains(it));
        let stem = |at| header.cell(at).trim_end_matches(char::is_numeric);
        match pair.map(|pair| pair.columns) {
            _ if heads_matrix && !self.has_only_values(0) => 2, // `,p,q` above `x,1,0`
            _ if is_index(header.cell(0)) => MORE_THAN_EDGES_HAVE, // `id` may number edges.
            None if are_apart => 1,                             // `sku,price`
            None if !header.texts().any(is_amount) => 4,        // `ST,adk,fumC,gyrB,icd`
            Some([1, 2]) if stem(1) == stem(3) => 3,            // `ST,locus1,locus2,locus3`
            _ => MORE_THAN_EDGES_HAVE,
        }
    }

    fn has_only_values(&self, column: usize) -> bool {
        self.sample.iter().all(|row| is_value(row.cell(column)))
    }

    fn two_readings(&self, one: [usize; 2], other: [usize; 2]) -> ReadError {
        let [[a, b], [c, d]] = [one.min(other), one.max(other)]
            .map(|ends| ends.map(|column| quoted(self.header.cell(column))));
        self.unclear(&format!("the ends of an edge could be {a} and {b}, or {c} and {d}"))
    }

    fn unclear(&self, cause: &str) -> ReadError {
        let setting = self.spelling.of("ends", &[]);
        self.header.place.ambiguous(format!("{cause}; name them with {setting}"))
    }
}

/// The first two free columns, if both stand before `pair`.
fn leading(free: &[usize], pair: &Pair) -> Option<[usize; 2]> {
    let leading: [usize; 2] = *free.first_chunk()?;
    pair.columns.iter().all(|&column| leading[1] < column).then_some(leading)
}
