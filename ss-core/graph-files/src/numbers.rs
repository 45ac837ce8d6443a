//! Numbers in the cells of tables, with decimal points or decimal commas.

use crate::error::{Place, quoted};
use crate::{Decimal, DecimalError, Note, ReadError, ReadErrorKind};

/// A weight with a decimal point, as every format but a table has it.
pub(crate) fn parse_weight(value: &str, place: Place<'_>) -> Result<Decimal, ReadError> {
    value.trim().parse().map_err(|error| {
        place.error(ReadErrorKind::Weight, format!("the weight {} {error}", quoted(value)))
    })
}

/// Whether the cell is empty, or is what a program or a person writes for an empty one.
pub(crate) fn is_blank(cell: &str) -> bool {
    let words = ["", "-", "na", "n/a", "nan", "null", "inf", "+inf", "infinity", "∞"];
    let cell = cell.trim();
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether the cell is a spreadsheet's formula that failed, such as `#DIV/0!`.
pub(crate) fn is_failed_formula(cell: &str) -> bool {
    cell.starts_with('#') && cell.ends_with(['!', '?']) || cell == "#N/A"
}

/// Whether the cell was meant as a number, usable or not.
pub(crate) fn looks_numeric(cell: &str) -> bool {
    let is_grouped_digits = cell.contains(|c: char| c.is_ascii_digit())
        && cell.chars().all(|c| c.is_ascii_digit() || ",.-".contains(c));
    is_grouped_digits
        || cell.replacen(',', ".", 1).trim().parse::<Decimal>() != Err(DecimalError::Malformed)
}

/// Whether the cell may stand in a column of numbers.
pub(crate) fn is_value(cell: &str) -> bool {
    looks_numeric(cell) || is_blank(cell)
}

pub(crate) fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

/// The cell's value, with either decimal mark. This serves to detect what a table is; weights
/// go through the stricter [`NumberColumn`].
pub(crate) fn lenient_value(cell: &str) -> Option<Decimal> {
    cell.trim().parse().or_else(|_| cell.replacen(',', ".", 1).trim().parse()).ok()
}

/// Whether the cell is a number that is not whole, as few names are.
pub(crate) fn is_fraction(cell: &str) -> bool {
    cell.contains(['.', ',']) && lenient_value(cell).is_some_and(|value| value.parts().1 < 0)
}

/// Whether there are cells, and they are `first`, `first + 1`, and so on.
pub(crate) fn counts_from(first: usize, cells: impl IntoIterator<Item: AsRef<str>>) -> bool {
    let mut cells = cells.into_iter().zip(first..).peekable();
    cells.peek().is_some() && cells.all(|(cell, number)| cell.as_ref().parse() == Ok(number))
}

/// Reads the numbers of one column, which must agree on their decimal mark.
///
/// `1,200` may be 1.2 or 1200. Every mark is read as a decimal one, and `finish` then fails unless
/// the column as a whole, or its separator, has shown that this was right.
#[derive(Default)]
pub(crate) struct NumberColumn<'t> {
    saw_point: bool,
    /// Some point cannot be one between thousands.
    point_is_decimal: bool,
    /// The first number with a comma.
    with_comma: Option<(String, Place<'t>)>,
    /// Some comma cannot be one between thousands.
    comma_is_decimal: bool,
}

impl<'t> NumberColumn<'t> {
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

    /// Checks the marks, and returns a remark if they leave a doubt. Semicolons between the cells
    /// are the usual sign of decimal commas.
    pub(crate) fn finish(self, separator: Option<char>) -> Result<Option<Note>, ReadError> {
        let has_semicolons = separator == Some(';');
        let Some((cell, place)) = self.with_comma else {
            let may_be_thousands = has_semicolons && self.saw_point && !self.point_is_decimal;
            let remark = "points in weights such as 1.200 were read as decimal points, not as marks between thousands";
            return Ok(may_be_thousands.then(|| Note::Remark(remark.into())));
        };
        let cause = if self.saw_point {
            "has a comma where others have a point; use one decimal mark, and none between thousands"
        } else if self.comma_is_decimal || has_semicolons {
            return Ok(None);
        } else {
            "may have a decimal comma or one between thousands; write it with a point or without the comma"
        };
        Err(place.ambiguous(format!("the weight {} {cause}", quoted(&cell))))
    }
}

/// Whether a mark between these two parts of a number cannot be one between thousands.
fn is_decimal_mark((whole, fraction): (&str, &str)) -> bool {
    let whole = whole.trim().trim_start_matches(['-', '+']);
    fraction.trim().len() != 3 || !(1..=3).contains(&whole.len()) || whole.starts_with('0')
}
