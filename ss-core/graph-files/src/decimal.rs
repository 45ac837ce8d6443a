//! Exact decimal numbers, so that no weight is rounded on its way in or out.

use std::fmt;
use std::str::FromStr;

const PRECISION: u32 = 38;

/// The leading digit of a decimal stands for a power of ten within ± this.
pub(crate) const MAX_MAGNITUDE: i32 = 1000;

/// A weight exactly as a file gives it: up to 38 significant digits, from 1e-1000 to 1e1000.
///
/// Every 64-bit integer and every printed `f64` fits, and none is rounded.
///
/// ```
/// use graph_files::Decimal;
///
/// assert!("9007199254740993".parse::<Decimal>()? > "9.007199254740992e15".parse()?);
/// assert_eq!("-0.50".parse::<Decimal>()?.to_string(), "-0.5");
/// # Ok::<(), graph_files::DecimalError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C, packed(4))]
pub struct Decimal {
    /// The power of ten of the leading digit, plus a bias that makes it positive, times the
    /// number's sign. A greater rank thus means a greater number, and zero has rank 0.
    rank: i32,
    /// The significand with its sign, padded with zeros to `PRECISION` digits. It orders the
    /// numbers of one rank, so the derived order is the numeric one.
    digits: i128,
}

/// Why text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// It is not written as a number.
    #[error("is not a number")]
    Malformed,
    /// It is NaN or an infinity.
    #[error("is not a finite number")]
    NotFinite,
    /// It would have to be rounded.
    #[error("has more than {PRECISION} significant digits")]
    TooPrecise,
    /// Its exponent is beyond ±1000.
    #[error("is beyond the range from 1e-{MAX_MAGNITUDE} to 1e{MAX_MAGNITUDE}")]
    OutOfRange,
}

impl Decimal {
    /// `significand × 10^exponent`.
    fn new(significand: i128, exponent: i64) -> Result<Self, DecimalError> {
        let Some(log) = significand.unsigned_abs().checked_ilog10() else {
            return Ok(Self::default());
        };
        let padding = (PRECISION - 1).checked_sub(log).ok_or(DecimalError::TooPrecise)?;
        let magnitude = i32::try_from(exponent.saturating_add(log.into())).ok();
        let magnitude = magnitude
            .filter(|m| (-MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(m))
            .ok_or(DecimalError::OutOfRange)?;
        let rank = (magnitude + MAX_MAGNITUDE + 1) * significand.signum() as i32;
        Ok(Self { rank, digits: significand * 10_i128.pow(padding) })
    }

    /// The shortest `(significand, exponent)` of this value.
    pub(crate) fn parts(self) -> (i128, i32) {
        let (mut significand, mut exponent) =
            (self.digits, self.rank.abs() - MAX_MAGNITUDE - PRECISION as i32);
        if significand == 0 {
            return (0, 0);
        }
        // Strips the trailing zeros in six steps, by the binary digits of their count.
        for zeros in [32, 16, 8, 4, 2, 1] {
            if significand % 10_i128.pow(zeros) == 0 {
                significand /= 10_i128.pow(zeros);
                exponent += zeros as i32;
            }
        }
        (significand, exponent)
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }
}

macro_rules! from_integer {
    ($($integer:ty),+) => {$(
        impl From<$integer> for Decimal {
            fn from(integer: $integer) -> Self {
                Self::new(integer.into(), 0).expect("64 bits are at most 20 digits")
            }
        }
    )+};
}

from_integer!(i32, u32, i64, u64);

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        if ["nan", "inf", "infinity", "∞"].iter().any(|word| unsigned.eq_ignore_ascii_case(word))
        {
            return Err(DecimalError::NotFinite);
        }
        let (number, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if whole.len() + fraction.len() == 0
            || power.is_empty()
            || ![whole, fraction, power].into_iter().all(is_digits)
        {
            return Err(DecimalError::Malformed);
        }
        let exponent: i32 = exponent.parse().map_err(|_| DecimalError::OutOfRange)?;

        let digits = whole.bytes().chain(fraction.bytes());
        let trailing_zeros = digits.clone().rev().take_while(|&digit| digit == b'0').count();
        let significand = digits
            .take(whole.len() + fraction.len() - trailing_zeros)
            .try_fold(0_i128, |value, digit| {
                value.checked_mul(10)?.checked_add((digit - b'0').into())
            })
            .ok_or(DecimalError::TooPrecise)?;
        let sign = if text.starts_with('-') { -1 } else { 1 };
        Self::new(
            sign * significand,
            i64::from(exponent) + trailing_zeros as i64 - fraction.len() as i64,
        )
    }
}

/// Always a valid JSON number.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (significand, exponent) = self.parts();
        f.pad_integral(
            significand >= 0,
            "",
            &spell(&significand.unsigned_abs().to_string(), exponent),
        )
    }
}

/// `digits × 10^exponent`, with an exponent only where the zeros would be too many.
pub(crate) fn spell(digits: &str, exponent: i32) -> String {
    let point = digits.len() as i32 + exponent;
    match (exponent, point) {
        (0..=30, _) => [digits, &"0".repeat(exponent as usize)].concat(),
        (..0, 1..) => [&digits[..point as usize], ".", &digits[point as usize..]].concat(),
        (..0, -20..=0) => ["0.", &"0".repeat(-point as usize), digits].concat(),
        _ => format!("{digits}e{exponent}"),
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A string in text formats, and `(significand, exponent)` in binary ones.
#[cfg(feature = "serde")]
impl serde::Serialize for Decimal {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(self)
        } else {
            self.parts().serialize(serializer)
        }
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Decimal {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let decimal = if deserializer.is_human_readable() {
            String::deserialize(deserializer)?.parse()
        } else {
            let (significand, exponent) = <(i128, i32)>::deserialize(deserializer)?;
            Self::new(significand, exponent.into())
        };
        decimal.map_err(|error| serde::de::Error::custom(format_args!("the weight {error}")))
    }
}
