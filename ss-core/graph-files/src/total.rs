//! Exact sums, by long addition.
//!
//! There is one column for each power of ten that a [`Decimal`] can have. Each term adds its digits,
//! with its sign, to their columns, and the carries are done once at the end. That takes at most 38
//! steps for each term, and one pass over the 2,080 columns, or two if the sum is negative.

use std::fmt;
use std::iter::Sum;

use crate::Decimal;
use crate::decimal::{MAX_MAGNITUDE, spell};

/// The index of the units' column. Those below it reach down to the smallest decimal's last digit.
const UNITS: i32 = MAX_MAGNITUDE + 40;

/// The exact sum of any [`Decimal`]s, to be displayed. It is a valid JSON number.
#[derive(Clone, PartialEq, Eq)]
pub struct Total {
    is_negative: bool,
    digits: String,
    exponent: i32,
}

impl Sum<Decimal> for Total {
    fn sum<I: Iterator<Item = Decimal>>(terms: I) -> Self {
        let mut columns = vec![0_i64; 2 * UNITS as usize];
        for term in terms {
            let (mut significand, exponent) = term.parts();
            let mut column = (UNITS + exponent) as usize;
            while significand != 0 {
                columns[column] += (significand % 10) as i64;
                (significand, column) = (significand / 10, column + 1);
            }
        }
        let positive = carry(&columns, 1);
        let is_negative = positive.is_none();
        let digits = positive.or_else(|| carry(&columns, -1)).unwrap_or_default();
        let Some(lowest) = digits.iter().position(|&digit| digit != 0) else {
            return Self { is_negative, digits: "0".into(), exponent: 0 };
        };
        let significant = digits[lowest..].iter().rev().skip_while(|&&digit| digit == 0);
        Self {
            is_negative,
            digits: significant.map(|digit| char::from(b'0' + digit)).collect(),
            exponent: lowest as i32 - UNITS,
        }
    }
}

/// The digits of `sign × columns`, lowest first, unless that is negative.
fn carry(columns: &[i64], sign: i64) -> Option<Vec<u8>> {
    let mut carried = 0;
    let digit = |column: &i64| {
        let value = sign * column + carried;
        carried = value.div_euclid(10);
        value.rem_euclid(10) as u8
    };
    let digits = columns.iter().map(digit).collect();
    (carried == 0).then_some(digits)
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad_integral(!self.is_negative, "", &spell(&self.digits, self.exponent))
    }
}

impl fmt::Debug for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
