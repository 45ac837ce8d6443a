//! Numbers in the cells of tables, with decimal points or decimal commas.

use std::{format, string::String};

use super::collector::{Collector, parse_weight};
use super::error::{Place, quoted};
use super::{Decimal, DecimalError, ReadError, ReadErrorKind};

/// Whether the cell was meant as a number, usable or not.
pub(crate) fn looks_numeric(cell: &str) -> bool {
    let is_grouped_digits = cell.contains(|c: char| c.is_ascii_digit())
        && cell.chars().all(|c| c.is_ascii_digit() || ",.-".contains(c));
    is_grouped_digits
        || cell.replacen(',', ".", 1).trim().parse::<Decimal>() != Err(DecimalError::Malformed)
}

pub(crate) fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

/// The cell's value, with either decimal mark. Only for telling what a table is.
pub(crate) fn rough_value(cell: &str) -> Option<Decimal> {
    cell.trim().parse().or_else(|_| cell.replacen(',', ".", 1).trim().parse()).ok()
}

/// Whether the cell is a number that is not whole, as few names are.
pub(crate) fn is_fraction(cell: &str) -> bool {
    cell.contains(['.', ',']) && rough_value(cell).is_some_and(|value| value.parts().1 < 0)
}

/// Whether there are cells, and they are `first`, `first + 1`, and so on.
pub(crate) fn counts_from(first: usize, cells: impl IntoIterator<Item: AsRef<str>>) -> bool {
    let mut cells = cells.into_iter().zip(first..).peekable();
    cells.peek().is_some() && cells.all(|(cell, number)| cell.as_ref().parse() == Ok(number))
}

/// Reads the numbers of one column, which must agree on their decimal mark.
#[derive(Default)]
pub(crate) struct Numbers<'t> {
    saw_point: bool,
    /// Some point cannot be one between thousands.
    point_is_decimal: bool,
    /// The first number with a comma.
    with_comma: Option<(String, Place<'t>)>,
    /// Some comma cannot be one between thousands.
    comma_is_decimal: bool,
}

impl<'t> Numbers<'t> {
    pub(crate) fn read(&mut self, cell: &str, place: Place<'t>) -> Result<Decimal, ReadError> {
        self.saw_point |= cell.contains('.');
        self.point_is_decimal |= cell.split_once('.').is_some_and(is_decimal_mark);
        let Some((whole, fraction)) = cell.split_once(',') else {
            return parse_weight(cell, place);
        };
        let Ok(weight) = format!("{whole}.{fraction}").trim().parse() else {
            let cause = format!(
                "the weight {} is not a number; leave out any marks between thousands",
                quoted(cell)
            );
            return Err(place.error(ReadErrorKind::Weight, cause));
        };
        self.comma_is_decimal |= is_decimal_mark((whole, fraction));
        self.with_comma.get_or_insert_with(|| (cell.into(), place));
        Ok(weight)
    }

    /// Semicolons between the cells are the usual sign of decimal commas.
    pub(crate) fn finish(
        self,
        separator: Option<char>,
        graph: &mut Collector<'_>,
    ) -> Result<(), ReadError> {
        if separator == Some(';') && self.saw_point && !self.point_is_decimal {
            graph.remark("points in weights such as 1.200 were read as decimal points, not as marks between thousands".into());
        }
        let Some((cell, place)) = self.with_comma else { return Ok(()) };
        let cause = match self.comma_is_decimal || separator == Some(';') {
            _ if self.saw_point => {
                "has a comma where others have a point; use one decimal mark, and none between thousands"
            }
            false => {
                "may have a decimal comma or one between thousands; write it with a point or without the comma"
            }
            true => return Ok(()),
        };
        Err(place.ambiguous(format!("the weight {} {cause}", quoted(&cell))))
    }
}

/// Whether a mark between these two parts of a number cannot be one between thousands.
fn is_decimal_mark((whole, fraction): (&str, &str)) -> bool {
    let whole = whole.trim().trim_start_matches(['-', '+']);
    fraction.trim().len() != 3 || !(1..=3).contains(&whole.len()) || whole.starts_with('0')
}
