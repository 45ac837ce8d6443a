//! Numbers of configurations and of steps, which can be far beyond any machine integer.

use std::fmt;

/// How many there are: exact up to `u64::MAX`, and rounded beyond that.
///
/// `Display` gives all digits of an exact count, and else four, as in `about 3.434e30`.
// It is `mantissa · 2^exponent`, and the exponent is the least that lets the mantissa fit. An `f64`
// would round from 2⁵³ on, and ends at 10³⁰⁸, which 64 nodes of 100,000 states pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    mantissa: u64,
    exponent: u32,
}

impl Count {
    /// The count, unless it is above `u64::MAX`.
    #[inline]
    pub fn exact(self) -> Option<u64> {
        (self.exponent == 0).then_some(self.mantissa)
    }

    /// The count as a float, which is infinite beyond 10³⁰⁸.
    pub fn to_f64(self) -> f64 {
        self.mantissa as f64 * f64::from(self.exponent).exp2()
    }

    #[inline]
    pub(crate) const fn new(count: u64) -> Self {
        Self { mantissa: count, exponent: 0 }
    }

    pub(crate) fn saturated(self) -> u64 {
        self.exact().unwrap_or(u64::MAX)
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        if self.exponent | other.exponent == 0
            && let Some(sum) = self.mantissa.checked_add(other.mantissa)
        {
            return Self::new(sum);
        }
        let exponent = self.exponent.max(other.exponent);
        let scaled = |term: Self| u128::from(term.mantissa.unbounded_shr(exponent - term.exponent));
        Self::rounded(scaled(self) + scaled(other), exponent)
    }

    /// No factor may be 0.
    #[inline]
    pub(crate) fn product(factors: impl IntoIterator<Item = u64>) -> Self {
        factors.into_iter().fold(Self::new(1), Self::times)
    }

    #[inline]
    pub(crate) fn times(self, factor: u64) -> Self {
        match self.mantissa.checked_mul(factor) {
            Some(mantissa) => Self { mantissa, ..self },
            None => Self::rounded(u128::from(self.mantissa) * u128::from(factor), self.exponent),
        }
    }

    /// One less, which is lost in the rounding of a count that is not exact.
    #[inline]
    pub(crate) fn less_one(self) -> Self {
        const TWO_TO_THE_64: Count = Count { mantissa: 1 << 63, exponent: 1 };
        match self {
            TWO_TO_THE_64 => Self::new(u64::MAX),
            _ => self.exact().map_or(self, |count| Self::new(count - 1)),
        }
    }

    #[cold]
    fn rounded(mantissa: u128, exponent: u32) -> Self {
        let excess = u64::BITS.saturating_sub(mantissa.leading_zeros());
        Self { mantissa: (mantissa >> excess) as u64, exponent: exponent + excess }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(count) = self.exact() {
            return count.fmt(f);
        }
        let logarithm = (self.mantissa as f64).log10() + f64::from(self.exponent) * 2_f64.log10();
        // What would be rounded up to 10.000 is 1.000 of the next power.
        let power = (logarithm - 0.99995_f64.log10()).floor();
        f.pad(&std::format!("about {:.3}e{power}", 10_f64.powf(logarithm - power)))
    }
}
